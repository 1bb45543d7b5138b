"""Dividing a program into steps, by its labels.

A step runs from a label like T6 to the next such label; T6a resumes T6. In a program with no
such labels those like Step6 serve, and failing them every label.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from mmix.image import Image, Statement

_STEP_LABELS = tuple(
    map(re.compile, (r"([A-Z]+[0-9]+)[a-z]?", r"([A-Z][A-Za-z]*[0-9]+)[a-z]?"))  # T6; Step6
)


class Step(NamedTuple):
    """A step of the algorithm. `address` is that of its first instruction."""

    label: str
    title: str
    address: int


def _labels(image: Image, code: Mapping[int, Statement]) -> dict[int, list[str]]:
    """The names of each instruction. One keeps its PREFIX only where that tells it from another."""
    names = {n: s.value for n, s in image.symbols.items() if not s.is_register and s.value in code}
    uses = Counter(name.rpartition(":")[2] for name in names)
    labels: dict[int, list[str]] = {}
    for name, address in names.items():
        short = name.rpartition(":")[2]
        labels.setdefault(address, []).append(short if uses[short] == 1 else name)
    return labels


def _starts(labels: Mapping[int, list[str]]) -> dict[int, str]:
    """The step that begins, or resumes, at each of these addresses where one does."""
    for pattern in _STEP_LABELS:
        if starts := {
            address: name[: name.rfind(":") + 1] + match[1]
            for address, names in labels.items()
            for name in names
            if (match := pattern.fullmatch(name.rpartition(":")[2]))
        }:
            return starts
    return {address: names[0] for address, names in labels.items()}


def _detached(code: Mapping[int, Statement]) -> Iterator[int]:
    """The instructions that control cannot fall into."""
    for before, address in pairwise(code):
        last = code[before]
        if last.opcode in ("JMP", "POP") or (last.opcode == "TRAP" and "Halt" in last.operands):
            yield address


def _users(image: Image, code: Mapping[int, Statement]) -> dict[int, list[int]]:
    """For each labelled instruction, those that name it."""
    users: dict[int, list[int]] = {}
    for address, statement in code.items():
        for symbol in map(image.symbols.get, statement.symbols):
            if symbol and not symbol.is_register:
                users.setdefault(symbol.value, []).append(address)
    return users


def _step(label: str, first: Statement) -> Step:
    title = first.comment.lstrip("%;#/* \t").removeprefix(f"{label.rpartition(':')[2]}.")
    return Step(label, title.strip(), first.address)


def divide(image: Image, code: Mapping[int, Statement]) -> dict[int, Step]:
    """The step that each instruction belongs to.

    Code such as Done, which merely stands after a step and is reached only from elsewhere,
    belongs to the step that goes there; or is a step itself, if several do.
    """
    labels, main = _labels(image, code), image.globals[-1]
    starts = _starts(labels)
    steps: dict[str, Step] = {}
    for address, label in sorted(starts.items(), key=lambda s: s[1] not in labels[s[0]]):
        steps.setdefault(label, _step(label, code[address]))
    before_all = Step("Main", "", main)
    begun = {main: before_all} | {address: steps[label] for address, label in starts.items()}

    def spread() -> dict[int, Step]:
        step = before_all
        return {address: (step := begun.get(address, step)) for address in code}

    step_at, users = spread(), _users(image, code)
    apart = [at for at in (*list(code)[:1], *_detached(code)) if at in users and at not in begun]
    for address in apart:
        callers = {step_at[user] for user in users[address]}
        if step_at[address] not in callers:
            own = _step(labels[address][0], code[address])
            begun[address] = callers.pop() if len(callers) == 1 else own
            step_at = spread()
    return step_at
