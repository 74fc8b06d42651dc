"""Annex XVII F1, for a whole segment or by risk group."""

from uspcal.language import _
from uspcal.reporting.methods.pages import expect
from uspcal.reporting.workbook.amounts import Amounts, write_by_year
from uspcal.reporting.workbook.methods.layer import write_layer
from uspcal.reporting.workbook.methods.place import Place
from uspcal.reporting.workbook.methods.risk_groups import write_groups
from uspcal.reporting.workbook.sheet import AMOUNT, COUNT, LARGE, PERCENT
from uspcal.results import ExcessOfLossEstimate, MethodResult


def write(place: Place, method: MethodResult) -> None:
    if not method.groups:
        name = _("{segment} Claims", segment=place.segment_number)
        _write_factor(place, expect(ExcessOfLossEstimate, method.details), place.claims[0], name)
        return

    def write_group(own: Place, index: int) -> None:
        name = _("{segment} Claims of group {number}", segment=place.segment_number, number=index + 1)
        _write_factor(own, expect(ExcessOfLossEstimate, method.groups[index].details), place.claims[index], name)

    write_groups(place, method, write_group)


def _write_factor(place: Place, fit: ExcessOfLossEstimate, claims: Amounts, list_name: str) -> None:
    sheet = place.sheet
    sheet.steps(_("The estimate"))
    sheet.step("years", _("Number of reporting years"), 'COUNTIF({count},">0")', COUNT, len(fit.by_year))
    sheet.step("claims", _("Number of claims"), "SUM({count})", COUNT, fit.count)
    sheet.step("mu", _("Mean claim, μ"), "SUM({sum})/{claims}", AMOUNT, fit.mu)
    sheet.step("omega", _("Mean squared claim, ω"), "SUM({squares})/{claims}", LARGE, fit.omega)
    write_layer(sheet, fit)
    factor = "SQRT({net_square}/{omega})"
    sheet.step("estimate", _("Estimate before credibility"), factor, PERCENT, fit.estimate, result=True)
    write_by_year(place.book, sheet, claims, list_name)
