"""A window on the cells of a sheet or a text file, marked with what was read and what is at fault."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from uspcal.findings import Problem
from uspcal.language import format_value
from uspcal.reading.cells import Cell, Grid, column_letters, column_number, text_of
from uspcal.reading.formats.delimited import read_delimited
from uspcal.reading.formats.signatures import is_workbook
from uspcal.reading.formats.workbooks import Workbook
from uspcal.reading.tables.footprints import Footprint
from uspcal.study.fields import EARLIEST_YEAR, LATEST_YEAR
from uspcal.study.source_keys import RANGE, Source

_ROWS, _COLUMNS, _HEADER_ROWS, _AROUND = 60, 80, 8, 3


@dataclass(frozen=True)
class ShownCell:
    text: str
    is_number: bool
    role: str  # header, read, or nothing
    problem: Problem | None


@dataclass
class Preview:
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    letters: list[str] = field(default_factory=list)
    rows: dict[int, list[ShownCell]] = field(default_factory=dict)  # by line
    size: int = 0
    goes_on: bool = False  # below the last row shown
    headers: list[str] = field(default_factory=list)  # the texts that may be a column's


def preview_of(path: Path, source: Source, footprint: Footprint | None, problems: list[Problem]) -> Preview:
    """If the workbook lacks the source's sheet, of its first."""
    if is_workbook(path):
        book = Workbook(path)
        sheets = [name for name, _is_hidden in book.sheets]
        wanted = (footprint.sheet if footprint else None) or source.sheet or ""
        sheet = next((name for name in sheets if name.casefold() == wanted.casefold()), sheets[0])
        grid = book.grid(sheet, str(path))
    else:
        sheets, sheet, grid = [], "", read_delimited(path, source.encoding, source.separator)
    own = [each for each in problems if each.line and each.file == str(path)]
    return replace(window_on(grid, source, footprint, own), sheets=sheets, sheet=sheet)


def window_on(grid: Grid, source: Source, footprint: Footprint | None, problems: list[Problem]) -> Preview:
    """The table's first rows, and those around each fault."""
    preview = Preview()
    top_line, left = 1, 0
    if corner := RANGE.fullmatch(source.range or ""):  # a range may be written from any of its corners
        top_line = min(int(corner["top"] or 1), int(corner["bottom"] or corner["top"] or 1))
        left = min(column_number(corner["left"]), column_number(corner["right"]))
    top = int(np.searchsorted(grid.lines, footprint.header_line if footprint else top_line))
    top, left = top if top < len(grid) else 0, min(left, len(grid.columns))  # a range beyond the table must not hide it
    columns = range(first := max(left - _COLUMNS // 2, 0), min(len(grid.columns), first + _COLUMNS))
    rows = {*range(top - _HEADER_ROWS, top + _ROWS)}
    for problem in problems[:_ROWS]:
        at = int(np.searchsorted(grid.lines, problem.line or 0))
        rows |= {*range(at - _AROUND, at + _AROUND + 1)}
    titles = _titles(grid, range(top, min(top + (1 if footprint else _HEADER_ROWS), len(grid))), columns)
    for row in sorted(row for row in rows if 0 <= row < len(grid)):
        line = int(grid.lines[row])
        preview.rows[line] = [
            ShownCell(
                _shown(cell := grid.columns[column][row]),
                not any(sign.isalpha() for sign in text_of(cell)),
                _role(footprint, row, line, column),
                next((each for each in problems if _is_at(each, line, column, titles)), None),
            )
            for column in columns
        ]
    preview.letters, preview.size, preview.headers = [*map(column_letters, columns)], len(grid), list(titles)
    preview.goes_on = max(rows) + 1 < len(grid)
    return preview


def _titles(grid: Grid, rows: range, columns: range) -> dict[str, int]:
    cells = ((grid.columns[column][row], column) for row in rows for column in columns)
    return {cell: column for cell, column in cells if isinstance(cell, str) and any(map(str.isalpha, cell))}


def _is_at(problem: Problem, line: int, column: int, titles: dict[str, int]) -> bool:
    """A fault whose column is not known is at its whole line."""
    if problem.cell:
        return problem.cell == f"{column_letters(column)}{line}"
    return problem.line == line and titles.get(problem.column or "", column) == column


def _role(footprint: Footprint | None, row: int, line: int, column: int) -> str:
    if not footprint or column not in footprint.read_columns or row >= len(footprint.unread_rows):
        return ""
    if line == footprint.header_line:
        return "header"
    return "" if footprint.unread_rows[row] or line < footprint.header_line else "read"


def _shown(cell: Cell) -> str:
    if isinstance(cell, float) and not (cell.is_integer() and EARLIEST_YEAR <= cell <= LATEST_YEAR):
        return format_value(float(cell))
    return cell.date().isoformat() if isinstance(cell, datetime) else text_of(cell)
