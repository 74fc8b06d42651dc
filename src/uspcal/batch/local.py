"""A batch on this machine's cores."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool

from uspcal.batch.one_study import run_job
from uspcal.batch.outcome import Outcome, failed
from uspcal.batch.planning import Job
from uspcal.threads import THREADS_VARIABLE


def run_locally(jobs: Sequence[Job], workers: int) -> Iterator[Outcome]:
    """In the order in which they end. A study whose worker dies is given one more try, on a new one."""
    waiting = deque((job, False) for job in jobs)
    # A pool for each worker, since a shared pool fails all its tasks when one process dies.
    idle = [_worker() for _ in range(min(workers, len(jobs)))]
    running: dict[Future[Outcome], tuple[ProcessPoolExecutor, Job, bool]] = {}
    try:
        while waiting or running:
            while waiting and idle:
                pool, (job, is_retry) = idle.pop(), waiting.popleft()
                try:
                    future = pool.submit(run_job, job)
                except BrokenProcessPool:  # it died between two studies
                    future = (pool := _worker()).submit(run_job, job)
                running[future] = pool, job, is_retry
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                pool, job, is_retry = running.pop(future)
                has_died = isinstance(future.exception(), BrokenProcessPool)
                idle.append(_worker() if has_died else pool)
                if not has_died:
                    yield future.result()
                elif is_retry:
                    yield worker_died(job)
                else:
                    waiting.appendleft((job, True))
    finally:
        if running:
            for process in multiprocessing.active_children():
                process.terminate()
        for pool in [*idle, *(pool for pool, _job, _is_retry in running.values())]:
            pool.shutdown()


def worker_died(job: Job) -> Outcome:
    return failed(
        job.study,
        "Its workers were killed, perhaps for want of memory.",
        "Run it again with --resume and fewer --jobs.",
    )


def _worker() -> ProcessPoolExecutor:
    # Spawned on every system, as on Windows: forking a process that has threads is unsafe.
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _prepare_worker)


def _prepare_worker() -> None:
    os.environ[THREADS_VARIABLE] = "1"
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends its workers
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
