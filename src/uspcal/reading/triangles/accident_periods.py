"""Accident quarters and months, placed within their accident years so that they add up to them."""

import re
from calendar import month_name

import numpy as np

from uspcal.data import Flags, Integers
from uspcal.findings import Finding, InputError, Message
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.years import RowPeriods, month_of
from uspcal.reading.values.development import MONTHS_IN, Scale
from uspcal.reading.values.headers import simplified

_PART_TITLE = re.compile(
    r"(?:(?:accident|origin|occurrence|loss|schaden) ?)?"
    r"(?:a?q|qtr|quarter|quartal|trimestre|kwartaal|kwartal|month|mois|monat|mese?|maand|miesiac)"
    r"(?: (?:de survenance|d origine))?"
)


def refuse_parts_apart(table: Table, is_first_filled: Flags) -> None:
    """Refuses the parts of a year whose ages do not line up.

    Where several quarters of a year have an amount at the first age, each counts its ages from its own start.
    """
    for column, title in enumerate(table.header):
        is_part = column not in table.taken and _PART_TITLE.fullmatch(simplified(title))
        if is_part and len(np.unique(table.distinct(column)[0][is_first_filled])) > 1:
            cause = f"Development counts from each period of '{title}', so the rows of a year are of different dates."
            remedy = "Give the year and the period in the accident year's column, as 2012Q1 or 2012-01."
            raise InputError.at(table.name, cause, remedy)


def counting(periods: RowPeriods, numbers: Integers, scales: list[Scale], *filled: Flags) -> tuple[Scale, bool] | None:
    """What the labels count, and whether from the start of each row's own period or from that of its year.

    Only the right reading puts the last cells of several accident years on one date. `filled` are tried in turn.
    """
    row_starts = np.broadcast_to(periods.starts, numbers.shape)
    for is_filled in filter(np.any, filled):
        reach = {}
        for scale in scales:
            for is_own, starts in ((True, periods.starts), (False, 12 * periods.years)):
                valued = (starts + numbers * MONTHS_IN[scale])[is_filled]
                on_diagonal = np.unique(row_starts[is_filled][valued == valued.max()])
                reach[scale, is_own] = len(on_diagonal) if np.ptp(on_diagonal // 12) else 0
        best = [reading for reading, count in reach.items() if count == max(reach.values())]
        if len(best) == 1:
            return best[0]
    return (scales[0], True) if len(scales) == 1 else None


def from_year_start(table: Table, periods: RowPeriods, ages: Integers) -> Integers:
    """Ages from the start of the year, given those from the start of each row's own period."""
    step = int(np.gcd.reduce(np.unique(ages)))
    if periods.months % step:
        cause = (
            f"Each accident period is followed in steps of {step} months from its own start, so most are not valued "
            f"at the end of {month_name[table.closing_month]}."
        )
        raise InputError.at(table.name, cause, "Give the amounts by valuation date, or by accident year.")
    return np.where(ages > 0, ages + periods.offsets, 0)


def beyond_first_part(table: Table, ages: Integers, reach: int, is_due: Flags) -> Flags:
    """Under the last label, which is `reach` months, a year's last quarter is older than its first."""
    last = reach - reach % 12
    if np.any(is_due & (ages > last)):
        message = Message(
            "Development beyond {months} months is left out, as the table does not follow every part of an accident "
            "year that far.",
            months=last,
        )
        table.findings.append(Finding("warning", "development_cut", message))
    return ages > last


def in_part_year(table: Table, periods: RowPeriods, latest: int, *, may_lack: bool) -> Flags:
    """The rows of a first year that the data join late. `latest` is the last valuation that is read."""
    absent, first = periods.absent(), int(periods.years.min())
    is_part: Flags = (periods.years == first) & (periods.starts.min() % 12 > 0)
    absent = absent[(absent < latest) & (absent // 12 + 1 > first if is_part.any() else True)]
    if is_part.all():
        raise InputError.at(table.name, "The triangle holds no whole accident year.", "Give whole years.")
    if is_part.any():
        message = Message("The data cover only part of accident year {year}, which is left out.", year=first)
        table.findings.append(Finding("warning", "part_year_left_out", message))
    if not len(absent):
        return is_part
    month = month_of(int(absent[0]), table.closing_month)
    if not may_lack:
        cause = f"Accident year {absent[0] // 12 + 1} has no row for the period that starts in {month}."
        raise InputError.at(table.name, cause, "Give its amounts. They are 0 only if it had no claim.")
    message = Message(
        "{count:# accident period has no data and is|# accident periods have no data and are} taken to be free "
        "of claims, the first in {month}.",
        count=len(absent),
        month=month,
    )
    table.findings.append(Finding("warning", "accident_periods_absent", message))
    return is_part


def refuse_unlisted(table: Table, periods: RowPeriods, ages: Integers, is_read: Flags) -> None:
    """Refuses a gap in a year's parts.

    In a long cumulative table, a quarter with no row at a year's end would drop out of its year's sum.
    """
    is_end = is_read & (ages % 12 == 0)
    for year in np.unique(periods.years[is_end]).tolist():
        rows = is_end & (periods.years == year)
        listed = set(zip(ages[rows].tolist(), periods.offsets[rows].tolist(), strict=True))
        needed = {(age, offset) for age, _ in listed for offset in range(0, 12, periods.months)}
        for age, offset in sorted(needed - listed)[:1]:
            month = month_of(12 * (year - 1) + offset, table.closing_month)
            cause = f"The accident period that starts in {month} has no amount at the end of {year - 1 + age // 12}."
            remedy = "Give the cumulative amount, even if it has not moved. For increments, add 'amounts: incremental'."
            raise InputError.at(table.name, cause, remedy)
