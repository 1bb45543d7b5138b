"""Terms as Python functions of a state, for evaluating the same term very many times.

A state is a dict. It has a number for each constant, and a dict for each function.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from mmix.proof.trusted.terms import ALL_VARIABLES, FALSE, TRUE, Clause, Term, symbols

State: TypeAlias = dict[str, Any]
Choices: TypeAlias = Mapping[str, Collection[int]]
"""The values that each variable is to take."""

_INFIX = {"=": "==", "div": "//", "mod": "%"} | {x: x for x in ("and", "or", "<", "<=", *"+-*")}
_TRUTHS = {TRUE: "True", FALSE: "False"}


class Table(dict[Any, int]):
    """A function, whose values are worked out by a rule when they are first wanted."""

    def __init__(self, rule: Callable[[Any], int]) -> None:
        self.rule = rule

    def __missing__(self, argument: Any) -> int:
        self[argument] = self.rule(argument)
        return self[argument]


def _source(term: Term) -> str:
    """A name appears only in quotes, so no text of the user's becomes code."""
    if isinstance(term, int):
        return f"({term})"
    if isinstance(term, str):
        return term if term in ALL_VARIABLES else _TRUTHS.get(term, f"state[{term!r}]")
    head, operands = term[0], [_source(operand) for operand in term[1:]]
    if head in _INFIX:
        return "(" + f" {_INFIX[head]} ".join(operands) + ")"
    if head == "not":
        return f"(not {operands[0]})"
    if head == "ite":
        return f"({operands[1]} if {operands[0]} else {operands[2]})"
    return f"state[{head!r}][{', '.join(operands)}]"


@lru_cache(maxsize=1 << 12)
def variables_in(term: Term) -> tuple[str, ...]:
    names = symbols(term)
    return tuple(name for name in ALL_VARIABLES if name in names)


@lru_cache(maxsize=1 << 12)
def evaluator(term: Term) -> Callable[..., int]:
    """Its arguments are the state, and a value for each variable in the term."""
    function: Callable[..., int] = eval(
        f"lambda {', '.join(('state', *variables_in(term)))}: {_source(term)}"
    )
    return function


@lru_cache(maxsize=1 << 10)
def counterexamples(clause: Clause) -> Callable[[State, Choices], Iterator[tuple[int, ...]]]:
    """Gives the values of the variables that make the clause false.

    Each literal is tested as soon as its variables have values.
    """
    names, loops = variables_in(clause.term), "for _ in [0]"
    for name in (None, *names):
        loops += f" for {name} in choices[{name!r}]" if name else ""
        for literal in clause.literals:
            if (None, *variables_in(literal))[-1] == name:
                loops += f" if not {_source(literal)}"
    values = "".join(f"{name}," for name in names)
    function: Callable[[State, Choices], Iterator[tuple[int, ...]]] = eval(
        f"lambda state, choices: (({values}) {loops})"
    )
    return function
