"""Resampling on all cores. Each block has its own stream, so the figures do not depend on the number of threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from uspcal.progress import checkpoint
from uspcal.threads import keep_freed_memory, thread_count

_CELLS_IN_A_BLOCK = 2**17  # smaller blocks wait on the interpreter, larger ones on memory. It affects every draw

_Block = TypeVar("_Block")


def in_blocks(
    simulate: Callable[[int, np.random.Generator], _Block], draws: int, rows: int, seed: int
) -> Iterator[_Block]:
    """`simulate(size, generator)` for each block, in order. Its arrays are `rows` by `size`."""
    count = -(-draws * rows // _CELLS_IN_A_BLOCK)
    sizes = [(draws + block) // count for block in range(count)]
    generators = (np.random.Generator(np.random.SFC64(each)) for each in np.random.SeedSequence(seed).spawn(count))
    threads = min(thread_count(), count)
    keep_freed_memory()
    pool = ThreadPoolExecutor(threads)  # it starts no thread until it is used
    try:
        for block in (map if threads == 1 else pool.map)(simulate, sizes, generators):
            checkpoint()
            yield block
    finally:
        pool.shutdown(cancel_futures=True)  # so that an interruption does not wait for every block
