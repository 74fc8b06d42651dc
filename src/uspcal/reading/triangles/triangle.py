"""From a table's cells to a cumulative yearly triangle. Observed, missing and future cells stay what they are."""

import re
from datetime import date

import numpy as np

from uspcal.data import Flags, Floats, Integers, Triangle
from uspcal.findings import Finding, InputError, Message
from uspcal.reading.tables.mixtures import check_mixture
from uspcal.reading.tables.readout import Readout
from uspcal.reading.tables.repeats import added_up
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.unknown_years import is_spare, lacks_figure, note_left_out
from uspcal.reading.tables.years import closing_findings
from uspcal.reading.triangles.entries import TriangleCells, triangle_cells
from uspcal.reading.values.headers import INCREMENTAL_WORD, simplified
from uspcal.study.sources import BalancesSource, TriangleSource

_AMOUNTS_REMEDY = "Say which they are: 'amounts: incremental' or 'amounts: cumulative'."
_MOST_CELLS_NAMED = 5
_FEWEST_STEPS_TO_JUDGE = 10
_UNKNOWN_REMEDY = (
    "If they are unknown, leave those accident years out: with 'years' for merz_wuthrich, or else remove their rows."
)
# Cumulative amounts level off. validation/rising_amounts.py measures how many real triangles do not.
_LEAST_STEEP_FACTOR = 1.15
_FEWEST_FACTORS_TO_JUDGE = 4


def read_triangle(table: Table, source: TriangleSource, reference_date: date | None) -> Readout[Triangle]:
    reference_year = reference_date.year if reference_date else None
    cells = triangle_cells(table, source, reference_year)
    is_incremental = source.amounts == "incremental"
    closing_year = _closing_year(table, cells, reference_year or int(cells.origins.max()))
    is_past = (cells.ages > 0) & (cells.months <= 12 * closing_year)
    # Cumulative amounts within a year are not needed; increments within it are.
    is_read = is_past & ~cells.blank & (~cells.dash if is_incremental else cells.ages % 12 == 0)
    if (is_unneeded := is_spare(table, cells.origins)).any() and not is_incremental:
        is_read &= ~(is_unneeded & lacks_figure(table, cells.columns))
    values = table.numbers(cells.columns, blanks=True, unread=~is_read)
    if not is_read.any():
        raise InputError.at(table.name, "The triangle holds no amounts at a year's end.", "Fill it in.")
    if np.any(cells.ages[is_past] % 12):
        message = Message(
            "Development periods are shorter than a year, so yearly steps are counted back from the valuation date."
        )
        table.findings.append(Finding("note", "yearly_steps", message))

    keys = cells.origins[0] * 1_000_000 + cells.ages[0] * cells.is_long
    check_mixture(table, keys, np.nansum(values, axis=0), is_paid=table.naming.measure == "paid")

    placed = _placed(cells, values, is_past, closing_year)
    is_empty = is_past & ~is_read
    form = Message("incremental") if is_incremental else Message("cumulative")
    if isinstance(source, BalancesSource):
        triangle, form = _balances(table, cells, placed, is_empty & (cells.ages % 12 == 0)), Message("balances")
    elif is_incremental:
        triangle = _without_unknown_start(table, cells, placed)
        triangle = _accumulated(table, triangle, is_empty & np.isin(cells.origins, triangle.origins))
    else:
        triangle = _complete(table, cells, placed, is_empty & (cells.ages % 12 == 0))
        _check_cumulative(table, cells, triangle, is_declared=source.amounts is not None)
        if cells.is_long:
            table.findings += _uneven_rows(cells, is_read & np.isin(cells.origins, triangle.origins))
    table.findings += _shape_findings(placed, reference_date)

    layout = Message(
        "{form}, {amounts}, {count} development years; {labelling}",
        form=Message("long") if cells.is_long else Message("wide"),
        amounts=form,
        count=triangle.values.shape[1],
        labelling=cells.labelling,
    )
    totals = ((Message("Latest diagonal"), float(np.nansum(triangle.latest))),)
    first, last = triangle.origins[[0, -1]].tolist()
    return Readout(triangle, Message("Triangle"), layout, len(triangle.origins), first, last, totals, ())


