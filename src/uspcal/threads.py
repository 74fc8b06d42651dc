"""Cores and memory for large arrays. NumPy and pyarrow release Python's lock, so threads are enough."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numpy as np

# Below this, a thread costs more than it saves.
MANY_ROWS = 100_000
_KEPT_BYTES = 32_000_000

_First = TypeVar("_First")
_Second = TypeVar("_Second")


def side_by_side(first: Callable[[], _First], second: Callable[[], _Second], *, rows: int) -> tuple[_First, _Second]:
    """Neither may change what the other reads, so that the results are those of one after the other."""
    if rows < MANY_ROWS:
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
