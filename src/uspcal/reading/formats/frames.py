"""A DataFrame as a grid, so that it meets the same rules as a file."""

import re
from typing import Any

import numpy as np
import pandas as pd

from uspcal.findings import InputError
from uspcal.reading.cells import Cell, Grid, ListColumn
from uspcal.reading.formats.typed import cell_of, cells_of


def grid_of_frame(frame: pd.DataFrame, name: str) -> Grid:
    if frame.empty:
        raise InputError.at(name, "The table has no rows.", "Pass a table with data.")
    titles = _titles(list(frame.columns))
    columns = [ListColumn([cell_of(title), *_cells(frame.iloc[:, column])]) for column, title in enumerate(titles)]
    return Grid(name, columns, np.arange(len(frame) + 1), row_word="row")


def _cells(column: "pd.Series[Any]") -> list[Cell]:
    if column.dtype.kind == "M":  # a Timestamp is slow to make, and a ledger has few days
        codes, days = column.factorize()
        return list(np.array([*cells_of(days), ""], dtype=object)[codes])
    return cells_of(np.where(column.notna(), column.astype(object), "").tolist())


def _titles(titles: list[object]) -> list[object]:
    """The columns' titles. pandas renames a second "premium" to "premium.1", which would hide that there are two."""
    stems = [re.sub(r"\.\d+$", "", title) if isinstance(title, str) else title for title in titles]
    return [stem if stem in titles else title for stem, title in zip(stems, titles, strict=True)]
