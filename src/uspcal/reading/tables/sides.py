"""Tables on their side, with the years across: how they are told, and how they are turned."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from uspcal.findings import InputError, Message, Place
from uspcal.reading import limits
from uspcal.reading.cells import Cell, Grid, ListColumn, column_letters, text_of
from uspcal.reading.tables.table import Table
from uspcal.reading.values.blanks import is_nil
from uspcal.reading.values.development import development_label
from uspcal.reading.values.headers import Naming
from uspcal.reading.values.numbers import is_number, take_apart
from uspcal.reading.values.periods import Period, period_in
from uspcal.study.fields import EARLIEST_YEAR, LATEST_YEAR
from uspcal.study.source_keys import Source

_YEARLY_KINDS = {"premium_history", "runoff_history", "premiums", "index", "expenses", "ratios", "accounts"}
_MOST_ROWS_SEARCHED = 12 * limits.TRIANGLE_YEARS
_SIDE_REMEDY = (
    "If the accident years run across, write them with four digits. If they run down, write them so, or number them "
    "and their development from 1 under the header 'origin'."
)


@dataclass(frozen=True)
class Side:
    top: int  # the row of the years
    key: int  # the column of what would be the header
    is_key: Callable[[Cell], object]


@dataclass(frozen=True)
class TurnedGrid(Grid):
    """A grid turned on its side. Its `lines` are the file's columns, from 0, and its places are those of the file."""

    file_lines: tuple[int, ...] = ()  # one for each column

    def row_name(self, row: int) -> str:
        return f"column {column_letters(int(self.lines[row]))}"

    def place(self, row: int, column: int | None = None) -> Place:
        if column is None:
            return Place.of(self.name, f", {self.row_name(row)}")
        line = int(self.file_lines[column])
        if self.is_sheet:
            return self.cell_place(int(self.lines[row]), line)
        return Place.of(self.name, f", {self.row_word} {line}, {self.row_name(row)}", line=line)

    def titled(self, title: str) -> str:
        return f"row '{title}'"


def yearly_side(grid: Grid, naming: Naming, source: Source) -> Side | None:
    """Finds a yearly table on its side: a row of years, and below and before it the names of the figures."""
    if source.kind not in _YEARLY_KINDS:
        return None
    rows = [grid.row(row) for row in range(min(len(grid), limits.ROWS_ABOVE_HEADER + 1))]
    names = [name for name in source.required + source.optional if name != "year"]

    def names_figure(cell: Cell) -> bool:
        return any(naming.matches(name, [text_of(cell)]) for name in names)

    for cells in rows:
        if naming.matches("year", [text_of(cell) for cell in cells]) and any(map(names_figure, cells)):
            return None
    for top, cells in enumerate(rows):
        years = [column for column, cell in enumerate(cells) if period_in(cell)]
        if len(years) > 1 and years[1] == years[0] + 1 and not any(map(names_figure, cells[: years[0]])):
            below = [row for row in rows[top + 1 :] if any(is_number(row[column]) for column in years)]
            named = [column for column in range(years[0]) if any(names_figure(row[column]) for row in below)]
            if named:
                return Side(top, named[0], names_figure)
    return None


def triangle_side(grid: Grid, top: int, naming: Naming, source: Source) -> Side | None:
    """Finds a triangle on its side.

    `top` is the header's row. It is the filled cells that tell, as a corner's title may be meant for either edge.
    """
    header = [text_of(cell) for cell in grid.row(top)]
    across = [column for column, title in enumerate(header) if development_label(title) or period_in(title)]
    if source.kind != "triangle" or len(across) < 2:
        return None
    rows = [grid.row(row) for row in range(top + 1, min(len(grid), top + _MOST_ROWS_SEARCHED))]
    origins = [column for column in naming.matches("origin", header) if column < across[0]]
    keys = origins or [c for c in range(across[0]) if sum(bool(development_label(row[c])) for row in rows) > 1]
    if len(keys) != 1:
        return None
    key = keys[0]
    rows = [row for row in rows if development_label(row[key])]
    if len(rows) < 2:
        return None
    filled = np.array([[not is_nil(row[column]) for column in across] for row in rows])
    down, along = _in_calendar([row[key] for row in rows]), _in_calendar([header[column] for column in across])
    if along and down:
        ends, starts = np.array([[p.end for p in down]]).T, np.array([[p.end - p.months for p in down]]).T
        before = filled & (np.array([p.end for p in along]) <= starts)
        after = filled & (ends <= np.array([p.end - p.months for p in along]))
        is_turned = 2 * after.sum() < before.sum()
    elif along:
        order = np.argsort([period.end for period in along])
        is_turned = filled[:, order[0]].sum() > filled[:, order[-1]].sum()
    elif down or origins:
        return None
    else:
        is_turned = _shows_development([row[key] for row in rows]) and not _shows_development(header[across[0] :])
        if not is_turned:
            _refuse_doubt(grid, top, key, naming, [[row[column] for column in across] for row in rows], source)
    return Side(top, key, development_label) if is_turned else None


