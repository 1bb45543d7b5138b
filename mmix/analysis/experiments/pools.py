"""Where trials run: in this process, in a process for each core, or on a Dask cluster."""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from queue import SimpleQueue
from typing import Any, NamedTuple

from mmix.analysis.experiments.extras import require
from mmix.analysis.experiments.trials import Batch, BatchResult, perform, release_machine
from mmix.errors import Diagnostic, InputError
from mmix.progress import Progress
from mmix.workers import Stopped, Worker

MAX_WORKERS = 61 if sys.platform == "win32" else 1024

_CONNECTING = 10  # seconds
_FIRST_WORKER = 60


class Pool(NamedTuple):
    """`room` is the number of batches that keeps every worker busy."""

    submit: Callable[[Batch], Future[BatchResult]]
    room: int


def cores() -> int:
    """The number of cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, MAX_WORKERS)


@contextmanager
def this_process(progress: Progress) -> Iterator[Pool]:
    """Each batch is performed as it is submitted."""

    def submit(batch: Batch) -> Future[BatchResult]:
        future = Future[BatchResult]()
        future.set_result(perform(batch, progress))
        return future

    try:
        yield Pool(submit, 1)
    finally:
        release_machine()


@contextmanager
def processes(count: int) -> Iterator[Pool]:
    """Fresh processes, which are stopped in mid-trial when the block ends."""
    workers = [Worker() for _ in range(count)]
    idle: SimpleQueue[Worker] = SimpleQueue()

    def perform_elsewhere(batch: Batch) -> BatchResult:
        worker = idle.get()
        try:
            return worker.call(perform, batch)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(count)
    try:
        for worker in workers:
            worker.start()
            idle.put(worker)
        yield Pool(lambda batch: threads.submit(perform_elsewhere, batch), 2 * count)
    except Stopped:
        hint = "if the memory ran out, use fewer --workers"
        raise InputError(Diagnostic("a worker process died", hint=hint)) from None
    finally:
        for worker in workers:
            worker.close()
        threads.shutdown(cancel_futures=True)


@contextmanager
def _muted(name: str) -> Iterator[None]:
    """Silence a logger. Dask logs tracebacks for the failures that it also raises."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)


def _connect(distributed: Any, address: str) -> Any:
    try:
        if not address.strip():  # Dask would choose one of its own
            raise ValueError("the address is empty")
        distributed.comm.resolve_address(address)  # a Client that fails at this cannot be closed
        return distributed.Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        cause = str(error).partition("\n")[0]
        hint = "give the address that `dask scheduler` prints, as tcp://HOST:PORT"
        message = f"cannot reach a Dask scheduler: {cause}"
        raise InputError(Diagnostic(message, address, hint=hint)) from None


def _send(client: Any, batch: Batch) -> Future[BatchResult]:
    """Submit a batch. Dask's own executor would garble the result of a worker that is leaving."""
    future = Future[BatchResult]()

    def hand_over(task: Any) -> None:
        try:
            future.set_result(task.result())
        except BaseException as error:
            future.set_exception(error)

    client.submit(perform, batch, pure=False).add_done_callback(hand_over)
    return future


@contextmanager
def cluster(address: str, progress: Progress) -> Iterator[Pool]:
    """The workers of a Dask scheduler. They need mmix, but none of the user's files."""
    distributed = require("distributed", "cluster", "--scheduler")
    closed = getattr(distributed.client, "ClosedClientError", CancelledError)  # not in 2024.8
    with ExitStack() as stack:
        stack.enter_context(_muted("distributed.client"))
        progress("Connecting to the scheduler", None)
        client = stack.enter_context(_connect(distributed, address))
        try:
            progress("Waiting for a worker", None)
            client.wait_for_workers(1, timeout=_FIRST_WORKER)
            yield Pool(partial(_send, client), 2 * sum(client.nthreads().values()) + 2)
        except TimeoutError:
            message, hint = "the scheduler has no workers", "start some with `dask worker`"
        except distributed.KilledWorker:
            message, hint = "workers died in a trial", "they may need more memory"
        except ImportError as error:
            message, hint = f"a worker lacks {error.name}", "install mmix on every worker"
        except (CancelledError, OSError, closed):
            message, hint = "the scheduler is gone", "start it again, and repeat the command"
        else:
            return
        raise InputError(Diagnostic(message, address, hint=hint))
