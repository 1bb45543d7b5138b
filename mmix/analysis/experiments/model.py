"""A model such as `uniform(n,5n)`: a generator whose arguments are formulas in some variables.

Each setting of the variables is a point. A trial there is the generator's call with one more
argument filled in: a seed, or for `subtournament` each k in turn.
"""

from __future__ import annotations

import difflib
import inspect
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from mmix.analysis.experiments.point import Generators, Point
from mmix.analysis.experiments.values import MAX_POINTS, plain, read_values, split
from mmix.errors import Diagnostic, InputError
from mmix.graphbase.registry import Generator
from mmix.program.formula import Formula, Number, parse_formula

MAX_TRIALS = 10_000_000
"""Of one program, at all points together."""

_TRIALS = 10
_SIZES, _EXHAUSTIVE_SIZES = "10,100,1000", "1..5"
_USUAL = {"n": "n", "m": "5n", "p": "5/6", "k": "k", "d": "2", "range": "n"}
_EXHAUSTIVE = "subtournament"
_EXAMPLE = "a model looks like 'uniform(n,5n)' or 'geometric(n,5/6)'; `mmix list` has more"


@dataclass(frozen=True)
class InputModel:
    """`seed` is None where nothing is random."""

    text: str
    seed: int | None
    points: Sequence[Point]


def _error(message: str, hint: str | None = _EXAMPLE, where: str = "MODEL") -> InputError:
    return InputError(Diagnostic(message, where, hint=hint))


def _generator(text: str, generators: Generators) -> tuple[Generator[Any], list[str]]:
    """The generator that a model names, and its arguments as written."""
    call = re.fullmatch(r"([A-Za-z_]\w*)\s*(?:\((.*)\))?", text.strip().strip("'\""), re.DOTALL)
    if call and (generator := generators.get(call[1].lower())):
        return generator, split(call[2]) if (call[2] or "").strip() else []
    hint = f"the program's input has the models {', '.join(generators)}"
    if call and (close := difflib.get_close_matches(call[1].lower(), generators, 1, 0.7)):
        hint = f"did you mean {close[0]}?"
    elif (suffix := Path(text).suffix) in (".csv", ".json"):
        hint = f"results go to standard output: write --{suffix[1:]} > {text}"
    raise _error(f"`{text[:100]}` is not a model for this program", hint)


def _arguments(
    generator: Generator[Any], written: Sequence[str], blank: str | None
) -> dict[str, str]:
    """Each parameter's text, up to the last that is needed. The blank may be left out."""
    names, given = generator.parameters, dict[str, str]()
    for k, argument in enumerate(written):
        name, sign, text = map(str.strip, argument.partition("="))
        if not sign:
            name, text = names[k] if k < len(names) else "", argument
        if name not in names or name in given or not text:
            raise _error(f"the arguments do not fit {generator.signature}")
        given[name] = text
    needed = [*names[: generator.required], *given, *filter(None, [blank])]
    formals = inspect.signature(generator.function).parameters
    usual = {name: _USUAL.get(name) or str(formals[name].default or 0) for name in names}
    if blank:
        usual[blank] = blank
    last = max(map(names.index, needed), default=0)
    return {name: given.get(name, usual[name]) for name in names[: last + 1]}


def _formulas(arguments: Mapping[str, str], varied: Sequence[str]) -> dict[str, Formula]:
    """The formula of each argument, other than a list such as {1,2,3}."""
    formulas = {}
    for name, written in arguments.items():
        if not written.startswith("{"):
            text = plain(written)
            words = re.findall(r"(?<![A-Za-z_])[A-Za-z](?![A-Za-z_0-9])", text)
            origin = Diagnostic("", "MODEL", column=1, text=text)
            formulas[name] = parse_formula(text, dict.fromkeys(["n", *varied, *words]), origin)
    return formulas


def _sweeps(
    formulas: Mapping[str, Formula], sizes: str | None, vary: Mapping[str, str], default: str
) -> list[tuple[str, str, str]]:
    """The name, values and option of each variable. --sizes serves the first that has none."""
    used = dict.fromkeys(name for f in formulas.values() for name in sorted(f.variables))
    sweeps = [(name, text, "--vary") for name, text in vary.items()]
    free = [name for name in used if name not in vary]
    size = formulas.get("n")
    if size and not size.variables and "n" not in vary:  # as in uniform(1000,5n)
        sweeps.insert(0, ("n", size.text, "MODEL"))
        used["n"] = None
        free = [name for name in free if name != "n"]
    if free and (sizes is not None or "n" in free or not sweeps):
        first = "n" if "n" in free else free[0]
        free.remove(first)
        sweeps.insert(0, (first, default if sizes is None else sizes, "--sizes"))
    elif sizes is not None:
        raise _error("the model has no variable left for the sizes", where="--sizes")
    if free:
        raise _error(f"{free[0]} has no values", f"give them with, say, --vary {free[0]}=1,2,4")
    if idle := [name for name in vary if name not in used]:
        hint = "write it into the model, as d is in 'uniform(n,d*n)'"
        raise _error(f"the model does not use {idle[0]}", hint, "--vary")
    return sorted(sweeps, key=lambda sweep: sweep[0] != "n")


