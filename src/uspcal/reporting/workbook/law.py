"""The legal parameters, each written once and linked from wherever it is used."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from itertools import combinations

from uspcal.language import _
from uspcal.law import SEGMENTS, Aggregation, Law, LawValue
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.sheet import Area

_WIDTHS = (58, 56, 10, 50, 14)
_FEWEST_YEARS, _MOST_YEARS = 5, 15  # the range of Annex XVII G


class LawSheet:
    """Each method returns a piece of formula."""

    def __init__(self, book: FormulaWorkbook, on: date, *, is_checked: bool) -> None:
        self._on, self._is_checked = on, is_checked
        self._names: dict[object, str] = {}
        self._sheet = book.sheet(_("Law"), _("The law in force on {date}", date=on), order.LAW, _WIDTHS)
        self._sheet.header(_("Parameter"), _("Applies to"), _("Value"), _("Source"), _("Certainty"))
        self._sheet.frozen_rows = self._sheet.row

    def value(self, key: str, segment: str | None = None) -> str:
        return self.cite(lambda law: law.value(key, segment))

    def cite(self, ask: Callable[[Law], float]) -> str:
        used = self._used(ask)
        return self._written(used, [used])

    def root(self, figures: Mapping[str, str], correlation: Callable[..., float]) -> str:
        """The figures aggregated. `correlation` takes a law, then two of their keys as `one` and `other`."""
        terms = [f"{figure}^2" for figure in figures.values()]
        for one, other in combinations(figures, 2):
            terms.append(f"2*{self.cite(partial(correlation, one=one, other=other))}*{figures[one]}*{figures[other]}")
        return f"SQRT({'+'.join(terms)})"

    def risks_root(self, table: Aggregation, **risks: str) -> str:
        return self.root(risks, partial(Law.risk_correlation, table=table))

    def credibility(self, segment: str | None, years: str) -> str:
        lengths = range(_FEWEST_YEARS, _MOST_YEARS + 1)
        law = Law(self._on)
        for length in lengths:
            law.credibility(segment, length)
        table = self._written(("credibility", segment), list(law.used))
        return f"INDEX({table},MIN({years},{_MOST_YEARS})-{_FEWEST_YEARS - 1})"

    def _used(self, ask: Callable[[Law], float]) -> LawValue:
        law = Law(self._on)
        ask(law)
        (used,) = law.used
        return used

    def _written(self, identity: object, values: list[LawValue]) -> str:
        sheet = self._sheet
        if identity not in self._names:
            self._names[identity] = f"value_{len(self._names)}"
            sheet.areas[self._names[identity]] = Area(sheet.row, 2, len(values))
            certainties = {
                "checked": _("checked"),
                "second_hand": _("checked") if self._is_checked else _("secondary source"),
                "our_reading": _("interpretation"),
            }
            for used in values:
                subject = (SEGMENTS[used.segment].name if used.segment else None, used.detail)
                sheet.put(0, str(used.title), "label")
                sheet.put(1, ", ".join(str(part) for part in subject if part), "label")
                sheet.put(2, used.value, "input", "0.00%")
                sheet.put(3, str(used.source), "label")
                sheet.put(4, certainties[used.certainty])
                sheet.row += 1
        return sheet.ref(self._names[identity])
