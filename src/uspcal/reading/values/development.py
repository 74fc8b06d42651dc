"""Development labels, and the age in months for which each stands."""

import re
from dataclasses import dataclass
from typing import Literal

from uspcal.reading.cells import Cell, text_of
from uspcal.reading.values.dates import is_day_count
from uspcal.reading.values.headers import simplified
from uspcal.reading.values.periods import Period, period_in
from uspcal.study.fields import EARLIEST_YEAR

Scale = Literal["years", "quarters", "months", "calendar"]
MONTHS_IN: dict[Scale, int] = {"years": 12, "quarters": 3, "months": 1}

_UNITS: dict[Scale | None, str] = {
    None: "dev|development|developpement|deroulement|entwicklung|abwicklung|sviluppo|desarrollo|ontwikkeling|rozwoj|"
    "d|lag|age|delai|n|x|v|t",
    "years": "y|dy|yr|years?|an|ans|annees?|(?:abwicklungs|entwicklungs)?jahre?|ann[oi]|anos?|jaar|jaren|rok|lata?",
    "quarters": "q|dq|quarters?|trimestr(?:es?|i)|quartale?|kwartaal|kwartal(?:en|y)?",
    "months": "m|mo|mths?|months?|mois|monate?|mes(?:es?|i)?|maand(?:en)?|miesi(?:ace?|ecy)",
}


@dataclass(frozen=True)
class Label:
    number: int
    scale: Scale | None = None  # where the label itself says
    valued: Period | None = None  # where the label is a date, a month or a quarter


def development_label(cell: Cell) -> Label | None:
    """Reads a label such as 3, "Dev 3", "N+3", "36 months", 2012, 2012Q4, 2012-12 or a valuation date."""
    text, period = text_of(cell), period_in(cell)
    if period and period.months == 12:
        return Label(period.year, "calendar" if period.year >= EARLIEST_YEAR else None)
    if period:
        return None if period.is_within_month or is_day_count(cell) else Label(period.year, "calendar", period)
    if re.fullmatch(r"((ann[ée]e|exercice|year) )?N", text, re.I):
        return Label(0)
    words = re.findall(r"\d+|[^\d ]+", simplified(text))
    numbers = [word for word in words if word.isdecimal()]
    # "10+" gathers several years, and "N-1" counts backwards.
    if len(numbers) != 1 or len(numbers[0]) > 4 or len(words) == 1 or re.search(r"\d ?\+|[<>≥]|(^|\b[Nn] ?)-", text):
        return None
    scales = [[scale for scale, units in _UNITS.items() if re.fullmatch(units, w)] for w in words if w not in numbers]
    if not all(scales):
        return None
    if int(numbers[0]) >= EARLIEST_YEAR:
        return Label(int(numbers[0]), "calendar")
    return Label(int(numbers[0]), next((found[0] for found in scales if found[0]), None))
