"""Annex XVII E."""

from uspcal.language import _
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.amounts import Amounts, write_by_year
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.credibility import write_credibility
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.sheet import AMOUNT, COUNT, NUMBER, PERCENT, Sheet
from uspcal.results.revision import RevisionEstimate, RevisionResult


def write_revision(
    book: FormulaWorkbook, law: LawSheet, module: str, result: RevisionResult, fit: RevisionEstimate, increases: Amounts
) -> Sheet:
    sheet = book.sheet(str(result.title), str(result.title), order.SEGMENTS)
    write_credibility(sheet, law, None, law.value(f"{module}_revision_shock"), result)
    sheet.steps(_("The estimate"))
    sheet.step("years", _("Number of financial years"), "COUNT({year})+1", COUNT, result.years)
    sheet.step("increases", _("Number of increases"), "SUM({count})", COUNT, fit.count)
    sheet.step("count_mean", _("Mean yearly number of increases"), "AVERAGE({count})", NUMBER, fit.count_mean)
    sheet.step("count_sd", _("Standard deviation of that number"), "STDEV({count})", NUMBER, fit.count_deviation)
    sheet.step("size_mean", _("Mean size of an increase"), "SUM({sum})/{increases}", AMOUNT, fit.size_mean)
    deviation = "SQRT((SUM({squares})-{increases}*{size_mean}^2)/({increases}-1))"
    sheet.step("size_sd", _("Standard deviation of that size"), deviation, AMOUNT, fit.size_deviation)
    shape = "{count_mean}^2/({count_sd}^2-{count_mean})"
    sheet.step("shape", _("Negative binomial distribution, r"), shape, NUMBER, fit.shape)
    sheet.step("p", _("Negative binomial distribution, p"), "{count_mean}/{count_sd}^2", NUMBER, fit.probability)
    sheet.step("eta", _("Lognormal distribution, η"), "SQRT(LN(1+({size_sd}/{size_mean})^2))", NUMBER, fit.eta)
    sheet.step("theta", _("Lognormal distribution, θ"), "LN({size_mean})-{eta}^2/2", NUMBER, fit.theta, scale=1)
    sheet.step("mean", _("Expected yearly sum of increases"), "{count_mean}*{size_mean}", AMOUNT, fit.mean)
    sheet.given("quantile", _("99.5% quantile of that sum, as computed by uspcal"), fit.quantile, AMOUNT, "given")
    sheet.step("estimate", _("Estimate before credibility"), "{quantile}/{mean}-1", PERCENT, fit.estimate, result=True)
    sheet.line(
        _(
            "The quantile has no closed form. It is a given figure: the workbook does not check it, and it does not "
            "follow a change to the data. The bound on its relative error is {error:pct3}.",
            error=fit.quantile_error,
        )
    )
    name = _("Life increases") if module == "life" else _("Health increases")
    write_by_year(book, sheet, increases, name)
    return sheet
