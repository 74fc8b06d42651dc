"""Cells from the typed values that pandas and the workbook libraries hand over."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from uspcal.reading.cells import Cell
from uspcal.reading.formats.lines import PADDING

_LARGEST_EXACT = 2**53


def cell_of(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip(PADDING)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, int | np.integer) and abs(int(value)) > _LARGEST_EXACT:
        return str(value)  # as floats, two long claim numbers would be one
    if isinstance(value, float | int | Real | Decimal) and not isinstance(value, bool):
        return float(value) + 0.0  # turns -0 into 0
    return str(value)


def cells_of(values: Iterable[Any]) -> list[Cell]:
    """As `cell_of` gives them. A ledger has millions of numbers and dates, which are spared the call."""
    return [
        value + 0.0 if type(value) is float else value if type(value) is date else cell_of(value) for value in values
    ]
