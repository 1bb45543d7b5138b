"""Where trials run: in this process, in a process for each core, or on a Dask cluster."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any, NamedTuple

from mmix.analysis.experiments.extras import require
from mmix.analysis.experiments.trials import Batch, BatchResult, perform, release_machine
from mmix.errors import Diagnostic, InputError
from mmix.progress import Progress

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


def _start_worker(parent: Connection) -> None:
    """Exit when the pipe from the parent closes, as it does even if the parent is killed.

    Neither the standard pool nor loky's stops a busy worker whose parent has died.
    """

    def watch() -> None:
        with suppress(EOFError, OSError):
            parent.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits the mask, and so prints no traceback for a Ctrl-C while it starts."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A worker needs nothing from the calling script, and so is not told to run it again."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


@contextmanager
def processes(workers: int) -> Iterator[Pool]:
    """Fresh processes, which are stopped in mid-trial when the block ends."""
    context = multiprocessing.get_context("spawn")
    theirs, ours = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(workers, context, _start_worker, (theirs,))

    def submit(batch: Batch) -> Future[BatchResult]:
        with _interrupts_held(), _main_hidden():  # this is when a worker starts
            return executor.submit(perform, batch)

    try:
        yield Pool(submit, 2 * workers)
    except BrokenExecutor:
        hint = "if the memory ran out, use fewer --workers"
        raise InputError(Diagnostic("a worker process died", hint=hint)) from None
    finally:
        ours.close()
        executor.shutdown(cancel_futures=True)
        theirs.close()


@contextmanager
def _muted(name: str) -> Iterator[None]:
    """Dask logs tracebacks for the failures that it also raises."""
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
    """Dask's own executor garbles a result whose worker leaves just as it is fetched."""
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
