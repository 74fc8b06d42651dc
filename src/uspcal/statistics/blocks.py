"""Work on many samples, a block at a time, so that memory holds one block and the figures that are kept.

The blocks of a simulation follow each other on one stream. If a block draws one array with a sample to a row, they
give the numbers of a single draw. If it draws several, the size of a block decides which sample gets which numbers,
and changing it moves released figures.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from uspcal.data import Floats
from uspcal.progress import checkpoint
from uspcal.threads import keep_freed_memory


def blocks(count: int, size: int) -> Iterator[slice]:
    """`count` samples, by `size` or at least by one. A run can be stopped between blocks."""
    keep_freed_memory()
    size = max(size, 1)
    for start in range(0, count, size):
        checkpoint()
        yield slice(start, min(start + size, count))


def draw_in_blocks(figures_of: Callable[[int], ArrayLike], draws: int, size: int) -> Floats:
    """The figures of `draws` samples, along the last axis. `figures_of(count)` draws a block and gives its own."""
    if draws < 1:
        raise ValueError("a simulation needs at least one draw")
    for block in blocks(draws, size):
        figures = np.asarray(figures_of(block.stop - block.start))
        if block.start == 0:
            kept = np.empty((*figures.shape[:-1], draws))
        kept[..., block] = figures
    return kept
