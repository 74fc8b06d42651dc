"""Cores and memory for large arrays, on which NumPy and pyarrow release Python's lock. `workers` has processes."""

import gc
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

import numpy as np

from uspcal.findings import InputError

THREADS_VARIABLE = "USPCAL_THREADS"
# Below this, a thread costs more than it saves.
MANY_ROWS = 100_000

_MOST_THREADS = 8  # or workers: each holds a block of simulations in memory
_KEPT_BYTES = 32_000_000
_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000

_First = TypeVar("_First")
_Second = TypeVar("_Second")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    if given := os.environ.get(THREADS_VARIABLE):
        if not given.isdecimal() or int(given) < 1:
            raise InputError.at(THREADS_VARIABLE, f"{given!r} is not a number of threads.", "Give 1 or more.")
        return int(given)
    return min(core_count(), _MOST_THREADS)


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
