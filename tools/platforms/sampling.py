"""A pytest plugin that keeps a few cases of each parametrised test, for slow platforms."""

from __future__ import annotations

from collections import defaultdict

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--cases", type=int, help="Keep so many cases of each test, evenly spread.")


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if not (most := config.getoption("cases")):
        return
    by_test = defaultdict(list)
    for item in items:
        by_test[item.nodeid.partition("[")[0]].append(item)
    kept = {
        cases[(len(cases) - 1) * k // max(1, most - 1)]
        for cases in by_test.values()
        for k in range(most)
    }
    config.hook.pytest_deselected(items=[item for item in items if item not in kept])
    items[:] = [item for item in items if item in kept]
