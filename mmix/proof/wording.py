"""Facts and loops in words, and frequencies in letters, as the book has them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import count

from mmix.program.formula import Number, linear_text
from mmix.program.polynomial import ONE, Polynomial, combination
from mmix.program.program import Program
from mmix.proof.deriving.blocks import stretches
from mmix.proof.deriving.facts import Fact
from mmix.proof.trusted.flow import Edge, Flow, Site

_LETTERS = "ABCDEFGHJKLPQRSTUVWXYZ"
_HOW_OFTEN = {
    "vertex": "at most once for each vertex",
    "arc": "at most once for each arc",
    "run": "at most once",
}


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def line_list(lines: Iterable[int]) -> str:
    """Such as "lines 63-67, 72"."""
    spans: list[list[int]] = []
    for line in lines:
        if spans and line - spans[-1][-1] in (0, 1):
            spans[-1][1:] = [line] if line > spans[-1][0] else []
        else:
            spans.append([line])
    text = ", ".join("-".join(map(str, span)) for span in spans)
    return f"{'line' if text.isdigit() else 'lines'} {text}"


class Names:
    """What the sites of a program are called."""

    def __init__(self, program: Program, flow: Flow) -> None:
        self.program, self._flow = program, flow
        self._stretch = {site: sites for sites in stretches(flow).values() for site in sites}

    def line(self, address: int) -> int:
        return self.program.code[address].place.line

    def place(self, address: int) -> str:
        """Such as "line 86"; with its file, if that is another."""
        file = self.program.code[address].place.file
        return f"line {self.line(address)}" + (
            "" if file == self.program.image.name else f" of {file}"
        )

    def site(self, site: Site) -> str:
        """The nearest label of its stretch of code, or else its line."""
        if site.taken is not None:
            way = "the jump" if site.taken else "the way past the branch"
            return f"{way} at {self.place(site.address)}"
        sites = self._stretch.get(site, [site])
        for other in sorted(
            sites, key=lambda other: (other > site, abs(other.address - site.address))
        ):
            label = self.program.code[other.address].label
            if label and not re.fullmatch(r"\dH", label):
                return label
        step = self.program.step_at[site.address].label
        return f"{self.place(site.address)} (in {step})"

    def either(self, sites: Iterable[Site]) -> str:
        return " or ".join(map(self.site, sites))

    def register(self, number: int, routine: int) -> str:
        """The first name that it has in the routine of this instruction."""
        body = [routine]
        for at in body:
            targets = (edge.target for edge in self._flow.leaving[at])
            body += {there for there in targets if there is not None and there not in body}
        used = {name for at in body for name in self.program.code[at].symbols}
        names = (x for x in self.program.image.symbols if self.program.register(x) == number)
        return next((name for name in names if name in used), f"${number}")

    def _sum(self, counts: Mapping[Site, Number]) -> str:
        words = [self.site(s) if x == 1 else f"{x} times {self.site(s)}" for s, x in counts.items()]
        return f"{listed(words)} together" if len(words) > 1 else words[0]

    def fact(self, fact: Fact) -> str:
        counts, limit = fact.inequality
        more = {site: x for site, x in sorted(counts.items(), key=_order) if x > 0}
        fewer = {site: -x for site, x in sorted(counts.items(), key=_order) if x < 0}
        if not more:
            least = linear_text({term: -x for term, x in limit.items()})
            if not fewer:
                return f"{linear_text(limit)} is never negative"
            return (
                f"{self._sum(fewer)} {'runs' if len(fewer) == 1 else 'run'} at least {least} times"
            )
        subject, runs = self._sum(more), "runs" if len(more) == 1 else "run"
        if fewer:
            extra = f", but for {linear_text(limit)} times" if limit else ""
            return f"{subject} never {runs} more often than {self._sum(fewer)}{extra}"
        if not limit:
            return f"{subject} never {runs}"
        often = _HOW_OFTEN[fact.event.kind] if fact.event else f"at most {linear_text(limit)} times"
        return f"{subject} {runs} {often}"

    def lines(self, sites: Iterable[Site]) -> list[int]:
        return sorted({self.line(site.address) for site in sites})

    def loop(self, addresses: Sequence[int]) -> str:
        """Such as "the loop through T4, T5 and T6 (lines 63-67, 72-82)"."""
        steps = list(dict.fromkeys(self.program.step_at[at].label for at in sorted(addresses)))
        where = f"in {steps[0]}" if len(steps) == 1 else f"through {listed(steps)}"
        return f"the loop {where} ({line_list(self.lines(map(Site, addresses)))})"


def _order(entry: tuple[Site, Number]) -> tuple[int, int]:
    return entry[0].address, -1 if entry[0].taken is None else entry[0].taken


def in_letters(
    flow: Flow, preferred: Sequence[Site], taken: Collection[str]
) -> dict[Site, Polynomial]:
    """Every frequency in as few letters as Kirchhoff's law allows. These sites get the first."""
    branches = dict.fromkeys(edge.sites[-1] for edge in flow.edges)
    sites = list(dict.fromkeys((*preferred, *map(Site, flow.instructions), *branches)))
    name = {site: str(k + 2) for k, site in enumerate(sites)}
    entering: dict[int, list[Edge]] = {at: [] for at in flow.instructions}
    for edge in flow.edges:
        for there in (at for at in (edge.target, edge.callee) if at is not None):
            entering[there].append(edge)
    solved: dict[str, Polynomial] = {x: {x: 1} for x in (ONE, *name.values())}
    for at, edges in entering.items():
        for side, start in ((edges, at == flow.entry), (flow.leaving[at], False)):
            parts = [(1, solved[name[edge.sites[-1]]]) for edge in side]
            zero = combination([*parts, (int(start), {ONE: 1}), (-1, solved[name[Site(at)]])])
            if (last := max(zero, key=int, default=ONE)) != ONE:
                for x, old in solved.items():
                    if last in old:
                        solved[x] = combination(
                            [(1, old), (-Fraction(old[last]) / zero[last], zero)]
                        )
    free = sorted({x for polynomial in solved.values() for x in polynomial} - {ONE}, key=int)
    letters = (letter + (str(k) if k > 1 else "") for k in count(1) for letter in _LETTERS)
    letter = {**dict(zip(free, (x for x in letters if x not in taken), strict=False)), ONE: ONE}
    return {
        s: {y: solved[x][k] for k, y in letter.items() if k in solved[x]} for s, x in name.items()
    }
