"""Jobs on all cores, in processes. Threads gain nothing on small arrays, between which Python holds its lock.

`multiprocessing` would run the caller's script again in each worker, which breaks one that has no `__main__` guard.
A worker only ever saves time: a job that it does not finish is done by the caller, who then meets any error.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from threading import Thread
from typing import IO, Any, Generic, TypeVar

from uspcal.progress import checkpoint
from uspcal.threads import thread_count

# As in `compute_results`, a sum is never split over threads.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_SECONDS_BETWEEN_CHECKPOINTS = 0.1

_Result = TypeVar("_Result")


@contextmanager
def shared_out(jobs: Sequence[Callable[[], _Result]], *, is_long: bool) -> Iterator[list[Callable[[], _Result]]]:
    """For each job, a function that gives its result. If the work `is_long`, workers take jobs from the start."""
    queue = _Queue(jobs)
    # A program that embeds Python gives its own name here.
    has_python = Path(sys.executable or "").name.lower().startswith("python")
    with ExitStack() as workers:
        for _ in range(min(thread_count(), len(jobs)) - 1 if is_long and has_python else 0):
            with suppress(OSError):  # the system refuses another process
                workers.enter_context(_worker(queue))
        yield [partial(queue.result, index) for index in range(len(jobs))]


class _Queue(Generic[_Result]):
    def __init__(self, jobs: Sequence[Callable[[], _Result]]) -> None:
        # The caller runs a copy too: pickling lays arrays out anew, which can move the last digit of a sum.
        self.jobs = [pickle.dumps(job) for job in jobs]
        self.waiting = deque(range(len(jobs)))
        self.results: list[Future[_Result]] = [Future() for _ in jobs]

    def result(self, index: int) -> _Result:
        """Rather than wait for it, the caller takes the next job."""
        while not self.results[index].done():
            checkpoint()
            if (taken := self.take()) is None:
                wait([self.results[index]], _SECONDS_BETWEEN_CHECKPOINTS)
            else:
                self.results[taken].set_result(pickle.loads(self.jobs[taken])())
        return self.results[index].result()

    def take(self) -> int | None:
        try:
            return self.waiting.popleft()
        except IndexError:
            return None


@contextmanager
def _worker(queue: _Queue[Any]) -> Iterator[None]:
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(str(Path(each).absolute()) for each in sys.path)},
    )
    feeder = Thread(target=_feed, args=(process.stdin, process.stdout, queue), daemon=True)
    feeder.start()
    try:
        yield
    finally:
        process.kill()
        feeder.join()
        with suppress(OSError), process:  # closes its pipes, one of which may hold half a job
            pass


def _feed(to_worker: IO[bytes], from_worker: IO[bytes], queue: _Queue[Any]) -> None:
    while (taken := queue.take()) is not None:
        try:
            to_worker.write(queue.jobs[taken])
            to_worker.flush()
            queue.results[taken].set_result(pickle.load(from_worker))
        except Exception:  # whatever ended the worker
            queue.waiting.appendleft(taken)
            return


def _serve() -> None:
    """A worker's life. It ends when the caller closes the pipe, or dies."""
    while True:
        pickle.dump(pickle.load(sys.stdin.buffer)(), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
