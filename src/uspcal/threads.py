"""Using every core, and memory with thrift. NumPy and pyarrow release Python's lock, so threads are enough."""

import gc
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from functools import cache, partial
from threading import Event
from typing import TypeVar

import numpy as np

from uspcal.findings import InputError
from uspcal.progress import checkpoint, watching

THREADS_VARIABLE = "USPCAL_THREADS"
# Below this, a thread costs more than it saves.
MANY_ROWS = 100_000

_MOST_THREADS = 8  # each holds a block of simulations in memory
_SECONDS_BETWEEN_CHECKPOINTS = 0.1
_KEPT_BYTES = 32_000_000
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

_First = TypeVar("_First")
_Second = TypeVar("_Second")
_Result = TypeVar("_Result")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    if given := os.environ.get(THREADS_VARIABLE):
        if not given.isdecimal() or int(given) < 1:
            raise InputError.at(THREADS_VARIABLE, f"{given!r} is not a number of threads.", "Give 1 or more.")
        return int(given)
    return min(core_count(), _MOST_THREADS)


@contextmanager
def started(jobs: Sequence[Callable[[], _Result]]) -> Iterator[list[Callable[[], _Result]]]:
    """Starts the jobs on all cores, and gives for each a function that waits for its result.

    A job changes nothing that another reads, so that the results do not depend on the number of threads. It imports
    nothing, since imports from several threads can fail. On leaving, unfinished jobs stop at their next checkpoint.
    """
    if (threads := min(thread_count(), len(jobs))) <= 1:
        yield list(jobs)
        return
    abandoned = Event()

    def watched(job: Callable[[], _Result]) -> _Result:
        with watching(None, abandoned):
            return job()

    pool = ThreadPoolExecutor(threads)
    try:
        yield [partial(_result_of, pool.submit(copy_context().run, watched, job)) for job in jobs]
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def _result_of(future: Future[_Result]) -> _Result:
    while not wait([future], _SECONDS_BETWEEN_CHECKPOINTS).done:
        checkpoint()
    return future.result()


def side_by_side(first: Callable[[], _First], second: Callable[[], _Second], *, rows: int) -> tuple[_First, _Second]:
    """Neither may change what the other reads, so that the results are those of one after the other."""
    if rows < MANY_ROWS or thread_count() == 1:
        return first(), second()
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()


@cache  # the effect lasts as long as the process
def keep_freed_memory() -> None:
    """For work in blocks. Otherwise glibc gives each block's memory back to the system, and faults it in again.

    It keeps up to twice the largest allocation that it has seen freed (see M_MMAP_THRESHOLD in mallopt(3)).
    """
    np.empty(_KEPT_BYTES // 2, dtype=np.uint8)


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Results and a dossier are millions of small objects without cycles, which Python would search over and over."""
    usual = gc.get_threshold()
    if not 0 < usual[0] < _OBJECTS_BETWEEN_COLLECTIONS:
        yield
        return
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
