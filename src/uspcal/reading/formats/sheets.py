"""A sheet's cells as its user sees them, from their bare values and the survey."""

import re
from itertools import islice, product

from uspcal.findings import Finding, Message
from uspcal.reading.cells import (
    EXCEL_DAY_ZERO,
    MERGED,
    Cell,
    Grid,
    MergedNumber,
    MergedText,
    Percentage,
    SheetNumber,
    Unusable,
    day_zero_of,
    quoted,
    text_of,
)
from uspcal.reading.formats.surveys.survey import Survey

_FIGURE = re.compile(r"\D{0,6}\d[\d\W]*(?:\D{1,12}\d[\d\W]*)?\D{0,6}")  # also a date, a period or a code
_LONGEST_FIGURE = 40


def as_shown(columns: list[list[Cell]], survey: Survey) -> list[Finding]:
    """Changes the columns, in place, to what the sheet shows, and returns what the user should know."""
    height = max([survey.last_row[0] + 1, *map(len, columns), *(row + 1 for row, _ in survey.unusable)])
    columns += [[] for _ in range(len(columns), max((column + 1 for _, column in survey.unusable), default=0))]
    for cells in columns:
        cells += [""] * (height - len(cells))
        if survey.day_zero != EXCEL_DAY_ZERO:
            cells[:] = [SheetNumber.of(cell, survey.day_zero) if isinstance(cell, float) else cell for cell in cells]
    for row, column in survey.percentages:
        if row < height and column < len(columns) and isinstance(value := columns[column][row], float):
            columns[column][row] = Percentage(value)
    for (row, column), fault in survey.unusable.items():
        columns[column][row] = fault
    findings = []
    if columns and survey.merged and _spread_merged(columns, survey.merged):
        message = Message("A label in merged cells applies to each of them, and an amount is counted once.")
        findings.append(Finding("note", "merged_cells", message))
    if survey.is_manual and survey.has_formulas:
        message = Message(
            "The workbook calculates only on request, so the saved values of its formulas may be out of date."
        )
        findings.append(Finding("warning", "manual_calculation", message))
    return findings


def _spread_merged(columns: list[list[Cell]], merged: list[tuple[range, range]]) -> bool:
    """Whether any cell was filled. A row or column that holds nothing else, as a wide title's, is only layout."""
    height, width = len(columns[0]), len(columns)
    copies: list[tuple[int, int, Cell, bool]] = []
    for down, across in merged:
        places = product(range(down.start, min(down.stop, height)), range(across.start, min(across.stop, width)))
        for row, column in islice(places, 1, None):
            shown, beneath = columns[across.start][down.start], columns[column][row]
            if beneath in ("", shown):
                columns[column][row] = ""
                copies.append((row, column, _copy(shown), row == down.start))
            else:
                cause = f"The cell holds {quoted(beneath)}, hidden in a merged range that shows {quoted(shown)}."
                columns[column][row] = Unusable(text_of(beneath), cause, "Unmerge the cells, and fill in each.")
    in_row = {row: sum(cells[row] != "" for cells in columns) for row in {copy[0] for copy in copies}}
    has_column = {column: any(cell != "" for cell in columns[column]) for column in {copy[1] for copy in copies}}
    copies = [
        (row, column, cell, is_top)
        for row, column, cell, is_top in copies
        if in_row[row] > is_top and has_column[column]
    ]
    for row, column, cell, _ in copies:
        columns[column][row] = cell
    return any(cell != "" for _, _, cell, _ in copies)


def _copy(cell: Cell) -> Cell:
    """A percentage is no amount, so it holds for every cell."""
    if isinstance(cell, str):
        return MergedText(cell)
    if isinstance(cell, float) and not isinstance(cell, Percentage):
        return MergedNumber.of(cell, day_zero_of(cell))
    return cell


def holds_table(grid: Grid) -> bool:
    """Whether a sheet holds a table.

    Every kind of table has rows with a year or a date and an amount. Notes have one figure to a row at most.
    """

    def is_figure(cell: Cell) -> bool:
        return not isinstance(cell, str) or (len(cell) <= _LONGEST_FIGURE and bool(_FIGURE.fullmatch(cell)))

    def has_figures(row: int) -> bool:
        return sum(is_figure(cell) and type(cell) not in MERGED for cell in grid.row(row)) > 1

    return len(list(islice(filter(has_figures, range(len(grid))), 2))) == 2
