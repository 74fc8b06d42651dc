"""The revision method's formulas, calculation and charts."""

from uspcal.language import _, format_value
from uspcal.reporting.document import (
    Axis,
    Band,
    Chart,
    Column,
    Document,
    Points,
    Reference,
    Row,
    Total,
)
from uspcal.reporting.methods.pages import lead_in
from uspcal.reporting.methods.steps import Step, credibility_steps
from uspcal.results.revision import RevisionDiagnostics, RevisionEstimate, RevisionResult


def explain(doc: Document) -> None:
    reference = _("Annex XVII E")
    doc.section(_("The revision method"))
    lead_in(
        doc,
        _(
            "The data are each beneficiary's yearly annuity, gross of reinsurance and with expenses. They must bear "
            "no material inflation risk. An increase is a rise from one "
            "financial year to the next in an annuity paid in both; falls and new annuities do not count. The yearly "
            "number $N$ of increases is negative binomial, their sizes $X_k$ are lognormal, and all are independent. "
            "Each distribution takes the mean and the standard deviation of the data:"
        ),
    )
    doc.formula(
        r"p = \frac{\bar{N}}{\sigma_N^2} \qquad r = \frac{\bar{N}^2}{\sigma_N^2 - \bar{N}} \qquad "
        r"\eta^2 = \ln(1 + \frac{\sigma_X^2}{\bar{X}^2}) \qquad \theta = \ln\bar{X} - \frac{\eta^2}{2}",
        reference,
    )
    lead_in(doc, _("The estimate $E$ sets the 99.5% quantile of the yearly sum $R$ against its mean:"))
    doc.formula(
        r"R = \sum_{k=1}^{N} X_k \qquad \bar{R} = \bar{N} \cdot \bar{X} \qquad "
        r"E = \frac{\text{VaR}_{0.995}(R) - \bar{R}}{\bar{R}}",
        reference,
    )
    doc.paragraph(
        _(
            "The regulation measures the quantile against the mean increase, not against the annuities themselves, so "
            "the estimate can be many times the standard shock. The quantile comes from a Fourier transform on a "
            "grid, without simulation."
        )
    )
    doc.paragraph(
        _(
            "The first financial year has no year before it, so it gives no count. The undertaking reads Annex XVII E "
            "as leaving it out of the mean and the standard deviation of the counts, while it still earns "
            "credibility. Both standard deviations divide by the number of observations less one."
        )
    )


def write_increases(doc: Document, fit: RevisionEstimate, unit: str) -> None:
    columns = [
        Column(_("Year")),
        Column(_("Annuities also paid\nthe year before"), "num0"),
        Column(_("Increases"), "num0"),
        Column(_("Their total"), "amount"),
        Column(_("Their mean size"), _size_spec(fit)),
    ]
    rows: list[Row] = [(year.year, year.compared, year.count, year.total, year.mean_size) for year in fit.by_year]
    rows.append(Total((_("All years"), "", fit.count, "", fit.size_mean)))
    doc.table(_("Increases by financial year, in {unit}", unit=unit), columns, rows, compact=True)
    if any(year.total is None for year in fit.by_year):
        doc.note(
            _(
                "Amounts are withheld for years with fewer than {fewest} increases. They enter the calculation.",
                fewest=fit.fewest_shown,
            )
        )


def _size_spec(fit: RevisionEstimate) -> str:
    """An increase is small beside the study's unit."""
    return "amount" if fit.size_mean >= 100 else "num4" if fit.size_mean >= 0.1 else "num7"


def calculation_steps(result: RevisionResult, fit: RevisionEstimate) -> list[Step]:
    size = _size_spec(fit)
    return [
        Step(_("Mean yearly number of increases"), r"\bar{N}", fit.count_mean, "num4"),
        Step(_("Standard deviation of that number"), r"\sigma_N", fit.count_deviation, "num4"),
        Step(_("Shape of the negative binomial distribution"), "r", fit.shape, "num4"),
        Step(_("Probability of the negative binomial distribution"), "p", fit.probability, "num4"),
        Step(_("Mean size of an increase"), r"\bar{X}", fit.size_mean, size),
        Step(_("Standard deviation of that size"), r"\sigma_X", fit.size_deviation, size),
        Step(_("Mean of the logarithm, in the fitted distribution"), r"\theta", fit.theta, "num4"),
        Step(_("Standard deviation of the logarithm, in the fitted distribution"), r"\eta", fit.eta, "num4"),
        Step(_("Mean of the yearly sum"), r"\bar{R}", fit.mean, size),
        Step(_("99.5% quantile of the yearly sum"), r"\text{VaR}_{0.995}(R)", fit.quantile, size),
        Step(_("Estimate before credibility"), "E", result.estimate, "pct2", result=True),
        *credibility_steps(result, _("USP: increase in annuity benefits")),
    ]


def write_diagnostics(doc: Document, fit: RevisionEstimate, evidence: RevisionDiagnostics) -> None:
    years, counts = [year.year for year in fit.by_year], [year.count for year in fit.by_year]
    low, high = ([limit] * len(years) for limit in evidence.count_range)
    mean = _("Mean of all years")
    in_time = (
        Band(years, low, high, _("{coverage:pct0} range of the fitted distribution", coverage=evidence.count_level)),
        Reference(y=fit.count_mean, label=mean),
        Points(years, counts, label=_("A financial year")),
    )
    against_size = (Reference(y=fit.size_mean, label=mean), Points(counts, [year.mean_size for year in fit.by_year]))
    doc.figure(
        _("The yearly number of increases, in time and against their mean size"),
        Chart(Axis(_("Year"), "whole"), Axis(_("Increases"), "whole", from_zero=True), in_time),
        Chart(Axis(_("Increases"), "whole"), Axis(_("Mean size"), from_zero=True), against_size),
        columns=2,
    )
    edges = evidence.class_edges
    classes = [
        Column(_("{low:pct0}–{high:pct0}", low=edges[at], high=edges[at + 1]), align="right")
        for at in range(len(evidence.observed))
    ]
    rows: list[Row] = [
        (_("Observed"), *(format_value(count, "num0") for count in evidence.observed)),
        (_("Expected"), *(format_value(count, "num1") for count in evidence.expected)),
    ]
    caption = _("Number of increases between the quantiles of the fitted lognormal distribution")
    doc.table(caption, [Column(_("Quantiles")), *classes], rows)
