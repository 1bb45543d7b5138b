"""Other processes and a Dask cluster give the same results, and none is left behind."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from mmix.analysis.experiments import pools
from mmix.analysis.experiments.experiment import experiment
from mmix.errors import InputError

ROOT = Path(__file__).parents[3]
ENVIRONMENT = {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
STUDY = {"model": "geometric(n,2/3)", "sizes": [3, 8], "trials": 20, "bound": "12n"}
PROBLEM = "def verify(run):\n    return {'twice': 2 * run.graph.m}\n"

posix = pytest.mark.skipif(os.name != "posix", reason="the test sends POSIX signals")


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_plain_script_gets_the_same_results_from_three_workers(indegree):
    program = str(indegree())
    Path("script.py").write_text(
        "import json\nfrom mmix.analysis.experiments.experiment import experiment\n"
        f"{PROBLEM}result = experiment({program!r}, workers=3, problem=verify, **{STUDY})\n"
        "print(json.dumps(result.to_dict()))"
    )
    printed = subprocess.check_output([sys.executable, "script.py"], env=os.environ | ENVIRONMENT)
    Path("p.py").write_text(PROBLEM)
    alone = experiment(program, workers=1, problem="p.py", **STUDY)
    assert all(row.measures["twice"].max == 2 * row.measures["m"].max for row in alone.rows)
    assert printed.decode().strip() == json.dumps(alone.to_dict()).replace(" --problem p.py", "")
    assert all(0 < row.failures < 20 for row in alone.rows)


@pytest.fixture
def stuck(indegree):
    """A command whose first three trials are saved, while its workers are in endless ones."""
    program = indegree("Done     TRAP", "Done     CMP $3,N,3\n BP $3,@\n TRAP")
    options = ["--sizes", "1..9", "--max-instructions", str(10**15), "--engine", "interpreter"]
    start = [sys.executable, "-m", "mmix", "experiment", str(program), "path"]
    process = psutil.Popen(
        [*start, *options, "--workers", "2", "--save", "t.jsonl"],
        env=os.environ | ENVIRONMENT,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    try:
        until(lambda: Path("t.jsonl").exists() and Path("t.jsonl").read_text().count("\n") == 4)
        children = process.children()
        yield process, [child for child in children if "spawn_main" in " ".join(child.cmdline())]
        until(lambda: all(map(is_gone, children)))
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stderr.close()
    assert experiment(program, "path", sizes="1..3", save="t.jsonl").resumed == 3


@posix
def test_a_killed_run_loses_nothing_and_leaves_no_worker(stuck):
    process, workers = stuck
    assert len(workers) == 2
    process.kill()
    until(lambda: all(map(is_gone, workers)))


@posix
def test_ctrl_c_stops_the_workers_and_says_how_to_resume(stuck):
    process, _ = stuck
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=120)[1] == (
        "Interrupted after 3 of 9 trials.\nThey are saved in t.jsonl; the same command resumes.\n"
    )
    assert process.returncode == 130


@posix
def test_the_death_of_a_worker_is_told_without_a_traceback(stuck):
    process, workers = stuck
    workers[0].kill()
    assert process.communicate(timeout=120)[1].startswith("error: a worker process died")
    assert process.returncode == 2


def test_a_dask_cluster_gives_the_same_results_without_the_user_s_files(indegree):
    distributed = pytest.importorskip("distributed")
    program = indegree()
    (problem := Path("p.py")).write_text(PROBLEM)
    alone = experiment(program, workers=1, problem=problem, **STUDY)
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        result = experiment(
            program,
            scheduler=cluster.scheduler_address,
            problem=problem,
            progress=lambda *_: [file.unlink(missing_ok=True) for file in (program, problem)],
            **STUDY,
        )
        assert cluster.scheduler.n_tasks >= 2
        with pytest.raises(InputError, match="the verifier itself failed"):
            address = cluster.scheduler_address
            experiment("Q", "path(2)", problem=lambda run: 1 // 0, scheduler=address)
    assert result == alone and not program.exists()


@pytest.mark.parametrize("address", ["", "tpc://127.0.0.1:1", "127.0.0.1:port"])
def test_a_malformed_address_is_refused(address):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        experiment("Q", "path", scheduler=address)


def test_a_scheduler_that_is_not_there_is_told_as_bad_input(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pools, "_CONNECTING", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            experiment("Q", "path", scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