def _in_calendar(cells: list[Cell]) -> list[Period]:
    periods = [period for cell in cells if (period := period_in(cell)) and EARLIEST_YEAR <= period.year <= LATEST_YEAR]
    return periods if len(periods) == len(cells) else []


def _shows_development(cells: Sequence[Cell]) -> bool:
    """Whether the labels are of development, as "Dev 1" and 12, 24, 36 are and no accident years can be."""
    labels = [(cell, label) for cell in cells if (label := development_label(cell))]
    return all(period_in(cell) is None for cell, _ in labels) or all(label.number % 3 == 0 for _, label in labels)


def _refuse_doubt(grid: Grid, top: int, key: int, naming: Naming, amounts: list[list[Cell]], source: Source) -> None:
    """Refuses a triangle that may be on its side: with both edges numbered, its shape cannot tell."""
    corner = text_of(grid.row(top)[key])
    above = [text_of(cell) for cell in grid.row(top - 1)[key + 1 :]] if top else []
    if naming.matches("development", [corner]):
        sign = f"'{corner}' heads the first column"
    elif found := naming.matches("origin", above):
        sign = f"'{above[found[0]]}' stands above the columns"
    elif getattr(source, "amounts", None) is None and _grows_downwards(amounts):
        sign = "the amounts grow down the columns and not along the rows"
    else:
        return
    cause = f"Rows and columns are both numbered, and {sign}, so the triangle may be on its side."
    raise InputError.at(grid.name, cause, _SIDE_REMEDY)


def _grows_downwards(amounts: list[list[Cell]]) -> bool:
    def size(cell: Cell) -> float:
        return np.nan if is_nil(cell) else max(take_apart(text_of(cell)).readings.values(), default=np.nan)

    values = np.array([[size(cell) for cell in row] for row in amounts])
    down, along = (steps[~np.isnan(steps)] for steps in (np.diff(values, axis=0), np.diff(values, axis=1)))
    return bool(10 * np.sum(down < 0) < len(down) and 4 * np.sum(along < 0) > len(along))


def turned(table: Table, side: Side, columns: list[int], column_of_units: int | None) -> Table:
    """The table of which `columns` are the rows."""
    grid, name = table.grid, "origin" if table.naming.kind == "triangle" else "year"
    rows, years = [grid.row(row) for row in range(len(grid))], [table.header[column] for column in columns]
    # What tells two such columns apart, as gross from net, is in a row of text that is not read.
    for title in [title for title in years if title and years.count(title) > 1][:1]:
        raise InputError.at(grid.name, f"'{title}' heads several columns.", "Keep one for each year, or set 'range'.")
    upright = TurnedGrid(
        grid.name,
        [ListColumn([cells[column] for column in columns]) for cells in [list[Cell](table.header), *rows]],
        np.array(columns) + grid.first_column,
        is_sheet=grid.is_sheet,
        row_word=grid.row_word,
        facts=(*grid.facts, Message("on its side, with the years across")),
        file_lines=(table.header_line, *grid.lines.tolist()),
    )
    header = [table.naming.given.get(name, name), *(text_of(cells[side.key]) for cells in rows)]
    titles = [*table.titles, *filter(None, table.header[: side.key + 1]), *dict.fromkeys(table.units.values())]
    units = {} if column_of_units is None else {at: text_of(row[column_of_units]) for at, row in enumerate(rows, 1)}
    labels = grid.first_column + side.key
    return replace(
        table, grid=upright, header=header, titles=titles, units=units, label_column=labels, taken={}, _distinct={}
    )
