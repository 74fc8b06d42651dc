"""A wide or a long table as one list of cells, each with its accident year and its age."""

import re
from dataclasses import dataclass, replace

import numpy as np

from uspcal.data import Flags, Integers
from uspcal.findings import Finding, InputError, Message
from uspcal.reading import limits
from uspcal.reading.cells import Cell, column_letters
from uspcal.reading.formats.surveys.survey import UNSAVED
from uspcal.reading.tables.framing import key_column
from uspcal.reading.tables.repeats import check_repeats
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.years import RowPeriods, row_periods
from uspcal.reading.triangles import accident_periods
from uspcal.reading.values.blanks import is_blank, is_nil
from uspcal.reading.values.dates import year_in
from uspcal.reading.values.development import MONTHS_IN, Label, Scale, development_label
from uspcal.reading.values.numbers import is_dash, is_number
from uspcal.reading.values.periods import period_in
from uspcal.study.fields import EARLIEST_YEAR, LATEST_YEAR
from uspcal.study.sources import TriangleSource

# As text, so that a sheet saved as CSV is covered, in any language: #REF!, #NOM?, #DIV/0!, #N/A.
_SHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_SCALE_REMEDY = "Add 'development: years', 'quarters', 'months' or 'calendar' to the source."


@dataclass(frozen=True)
class TriangleCells:
    """The cells of a triangle. Each array has a row for each of `columns`, and an entry for each row of the table."""

    columns: list[int]
    origins: Integers
    ages: Integers  # in months from the start of the accident year
    blank: Flags
    dash: Flags
    nil: Flags  # blank, a dash or 0
    is_long: bool
    labelling: Message

    @property
    def months(self) -> Integers:
        """When each cell was valued: 12 times the year, at that year's closing."""
        return 12 * (self.origins - 1) + self.ages


def triangle_cells(table: Table, source: TriangleSource, closing_year: int | None) -> TriangleCells:
    origin_column = key_column(table, source)
    periods = row_periods(table, origin_column, closing_year)
    origins = periods.years
    is_long = sum(development_label(title) is not None for title in table.header) < 2 and (
        table.has("development") or table.has("amount") or bool({"development", "amount"} & set(source.columns))
    )
    if is_long:
        _, development_column, *columns = table.columns(*source.required)
        labels, positions = table.parsed(development_column, development_label, "a development period")
        positions = positions[None, :]
    else:
        columns, labels = _wide_labels(table, origin_column)
        positions = np.tile(np.arange(len(columns))[:, None], len(table))
    if np.ptp(origins) >= limits.TRIANGLE_YEARS:
        raise _too_large(table, f"accident years, from {origins.min()} to {origins.max()}")

    blank, dash, nil = (np.array([table.flags(c, test) for c in columns]) for test in (is_blank, is_dash, is_nil))
    numbers = np.array([label.number for label in labels])[positions]
    years = np.broadcast_to(origins, numbers.shape)
    scale = _scale(table, source, labels)
    is_in_doubt, reach = scale == "years" and source.development is None, None
    if scale == "calendar":
        if (number := year_in(table.cell(0, origin_column))) is not None and number < EARLIEST_YEAR:
            cause = "Development is labelled by calendar year, and the accident years are only numbered."
            remedy = "Write the accident years with four digits. If they are those across, turn the triangle upright."
            raise InputError.at(table.name, cause, remedy)
        ages = _valuation_ends(table, labels)[positions] - 12 * (years - 1)
        _refuse_late_start(table, labels, (ages - periods.offsets)[~nil])
        labelling = Message("development by calendar year")
    elif periods.months < 12:
        scales: list[Scale] = list(MONTHS_IN) if is_in_doubt and not any(label.scale for label in labels) else [scale]
        if (reading := accident_periods.counting(periods, numbers, scales, ~blank, ~nil)) is None:
            raise InputError.at(table.name, "The development labels do not show what they count.", _SCALE_REMEDY)
        ages, labelling = _counted_ages(table, reading[0], numbers, nil)
        if reading[1]:
            reach, ages = int(ages.max()), accident_periods.from_year_start(table, periods, ages)
    else:
        if is_in_doubt and not _is_yearly_staircase(years[~blank], numbers[~blank]):
            _refuse_shorter_periods(table, years[~nil], numbers[~nil])
        ages, labelling = _counted_ages(table, scale, numbers, nil)
        if scale != "years":
            accident_periods.refuse_parts_apart(table, np.any(~nil & (ages == ages.min()), axis=0))
    if ages.max() > 12 * limits.TRIANGLE_YEARS:
        raise _too_large(table, "development years")

    def origin(row: int) -> str:
        return str(origins[row]) if periods.months == 12 else table.cell(row, origin_column)

    if is_long:
        keys = periods.starts * 1_000_000 + ages[0]
        describe = "Origin {}, development {}".format
        check_repeats(table, keys, lambda r: describe(origin(r), table.cell(r, development_column)), source.repeated)
    else:
        _refuse_irregular_header(table, columns, ages[:, 0])
        describe = ("The accident year {}" if periods.months == 12 else "The accident period {}").format
        check_repeats(table, periods.starts, lambda row: describe(origin(row)), source.repeated)
    cells = TriangleCells(columns, years, ages, blank, dash, nil, is_long, labelling)
    if periods.months == 12:
        return cells
    return _in_whole_years(table, cells, periods, reach, closing_year, is_incremental=source.amounts == "incremental")


