"""Finding the table in a grid: its range, its header, and which rows are data."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from uspcal.data import Flags, Integers
from uspcal.findings import Finding, InputError, Message
from uspcal.reading import limits
from uspcal.reading.cells import Cell, Codes, Grid, column_number, quoted, text_of
from uspcal.reading.tables.sides import triangle_side, turned, yearly_side
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.tiers import header_at
from uspcal.reading.tables.totals import is_total_row, names_total, refuse_totals, wording_of_totals
from uspcal.reading.tables.unit_marks import column_of_units, take_column_of_units, take_rows_of_units
from uspcal.reading.tables.where import filter_column, selected
from uspcal.reading.values.blanks import is_blank
from uspcal.reading.values.dates import DateStyle, date_readings, year_in
from uspcal.reading.values.development import development_label
from uspcal.reading.values.headers import Naming
from uspcal.reading.values.numbers import NumberStyle, is_number
from uspcal.reading.values.periods import Period, period_in
from uspcal.study.fields import EARLIEST_YEAR
from uspcal.study.source_keys import RANGE, Source
from uspcal.study.sources import LedgerSource

# A line of data in another separator lands in a single cell, as a note does.
_RUN_OF_FIGURES = re.compile(r"[;,|\t] ?-?\d.*[;,|\t] ?-?\d|^\W*\d[\d\W]*$|^\d{4}[;,|\t]")
_OVERFLOW_REMEDY = "Put in quotes any number or text that holds the separator, and give every column a header."
_MOST_ROWS_NAMED = 5
_LAST_ROWS_OF_SHEETS = (65_536, 1_048_576)  # of xls and xlsx


def table_in(grid: Grid, source: Source) -> Table:
    findings: list[Finding] = []
    whole = grid
    if source.range:
        grid = _within(grid, source.range, findings)
    naming = Naming(source.kind, source.columns)
    side = yearly_side(grid, naming, source)
    top = side.top if side else _header_row(grid, naming, source)
    side = side or triangle_side(grid, top, naming, source)
    table = Table(grid, header_at(grid, top, source), naming, findings=findings)
    table.header_line = int(grid.lines[top])
    table.number_style = NumberStyle(source.decimal_mark)
    table.date_style = DateStyle(source.dates if isinstance(source, LedgerSource) else None)
    table.taken.update(dict.fromkeys((filter_column(table, title) for title in source.where), ""))
    key = side.key if side else key_column(table, source)
    _pass_titles(table, top, key)
    is_data = _data_rows(table, top, key, side.is_key if side else _is_key)
    _refuse_overflow(table, top, is_data)
    if source.range:
        _refuse_overflow_past_range(whole, int(grid.lines[top]), grid.lines[is_data])
    if not is_data.any():
        raise InputError.at(grid.name, "The table has no rows.", "Give a header, then a row for each entry.")
    if is_data[-1] and grid.lines[-1] in _LAST_ROWS_OF_SHEETS:
        table.findings.append(_full_sheet(int(grid.lines[-1])))
    table.grid = grid.take(np.flatnonzero(selected(table, source, is_data)))
    _check_kept_rows(table, source)
    units = column_of_units(table)
    if side:
        return turned(table, side, _columns_of_years(table, side.key), units)
    if units is not None:
        take_column_of_units(table, units)
    return table


def _full_sheet(last_row: int) -> Finding:
    """Excel cuts a longer file when it opens it, and what it saves shows no other sign of that, even as CSV."""
    message = Message(
        "The data end on row {row:num0}, the last that a worksheet can hold, so later rows may have been lost.",
        row=last_row,
    )
    return Finding("warning", "sheet_full", message)


def _columns_of_years(table: Table, key: int) -> list[int]:
    """The columns that hold years, in a table on its side.

    One with figures that is no total is kept, so that it fails when its year is read.
    """
    kept, skipped = [], []
    for column, title in list(enumerate(table.header))[key + 1 :]:
        has_figures = table.flags(column, is_number).any() and not names_total(title)
        if column not in table.taken and (period_in(title) or has_figures):
            kept.append(column)
        elif column not in table.taken and title:
            skipped.append(f"'{title}'")
    if skipped:
        message = Message("Columns not read: {titles}.", titles=skipped)
        table.findings.append(Finding("note", "columns_skipped", message))
    return kept


def key_column(table: Table, source: Source) -> int:
    """The column that every row of data must fill: its year, or its accident date."""
    if dated_columns(table.header, table.naming):
        return table.columns("term")[0]
    if source.kind != "triangle":
        return table.columns(*source.required)[source.kind == "ledger"]
    if (origin := table.optional("origin")) is not None:
        return origin
    labelled = [column for column, title in enumerate(table.header) if development_label(title)]
    before = [column for column in range(min(labelled, default=0)) if table.taken.get(column) != ""]
    filled = [column for column in before if table.flags(column, period_in).any()]
    if len(before) != 1 and len(filled) != 1:
        cause = "No column is headed as the accident year." if labelled else "The header is not that of a triangle."
        remedy = "Head the columns origin,1,2,3,... or origin,development,amount; or name them with 'columns'."
        raise InputError.at(table.name, cause, remedy)
    table.taken[(filled or before)[0]] = "origin"
    return (filled or before)[0]


def _within(grid: Grid, cells: str, findings: list[Finding]) -> Grid:
    corners = RANGE.fullmatch(cells)
    assert corners
    left, right = sorted([column_number(corners["left"]), column_number(corners["right"])])
    top, bottom = sorted([int(corners["top"] or 1), int(corners["bottom"] or limits.ROWS + 1)])
    rows = np.flatnonzero((grid.lines >= top) & (grid.lines <= bottom))
    beside = grid.columns[right + 1 : right + 2]
    widths = grid.widths if left == 0 and not beside else None
    part = replace(grid, columns=grid.columns[left : right + 1], first_column=left, widths=widths)
    if not len(rows) or not part.columns:
        raise InputError.at(grid.name, f"The range {cells} holds nothing.", "Correct the source's key 'range'.")
    last = int(rows[-1])
    below = [cell for cell in part.row(last + 1) if cell != ""] if last + 1 < len(grid) else []
    if (below and _is_dated(below[0])) or any(development_label(column[int(rows[0])]) for column in beside):
        message = Message("The table seems to go on past the range {range}, where nothing is read.", range=cells)
        findings.append(Finding("warning", "data_beyond_range", message))
    return replace(part.take(rows), facts=(*grid.facts, Message("range {range}", range=cells)))


def _header_row(grid: Grid, naming: Naming, source: Source) -> int:
    """The first row that names every column needed; failing that, the one that comes nearest."""
    scores, unnamed = {}, list[int]()
    for row in range(min(len(grid), limits.ROWS_ABOVE_HEADER + 1)):
        header = header_at(grid, row, source)
        if filled := [title for title in header if title]:
            named = sum(bool(naming.matches(name, header)) for name in source.required)
            is_whole = named == len(source.required) and len(filled) > 1
            is_wide = source.kind == "triangle" and _heads_wide_triangle(header, naming)
            if is_whole or dated_columns(header, naming) or (is_wide and naming.matches("origin", header)):
                return row
            if unnamed and any(period_in(a) and is_number(b) for a, b in pairwise(filled)):
                break  # its data have begun
            unnamed += [row] * is_wide  # it may yet be a title, such as "From | 2009 | to | 2012"
            scores[row] = (named, len(filled) > 1)
    if unnamed:
        return unnamed[0]
    if not scores and len(grid) <= limits.ROWS_ABOVE_HEADER + 1:
        raise InputError.at(grid.name, "The table has no rows.", "Give a header, then a row for each entry.")
    nearest = max(scores, key=scores.__getitem__, default=0)
    if len(grid) > limits.ROWS_ABOVE_HEADER + 1 and scores.get(nearest, (0, False)) == (0, False):
        cause = f"No header follows within the first {limits.ROWS_ABOVE_HEADER} rows."
        raise InputError.at(grid.name, cause, "Point to the table with 'range', or give the file's 'separator'.")
    return nearest


def dated_columns(header: list[str], naming: Naming) -> dict[int, Period]:
    """The columns of a table of curves that has one for each date. Any other table has none."""
    if naming.kind != "curves" or not naming.matches("term", header) or naming.matches("rate", header):
        return {}
    periods = {column: period_in(title) for column, title in enumerate(header)}
    return {column: period for column, period in periods.items() if period and period.year >= EARLIEST_YEAR}


def _heads_wide_triangle(header: list[str], naming: Naming) -> bool:
    labels = [label for title in header if (label := development_label(title))]
    if len(labels) < 2:  # "Closing year | 2012" is a title
        return bool(labels and labels[0].number <= 12 and naming.matches("origin", header))
    return bool(naming.matches("origin", header)) or not development_label(header[0])


def _is_key(cell: Cell) -> bool:
    return year_in(cell) is not None or bool(date_readings(cell))


def _is_dated(cell: Cell) -> bool:
    return _is_key(cell) or period_in(cell) is not None


def _pass_titles(table: Table, top: int, key: int) -> None:
    rows, has_two_rows = [], table.header != [text_of(cell) for cell in table.grid.row(top)]
    for row in range(top - has_two_rows):
        cells = table.grid.row(row)
        if _is_dated(cells[key]) and any(is_number(cell) for column, cell in enumerate(cells) if column != key):
            cause = f"This looks like data, yet it stands above the header on {table.row_name(top)}."
            raise InputError.at(table.place(row), cause, "Move the header to the top, or set 'range'.")
        if texts := [text_of(cell) for cell in cells if cell != ""]:
            table.titles += texts
            rows.append(row)
    if rows:
        message = Message("Skipped above the header: {rows}.", rows=_named(table, rows))
        table.findings.append(Finding("note", "titles_skipped", message))


def _data_rows(table: Table, top: int, key: int, is_key: Callable[[Cell], object]) -> Flags:
    """The rows of data.

    A row is data unless it is provably something else. What is neither fails later, when its key is read.
    """
    is_data = np.ones(len(table), dtype=bool)
    is_data[: top + 1] = False
    is_keyed = is_data & table.flags(key, is_key)
    # Below plain years, "December 2012" is a note.
    keyless = np.flatnonzero(is_data & ~(is_keyed if is_keyed.any() else table.flags(key, period_in)))
    others = Table(table.grid.take(keyless), table.header, table.naming)
    is_filled = np.any([~others.flags(column, is_blank) for column in range(len(table.header))], axis=0)
    is_data[keyless[~is_filled]] = False
    totals, notes, unexplained = [], [], 0
    for row in keyless[is_filled].tolist():
        cells = table.grid.row(row)
        if [text_of(cell) for cell in cells] == table.header:
            cause = "The header comes again here, so a second table may start."
            raise InputError.at(table.place(row), cause, "Pick one table with 'range', or remove this row.")
        if is_total_row(cells, key, table.naming.kind):
            totals.append(row)
        elif _is_note(cells):
            notes.append(row)
        elif (unexplained := unexplained + 1) > limits.ROWS_ABOVE_HEADER and table.naming.kind != "ledger":
            break
    is_data[totals + notes] = False
    take_rows_of_units(table, [row for row in notes if row < np.argmax(is_data)], key)
    _report_skipped(table, np.flatnonzero(is_data), totals, notes, keyless[~is_filled])
    return is_data


def _is_note(cells: list[Cell]) -> bool:
    texts = [cell for cell in cells if cell != ""]
    if not all(isinstance(cell, str) for cell in texts):
        return False
    words = " ".join(map(str, texts))
    if words.startswith("# "):
        return True
    is_code = " " not in words and re.search(r"\d", words)  # a claim's number, on a line that was cut short
    return not (is_code or _RUN_OF_FIGURES.search(words) or any(is_number(c) or date_readings(c) for c in texts))


def _report_skipped(table: Table, data: Integers, totals: list[int], notes: list[int], blanks: Integers) -> None:
    first, last = (int(data[0]), int(data[-1])) if len(data) else (0, 0)
    if totals:
        message = Message("Skipped as totals: {rows}.", rows=_named(table, totals))
        table.findings.append(Finding("note", "totals_skipped", message))
    if outside := [row for row in notes if not first < row < last]:
        message = Message("Skipped as notes: {rows}.", rows=_named(table, outside))
        table.findings.append(Finding("note", "notes_skipped", message))
    if inside := [row for row in notes if first < row < last]:
        message = Message("Text between rows of data is skipped, and all are read: {rows}.", rows=_named(table, inside))
        table.findings.append(Finding("warning", "text_among_data", message))
    if count := int(np.sum(blanks < last)):
        table.findings.append(
            Finding("note", "blanks_skipped", Message("{count:# blank row is|# blank rows are} skipped.", count=count))
        )


def _named(table: Table, rows: list[int]) -> list[Message]:
    named = [
        Message(
            "row {number} ({text})",
            number=int(table.grid.lines[row]),
            text=quoted(next(cell for cell in table.grid.row(row) if cell != "")),
        )
        for row in rows[:_MOST_ROWS_NAMED]
    ]
    return named + [Message("{count} more", count=len(rows) - len(named))] * (len(rows) > len(named))


def _refuse_overflow(table: Table, top: int, is_data: Flags) -> None:
    """Refuses a line that is too long.

    An unquoted 1,234 makes two cells, and moves the rest of its line to the right.
    """
    if (widths := table.grid.widths) is None or not is_data.any():
        return
    headed = max(column for column, title in enumerate(table.header) if title) + 1
    is_long = widths > max(widths[top], widths[is_data].min())  # every line may end with a separator
    for column in range(headed, len(table.header)):
        is_long |= table.flags(column, lambda cell: cell != "")
    for row in np.flatnonzero(is_long & is_data)[:1].tolist():
        cause = f"The line has {widths[row]} cells and the header {headed}."
        raise InputError.at(table.place(row), cause, _OVERFLOW_REMEDY)


def _refuse_overflow_past_range(whole: Grid, header_line: int, data_lines: Codes) -> None:
    """Refuses a line with a cell too many, which a range would hide."""
    if whole.widths is None:
        return
    headed = int(whole.widths[whole.lines == header_line][0])
    for row in np.flatnonzero((whole.widths > headed) & np.isin(whole.lines, data_lines)).tolist():
        if any(column[row] != "" for column in whole.columns[headed:]):
            cause = f"The line has {whole.widths[row]} cells and the header {headed}."
            raise InputError.at(whole.place(row), cause, _OVERFLOW_REMEDY)


def _check_kept_rows(table: Table, source: Source) -> None:
    if count := int(np.isin(table.grid.lines, list(table.grid.hidden_lines)).sum()):
        message = Message(
            "The data include {count:# row that is|# rows that are} hidden or filtered out in the source worksheet.",
            count=count,
        )
        table.findings.append(Finding("warning", "hidden_rows", message))
    # Where rows add up, a subtotal that carries its year would count twice.
    if source.kind == "claims" or getattr(source, "repeated", None) == "add":
        for column in set(range(len(table.header))) - set(table.taken):
            refuse_totals(table, column, wording_of_totals(source.kind))
