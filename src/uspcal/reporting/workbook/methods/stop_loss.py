"""Annex XVII F2, for a whole segment or by risk group."""

from uspcal.language import _
from uspcal.reporting.methods.pages import expect
from uspcal.reporting.workbook.methods.layer import write_layer
from uspcal.reporting.workbook.methods.place import Place
from uspcal.reporting.workbook.methods.risk_groups import write_groups
from uspcal.reporting.workbook.sheet import AMOUNT, COUNT, LARGE, PERCENT, YEAR, Sheet, SheetColumn
from uspcal.results import MethodResult
from uspcal.results.methods import StopLossEstimate


def write(place: Place, method: MethodResult) -> None:
    if method.groups:
        fits = [expect(StopLossEstimate, group.details) for group in method.groups]
        write_groups(place, method, lambda own, index: _write_factor(own.sheet, fits[index]))
    else:
        _write_factor(place.sheet, expect(StopLossEstimate, method.details))


def _write_factor(sheet: Sheet, fit: StopLossEstimate) -> None:
    sheet.steps(_("The estimate"))
    sheet.step("years", _("Number of years"), "COUNT({loss})", COUNT, len(fit.years))
    sheet.step("mu", _("Mean annual loss, μ"), "AVERAGE({loss})", AMOUNT, fit.mu)
    sheet.step("omega", _("Mean squared annual loss, ω"), "SUMSQ({loss})/{years}", LARGE, fit.omega)
    write_layer(sheet, fit)
    sheet.step("gross", _("Standard deviation of the gross loss"), "SQRT({omega}-{mu}^2)", AMOUNT, fit.gross_deviation)
    sheet.step(
        "retained",
        _("Standard deviation of the retained loss"),
        "SQRT(MAX(0,{net_square}-{net_mean}^2))",
        AMOUNT,
        fit.retained_deviation,
    )
    sheet.step("estimate", _("Estimate before credibility"), "{retained}/{gross}", PERCENT, fit.estimate, result=True)
    if fit.cover is None:
        sheet.line(
            _("For an unlimited cover, the formula takes ω₁ for ω, since the published text is read as a misprint.")
        )
    sheet.heading(_("Annual losses"))
    sheet.table(
        [
            SheetColumn("year", _("Year"), fit.years, YEAR, "label"),
            SheetColumn("loss", _("Aggregate loss"), fit.losses, AMOUNT, "input"),
        ]
    )
