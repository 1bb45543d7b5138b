"""The lines and columns that `count` and `compare` give to the caches."""

from __future__ import annotations

from rich.table import Table

from mmix.machine.cache import CacheCounts
from mmix.program.wording import number
from mmix.report.text import table


def miss_headings(cache: CacheCounts | None) -> list[str]:
    return [f">L{k} misses" for k, _ in enumerate(cache.levels if cache else (), 1)]


def cache_table(cache: CacheCounts) -> Table:
    """A row for each level. Spills have columns of their own, if there were any."""
    headings, columns = ["cache", ">accesses", ">misses", ">rate"], [*cache.program]
    if any(cache.spills.accesses):
        headings += [">spill accesses", ">spill misses"]
        columns += cache.spills
    rows = []
    for k, (level, accesses, misses, *spills) in enumerate(
        zip(cache.levels, *columns, strict=True), 1
    ):
        rate = f"{misses / accesses:.1%}" if accesses else "-"
        rows.append(
            (f"L{k}  {level}", number(accesses), number(misses), rate, *map(number, spills))
        )
    return table(headings, rows)
