"""Rows of data under a header, turned into typed columns on request."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from uspcal.data import Flags, Floats, Integers, Labels
from uspcal.findings import Finding, InputError, Message, Place, Problems, did_you_mean
from uspcal.reading.cells import Cell, Codes, Grid, UnreadableCell, day_zero_of, quoted, require_usable, text_of
from uspcal.reading.tables.faults import Faults
from uspcal.reading.tables.money import AmountColumn, Money, refuse_percentages
from uspcal.reading.values.blanks import is_blank
from uspcal.reading.values.dates import DateStyle, half_converted, is_day_count, year_in
from uspcal.reading.values.headers import Naming, measures_in
from uspcal.reading.values.numbers import NumberStyle, take_apart

_EMPTY = "The cell is empty."
_ROWS_SEARCHED_FIRST = 1000

_Parsed = TypeVar("_Parsed")


@dataclass
class Table:
    """Rows of data under a header.

    Rows and columns count from 0. It remembers what was taken from it and what it noticed, for the reader.
    """

    grid: Grid
    header: list[str]
    naming: Naming
    number_style: NumberStyle = field(default_factory=NumberStyle)
    date_style: DateStyle = field(default_factory=DateStyle)
    titles: list[str] = field(default_factory=list)  # the text above the header
    units: dict[int, str] = field(default_factory=dict)  # by column, a text under the header that states one
    findings: list[Finding] = field(default_factory=list)
    taken: dict[int, str] = field(default_factory=dict)  # our name for each column used; "" where it has none
    money: Money | None = field(default_factory=Money)  # None where the figures are counts
    years_needed: tuple[int, int] | None = None  # the first and last that the study uses; None for all
    closing_month: int = 12  # the month in which the study's years end
    header_line: int = 0  # in the file or sheet
    label_column: int = 0  # of a table on its side: the file's column that holds the names of the figures
    _distinct: dict[int, tuple[Codes, Sequence[Cell]]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.grid.name

    @property
    def sheet(self) -> str:
        """The sheet's name; empty for a text file."""
        return self.name.partition(", sheet '")[2].removesuffix("'")

    def __len__(self) -> int:
        return len(self.grid)

    def place(self, row: int, column: int | None = None) -> Place:
        place, title = self.grid.place(row, column), "" if column is None else self.header[column]
        return Place.of(place, f", {self.grid.titled(title)}", column=title) if title else place

    def row_name(self, row: int) -> str:
        """How a message names a row, such as "line 12"."""
        return self.grid.row_name(row)

    def cell(self, row: int, column: int) -> str:
        return text_of(self.grid.columns[column][row])

    def faults(self) -> Faults:
        return Faults(self.place, self.row_name)

    def refuse_cells(self, column: int, is_wrong: Flags, fault: str, remedy: str) -> None:
        """Raises for the first wrong row, if there is one. `fault` is what is said of the cell's text."""
        for row in np.flatnonzero(is_wrong)[:1].tolist():
            raise InputError.at(self.place(row, column), f"'{self.cell(row, column)}' {fault}", remedy)

    def has(self, *names: str) -> bool:
        return all(self.naming.matches(name, self.header) for name in names)

    def columns(self, *names: str) -> list[int]:
        """The positions of required columns, given by our names."""
        problems = Problems()
        for name in names:
            with problems.gathering():
                if self.optional(name) is None:
                    self._refuse_other_measure(name)
                    raise self._lacking(name, names)
        problems.raise_if_any()
        return [self.naming.matches(name, self.header)[0] for name in names]

    def _lacking(self, name: str, names: tuple[str, ...]) -> InputError:
        """A fault of the whole header is worded alike for each name, so that it is told once."""
        found, needed = ", ".join(quoted(title) for title in self.header[:20] if title), ", ".join(names)
        if len(self.header) == 1 and self.grid.widths is not None:
            cause, remedy = f"The header {found} is a single cell.", "Give the source the file's 'separator'."
        elif len(names) > 1 and not any(map(self.has, names)):
            cause = f"None of the columns {needed} is among {found}."
            remedy = "The table, and any 'range', must include its header. If it does, give its names under 'columns'."
        else:
            cause = f"There is no column '{name}' among {found}."
            remedy = f"The table needs {needed}. Rename the column, or add to the source"
            remedy = f"{remedy} 'columns: {{{name}: its header}}'."
        return InputError.at(self.name, cause, remedy)

    def optional(self, name: str) -> int | None:
        found = self.naming.matches(name, self.header)
        if not found and name in self.naming.given:
            title = self.naming.given[name]
            cause = f"There is no column '{title}', which 'columns' gives for {name}."
            raise InputError.at(self.name, cause, did_you_mean(title, filter(None, self.header)))
        if len(found) > 1:
            cause = f"Two columns could be '{name}': '{self.header[found[0]]}' and '{self.header[found[1]]}'."
            raise InputError.at(self.name, cause, "Choose with 'columns' or 'range'; if they are alike, rename one.")
        if found and (self.taken.get(found[0]) or name) != name:
            cause = f"The column '{self.header[found[0]]}' is given for both {self.taken[found[0]]} and {name}."
            raise InputError.at(self.name, cause, "Correct the source's key 'columns'.")
        self.taken.update(dict.fromkeys(found, name))
        return found[0] if found else None

    def distinct(self, column: int) -> tuple[Codes, Sequence[Cell]]:
        return self._distinct.get(column) or self.grid.columns[column].distinct()

    def flags(self, column: int, test: Callable[[Cell], object]) -> Flags:
        codes, cells = self.distinct(column)
        return np.array([bool(test(cell)) for cell in cells], dtype=bool)[codes]

    def numbers(
        self,
        columns: Sequence[int],
        *,
        blanks: bool = False,
        percentages: bool = False,
        unread: Flags | None = None,
        if_unknown: str = "",
    ) -> Floats:
        """The figures of `columns`.

        One row for each of `columns`. NaN for a blank, if `blanks` allows it, and wherever `unread` is set.

        `if_unknown` ends the remedy for a blank.
        """
        if not percentages:
            refuse_percentages([self.header[column] for column in columns], self.name)
        self._settle_decimal(columns)
        values, faults = np.empty((len(columns), len(self))), self.faults()

        def read(cell: Cell) -> float:
            return np.nan if is_blank(cell) else self.number_style.read(cell, percentages=percentages)

        amounts = []
        for position, column in enumerate(columns):
            wanted = np.ones(len(self), dtype=bool) if unread is None else ~unread[position]
            values[position], rest = self.grid.columns[column].plain_numbers(self.number_style.decimal)
            rest = rest[wanted[rest]]
            codes, cells = self.grid.columns[column].take(rest).distinct()
            values[position, rest] = np.array(faults.convert(read, codes, cells, column, 0.0, rest))[codes]
            values[position, ~wanted] = np.nan
            if not blanks:
                empty = np.flatnonzero(np.isnan(values[position]) & wanted)
                shown = self.cell(int(empty[0]), column) if len(empty) else ""
                cause = f"'{shown}' stands for an empty cell." if shown else _EMPTY
                faults.add(empty, column, cause, f"Give the figure, and 0 only if it was nil. {if_unknown}".strip())
            marked_cell = self._marked_cell(column, values[position], faults)
            name, unit = self.taken.get(column, ""), self.units.get(column, "")
            amounts.append(AmountColumn(name, self.header[column], unit, marked_cell))
        faults.raise_if_any()
        if self.money and not percentages:
            self.money.convert(values, amounts, self._captions(), self.name)
        return values

    def dates(self, columns: Sequence[int], *, blanks: bool = False) -> NDArray[np.datetime64]:
        """One row of days for each of `columns`; NaT for a blank, if `blanks` allows it.

        The order of day and month is settled on all the date columns that the table has, whichever are asked for.
        """
        self._settle_dates(columns)
        days, faults = np.empty((len(columns), len(self)), dtype="datetime64[D]"), self.faults()
        for position, column in enumerate(columns):
            codes, cells = self.distinct(column)
            self._check_date_cells(column, cells)
            read = faults.convert(lambda c: None if is_blank(c) else self.date_style.read(c), codes, cells, column, 0)
            np.take(np.array(read, dtype="datetime64[D]"), codes, out=days[position], mode="clip")
            if not blanks:
                faults.add(np.flatnonzero(np.isnat(days[position])), column, _EMPTY, "Give the date.")
            self._distinct.pop(column, None)
        faults.raise_if_any()
        return days

    def texts(self, column: int, *, blanks: bool = True) -> Labels:
        """The distinct texts, sorted so that the order of the rows changes nothing; the code of a blank is -1."""
        (codes, cells), faults = self.distinct(column), self.faults()
        if self.grid.widths is None:  # not a text file: 7 and "7" are one label, and an error is none
            cells = faults.convert(_label, codes, cells, column, "?")
        written = np.array(cells, dtype=np.dtypes.StringDType())
        order = np.argsort(written, kind="stable")
        written = written[order]
        is_new = np.concatenate([written[:1] != "", written[1:] != written[:-1]])
        ranks = np.empty(len(order), dtype=np.int64)
        ranks[order] = np.cumsum(is_new) - 1
        labels = Labels(ranks[codes], written[is_new])
        if not blanks:
            faults.add(np.flatnonzero(labels.codes < 0), column, _EMPTY, "Fill it in on every row.")
        faults.raise_if_any()
        return labels

    def labels(self, column: int, read: Callable[[Cell], int | None] = year_in, what: str = "a year") -> Integers:
        """Years, or other small whole numbers."""
        numbers, positions = self.parsed(column, read, what)
        return np.array(numbers, dtype=np.int64)[positions]

    def parsed(self, column: int, read: Callable[[Cell], _Parsed | None], what: str) -> tuple[list[_Parsed], Integers]:
        """The distinct cells as `read` gives them, and each row's position among them. None is refused."""

        def label(cell: Cell) -> _Parsed:
            require_usable(cell)
            if (found := read(cell)) is None:
                cause = (
                    f"{quoted(cell)} is not {what}." if cell != "" else f"The cell is empty, where {what} is needed."
                )
                raise UnreadableCell(cause, "Write a whole number. If the row is not data, leave it out with 'range'.")
            return found

        (codes, cells), faults = self.distinct(column), self.faults()
        labels = faults.convert(label, codes, cells, column, None)
        faults.raise_if_any()
        return labels, codes.astype(np.int64, copy=False)

    def _marked_cell(self, column: int, values: Floats, faults: Faults) -> tuple[int, str] | None:
        """A cell of the column just read that carries a scale. If one does, all its figures must carry the same."""
        scaled, self.number_style.scaled = self.number_style.scaled, {}
        if not scaled:
            return None
        size, example = next(iter(scaled.items()))
        differs = self.flags(column, lambda cell: take_apart(text_of(cell)).unit.size != size) & (np.abs(values) > 0)
        cause = f"The cell is not in the unit of {quoted(example)}."
        faults.add(np.flatnonzero(differs), column, cause, "Write all amounts in one unit.")
        return size, example

    def _captions(self) -> list[str]:
        """What speaks for all the columns: a triangle's corner, then the titles from the nearest, then the sheet."""
        corner = [self.header[column] for column, name in self.taken.items() if name == "origin"]
        return [*corner, *reversed(self.titles), self.sheet]

    def _refuse_other_measure(self, name: str) -> None:
        """Refuses a table that has another measure for a lacking column, lest the user be invited to name it."""
        measure = self.naming.measure_of(name)
        said = {title: measures_in(title) for column, title in enumerate(self.header) if column not in self.taken}
        if measure in (None, "any") or any(measure in measures for measures in said.values()):
            return
        if others := [quoted(title) for title, measures in said.items() if measures & {"paid", "incurred", "counts"}]:
            cause = f"'{name}' must be {measure} here, and no header says so: {', '.join(others)} is something else."
            remedy = f"Give the right table. Only if a column is {measure} despite its header, name it in 'columns'."
            raise InputError.at(self.name, cause, remedy)

    def _settle_decimal(self, columns: Sequence[int]) -> None:
        head = np.arange(min(len(self), _ROWS_SEARCHED_FIRST))
        for column in [self.grid.columns[column] for column in columns]:
            if any(map(self.number_style.learn_from, column.take(head).distinct()[1])):
                return
        for column in [self.grid.columns[column] for column in columns] if len(self) > len(head) else []:
            if any(map(self.number_style.learn_from, column.take(column.plain_numbers(None)[1]).distinct()[1])):
                return

    def _settle_dates(self, columns: Sequence[int]) -> None:
        named = [column for column, name in self.taken.items() if name.endswith("_date")]
        for column in dict.fromkeys([*columns, *named]):
            if self.date_style.order is None:
                self._distinct[column] = self.distinct(column)
                any(map(self.date_style.learn_from, self._distinct[column][1]))

    def _check_date_cells(self, column: int, cells: Sequence[Cell]) -> None:
        title = self.header[column]
        if half_converted(cells):
            cause = f"In '{title}', only the days up to the 12th are dates, so Excel has swapped their days and months."
            raise InputError.at(self.name, cause, "Name the original CSV file, or import it again in its own locale.")
        if count := next(filter(is_day_count, cells), None):
            year = max(day_zero_of(count).year, 1900)
            message = Message("The numbers in '{title}' are read as Excel's days since {year}.", title=title, year=year)
            self.findings.append(Finding("note", "dates_as_numbers" if year == 1900 else "days_from_1904", message))


def _label(cell: Cell) -> str:
    require_usable(cell)
    return text_of(cell)
