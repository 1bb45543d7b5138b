"""The interpreter is the definition. `python -m tests.native.fuzz` goes on with further seeds."""

import pytest

from tests.native.engines import native_share, translated_share
from tests.native.random_flows import check_flow
from tests.native.random_programs import ARITHMETIC, BATCH, check_arithmetic, check_program


@pytest.mark.parametrize("batch", range(len(ARITHMETIC) // BATCH + 1))
def test_the_engines_agree_on_every_operation_in_every_rounding_mode(batch):
    machine = check_arithmetic(batch, rounds=150)
    assert machine.halted
    assert native_share(machine) > 0.99


@pytest.mark.parametrize("seed", range(10, 50))
def test_the_engines_agree_on_random_programs(seed):
    check_program(seed)


def test_the_engines_agree_on_random_recursions_and_comparisons():
    machines = [check_flow(seed) for seed in range(30)]
    assert sum(map(translated_share, machines)) > 15
    assert any(machine.counts().spills_in for machine in machines)


def test_random_programs_run_mostly_in_native_code(careful):
    machines = [check_program(seed) for seed in range(6)]
    total = sum(m.instructions for m in machines)
    assert sum(native_share(m) * m.instructions for m in machines) > 0.9 * total
    assert sum(translated_share(m) * m.instructions for m in machines) > 0.3 * total
