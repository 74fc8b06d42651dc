"""Resampling on all cores. Each block has its own stream, so the figures do not depend on the number of threads."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from uspcal.progress import checkpoint
from uspcal.threads import keep_freed_memory, started

_CELLS_IN_A_BLOCK = 2**17  # smaller blocks wait on the interpreter, larger ones on memory. It affects every draw

_Block = TypeVar("_Block")


def in_blocks(
    simulate: Callable[[int, np.random.Generator], _Block], draws: int, rows: int, seed: int
) -> Iterator[_Block]:
    """`simulate(size, generator)` for each block, in order. Its arrays are `rows` by `size`."""
    count = -(-draws * rows // _CELLS_IN_A_BLOCK)
    jobs = [
        partial(simulate, (draws + block) // count, np.random.Generator(np.random.SFC64(stream)))
        for block, stream in enumerate(np.random.SeedSequence(seed).spawn(count))
    ]
    keep_freed_memory()
    with started(jobs) as results:
        while results:
            checkpoint()
            yield results.pop(0)()  # taken from the list, so that a block is freed once it is used
