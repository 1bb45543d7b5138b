"""Talking to z3 in SMT-LIB. Work is counted in z3's own units, so that no verdict needs a clock."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from mmix.proof.invariants.evaluation import Valuation

_NUMBER = r"(-?\d+|true|false)"
_ENTRY = re.compile(rf"\(= x!0 (-?\d+)\)(?:\s+\(= x!1 (-?\d+)\)\))?\s+{_NUMBER}")
_LAST = re.compile(rf"{_NUMBER}$")
_NEGATIVE = re.compile(r"\(- (\d+)\)")
_TRUTH = {"true": 1, "false": 0}
_WORK_PER_QUESTION = 2_000_000
_BEFORE_QUESTION = re.compile(r"(?=\(check-sat)")


def is_installed() -> bool:
    return find_spec("z3") is not None


def _value(text: str) -> int:
    return _TRUTH[text] if text in _TRUTH else int(text)


@contextmanager
def _settings() -> Iterator[None]:
    """Set what z3 keeps for the whole process, and put it back afterwards.

    Left to itself, z3 catches Ctrl-C during a question, and merely answers "unknown".
    """
    import z3

    before = {name: z3.get_param(name) for name in ("ctrl_c", "model.compact", "rlimit")}
    try:
        z3.set_param("ctrl_c", False, "model.compact", False)
        yield
    finally:
        for name, value in before.items():
            z3.set_param(name, value)


class Solver:
    """A session of its own, whose answers depend on nothing that went before."""

    def __init__(self, work_per_question: int = _WORK_PER_QUESTION) -> None:
        import z3

        self._context, self._evaluate = z3.Context(), z3.Z3_eval_smtlib2_string
        self._limit = f"(set-option :rlimit {work_per_question})"

    def say(self, text: str) -> str:
        """Give z3's answers. It gets one question at a time, so that Ctrl-C is soon heeded."""
        first, *questions = _BEFORE_QUESTION.split(text)
        parts = [first, *(self._limit + question for question in questions)]
        with _settings():
            return "".join(self._evaluate(self._context.ref(), part) for part in parts).strip()

    def work(self) -> int:
        """How much it has done so far."""
        return int(self.say("(get-info :rlimit)").strip("()").split()[-1])

    def core(self) -> list[str]:
        """After unsat: the assumptions that were needed."""
        return self.say("(get-unsat-core)").strip("()").split()

    def valuation(self) -> Valuation:
        """After sat: the state that it found. A function of two arguments is keyed by pairs."""
        values, functions = {}, {}
        for definition in _NEGATIVE.sub(r"-\1", self.say("(get-model)")).split("(define-fun ")[1:]:
            name, _, rest = definition.partition(" ")
            last = _LAST.search(rest.rstrip(") \n")[-80:])
            default = _value(last[1]) if last else 0
            if rest.startswith("()"):
                values[name] = default
            else:
                entries = _ENTRY.findall(rest)
                table = {(int(x), int(y)) if y else int(x): _value(z) for x, y, z in entries}
                functions[name] = table, default
        return Valuation(values, functions)
