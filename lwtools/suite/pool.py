"""Running many notebooks at once, on this machine's cores or on a Dask cluster."""

import itertools
import logging
import multiprocessing
import os
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection

import psutil
from tqdm import tqdm

from lwtools.suite.runs import Failure, Job, Run

CLUSTER_SLOTS = 500  # tasks handed to a scheduler at a time; each carries its notebook and files
CONNECT_SECONDS = 30  # a batch script starts its scheduler only a moment before the sweep


def cores() -> int:
    """The cores that this process may use, which under Slurm or taskset are not all of them."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def running(
    jobs: Iterable[Job], count: int, slots: int | None = None, scheduler: str | None = None
) -> Iterator[Iterator[tuple[int, Run]]]:
    """Each job's position and its run, as they finish. Leaving the block stops the local kernels."""
    if count == 0:
        yield iter(())
        return
    slots = min(count, slots or (CLUSTER_SLOTS if scheduler else cores()))
    allowed = os.environ.get("OPENBLAS_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS", "")
    threads = (
        1 if scheduler else max(1, min(cores() // slots, int(allowed) if allowed.isdecimal() else cores()))
    )
    with (
        _cluster(scheduler) if scheduler else _local(slots) as executor,
        closing(_finished(executor, jobs, slots, threads)) as finished,
        tqdm(finished, total=count, unit="notebook", smoothing=0) as progress,
    ):
        yield iter(progress)


def _finished(
    executor: Executor, jobs: Iterable[Job], slots: int, threads: int
) -> Generator[tuple[int, Run]]:
    waiting = enumerate(jobs)
    active: dict[Future[Run], int] = {}
    while True:
        for position, job in itertools.islice(waiting, slots - len(active)):
            try:
                active[executor.submit(_work, job, threads)] = position
            except Exception as error:  # the workers or the scheduler are gone
                lost: Future[Run] = Future()
                lost.set_exception(error)
                active[lost] = position
        if not active:
            return
        for future in wait(active, return_when=FIRST_COMPLETED).done:
            try:
                run = future.result()
            except Exception as error:
                run = Run(failure=Failure(f"A worker or the scheduler failed: {error!r}. Run it again."))
            yield active.pop(future), run


def _work(job: Job, threads: int) -> Run:
    from lwtools.suite.execute import execute  # only workers pay for importing papermill and nbconvert

    return execute(job, threads)


@contextmanager
def _local(workers: int) -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")
    leash, held_end = context.Pipe(duplex=False)
    with (
        tempfile.TemporaryDirectory(prefix="lw", ignore_cleanup_errors=True) as scratch,
        ProcessPoolExecutor(workers, context, _start_worker, (leash, scratch)) as executor,
        leash,
        held_end,  # closed first, by Python or, if we are killed, by the system
    ):
        # Workers are born deaf to Ctrl-C; otherwise one that is still starting prints a traceback.
        _mask_interrupt(True)
        try:
            for _ in range(workers):
                executor.submit(int)
        finally:
            _mask_interrupt(False)
        yield executor


def _mask_interrupt(masked: bool) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if masked else signal.SIG_UNBLOCK, {signal.SIGINT})


def _start_worker(leash: Connection, scratch: str) -> None:
    signal.signal(signal.SIGINT, lambda *_: None)
    _mask_interrupt(False)
    tempfile.tempdir = scratch
    threading.Thread(target=_stop_kernels_when_dropped, args=(leash, scratch), daemon=True).start()


def _stop_kernels_when_dropped(leash: Connection, scratch: str) -> None:
    """Kernels have a session of their own, so neither Ctrl-C nor the caller's death would reach them."""
    with suppress(EOFError, OSError):
        leash.recv()
    caller = multiprocessing.parent_process()
    while True:  # again and again, since a kernel may be just starting
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        if caller is None or not caller.is_alive():
            shutil.rmtree(scratch, ignore_errors=True)
            os._exit(1)
        time.sleep(0.05)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError as error:
        raise ValueError(
            "--scheduler needs Dask. Install it with: python -m pip install distributed"
        ) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"No Dask scheduler answers at {address} ({error}). Give the address that it printed."
        ) from error
    with client:
        if not client.nthreads():
            logging.getLogger("lwtools").warning("The scheduler has no workers yet; waiting for one.")
        yield client.get_executor(pure=False)
