"""Loading a user's verifier, calling it, and reporting its faults as its own."""

from __future__ import annotations

import hashlib
import inspect
import linecache
import math
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, redirect_stdout
from fractions import Fraction
from functools import partial
from numbers import Integral, Rational
from pathlib import Path
from types import ModuleType
from typing import Any, Self, TypeAlias

from mmix.errors import Diagnostic, InputError
from mmix.files import clean_lines, decode, read_bytes
from mmix.problems.answer import FinalState, WrongAnswer
from mmix.problems.answer_parts import AnswerPart, Items, Scalar
from mmix.problems.final_run import FinalRun
from mmix.program.formula import Number

ProblemSpec: TypeAlias = str | os.PathLike[str] | Callable[[Any], Any] | ModuleType
"""A Python file, a function `verify`, or a module or object that has one."""
Computes: TypeAlias = ProblemSpec | list[ProblemSpec] | tuple[ProblemSpec, ...]
"""Names of built-in problems, or problems of one's own."""

MAX_FILE_BYTES = 1 << 24
_DEEPEST = 20
_MOST_BITS = 10_000  # Python refuses to write a much longer number in decimal


def _fault(error: BaseException, file: str, source: str) -> InputError:
    """The error, at the last line of the user's file that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    line = next((frame.lineno for frame in reversed(frames) if frame.filename == file), None)
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    if isinstance(error, SyntaxError) and error.filename == file:
        line, cause = error.lineno, f"SyntaxError: {error.msg}"
    lines = source.split("\n")
    text = lines[line - 1] if line and line <= len(lines) else None
    hint = None
    if isinstance(error, AssertionError):
        hint = 'to reject an answer, raise mmix.WrongAnswer("why")'
    message = f"the verifier itself failed, so the program was not judged: {cause}"
    return InputError(Diagnostic(message, file, line, text=text, hint=hint))


@contextmanager
def _users_code(
    file: str, source: str, passing: tuple[type[Exception], ...] = ()
) -> Iterator[None]:
    """Report the faults of a user's code as its own, and keep its prints out of a JSON report."""
    alone = threading.current_thread() is threading.main_thread()
    try:
        with redirect_stdout(sys.stderr) if alone else nullcontext():
            yield
    except passing:
        raise
    except (Exception, SystemExit) as error:
        raise _fault(error, file, source) from error


def _as_json(value: Any, depth: int = 0) -> Any:
    if hasattr(value, "tolist"):  # numpy's arrays and numbers
        value = value.tolist()
    if isinstance(value, int) and value.bit_length() > _MOST_BITS:
        return hex(value)
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, Mapping) and depth < _DEEPEST:
        return {str(key): _as_json(item, depth + 1) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes) and depth < _DEEPEST:
        items = [_as_json(item, depth + 1) for item in value]
        if isinstance(value, set | frozenset):
            items.sort(key=lambda x: (len(str(x)), str(x)))
        return items
    return str(value)


class OwnAnswer:
    """What a user's `verify` returned, having found nothing wrong."""

    def __init__(self, result: dict[str, Any]) -> None:
        self.result = result

    def verify(self, facts: object) -> None:
        """Do nothing: the user's `verify` has already run."""

    def listings(self) -> dict[str, AnswerPart]:
        return {
            key: Items(key, value) if isinstance(value, list | dict) else Scalar(key, value)
            for key, value in self.result.items()
        }

    def figures(self) -> dict[str, int]:
        return {
            key: value
            for key, value in self.result.items()
            if type(value) is int and abs(value) < 1 << 64
        }


