"""A year, or a part of one, as a label writes it: 2018, 2018Q4, 2018-12, 201812, Dec 2018, or a date."""

import re
from dataclasses import dataclass
from datetime import date

from uspcal.reading.cells import Cell, text_of
from uspcal.reading.values.dates import date_readings, full_year, has_short_year, is_day_count, month_number, year_in
from uspcal.reading.values.headers import simplified
from uspcal.study.fields import EARLIEST_YEAR, LATEST_YEAR

_UNITS = {
    6: "h|hy|hj|s|sem|semestre",
    3: "q|qtr|quarter|quartal|t|tr|trim|trimestre|k|kw|kwartaal|kwartal",
    1: "m",
}
_UNIT = f"(?P<unit>{'|'.join(_UNITS.values())})"
_PART, _ORDINAL = r"(?P<part>\d\d?)", "(?:er|e|eme|st|nd|rd|th|o)?"
_YEAR, _ANY_YEAR = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)"
_IN_FIGURES = [
    re.compile(form, re.ASCII) for form in (rf"{_YEAR}[-/]{_PART}", rf"{_YEAR}(?P<part>\d\d)", rf"{_PART}[-/.]{_YEAR}")
]
_IN_WORDS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"{_ANY_YEAR} ?{_UNIT} ?(?P<part>\d)",
        rf"{_YEAR} ?{_UNIT} ?{_PART}",
        rf"{_YEAR} {_PART} ?{_UNIT}",
        rf"{_UNIT} ?{_PART} {_ANY_YEAR}",
        rf"(?P<part>\d) ?{_ORDINAL} ?{_UNIT} ?{_ANY_YEAR}",
        rf"(?P<name>[a-z]{{3,}}) ?{_ANY_YEAR}",
        rf"{_YEAR} ?(?P<name>[a-z]{{3,}})",
    )
]
_SHORTEST_MONTH = 28


@dataclass(frozen=True)
class Period:
    """A period of the calendar. A date stands for its month, until the labels around it show more."""

    year: int
    months: int = 12  # how long it is
    last_month: int = 12
    day: int | None = None

    @property
    def end(self) -> int:
        return 12 * self.year + self.last_month

    @property
    def may_open(self) -> bool:
        """Whether it may name a longer period that starts with it."""
        return self.months == 1 and self.day in (None, 1)

    @property
    def is_within_month(self) -> bool:
        return self.day is not None and 1 < self.day < _SHORTEST_MONTH


def period_in(cell: Cell) -> Period | None:
    if (year := year_in(cell)) is not None:
        return Period(year)
    period = _dated(cell) or _part_of_year(text_of(cell))
    return period if period and EARLIEST_YEAR <= period.year <= LATEST_YEAR else None


def _dated(cell: Cell) -> Period | None:
    """The period of a date. As a label, 01/04/2018 is the first of April in either order of day and month."""
    periods = [Period(day.year, 1, day.month, day.day) for day in date_readings(cell).values()]
    period = min(periods, key=lambda period: period.is_within_month, default=None)
    # Only a month's first or last day shows that 43465, or 18/12/31, is what it seems.
    is_doubtful = not isinstance(cell, date) and (is_day_count(cell) or has_short_year(cell))
    return None if period and period.is_within_month and is_doubtful else period


def _part_of_year(text: str) -> Period | None:
    words = simplified(text)
    found = next(filter(None, (form.fullmatch(text) for form in _IN_FIGURES)), None)
    if not (found := found or next(filter(None, (form.fullmatch(words) for form in _IN_WORDS)), None)):
        return None
    parts = found.groupdict()
    months = next(months for months, units in _UNITS.items() if re.fullmatch(units, parts.get("unit", "m")))
    last_month = month_number(parts["name"]) if "name" in parts else months * int(parts["part"])
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year = full_year(year)
    return Period(year, months, last_month) if 1 <= last_month <= 12 else None
