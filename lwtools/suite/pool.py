"""Running many notebooks at once, on this machine's cores or on a Dask cluster."""

import itertools
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection

import psutil

from lwtools.suite.progress import Progress, say
from lwtools.suite.runs import Failure, Job, Run

CLUSTER_SLOTS = 500  # tasks handed to a scheduler at a time; each carries its notebook and files
CONNECT_SECONDS = 30  # a batch script starts its scheduler only a moment before the sweep
WINDOWS_WORKERS = 61  # the most that a process pool can wait for there
LOOK_SECONDS = 1  # between two looks for runs that are taking long

Submit = Callable[[int, Job], Future[Run]]  # takes a job's position, and the job


def cores() -> int:
    """The cores that this process may use, which under Slurm or taskset are not all of them."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def local_slots(wanted: int | None) -> int:
    slots = wanted or cores()
    return min(slots, WINDOWS_WORKERS) if sys.platform == "win32" else slots


@contextmanager
def running(
    jobs: Iterable[Job], count: int, slots: int | None = None, scheduler: str | None = None
) -> Iterator[Iterator[tuple[int, Run]]]:
    """Each job's position and its run, as they finish. Leaving the block stops the local kernels."""
    if count == 0:
        yield iter(())
        return
    slots = min(count, (slots or CLUSTER_SLOTS) if scheduler else local_slots(slots))
    progress = Progress()
    with (
        _cluster(scheduler, progress) if scheduler else _local(slots, progress) as submit,
        progress.bar(count),
        closing(_finished(submit, jobs, slots, progress)) as finished,
    ):
        yield finished


def _finished(
    submit: Submit, jobs: Iterable[Job], slots: int, progress: Progress
) -> Generator[tuple[int, Run]]:
    waiting = enumerate(jobs)
    active: dict[Future[Run], int] = {}
    while True:
        for position, job in itertools.islice(waiting, slots - len(active)):
            progress.expect(position, job.label or job.name)
            try:
                active[submit(position, job)] = position
            except Exception as error:  # the workers or the scheduler are gone
                lost: Future[Run] = Future()
                lost.set_exception(error)
                active[lost] = position
        if not active:
            return
        for future in wait(active, LOOK_SECONDS, FIRST_COMPLETED).done:
            try:
                run = future.result()
            except Exception as error:
                run = Run(failure=Failure(f"A worker or the scheduler failed: {error!r}. Run it again."))
            progress.finish(active[future])
            yield active.pop(future), run
        progress.name_slow_runs()


def _work(job: Job, threads: int) -> Run:
    from lwtools.suite.execute import execute  # only workers pay for importing papermill

    return execute(job, threads)


def _work_on_cluster(job: Job, topic: str, position: int) -> Run:
    from distributed import get_worker

    get_worker().log_event(topic, position)  # a task may have waited long in the scheduler's queue
    return _work(job, threads=1)


def _threads(workers: int) -> int:
    """Each worker's share of the cores, up to the limit that the user has set for BLAS."""
    allowed = os.environ.get("OPENBLAS_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores() // workers, int(allowed) if allowed.isdecimal() else cores()))


@contextmanager
def _local(workers: int, progress: Progress) -> Iterator[Submit]:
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

        def submit(position: int, job: Job) -> Future[Run]:
            progress.begin(position)
            return executor.submit(_work, job, _threads(workers))

        yield submit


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
def _cluster(address: str, progress: Progress) -> Iterator[Submit]:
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
            say("The scheduler has no workers yet; waiting for one.")
        executor, topic = client.get_executor(pure=False), f"lwtools-{client.id}"
        client.subscribe_topic(topic, lambda event: progress.begin(event[1]))
        yield lambda position, job: executor.submit(_work_on_cluster, job, topic, position)
