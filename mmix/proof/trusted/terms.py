"""Formulas about integers, as nested tuples in the vocabulary of SMT-LIB.

("<", "$0", ("+", "$1", 8)) says that $0 < $1+8. The integers are unbounded, so that whatever
wraps around must say so. Apart from the OPERATORS, every function takes one argument.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

Term: TypeAlias = int | str | tuple[Any, ...]
Function: TypeAlias = Callable[[Term], Term]

OPERATORS = frozenset(("and", "or", "not", "ite", "=", "<", "<=", "+", "-", "*", "div", "mod"))
TRUE, FALSE = "true", "false"
VARIABLES = {"vertex": ("x", "y"), "arc": ("b", "c"), "cell": ("i", "j"), "frame": ("f", "g")}
"""Each ranges over all integers; the name only tells a reader what it is meant for."""
ALL_VARIABLES = (*(name for names in VARIABLES.values() for name in names), "z")
"""The last is for an axiom about three vertices."""


class Clause(NamedTuple):
    """One of the literals is true, whatever values its VARIABLES have."""

    literals: tuple[Term, ...]

    @property
    def term(self) -> Term:
        return any_of(*self.literals)


def all_of(*terms: Term) -> Term:
    return ("and", *terms) if len(terms) > 1 else terms[0] if terms else TRUE


def any_of(*terms: Term) -> Term:
    return ("or", *terms) if len(terms) > 1 else terms[0] if terms else FALSE


def negation(term: Term) -> Term:
    if isinstance(term, tuple) and term[0] == "not":
        inner: Term = term[1]
        return inner
    return ("not", term)


def implication(*terms: Term) -> Clause:
    """All the terms but the last imply the last."""
    return Clause((*map(negation, terms[:-1]), terms[-1]))


def within(low: Term, term: Term, past: Term) -> Term:
    return all_of(("<=", low, term), ("<", term, past))


def substituted(
    term: Term, values: Mapping[str, Term], functions: Mapping[str, Function] | None = None
) -> Term:
    """The term with these symbols replaced, all at once."""
    if not isinstance(term, tuple):
        return values.get(term, term) if isinstance(term, str) else term
    operands = [substituted(operand, values, functions) for operand in term[1:]]
    if functions and term[0] in functions:
        return functions[term[0]](*operands)
    return (term[0], *operands)


def subterms(term: Term) -> Iterator[Term]:
    yield term
    if isinstance(term, tuple):
        for operand in term[1:]:
            yield from subterms(operand)


def symbols(term: Term) -> list[str]:
    """The names of its constants, variables and functions, in the order of their first use."""
    heads = (part[0] if isinstance(part, tuple) else part for part in subterms(term))
    names = dict.fromkeys(head for head in heads if isinstance(head, str))
    return [name for name in names if name not in OPERATORS and name not in (TRUE, FALSE)]


def smt(term: Term) -> str:
    if isinstance(term, tuple):
        return f"({' '.join(map(smt, term))})"
    return f"(- {-term})" if isinstance(term, int) and term < 0 else str(term)
