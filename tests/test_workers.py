"""The worker process of experiments and of the live page."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from mmix.workers import Stopped, Worker

BUSY_PARENT = """
from mmix.workers import Worker
Worker().call(exec, "print('computing', flush=True)\\nimport time\\n"
    "end = time.time() + 60\\nwhile time.time() < end: pass")
"""


@pytest.fixture
def worker():
    yield (worker := Worker())
    worker.close()


def test_a_busy_worker_ends_when_its_parent_is_killed():
    command = [sys.executable, "-c", BUSY_PARENT]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[1]) as parent:
        assert parent.stdout.readline().strip() == b"computing"
        parent.kill()
        parent.communicate(timeout=30)  # the worker holds the pipe open for as long as it lives


def test_a_result_or_an_exception_comes_back_from_one_other_process(worker):
    pid = worker.call(os.getpid)
    with pytest.raises(ValueError, match="invalid literal"):
        worker.call(int, "x")
    assert worker.call(os.getpid) == pid != os.getpid()


def test_after_a_timeout_or_a_death_the_next_call_has_a_new_process(worker):
    with pytest.raises(TimeoutError):
        worker.call(time.sleep, 60, seconds=0.1)
    with pytest.raises(Stopped):
        worker.call(os._exit, 1)
    assert worker.call(abs, -3) == 3


def test_a_closed_worker_does_not_start_again(worker):
    worker.close()
    with pytest.raises(Stopped):
        worker.call(abs, -3)
