"""Millions of claim identifiers as numbers, which sort many times faster than texts do."""

from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from uspcal.data import Integers
from uspcal.reading.cells import CellColumn
from uspcal.reading.formats.large import ArrowColumn

_WIDEST = 40
_ASCII = 128


@dataclass(frozen=True, eq=False)
class NumberedIds:
    """Identifiers as numbers.

    Each position of an identifier is a digit, whose base is the number of characters that occur there.
    """

    numbers: Integers  # in the order of the texts, and equal only for equal texts
    characters: NDArray[np.uint8]  # a row for each identifier, padded with 0

    def texts(self, rows: Integers) -> NDArray[Any]:
        padded = self.characters.view(f"S{self.characters.shape[1]}")[:, 0]
        return padded.take(rows).astype(np.dtypes.StringDType())


def numbered_ids(column: CellColumn) -> NumberedIds | None:
    """The identifiers as numbers; None unless all are filled in, in ASCII, and alike enough to fit 63 bits."""
    if not isinstance(column, ArrowColumn):
        return None
    lengths = pc.min_max(pc.binary_length(column.cells)).as_py()
    if not lengths["min"] or (width := lengths["max"]) > _WIDEST:
        return None
    characters, counts = np.empty((len(column.cells), width), dtype=np.uint8), np.zeros((width, 256), dtype=np.int64)
    blocks, start = [], 0  # small enough for the cache
    for chunk in filter(len, column.cells.chunks):
        blocks.append(block := slice(start, start := start + len(chunk)))
        padded = np.frombuffer(pc.ascii_rpad(chunk, width, "\0").buffers()[2], np.uint8, len(chunk) * width)
        characters[block] = padded.reshape(-1, width)
        for position, signs in enumerate(characters[block].T.copy()):
            # Counting is slow where every sign is the same, as in a prefix.
            counts[position] += np.bincount(signs[:1] if signs.min() == signs.max() else signs, minlength=256)
    occurs = counts > 0
    bases = occurs.sum(axis=1).tolist()
    if occurs[:, _ASCII:].any() or prod(bases) >= 2**63:
        return None
    worth = {p: (occurs[p].cumsum() - 1) * prod(bases[p + 1 :]) for p in range(width) if bases[p] > 1}
    numbers = np.zeros(len(characters), dtype=np.int64)
    for block in blocks:
        for position, of_sign in worth.items():
            numbers[block] += of_sign.take(characters[block, position])
    return NumberedIds(numbers, characters)
