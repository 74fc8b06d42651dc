"""Which part of its sheet or text file a table was read from, and so which part no table was."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uspcal.data import Flags
from uspcal.reading.cells import Grid, column_letters, text_of
from uspcal.reading.tables.sides import TurnedGrid
from uspcal.reading.tables.table import Table

_MOST_ROWS_SEARCHED = 2000  # past that, a few blank rows do not change the picture


@dataclass(frozen=True, eq=False)
class Footprint:
    """Where a table lies. Rows and columns are those of the whole grid, from 0."""

    sheet: str
    sheets: tuple[tuple[str, bool], ...]  # all those of the workbook, and whether each is hidden
    header_line: int
    width: range  # the columns of the source's range
    read_columns: frozenset[int]
    unread_columns: dict[int, str]  # with their titles
    unread_rows: Flags  # that hold something


def footprint_of(whole: Grid, table: Table) -> Footprint:
    grid = table.grid
    if isinstance(grid, TurnedGrid):
        lines = np.array([grid.file_lines[column] for column in table.taken if column], dtype=np.int64)
        columns = {table.label_column, *grid.lines.tolist()}
        width = range(min(columns), max(columns) + 1)
    else:
        lines, columns = grid.lines, {grid.first_column + column for column in table.taken}
        width = range(grid.first_column, grid.first_column + len(table.header))
    header = whole.row(int(np.searchsorted(whole.lines, table.header_line)))
    unread_columns = {
        column: f"'{text_of(title)}'" if title != "" else f"column {column_letters(column)}"
        for column, title in enumerate(header)
        if column not in columns and (title != "" or any(cell != "" for cell in whole.columns[column].distinct()[1]))
    }
    is_unread = whole.lines != table.header_line
    if len(lines) + 1 == len(whole):
        is_unread[:] = False
    else:
        is_unread[np.searchsorted(whole.lines, lines)] = False
    if len(rows := np.flatnonzero(is_unread)) <= _MOST_ROWS_SEARCHED:
        is_unread[rows] = [any(cell != "" for cell in whole.row(row)) for row in rows.tolist()]
    return Footprint(table.sheet, whole.sheets, table.header_line, width, frozenset(columns), unread_columns, is_unread)


def unread_columns(footprints: Sequence[Footprint]) -> list[str]:
    """The columns of one sheet or text file that no table reads.

    A table's column is not read by another table that stands above or below it.
    """
    titles = (
        title
        for own in footprints
        for column, title in own.unread_columns.items()
        if not any(
            column in other.read_columns and (other.header_line == own.header_line or column not in own.width)
            for other in footprints
        )
    )
    return list(dict.fromkeys(titles))


def unread_rows(footprints: Sequence[Footprint]) -> int:
    # One text file, read with two separators or encodings, may not have the same rows twice.
    alike = [each.unread_rows for each in footprints if len(each.unread_rows) == len(footprints[0].unread_rows)]
    return int(np.logical_and.reduce(alike).sum())
