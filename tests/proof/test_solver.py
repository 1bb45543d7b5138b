"""The solver shares its process with the user's own code."""

import signal
import threading
from itertools import combinations

import pytest

from mmix.proof.invariants.solver import Solver

z3 = pytest.importorskip("z3")


def pigeonhole(holes):
    """A question that takes the solver all the work it is given."""
    pigeons = [f"p{k}" for k in range(holes + 1)]
    text = "".join(f"(declare-fun {p} () Int)(assert (<= 1 {p} {holes}))" for p in pigeons)
    return text + "".join(f"(assert (not (= {p} {q})))" for p, q in combinations(pigeons, 2))


def settings():
    names = "ctrl_c", "model.compact", "rlimit"
    return [*map(z3.get_param, names), signal.getsignal(signal.SIGINT)]


def test_ctrl_c_during_a_question_stops_the_proof_and_changes_no_setting():
    solver = Solver(200_000)
    solver.say(pigeonhole(14))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    before = settings()
    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            solver.say("(check-sat)" * 200)
        assert settings() == before
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)


def test_the_users_own_questions_get_no_limit_from_ours():
    before = settings()
    assert Solver(100).say(pigeonhole(14) + "(check-sat)") == "unknown"
    assert settings() == before
