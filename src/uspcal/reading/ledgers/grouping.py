"""The rows of a ledger, claim by claim."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uspcal.data import Flags, Integers
from uspcal.findings import Problems
from uspcal.reading.tables.table import Table


@dataclass(frozen=True, eq=False)
class Grouping:
    """The rows in the order of their claims. On a large ledger, that keeps all later work within the caches."""

    table: Table
    rows: Integers  # each one's position in the table
    claim: Integers  # rising
    starts: Integers  # each claim's first row

    @classmethod
    def of(cls, table: Table, keys: Integers) -> "Grouping":
        """Groups the rows by claim. `keys` are numbers from 0, equal for the rows of one claim, and are used up."""
        bits = len(keys).bit_length()
        if int(keys.max()).bit_length() + bits < 64:
            # Sorting the key and the position packed in one number is several times faster than argsort.
            keys <<= bits
            keys |= np.arange(len(keys))
            keys.sort()
            rows = keys & ((1 << bits) - 1)
            keys >>= bits
        else:
            rows = np.argsort(keys, kind="stable")
            keys = keys[rows]
        is_new = np.concatenate([[True], keys[1:] != keys[:-1]])
        claim = np.cumsum(is_new, out=keys)
        claim -= 1
        return cls(table, rows, claim, np.flatnonzero(is_new))

    def in_file_order(self, faulty: Flags) -> Integers:
        found = np.flatnonzero(faulty)
        return found[np.argsort(self.rows[found])]

    def sample(self, most_claims: int) -> Integers:
        """The rows of claims that have several, spread evenly over the identifiers."""
        sizes = np.diff(self.starts, append=len(self.claim))
        claims = np.flatnonzero(sizes > 1)
        claims = claims[:: len(claims) // most_claims + 1]
        sizes = sizes[claims]
        rows: Integers = np.repeat(self.starts[claims] - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        return rows

    def shared(self, values: NDArray[Any], given: Flags | None, column: int, problems: Problems) -> NDArray[Any]:
        """The one value that each claim has in a column. `given` is None if no cell is blank; a blank sorts lowest."""
        values = values.take(self.rows)
        by_claim: NDArray[Any] = values[self.starts] if given is None else np.fmax.reduceat(values, self.starts)
        if not np.any((values[1:] != values[:-1]) & (self.claim[1:] == self.claim[:-1])):
            return by_claim
        differs = values != by_claim[self.claim]
        found = self.in_file_order(differs if given is None else differs & given[self.rows])
        for row in found[:1].tolist():
            start = self.starts[self.claim[row]]
            here, there = self.rows[[row, start + np.argmax(values[start:] == by_claim[self.claim[row]])]].tolist()
            table = self.table
            cause = (
                f"The claim has '{table.cell(here, column)}' here and '{table.cell(there, column)}' on "
                f"{table.row_name(there)}."
            )
            remedy = "A claim has only one. Correct it, or give different claims different identifiers."
            with problems.gathering():
                table.faults().add(self.rows[found], column, cause, remedy).raise_if_any()
        return by_claim
