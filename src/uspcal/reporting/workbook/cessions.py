"""A segment's ceded premium against its ceded claims, by accident year."""

from collections.abc import Sequence

from uspcal.language import _
from uspcal.reporting.chapters.segments.preparation import cessions_in_words
from uspcal.reporting.workbook.sheet import AMOUNT, PERCENT, YEAR, Formula, Sheet, SheetColumn
from uspcal.results.preparation import Cession


def write_cessions(sheet: Sheet, years: Sequence[Cession]) -> None:
    if not years:
        return
    is_incurred = years[0].gross_incurred is not None
    claims = "incurred" if is_incurred else "paid"

    def given(name: str, heading: str) -> SheetColumn:
        return SheetColumn(name, heading.replace("\n", " "), [getattr(year, name) for year in years], AMOUNT, "given")

    def derived(name: str, heading: str, formula: str, number_format: str) -> SheetColumn:
        return SheetColumn(name, heading.replace("\n", " "), Formula(formula), number_format)

    ratio = f'IF(N([ceded_premium])=0,"",[ceded_{claims}]/[ceded_premium])'
    sheet.heading(_("Ceded premium against ceded claims"))
    sheet.line(cessions_in_words(is_incurred=is_incurred))
    sheet.table(
        [
            SheetColumn("ceded_year", _("Accident year"), [year.year for year in years], YEAR, "label"),
            given("gross_premium", _("Gross\npremium")),
            given("ceded_premium", _("Ceded\npremium")),
            given(f"gross_{claims}", _("Gross\nclaims")),
            given(f"ceded_{claims}", _("Ceded\nclaims")),
            derived("net_claims", _("Net\nclaims"), f"[gross_{claims}]-[ceded_{claims}]", AMOUNT),
            derived("ceded_ratio", _("Ceded\nloss ratio"), ratio, PERCENT),
        ]
    )
