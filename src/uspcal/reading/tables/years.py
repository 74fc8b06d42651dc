"""A column of years, however it writes them. A year bears the number of the calendar year in which it closes."""

from calendar import month_name
from dataclasses import dataclass

import numpy as np

from uspcal.data import Flags, Integers
from uspcal.findings import Finding, InputError, Message
from uspcal.reading.tables.table import Table
from uspcal.reading.values.dates import date_readings
from uspcal.reading.values.periods import Period, period_in
from uspcal.study.fields import EARLIEST_YEAR, LATEST_YEAR


@dataclass(frozen=True)
class RowPeriods:
    """The year of each row, or its part of a year."""

    years: Integers
    offsets: Integers  # in months, from the start of the year to that of the part
    months: int = 12  # how long each part is

    @property
    def starts(self) -> Integers:
        """When each period starts, in months, 12 times a year being its closing."""
        return 12 * (self.years - 1) + self.offsets

    def absent(self) -> Integers:
        """The starts of the parts that the years lack."""
        whole = 12 * (np.unique(self.years)[:, None] - 1) + np.arange(0, 12, self.months)
        return np.setdiff1d(whole, self.starts)


def month_of(start: int, closing_month: int) -> str:
    """The month that begins at one of `RowPeriods.starts`, as 2018-01."""
    year, month = divmod(start + closing_month, 12)
    return f"{year}-{month + 1:02}"


def row_periods(table: Table, column: int, closing_year: int | None) -> RowPeriods:
    periods, positions = table.parsed(column, period_in, "a year")
    lengths = np.array([period.months for period in periods])[positions]
    remedy = "Label all rows alike, or leave this one out with 'range'."
    table.refuse_cells(column, lengths != lengths[0], f"is not a period like '{table.cell(0, column)}'.", remedy)
    if lengths[0] < 12:
        return _dated(table, column, periods, positions)
    years = _numbered(table, column, np.array([period.year for period in periods])[positions], closing_year)
    return RowPeriods(years, np.zeros_like(years))


def _numbered(table: Table, column: int, years: Integers, closing_year: int | None) -> Integers:
    """Years numbered from 0 or 1 end in the closing year; without one, they stay as they are."""
    # The bound on the last keeps 98, 99, 00, 01 from passing as numbers.
    if years.min() <= 1 and years.max() <= 2 * len(np.unique(years)):
        if closing_year is None:
            return years
        message = Message("The years are numbered; the last is taken as {year}.", year=closing_year)
        table.findings.append(Finding("note", "origins_numbered", message))
        return years + closing_year - int(years.max())
    remedy = "Write years with four digits, or number them all from 1."
    table.refuse_cells(column, (years < EARLIEST_YEAR) | (years > LATEST_YEAR), "is not a year.", remedy)
    return years


def _dated(table: Table, column: int, periods: list[Period], positions: Integers) -> RowPeriods:
    closing = table.closing_month
    ends = np.array([period.end for period in periods])[positions] - closing
    years, last = (ends - 1) // 12 + 1, (ends - 1) % 12  # `last` counts the year's months from 0
    months, offsets = periods[0].months, np.zeros_like(years)
    fault = f"does not fit years that end in {month_name[closing]}."
    remedy = "Check 'reference_date': the data must be in years that end as it does."
    table.refuse_cells(column, last + 1 < months, fault, remedy)

    def each(flags: list[bool]) -> Flags:
        return np.array(flags)[positions]

    if table.naming.kind == "claims":  # a claim is reported on any day
        is_open = table.flags(column, lambda c: len({day.month > closing for day in date_readings(c).values()}) > 1)
        table.refuse_cells(column, is_open, "may fall in either of two years.", "Write the year first: 2012-12-31.")
        months = 12
    elif len(np.unique(ends)) == len(np.unique(years)):
        opens = (last == 0) & each([period.may_open for period in periods])
        fits = (last == 11) | opens | (table.naming.kind == "index")
        table.refuse_cells(
            column, ~fits, f"neither opens nor closes a year that ends in {month_name[closing]}.", remedy
        )
        like = f"is not at the same point of its year as '{table.cell(0, column)}'."
        table.refuse_cells(column, last != last[0], like, "Label all rows alike.")
        months = 12
    else:
        is_within = each([period.is_within_month for period in periods])
        advice = "Label each row by its year, quarter or month."
        table.refuse_cells(column, is_within, "neither opens nor closes a month.", advice)
        if months == 1:
            months = int(np.gcd.reduce([12, *np.diff(np.unique(last))]))
        opens = (last % months == 0) & each([period.may_open for period in periods])
        table.refuse_cells(column, ~opens & (last % months != months - 1), fault, remedy)
        offsets = last - last % months
    if months == 12 or closing != 12:
        label, year = table.cell(0, column), int(years[0])
        message = Message("'{label}' is read as falling in the year {year}.", label=label, year=year)
        table.findings.append(Finding("note", "years_as_dates", message))
    return RowPeriods(years, offsets, months)


def closing_findings(name: str, years: Integers, closing_year: int) -> list[Finding]:
    """What to say of data that do not end in the reference year. Those past it are to be left out."""
    first, last = int(years.min()), int(years.max())
    if first > closing_year:
        cause = f"The data start in {first}, after the reference year {closing_year}."
        raise InputError.at(name, cause, "Check 'reference_date' in the study.")
    if last > closing_year:
        message = Message("Data after the reference year {year} are left out.", year=closing_year)
        return [Finding("warning", "data_after_reference_date", message)]
    if last < closing_year:
        message = Message("The data end in {last}, before the reference year {year}.", last=last, year=closing_year)
        return [Finding("warning", "data_end_early", message)]
    return []


def calendar_years(table: Table, column: int, closing_year: int | None) -> Integers:
    """The year of each row of a yearly table. Quarters are refused: theirs may be balances or totals to date."""
    periods = row_periods(table, column, closing_year)
    if periods.months < 12:
        cause = f"'{table.cell(0, column)}' is one of several periods in its year, and this table needs whole years."
        raise InputError.at(table.place(0, column), cause, "Give each year's own figures, on one row for the year.")
    return periods.years