def _in_whole_years(
    table: Table,
    cells: TriangleCells,
    periods: RowPeriods,
    reach: int | None,
    closing_year: int | None,
    *,
    is_incremental: bool,
) -> TriangleCells:
    """The cells of accident quarters or months. Those that belong to no whole cell of a year become blanks of age 0."""
    is_sparse = cells.is_long and is_incremental  # it need not list what is nil
    latest = int(cells.months.max(where=~cells.blank, initial=0))
    latest = min(latest, 12 * (closing_year or int(periods.years.max())))
    is_early = cells.ages <= periods.offsets
    for position, row in np.argwhere(is_early & ~cells.nil)[:1].tolist():
        cause = "This amount is dated before its accident period began."
        raise InputError.at(table.place(row, cells.columns[position]), cause, "Check the labels of row and column.")
    is_out = is_early | accident_periods.in_part_year(table, periods, latest, may_lack=is_sparse)
    is_due = ~is_out & (cells.months <= latest)
    if reach and not is_sparse:
        is_out |= accident_periods.beyond_first_part(table, cells.ages, reach, is_due & ~cells.nil)
    if cells.is_long and not is_incremental:
        accident_periods.refuse_unlisted(table, periods, cells.ages[0], (is_due & ~is_out)[0])
    labelling = Message(
        "{count} accident periods are added up to each year; {labelling}",
        count=12 // periods.months,
        labelling=cells.labelling,
    )
    ages = np.where(is_out, 0, cells.ages)
    return replace(cells, ages=ages, blank=cells.blank | is_out, nil=cells.nil | is_out, labelling=labelling)


def _valuation_ends(table: Table, labels: list[Label]) -> Integers:
    """When each valuation ends.

    In months, 12 times a year being its closing. Among yearly labels, 2018-01-01 names all of 2018.
    """
    ends = np.array([each.valued.end - table.closing_month if each.valued else 12 * each.number for each in labels])
    ends += max(_months_opened(table, labels) - 1, 0)
    return ends


def _months_opened(table: Table, labels: list[Label]) -> int:
    """How long the periods are, if the labels give their starts; otherwise 0."""
    starts = [label.valued.end - 1 - table.closing_month for label in labels if label.valued and label.valued.may_open]
    step = int(np.gcd.reduce([12, *np.diff(starts)])) if starts else 0
    return step if len(starts) == len(labels) and starts[0] % step == 0 else 0


def _refuse_late_start(table: Table, labels: list[Label], filled_ages: Integers) -> None:
    """Refuses valuations on a period's first day that may as well be the closing of the one before."""
    step = _months_opened(table, labels)
    is_dated = step > 1 or any(label.valued and label.valued.day for label in labels)
    if step and is_dated and len(filled_ages) and filled_ages.min() > step:
        cause = "Each valuation is dated at the start of a period, and the first period of development holds nothing."
        raise InputError.at(table.name, cause, "Date each valuation on the last day that it covers: 2012-12-31.")


def _wide_labels(table: Table, origin_column: int) -> tuple[list[int], list[Label]]:
    others = [column for column in range(len(table.header)) if column != origin_column and column not in table.taken]
    for column in others:
        title = table.header[column]
        if title == UNSAVED.shown and table.flags(column, is_number).any():
            raise InputError.at(table.name, "The header holds a formula that was not calculated.", UNSAVED.remedy)
        if _SHEET_ERROR.fullmatch(title) and table.flags(column, is_number).any():
            cause = f"The header shows the error {title} where a development period should stand."
            raise InputError.at(table.name, cause, "Correct its formula, or write the period's number.")
    labels = {column: label for column in others if (label := development_label(table.header[column]))}
    if not labels:
        remedy = "Head the columns origin,1,2,3,... or give the long form: origin,development,amount."
        raise InputError.at(table.name, "The header does not number the development years.", remedy)
    remedy = "Head each period's amounts with its number. Leave the column out with 'range' only if it holds no claims."
    # Passing over a column such as "10+" or "Tail" would lose its payments.
    for column in [column for column in others if column not in labels]:
        title = table.header[column]
        if re.search(r"\d|\b(tail|later|queue)\b", title, re.I):
            cause = f"The header '{title}' is not a single development period."
        elif not title and column > origin_column and table.flags(column, is_number).any():
            cause = f"Column {column_letters(table.grid.first_column + column)} holds figures, and has no header."
        elif column == min(labels) - 1 and _starts_youngest_year(table, origin_column, column, list(labels)):
            cause = f"The youngest year has a figure under '{title}' alone, so that may be the first development year."
        else:
            continue
        raise InputError.at(table.name, cause, remedy)
    table.taken.update(dict.fromkeys(labels, ""))
    return list(labels), list(labels.values())


