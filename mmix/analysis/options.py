"""The options that `count`, `check`, `compare`, `experiment`, `prove` and `demo` share.

Each is declared here once, and once as a flag in `cli/options.py`. A function says with `takes`
which of them it accepts, and gathers them with `Options(**keywords)`.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from mmix.graphbase.read_options import ReadOptions
from mmix.machine.cache import CacheLevel, parse_cache

if TYPE_CHECKING:
    from mmix.analysis.own_problem import Computes, ProblemSpec

CLAIMS = ("bound", "computes", "problem", "with_files")
"""What the user imposes on a program, or adds to it."""
READING = tuple(field.name for field in fields(ReadOptions))
RUNNING = ("cache", "engine", "max_instructions", "max_memory")

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Options(ReadOptions):
    """Each field is the flag of the same name; `with_files` is --with."""

    bound: str | None = None
    computes: Computes | None = None
    problem: ProblemSpec | None = None
    with_files: Sequence[str | Path] = ()
    cache: str | None = None
    engine: str = "auto"
    max_instructions: int | None = None
    max_memory: int | None = None

    @property
    def claims(self) -> dict[str, Any]:
        """The keywords for `load`."""
        return {name: getattr(self, name) for name in CLAIMS}

    def without_claims(self) -> Options:
        return replace(self, **Options().claims)

    @property
    def levels(self) -> tuple[CacheLevel, ...]:
        """The levels of the cache."""
        return () if self.cache is None else parse_cache(self.cache)

    @property
    def files(self) -> list[str | Path]:
        """The files that the claims may name, which no output may replace."""
        problems = self.computes if isinstance(self.computes, list | tuple) else [self.computes]
        named = (*problems, self.problem, *self.with_files)
        return [name for name in named if isinstance(name, str | Path)]

    def flags(self, names: Sequence[str]) -> list[str]:
        """Those of these options that were given, as the words of a command line."""
        words = []
        for name in names:
            value, flag = getattr(self, name), "--" + name.replace("_", "-")
            if value == getattr(Options, name):
                continue
            values = value if isinstance(value, list | tuple) else [value]
            # A command line cannot name a problem that is a Python object.
            texts = [str(item) for item in values if isinstance(item, str | int | Path)]
            if value is True:
                words.append(flag)
            elif name == "with_files":
                words += [word for text in texts for word in ("--with", text)]
            elif texts:
                words += [flag, ",".join(texts)]
        return words


def takes(*names: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Let a function's `**keywords` be just these options, and show them in its signature."""
    shared = inspect.signature(Options).parameters

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        written = inspect.signature(function)
        *own, _ = written.parameters.values()
        options = [shared[name].replace(kind=inspect.Parameter.KEYWORD_ONLY) for name in names]
        signature = written.replace(parameters=[*own, *options])

        @wraps(function)
        def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
            if unknown := keywords.keys() - signature.parameters.keys():
                message = f"got an unexpected keyword argument {min(unknown)!r}"
                raise TypeError(f"{function.__name__}() {message}")
            return function(*arguments, **keywords)

        checked.__signature__ = signature  # type: ignore[attr-defined]
        return checked

    return decorate