def _closing_year(table: Table, cells: TriangleCells, reference_year: int) -> int:
    """The year in which the data close. It follows from which cells are filled, never from their amounts."""
    for position, row in np.argwhere((cells.ages <= 0) & ~cells.nil)[:1].tolist():
        cause = f"This amount is dated before its accident year, {cells.origins[position, row]}, began."
        raise InputError.at(table.place(row, cells.columns[position]), cause, "Check the labels of row and column.")
    is_filled = (cells.ages > 0) & ~cells.blank
    if not np.any(is_filled & ~cells.dash):
        raise InputError.at(table.name, "The triangle holds no amounts.", "Fill it in.")
    is_future = cells.months > 12 * reference_year
    if np.any(is_future & is_filled) and not np.any(is_future & ~cells.nil):
        message = Message("The zeros or dashes that fill the cells after {year} are left out.", year=reference_year)
        table.findings.append(Finding("warning", "data_after_reference_date", message))
        is_filled &= ~is_future
    table.findings += closing_findings(table.name, -(-cells.months[is_filled] // 12), reference_year)
    last = int(cells.months[is_filled & ~is_future].max())
    if last % 12:
        cause = f"The last diagonal ends {last % 12} months into {last // 12 + 1}, and the methods need whole years."
        remedy = (
            "Set 'reference_date' to the last year's end in the data, or rebuild them in years ending on that date."
        )
        raise InputError.at(table.name, cause, remedy)
    return last // 12


def _placed(cells: TriangleCells, values: Floats, is_past: Flags, closing_year: int) -> Triangle:
    """The sum of what was read in each year of development; NaN where nothing was."""
    developments = (cells.ages - 1) // 12
    years, width = np.unique(cells.origins[is_past]), int(developments[is_past].max()) + 1
    is_read = ~np.isnan(values)
    positions = np.searchsorted(years, cells.origins[is_read]) * width + developments[is_read]
    placed = np.full(len(years) * width, np.nan)
    filled, sums = added_up(positions, values[is_read])
    placed[filled] = sums
    return Triangle(years, placed.reshape(-1, width), closing_year)


def _balances(table: Table, cells: TriangleCells, placed: Triangle, is_empty: Flags) -> Triangle:
    """The balances, with NaN for those that are unknown, in whole or in part."""
    values = placed.values.copy()
    values[np.searchsorted(placed.origins, cells.origins[is_empty]), cells.ages[is_empty] // 12 - 1] = np.nan
    first = int(placed.calendar_years.min(where=np.nan_to_num(values) != 0, initial=placed.closing_year))
    is_earlier = placed.calendar_years < first
    if np.any(values[is_earlier] == 0):
        message = Message("Every balance before {year} is 0, so those balances are taken as unknown.", year=first)
        table.findings.append(Finding("warning", "early_balances_nil", message))
    return Triangle(placed.origins, np.where(is_earlier, np.nan, values), placed.closing_year)


def _without_spare(table: Table, triangle: Triangle, is_incomplete: Flags) -> Triangle:
    """The triangle without the incomplete accident years that no method uses."""
    kept = ~(is_incomplete & is_spare(table, triangle.origins))
    note_left_out(table, triangle.origins[~kept])
    rest = Triangle(triangle.origins[kept], triangle.values[kept], triangle.closing_year)
    return triangle if kept.all() else rest.as_at(triangle.closing_year)


def _without_unknown_start(table: Table, cells: TriangleCells, increments: Triangle) -> Triangle:
    """Leaves out the years whose start is unknown.

    Records that start in a later calendar year leave a corner empty, which does not mean that nothing was paid.
    """
    is_dated = cells.ages > 0
    first_labelled, first_filled = (-(-int(cells.months[at].min()) // 12) for at in (is_dated, is_dated & ~cells.blank))
    # One absent first increment may well be nil.
    start = first_filled if np.sum(increments.origins < first_filled) > 1 else 0 if cells.is_long else first_labelled
    rest = _without_spare(table, increments, increments.origins < start)
    if rest.origins[0] < start:
        cause = f"The increments start in {start}, so the earlier ones of {rest.origins[0]} are unknown."
        raise InputError.at(table.name, cause, f"Give them, and 0 only where nothing moved. {_UNKNOWN_REMEDY}")
    return rest


def _accumulated(table: Table, increments: Triangle, is_empty: Flags) -> Triangle:
    if increments.missing.any() or is_empty.any():
        # A long table need not list a nil increment; a cell left empty may be an oversight.
        message = Message(
            "Where no increment is given, it is taken as 0: {cells}.", cells=_named(increments, increments.missing)
        )
        if not increments.missing.any():
            message = Message("Empty cells are taken as increments of 0.")
        table.findings.append(Finding("warning" if is_empty.any() else "note", "increments_absent", message))
    latest = increments.values[increments.calendar_years == increments.closing_year]
    if len(latest) > 2 and not np.nansum(np.abs(latest)):
        message = Message(
            "The triangle shows no movement in {year}, so the data may not reach that year.",
            year=increments.closing_year,
        )
        table.findings.append(Finding("warning", "last_diagonal_nil", message))
    steps = _steps(increments)
    if len(steps) >= _FEWEST_STEPS_TO_JUDGE and np.all(steps >= 0) and np.any(steps > 0):
        message = Message("The amounts are declared incremental, yet they never fall, as if they were cumulative.")
        table.findings.append(Finding("warning", "increments_look_cumulative", message))
    values = np.where(increments.future, np.nan, np.nancumsum(increments.values, axis=1))
    return Triangle(increments.origins, values, increments.closing_year)


def _complete(table: Table, cells: TriangleCells, triangle: Triangle, is_empty: Flags) -> Triangle:
    """The cumulative triangle, if no accident year that is used lacks an amount."""
    lacking = triangle.missing
    lacking[np.searchsorted(triangle.origins, cells.origins[is_empty]), cells.ages[is_empty] // 12 - 1] = True
    rest = _without_spare(table, triangle, np.any(lacking, axis=1))
    lacking[~np.isin(triangle.origins, rest.origins)] = False
    if not lacking.any():
        return rest
    (row, column), count = np.argwhere(lacking)[0], int(lacking.sum())
    year = int(triangle.origins[row])
    cause = f"Accident year {year} has no amount at the end of {year + column}."
    if count > 1:
        cause += f" {_all_lacking(count, triangle.origins[lacking.any(axis=1)])}"
    remedy = f"Give the cumulative amounts, even where they have not moved. {_UNKNOWN_REMEDY}"
    if _looks_incremental(triangle.values):
        remedy = "The other amounts look incremental. If they are, add 'amounts: incremental'."
    at = np.argwhere(is_empty & (cells.origins == year) & (cells.ages == 12 * (column + 1)))
    raise InputError.at(table.place(int(at[0, 1]), cells.columns[at[0, 0]]) if len(at) else table.name, cause, remedy)


def _all_lacking(count: int, years: Integers) -> str:
    if len(years) > 2 and np.ptp(years) == len(years) - 1:
        return f"In all, {count} amounts are lacking, in {years[0]} to {years[-1]}."
    return f"In all, {count} amounts are lacking, in {', '.join(map(str, years))}."


def _check_cumulative(table: Table, cells: TriangleCells, triangle: Triangle, *, is_declared: bool) -> None:
    before = np.pad(triangle.values[:, :-1], ((0, 0), (1, 0)))
    wiped = (triangle.values == 0) & (before != 0)
    is_latest = (triangle.calendar_years == triangle.closing_year) & (before != 0)
    if not is_declared:
        _refuse_increments(table, cells, triangle, is_latest & wiped)
    if is_latest.sum() > 1 and np.all(wiped[is_latest]):
        cause = f"Every cumulative amount drops to 0 in {triangle.closing_year}, so zeros may fill the future."
        raise InputError.at(table.name, cause, "Check 'reference_date', or empty the cells that are not yet known.")
    if wiped.any():
        message = Message(
            "A cumulative amount drops to 0, which is read as it is: {cells}.", cells=_named(triangle, wiped)
        )
        table.findings.append(Finding("warning", "cumulative_drops_to_zero", message))
    if not is_declared and keeps_rising(triangle):
        message = Message(
            "The amounts are taken as cumulative without the undertaking having stated so, although they rise "
            "by more than {rise:pct0} in every development year, the last included, as the increments of a "
            "long-tailed line can.",
            rise=_LEAST_STEEP_FACTOR - 1,
        )
        table.findings.append(Finding("warning", "amounts_keep_rising", message))


def keeps_rising(triangle: Triangle) -> bool:
    """Whether every chain ladder factor is steep."""
    before, after = triangle.values[:, :-1], triangle.values[:, 1:]
    is_step = ~np.isnan(before + after)
    before, after = (np.sum(values, axis=0, where=is_step)[is_step.any(axis=0)] for values in (before, after))
    return len(before) >= _FEWEST_FACTORS_TO_JUDGE and bool(
        np.all((after > _LEAST_STEEP_FACTOR * before) & (after > 0))
    )


def _uneven_rows(cells: TriangleCells, is_read: Flags) -> list[Finding]:
    """What to say of cells that add up more rows, or fewer: a part that joins would pass for development."""
    (origins, _), counts = np.unique([cells.origins[is_read], cells.ages[is_read]], axis=1, return_counts=True)
    changes, findings = np.diff(counts) * (np.diff(origins) == 0), []
    if fewer := np.unique(origins[1:][changes < 0]).tolist():
        message = Message(
            "In {years}, later cells add up fewer rows than earlier ones, so cumulative amounts may be lost.",
            years=fewer,
        )
        findings.append(Finding("warning", "cumulative_rows_uneven", message))
    if more := np.unique(origins[1:][changes > 0]).tolist():
        message = Message(
            "In {years}, later cells add up more rows than earlier ones of the same accident year, so a portfolio "
            "that joins without its earlier amounts would be taken for development.",
            years=more,
        )
        findings.append(Finding("warning", "cumulative_rows_uneven", message))
    return findings


def _refuse_increments(table: Table, cells: TriangleCells, triangle: Triangle, set_aside: Flags) -> None:
    for text in [*table.titles, *(table.header[column] for column in cells.columns)]:
        if re.search(INCREMENTAL_WORD, simplified(text)):
            raise InputError.at(table.name, f"'{text}' suggests that the amounts are incremental.", _AMOUNTS_REMEDY)
    if falls := _looks_incremental(np.where(set_aside, np.nan, triangle.values)):
        cause = "The amounts fall at {} of {} steps, so they look incremental.".format(*falls)
        raise InputError.at(table.name, cause, _AMOUNTS_REMEDY)


def _looks_incremental(values: Floats) -> tuple[int, int] | None:
    """The falls and the steps, if the amounts look incremental.

    Cumulative amounts fall seldom and by little; increments often, or by much.
    """
    before, after = np.abs(values[:, :-1]), np.abs(values[:, 1:])
    steps = int(np.sum(~np.isnan(after) & (before > 0)))
    falls, steep_falls = int(np.sum(after < before)), int(np.sum(after < 0.75 * before))
    return (falls, steps) if 3 * falls > steps or 10 * steep_falls > steps else None


def _steps(triangle: Triangle) -> Floats:
    steps = np.diff(triangle.values, axis=1)
    return steps[~np.isnan(steps)]


def _shape_findings(triangle: Triangle, reference_date: date | None) -> list[Finding]:
    findings = []
    if absent := np.setdiff1d(np.arange(triangle.origins[0], triangle.closing_year + 1), triangle.origins).tolist():
        message = Message("The triangle has no row for these accident years: {years}.", years=absent)
        findings.append(Finding("warning", "accident_years_absent", message))
    if reference_date and (reference_date.month, reference_date.day) != (12, 31):
        message = Message(
            "Every year of the triangle, the last included, is taken as twelve whole months; the last ends on {day}.",
            day=reference_date,
        )
        findings.append(Finding("warning", "year_end_not_december", message))
    return findings


def _named(triangle: Triangle, chosen: Flags) -> list[Message]:
    named = [
        Message("{origin} in {year}", origin=int(triangle.origins[row]), year=int(triangle.calendar_years[row, column]))
        for row, column in np.argwhere(chosen)[:_MOST_CELLS_NAMED]
    ]
    more = int(chosen.sum()) - len(named)
    return named + [Message("{count} more", count=more)] * (more > 0)
