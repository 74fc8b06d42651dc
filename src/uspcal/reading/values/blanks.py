"""Cells that hold nothing, in the words of R, SQL, pandas, SAS and people."""

import re

from uspcal.reading.cells import Cell
from uspcal.reading.values.numbers import is_dash, take_apart

# Not #N/A, which is a formula that failed, nor "nil", which is 0.
_NOTHING = re.compile(
    r"|[<(\[]?(?:n[./]? ?[adc]\.?|nan|nat|null|none|\\n|\.|k\. ?a\.|n\.?v\.?t\.?|b[./]d\.?|s/[od])[>)\]]?", re.I
)


def is_blank(cell: Cell) -> bool:
    """Whether a cell is blank, where a figure or a date belongs.

    As a label, such as a value for `where`, NA is a word like any other.
    """
    return isinstance(cell, str) and _NOTHING.fullmatch(cell) is not None


def is_nil(cell: Cell) -> bool:
    """Whether a cell is blank, a dash or 0."""
    if not isinstance(cell, str):
        return cell == 0
    return is_blank(cell) or is_dash(cell) or 0 in take_apart(cell).readings.values()