class OwnProblem:
    """`definition` has `verify`, or is it; it may have `admissible`, `parameters`, `undirected`.

    A pickled problem carries its code, so that a worker needs neither the file nor the module.
    """

    uses = None

    def __init__(self, definition: Any, file: str, source: str, from_file: bool = False) -> None:
        self._definition, self._source, self._from_file = definition, source, from_file
        self.file = file
        self._verify = getattr(definition, "verify", definition)
        self._admissible = getattr(definition, "admissible", None)
        self.name = Path(file).name if from_file else getattr(definition, "__name__", "verify")
        self.undirected = getattr(definition, "undirected", False) is True
        if not callable(self._verify):
            hint = "write `def verify(run):`, and raise mmix.WrongAnswer there"
            raise InputError(Diagnostic("the problem has no function verify", file, hint=hint))
        functions = getattr(definition, "parameters", {})
        if not isinstance(functions, Mapping) or not all(
            isinstance(name, str) and name.isascii() and name.isidentifier() and callable(f)
            for name, f in functions.items()
        ):
            message = "`parameters` must be a dict from names to functions of the input"
            raise InputError(Diagnostic(message, file, hint='write parameters = {"k": count_k}'))
        self.parameters = {name: partial(self._parameter, name, f) for name, f in functions.items()}

    @classmethod
    def of(cls, spec: ProblemSpec) -> Self:
        if isinstance(spec, str | os.PathLike):
            file = os.fspath(spec)
            data = read_bytes(file, MAX_FILE_BYTES, "a problem's file")
            return cls.from_source(decode(clean_lines(data, file)), file)
        verify = inspect.unwrap(getattr(spec, "verify", spec))  # type: ignore[arg-type]
        code = getattr(getattr(verify, "func", verify), "__code__", None)
        file = code.co_filename if code else "<problem>"
        return cls(spec, file, "".join(linecache.getlines(file)))

    @classmethod
    def from_source(cls, source: str, file: str) -> Self:
        """Run the file as a module. It may import those beside it."""
        module = ModuleType(f"mmix_problem_{hashlib.sha256(source.encode()).hexdigest()[:16]}")
        module.__file__, folder = file, str(Path(file).resolve().parent)
        sys.modules[module.__name__] = module  # dataclasses look their module up
        sys.path.append(folder)
        try:
            with _users_code(file, source):
                exec(compile(source, file, "exec", dont_inherit=True), vars(module))
        finally:
            sys.path.remove(folder)
        return cls(module, file, source, from_file=True)

    def _pickled(self) -> bytes:
        import cloudpickle

        module = inspect.getmodule(self._verify)
        by_value = module and module.__name__ not in ("__main__", "builtins", "functools")
        by_value = by_value and module.__name__ not in cloudpickle.list_registry_pickle_by_value()  # type: ignore[union-attr]
        if by_value:
            cloudpickle.register_pickle_by_value(module)
        try:
            return bytes(cloudpickle.dumps(self._definition))
        except (pickle.PicklingError, TypeError) as error:
            message = f"the verifier cannot be sent to a worker: {error}"
            hint = "put it in a file of its own"
            raise InputError(Diagnostic(message, self.file, hint=hint)) from None
        finally:
            if by_value:
                cloudpickle.unregister_pickle_by_value(module)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._from_file:
            return OwnProblem.from_source, (self._source, self.file)
        return _unpickled, (self._pickled(), self.file, self._source)

    @property
    def digest(self) -> str:
        """A digest of the verifier's code."""
        code = self._source.encode() if self._from_file else self._pickled()
        return hashlib.sha256(code).hexdigest()[:24]

    def objection(self, input: Any) -> str | None:
        if self._admissible is None:
            return None
        with _users_code(self.file, self._source):
            return None if self._admissible(input) else f"{self.name} does not admit this input"

    def _parameter(self, name: str, function: Callable[[Any], Any], input: Any) -> Number:
        with _users_code(self.file, self._source):
            value = function(input)
        if isinstance(value, Integral):
            return int(value)
        if isinstance(value, Rational | float) and math.isfinite(value):
            return Fraction(value)
        message = f"the parameter {name} must be a number, but is {repr(value)[:40]}"
        raise InputError(Diagnostic(message, self.file))

    def __call__(self, records: FinalState) -> OwnAnswer:
        with _users_code(self.file, self._source, passing=(WrongAnswer,)):
            result = self._verify(FinalRun(records))
            if isinstance(result, Mapping):
                return OwnAnswer(_as_json(result))
        if hasattr(result, "tolist"):
            result = result.tolist()
        if result is False:
            raise WrongAnswer("verify returned False")
        if result is None or result is True:
            return OwnAnswer({})
        code = getattr(self._verify, "__code__", None)
        message = f"verify must return a dict or nothing, not {repr(result)[:40]}"
        hint = 'to reject an answer, raise mmix.WrongAnswer("why")'
        raise InputError(Diagnostic(message, self.file, code and code.co_firstlineno, hint=hint))


def _unpickled(definition: bytes, file: str, source: str) -> OwnProblem:
    return OwnProblem(pickle.loads(definition), file, source)
