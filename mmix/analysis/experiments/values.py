"""Lists of values for a variable, as people write them: 10,20,50 or 1k..1M or 1..64*2."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import count, islice, takewhile

from mmix.errors import Diagnostic, InputError
from mmix.program.formula import Number, parse_formula

MAX_POINTS = 1000

_SHORT_RANGE = 30
_SUFFIXES = {"k": "*10^3", "K": "*10^3", "M": "*10^6"}
_RANGE = re.compile(r"(.+?)(?:\.\.+|…)(.+?)(?:([+*x])([\d.]+))?|([^:]+):([^:]+)(?::([\d.]+))?")
_EXAMPLES = "write values as 10,20,50 or 1..6 or 1k..1M or 1..64*2 or 100..500+100"


def plain(text: str) -> str:
    """Arithmetic with 1e6, 1M, 1_000 and n**2 rewritten as a formula has them."""
    text = re.sub(r"(?<=\d)_(?=\d{3})", "", text.strip()).replace("**", "^")
    text = re.sub(r"(?<![\w.])\.(?=\d)", "0.", text)
    text = re.sub(r"(?<![\w.])([\d.]+)[eE]\+?(-?\d+)\b", r"(\1*10^(\2))", text)
    return re.sub(r"(?<![\w.])([\d.]+)([kKM])$", lambda n: f"({n[1]}{_SUFFIXES[n[2]]})", text)


def split(text: str) -> list[str]:
    """The parts between the commas that are outside all brackets."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "({") - (character in ")}")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def _evaluate(text: str, known: Mapping[str, Number], option: str) -> Number:
    text = plain(text)
    return parse_formula(text, known, Diagnostic("", option, column=1, text=text))(known)


def _round_numbers(first: Number) -> Iterator[Number]:
    """`first`, and then those of 1, 2, 5, 10, 20, ... that exceed it."""
    yield first
    yield from (x for power in count() for digit in (1, 2, 5) if (x := digit * 10**power) > first)


def _range(first: Number, last: Number, sign: str | None, step: Number) -> list[Number]:
    """The values from `first` to `last`; none if the step never gets there."""
    values: Iterator[Number]
    if sign in ("*", "x"):
        values = (first * step**k for k in count()) if first > 0 and step > 1 else iter(())
    elif sign or last - first <= _SHORT_RANGE:
        values = (first + step * k for k in count()) if step > 0 else iter(())
    else:
        return [*takewhile(lambda x: x < last, _round_numbers(first)), last]
    return list(islice(takewhile(lambda x: x <= last, values), MAX_POINTS + 1))


def _item(text: str, known: Mapping[str, Number], option: str) -> list[Number]:
    if re.fullmatch(r"0\d+", text):
        hint = "commas part the values; write a million as 1000000, 1e6 or 1M"
        raise InputError(Diagnostic(f"`{text}` looks like part of a number", option, hint=hint))
    text = re.sub(r"^(\d+[kKM]?)[-–](\d+[kKM]?)$", r"\1..\2", text)
    match = _RANGE.fullmatch(text)
    if match is None:
        return [_evaluate(text, known, option)]
    first, last = (_evaluate(match[k] or match[k + 4], known, option) for k in (1, 2))
    sign = match[3] or (match[7] and "+")
    values = _range(first, last, sign, _evaluate(match[4] or match[7] or "1", known, option))
    if not values:
        message = f"the range `{text}` does not rise from its start to its end"
        raise InputError(Diagnostic(message, option, hint=_EXAMPLES))
    return values


def read_values(text: str, known: Mapping[str, Number], option: str) -> list[Number]:
    """The distinct values, in the order given. They may be formulas in the variables `known`."""
    if re.fullmatch(r"[\d\s]+", text):
        text = ",".join(text.split())
    items = [item for item in split(text[: 20 * MAX_POINTS]) if item]
    if not items:
        raise InputError(Diagnostic("no value is given", option, hint=_EXAMPLES))
    values = dict.fromkeys(x for item in items for x in _item(item, known, option))
    if len(values) > MAX_POINTS or len(text) > 20 * MAX_POINTS:
        raise InputError(Diagnostic(f"a variable may have at most {MAX_POINTS:,} values", option))
    return [x.numerator if Fraction(x).denominator == 1 else x for x in values]
