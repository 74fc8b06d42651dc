"""Cells as a file holds them, before any is given a meaning."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from uspcal.data import Flags, Floats, Integers
from uspcal.findings import Finding, Message, Place
from uspcal.study.fields import LARGEST_AMOUNT, SMALLEST_AMOUNT

Codes = NDArray[np.signedinteger[Any]]

EXCEL_DAY_ZERO = date(1899, 12, 30)


@dataclass(frozen=True)
class Unusable:
    """A workbook's cell that shows an error, or a formula that was never calculated."""

    shown: str
    cause: str
    remedy: str

    def __str__(self) -> str:
        return self.shown


class Percentage(float):
    """A number that its workbook shows as a percentage."""

    __slots__ = ()


class SheetNumber(float):
    """A number that, if it stands for a date, counts days from its workbook's own first day."""

    day_zero = EXCEL_DAY_ZERO

    @classmethod
    def of(cls, value: float, day_zero: date) -> Self:
        number = cls(value)
        number.day_zero = day_zero
        return number


def day_zero_of(cell: object) -> date:
    return cell.day_zero if isinstance(cell, SheetNumber) else EXCEL_DAY_ZERO


class MergedNumber(SheetNumber):
    """What a merged range shows, in a cell other than its first: a label there too, but no second amount."""


class MergedText(str):
    """A text that a merged range shows, in a cell other than its first."""


MERGED = frozenset({MergedNumber, MergedText})
_PLAIN = frozenset({float, SheetNumber})

# Text is trimmed, and "" is a blank. Only workbooks and DataFrames hold the other types.
Cell = str | float | date | Unusable


def text_of(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18 else str(cell)


class CellColumn(Protocol):
    """The storage of a column's cells. The rules that give them a meaning are the same for every storage."""

    def __getitem__(self, row: int) -> Cell: ...

    def take(self, rows: Integers) -> "CellColumn":
        """The column with only these rows, which must be in rising order."""

    def distinct(self) -> tuple[Codes, Sequence[Cell]]:
        """Each row's position among the distinct cells, and those cells in the order in which they first appear."""

    def plain_numbers(self, decimal: str | None) -> tuple[Floats, Integers]:
        """A short cut: the numbers that need no rule (NaN for a blank), and the rows that are left."""


@dataclass(frozen=True)
class ListColumn:
    cells: Sequence[Cell]

    def __getitem__(self, row: int) -> Cell:
        return self.cells[row]

    def take(self, rows: Integers) -> "ListColumn":
        if len(rows) and rows[-1] - rows[0] + 1 == len(rows):
            return ListColumn(self.cells[rows[0] : rows[-1] + 1])
        return ListColumn([self.cells[row] for row in rows.tolist()])

    def distinct(self) -> tuple[Codes, Sequence[Cell]]:
        positions: defaultdict[Cell, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(positions.__getitem__, self.cells), np.int64, len(self.cells))
        return codes, list(positions)

    def plain_numbers(self, decimal: str | None) -> tuple[Floats, Integers]:
        values = np.array([cell if type(cell) in _PLAIN else np.nan for cell in self.cells], dtype=float)
        others = np.flatnonzero(~is_amount(values))
        is_left = [(cell := self.cells[row]) != "" and type(cell) not in MERGED for row in others.tolist()]
        return values, others[np.array(is_left, dtype=bool)]


def is_amount(values: Floats) -> Flags:
    """Whether each is a number of a size that can be calculated with."""
    sizes = np.abs(values)
    fits: Flags = (sizes <= LARGEST_AMOUNT) & ((sizes >= SMALLEST_AMOUNT) | (sizes == 0))
    return fits


@dataclass(frozen=True)
class Grid:
    """A rectangle of cells that knows where each came from."""

    name: str
    columns: Sequence[CellColumn]
    lines: Codes  # each row's number in its file or sheet, from 1
    is_sheet: bool = False
    row_word: str = "line"
    first_column: int = 0
    widths: Codes | None = None  # how many cells each line of a text file had
    facts: tuple[Message, ...] = ()  # how the file was opened, where that is not plain
    hidden_lines: frozenset[int] = frozenset()
    findings: tuple[Finding, ...] = ()  # on opening the file
    sheets: tuple[tuple[str, bool], ...] = ()  # all those of its workbook, and whether each is hidden

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, row: int) -> list[Cell]:
        return [column[row] for column in self.columns]

    def row_name(self, row: int) -> str:
        return f"{self.row_word} {self.lines[row]}"

    def place(self, row: int, column: int | None = None) -> Place:
        line = int(self.lines[row])
        if self.is_sheet and column is not None:
            return self.cell_place(self.first_column + column, line)
        return Place.of(self.name, f", {self.row_name(row)}", line=line)

    def cell_place(self, column: int, line: int) -> Place:
        """Both as the sheet counts them."""
        cell = f"{column_letters(column)}{line}"
        return Place.of(self.name, f", cell {cell}", line=line, cell=cell)

    def titled(self, title: str) -> str:
        return f"column '{title}'"

    def take(self, rows: Integers) -> "Grid":
        if len(rows) == len(self):
            return self
        columns = [column.take(rows) for column in self.columns]
        widths = None if self.widths is None else self.widths[rows]
        return replace(self, columns=columns, lines=self.lines[rows], widths=widths)


def columns_of(rows: Sequence[Sequence[Cell]]) -> list[CellColumn]:
    width = max(map(len, rows), default=0)
    return [ListColumn([row[column] if column < len(row) else "" for row in rows]) for column in range(width)]


def column_letters(column: int) -> str:
    """A column's name in a spreadsheet: 0 is A, and 26 is AA."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return (26 * (column_number(letters[:-1]) + 1) if letters[1:] else 0) + ord(letters[-1].upper()) - ord("A")


class UnreadableCell(Exception):
    """A cause and a remedy, from a rule that does not know the cell's place."""


def require_usable(cell: Cell) -> None:
    if isinstance(cell, Unusable):
        raise UnreadableCell(cell.cause, cell.remedy)


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:60]}…'"