def _settings(sweeps: Sequence[tuple[str, str, str]]) -> list[dict[str, Number]]:
    """Every combination. A variable's values may be formulas in those before it."""
    settings: list[dict[str, Number]] = [{}]
    for name, text, option in sweeps:
        longer = []
        for setting in settings:
            longer += [{**setting, name: value} for value in read_values(text, setting, option)]
            if name == "n" and any(isinstance(s["n"], Fraction) for s in longer):
                raise _error("n must be a whole number", None, option)
            if len(longer) > MAX_POINTS:
                raise _error(f"the variables may have at most {MAX_POINTS:,} settings", None)
        settings = longer
    return settings


def _label(
    generator: Generator[Any], arguments: Mapping[str, str], values: Mapping[str, Number]
) -> str:
    """The call with these values; all but p are rounded down."""
    whole = {k: x if k == "p" else math.floor(x) for k, x in values.items()}
    label = f"{generator.name}({','.join(str(whole.get(k, x)) for k, x in arguments.items())})"
    try:
        if all(name in whole for name in generator.parameters[: generator.required] if name != "k"):
            generator.check(whole)  # now, and not only when its turn comes
    except InputError as error:
        raise _error(error.diagnostics[0].message, None, label[:100]) from None
    return label


def _seed(written: str | None, seed: int | None) -> int:
    """The seed, from --seed or from the model itself, as in uniform(n,5n,1)."""
    if written is not None and re.fullmatch(r"[0-9]{1,30}", written):
        if seed not in (None, int(written)):
            raise _error(f"the model has the seed {written} already", None, "--seed")
        return int(written)
    if written is not None and not re.fullmatch(r"[A-Za-z_*?]+", written):
        raise _error(f"`{written}` is not a seed", "leave it out, and use --seed")
    return seed or 0


def _subgraphs(n: Number) -> int:
    """The number of subgraphs of the transitive tournament, or at any rate too many."""
    return 1 << math.comb(min(math.floor(n), 10), 2)


def read_model(
    generators: Generators,
    text: str,
    sizes: str | None,
    vary: Mapping[str, str],
    trials: int | None,
    seed: int | None,
) -> InputModel:
    """The points of a model. Without a blank to fill, each has a single trial."""
    generator, written = _generator(text, generators)
    blank = "seed" if generator.random else "k" if generator.name == _EXHAUSTIVE else None
    arguments = _arguments(generator, written, blank)
    seed = _seed(arguments["seed"], seed) if generator.random else None
    if blank == "k" and (arguments["k"] not in ("k", "all", "*") or "k" in vary):
        blank = None
    if trials is not None and trials < 1:
        raise _error("there must be at least one trial", None, "--trials")
    if blank == "k" and trials is not None:
        raise _error("this model tries every graph once", "leave --trials out", "--trials")
    if blank:
        arguments[blank] = blank
    formulas = _formulas({k: x for k, x in arguments.items() if k != blank}, list(vary))
    sweeps = _sweeps(formulas, sizes, vary, _EXHAUSTIVE_SIZES if blank == "k" else _SIZES)
    repeats = (trials or _TRIALS) if blank else 1
    points = []
    for setting in _settings(sweeps):
        values = {name: formula(setting) for name, formula in formulas.items()}
        label = _label(generator, arguments, values)
        number = _subgraphs(values["n"]) if blank == "k" else repeats
        points.append(Point.parse(generators, setting, label, blank, number, seed))
    if sum(point.trials for point in points) > MAX_TRIALS:
        hint = "n may be at most 7" if blank == "k" else None
        raise _error(f"an experiment may have at most {MAX_TRIALS:,} trials of a program", hint)
    spelled = [x.replace(" ", "") for name, x in arguments.items() if name != "seed"]
    return InputModel(f"{generator.name}({','.join(spelled)})", seed, points)