def _period_end(cell: Cell) -> int | None:
    return period.end if (period := period_in(cell)) else None


def _starts_youngest_year(table: Table, origin_column: int, column: int, labelled: list[int]) -> bool:
    row = table.grid.row(int(table.labels(origin_column, _period_end).argmax()))
    return is_number(row[column]) and all(is_blank(row[other]) for other in labelled)


def _refuse_irregular_header(table: Table, columns: list[int], ages: Integers) -> None:
    order = np.argsort(ages, kind="stable")
    steps = np.diff(ages[order])
    for position in np.flatnonzero((steps == 0) | (steps > 12))[:1].tolist():
        first, second = (table.header[columns[index]] for index in order[position : position + 2])
        if steps[position] == 0:
            cause = f"The columns '{first}' and '{second}' are the same development period."
        else:
            cause = f"The header skips a development year between '{first}' and '{second}'."
        raise InputError.at(table.name, cause, "Give one column for each development year.")


def _scale(table: Table, source: TriangleSource, labels: list[Label]) -> Scale:
    numbers = sorted({label.number for label in labels})
    span = f"The development labels run from {numbers[0]} to {numbers[-1]}"
    shown = {label.scale for label in labels if label.scale}
    is_calendar = numbers[0] >= EARLIEST_YEAR and numbers[-1] <= LATEST_YEAR
    if len(shown) > 1 or ("calendar" in shown) != is_calendar:
        raise InputError.at(table.name, f"{span}, in more than one way.", "Label all periods alike.")
    if source.development and (shown - {source.development} or (source.development == "calendar") != is_calendar):
        cause = f"{span}, which does not fit 'development: {source.development}'."
        raise InputError.at(table.name, cause, "Correct the key, or remove it.")
    if scale := source.development or next(iter(shown), None):
        return scale
    if (len(numbers) > 2 - (numbers[0] == 12) and all(number % 3 == 0 for number in numbers)) or numbers == [12]:
        return "months"
    if numbers[0] > 1:
        raise InputError.at(table.name, f"{span}, and do not show what they count.", _SCALE_REMEDY)
    return "years"


def _is_yearly_staircase(origins: Integers, numbers: Integers) -> bool:
    """Whether every row, zeros included, ends in one calendar year: a line in run-off has few other cells to go by."""
    ends = [year + numbers[origins == year].max() for year in np.unique(origins)]
    return len(ends) > 2 and len(set(ends)) == 1 and numbers[origins == origins.max()].max() == numbers.min()


def _refuse_shorter_periods(table: Table, origins: Integers, numbers: Integers) -> None:
    """Refuses development in parts of a year.

    In a yearly triangle each row is one cell longer than the next; in a quarterly one, four.
    """
    years = np.unique(origins)
    if len(years) < 2:
        return
    reach = np.array([numbers[origins == year].max() for year in years])
    steps = (-np.diff(reach) / np.diff(years))[-5:]
    if (np.median(steps) >= 2 and (reach[-1] - numbers.min() >= 1)) or reach.max() >= 4 * (np.ptp(years) + 1) - 1:
        cause = "The rows hold more cells than years have passed, so the labels may count quarters or months."
        raise InputError.at(table.name, cause, _SCALE_REMEDY)


def _counted_ages(table: Table, scale: Scale, numbers: Integers, nil: Flags) -> tuple[Integers, Message]:
    distinct = np.unique(numbers)
    first = int(distinct[0])
    if scale == "years" and first > 1:
        cause = f"The development years start at {first}."
        raise InputError.at(table.name, cause, "Add the first development year: renumbering would shift every amount.")
    # Label 0 is the first period, unless it is empty: then it is the moment at which the accident year starts.
    starts_empty = first == 0 and len(distinct) > 1 and bool(nil[numbers == 0].all())
    step = 1 if scale != "months" or len(distinct) < 2 else int(np.gcd.reduce(distinct))
    if starts_empty and scale == "years":
        message = Message("Development year 0 holds nothing, and is read as the accident year itself.")
        table.findings.append(Finding("warning", "first_development_empty", message))
    shift = step if first == 0 and (scale == "years" or not starts_empty) else 0
    labellings = {
        "years": Message("development years numbered from {first}", first=first),
        "quarters": Message("development quarters numbered from {first}", first=first),
        "months": Message("development in months from {first}", first=first),
    }
    return (numbers + shift) * MONTHS_IN[scale], labellings[scale]


def _too_large(table: Table, what: str) -> InputError:
    cause = f"The triangle has more than {limits.TRIANGLE_YEARS} {what}."
    return InputError.at(table.name, cause, "Check the labels, and the source's key 'development'.")
