"""Dates and years as people write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from uspcal.reading.cells import Cell, UnreadableCell, day_zero_of, quoted, require_usable, text_of
from uspcal.reading.values.headers import simplified

_TIME = re.compile(
    r"(?:T|,? +|:)\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?$", re.I
)
_ISO = re.compile(r"[1-9]\d{3}-\d\d-\d\d", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)", re.ASCII)
_DAY_THEN_MONTH = re.compile(r"(?P<day>\d\d?)(?:er|st|nd|rd|th)? ?(?P<month>[a-z]{3,}) ?(?P<year>\d{4}|\d\d)")
_MONTH_THEN_DAY = re.compile(r"(?P<month>[a-z]{3,}) (?P<day>\d\d?)(?:st|nd|rd|th)? (?P<year>\d{4})")
_DAY_COUNT = re.compile(r"(\d{5})(?:[.,]\d+)?", re.ASCII)
# In English, French, German, Italian, Spanish, Dutch and Polish.
_MONTHS = [
    "january janvier januar janner gennaio enero januari styczen stycznia",
    "february fevrier februar febbraio febrero februari luty lutego",
    "march mars marz maerz mrz marzo maart mrt marzec marca",
    "april avril aprile abril kwiecien kwietnia",
    "may mai maggio mayo mei maja",
    "june juin juni giugno junio czerwiec czerwca",
    "july juillet juli luglio julio lipiec lipca",
    "august aout agosto augustus sierpien sierpnia",
    "september septembre settembre septiembre wrzesien wrzesnia",
    "october octobre oktober ottobre octubre pazdziernika",
    "november novembre noviembre listopada",
    "december decembre dezember dicembre diciembre grudzien grudnia",
]
_YEAR = re.compile(
    r"(?:(?:AY|FY|CY|year|annee|année|exercice) ?)?'?(\d{1,4}|[12][ ,.'\u00a0\u202f]\d{3})(?:[.,]0{1,2})?", re.I
)
_ORDER_REMEDY = "Add 'dates: day_first' or 'dates: month_first' to the source."


def year_in(cell: Cell) -> int | None:
    """A year or a small whole number, even if a spreadsheet has formatted it as 2,012 or 2012.00."""
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and 0 <= cell <= 9999 else None
    found = _YEAR.fullmatch(cell) if isinstance(cell, str) else None
    return int(re.sub(r"\D", "", found[1])) if found else None


def full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 69 else 1900)


def _day(year: int, month: int, day: int) -> date | None:
    try:
        return date(full_year(year), month, day)
    except ValueError:
        return None


def month_number(word: str) -> int:
    found = [number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 else 0


def _plain_day(cell: Cell) -> date | None:
    """Reads the usual forms of a date by a short cut, since a ledger has thousands."""
    if isinstance(cell, date):
        return cell if cell.year >= 1000 else None
    try:
        return date.fromisoformat(cell) if isinstance(cell, str) and _ISO.fullmatch(cell) else None
    except ValueError:
        return None


def date_readings(cell: Cell) -> dict[str, date]:
    """The date under each order of day and month that the cell allows."""
    if day := _plain_day(cell):
        return {"day_first": day, "month_first": day}
    text = _TIME.sub("", text_of(cell))
    if found := _YEAR_FIRST.fullmatch(text):
        day = _day(*(int(part) for part in found.groups() if part)) if text[0] != "0" else None
    elif found := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, found.groups())
        both = {"day_first": _day(year, second, first), "month_first": _day(year, first, second)}
        return {order: day for order, day in both.items() if day}
    elif found := _DAY_COUNT.fullmatch(text):
        day = day_zero_of(cell) + timedelta(int(found[1]))
    elif found := _DAY_THEN_MONTH.fullmatch(words := simplified(text)) or _MONTH_THEN_DAY.fullmatch(words):
        day = _day(int(found["year"]), month_number(found["month"]), int(found["day"]))
    return {"day_first": day, "month_first": day} if day else {}


def is_day_count(cell: Cell) -> bool:
    return bool(_DAY_COUNT.fullmatch(text_of(cell)))


def half_converted(cells: Sequence[Cell]) -> bool:
    """Whether Excel converted only some dates.

    Excel under the wrong locale swaps day and month where it can, and leaves the other dates as text.
    """
    days = [cell.day for cell in cells if isinstance(cell, date)]
    texts = [cell for cell in cells if isinstance(cell, str) and _YEAR_LAST.match(cell)]
    return bool(days and texts) and max(days) <= 12 and all(len(date_readings(text)) == 1 for text in texts)


@dataclass
class DateStyle:
    """A table's one order of day and month: the first cell that shows it binds the others."""

    order: str | None = None
    settled_by: str = "the study's key 'dates'"

    def learn_from(self, cell: Cell) -> bool:
        """Learns the order from the cells, and returns whether it is now known."""
        if self.order is None and len(readings := date_readings(cell)) == 1 and not has_short_year(cell):
            self.order, self.settled_by = next(iter(readings)), f"the cell {quoted(cell)}"
        return self.order is not None

    def read(self, cell: Cell) -> date:
        if day := _plain_day(cell):
            return day
        require_usable(cell)
        readings = date_readings(cell)
        if not readings:
            raise UnreadableCell(f"{quoted(cell)} is not a date.", "Write a day that exists, such as 2012-12-31.")
        if self.order is None and has_short_year(cell):
            raise UnreadableCell(f"{quoted(cell)} does not show which part is the year.", _ORDER_REMEDY)
        if self.order is None and len(set(readings.values())) > 1:
            cause = f"{quoted(cell)} can be read as {readings['day_first']} or as {readings['month_first']}."
            raise UnreadableCell(cause, _ORDER_REMEDY)
        if (day := readings.get(self.order or "day_first")) is None:
            cause = f"{quoted(cell)} does not fit the order ({self.order}) that {self.settled_by} shows."
            raise UnreadableCell(cause, "Write all dates one way; the source's key 'dates' says which.")
        return day


def has_short_year(cell: Cell) -> bool:
    found = _YEAR_LAST.fullmatch(_TIME.sub("", text_of(cell)))
    return found is not None and len(found[3]) == 2
