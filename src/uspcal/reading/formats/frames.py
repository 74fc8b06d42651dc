"""A DataFrame as a grid, so that it meets the same rules as a file."""

import re
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from uspcal.findings import InputError
from uspcal.reading.cells import Cell, Grid, columns_of
from uspcal.reading.formats.lines import PADDING

if TYPE_CHECKING:
    from pandas import DataFrame


def cell_of(value: object) -> Cell:
    """A cell from any value that pandas or a workbook library hands over."""
    if isinstance(value, str):
        return value.strip(PADDING)
    if isinstance(value, float | Real | Decimal) and not isinstance(value, bool):
        return float(value) + 0.0
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return str(value)


def grid_of_frame(frame: "DataFrame", name: str) -> Grid:
    if frame.empty:
        raise InputError.at(name, "The table has no rows.", "Pass a table with data.")
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [[cell_of(value) for value in row] for row in [_titles(list(frame.columns)), *values]]
    return Grid(name, columns_of(rows), np.arange(len(rows)), row_word="row")


def _titles(titles: list[object]) -> list[object]:
    """The columns' titles. pandas renames a second "premium" to "premium.1", which would hide that there are two."""
    stems = [re.sub(r"\.\d+$", "", title) if isinstance(title, str) else title for title in titles]
    return [stem if stem in titles else title for stem, title in zip(stems, titles, strict=True)]
