"""The Merz-Wüthrich method for reserve risk."""

from math import floor, log10

from uspcal.language import _, format_value
from uspcal.reporting.document import (
    Axis,
    Chart,
    Column,
    Curve,
    Document,
    Mark,
    Math,
    Points,
    Reference,
    Row,
    Total,
)
from uspcal.reporting.methods.pages import MethodPages, expect, lead_in
from uspcal.reporting.methods.steps import Step
from uspcal.reporting.methods.triangles import write_triangle
from uspcal.results import MerzWuthrichEstimate, MethodResult, TriangleDiagnostics

_DEVELOPMENTS_PLOTTED = 6
_RECENT_YEARS = 5


def _explain(doc: Document) -> None:
    reference = _("Annex XVII D")
    doc.section(_("Reserve risk method 2 (Merz-Wüthrich)"))
    lead_in(
        doc,
        _(
            "The data are the cumulative payments $C_{{i,j}}$ of accident years $i$ from 0 to $I$, in development "
            "years $j$ from 0 to $J$. Section D(2) assumes that accident years are independent, that increments "
            "are independent, and that the mean and the variance of each cumulative amount are proportional to "
            "the one before. The chain ladder's factors and variances follow; the last variance is set by a "
            "minimum rule."
        ),
    )
    doc.formula(
        r"S_j = \sum_{i=0}^{I-j-1} C_{i,j} \qquad S'_j = S_j + C_{I-j,j} \qquad "
        r"f_j = \frac{1}{S_j} \sum_{i=0}^{I-j-1} C_{i,j+1} \qquad Q_j = \frac{s_j^2}{f_j^2}",
        reference,
    )
    doc.formula(
        r"s_j^2 = \frac{1}{I - j - 1} \sum_{i=0}^{I-j-1} C_{i,j} (\frac{C_{i,j+1}}{C_{i,j}} - f_j)^2 \qquad "
        r"s_{J-1}^2 = \min(s_{J-2}^2, s_{J-3}^2, \frac{s_{J-2}^4}{s_{J-3}^2})",
        reference,
    )
    lead_in(
        doc,
        _(
            "With $U_i$ the chain-ladder ultimate of year $i$, the mean squared error of prediction over one year "
            "(MSEP) sums over the accident years that are still open. The estimate $E$ divides its root by the "
            "chain-ladder reserve $R$, with no tail and no correction for the length of the history."
        ),
    )
    corrected = _("Annex XVII D, corrected by Regulation 2016/467")
    doc.formula(
        r"D_i = \frac{Q_{I-i}}{S_{I-i}} + \sum_{j=I-i+1}^{J-1} \frac{C_{I-j,j}}{S'_j} \cdot \frac{Q_j}{S_j}", corrected
    )
    doc.formula(
        r"\text{MSEP} = \sum_i U_i^2 (\frac{Q_{I-i}}{C_{i,I-i}} + D_i) + 2 \sum_{i<k} U_i U_k D_i \qquad "
        r"E = \frac{\sqrt{\text{MSEP}}}{R}",
        corrected,
    )


def _calculate(doc: Document, method: MethodResult) -> list[Step]:
    result = expect(MerzWuthrichEstimate, method.details)
    if direct := result.direct_last_variance:
        doc.paragraph(
            _(
                "With more accident years than development years, the last variance could be estimated like the "
                "others, at {variance}. The estimate would then be {estimate:pct2}. This is a sensitivity: the "
                "regulation makes no exception to its minimum rule.",
                variance=_variance(direct.variance),
                estimate=direct.estimate,
            )
        )
    return [
        Step(_("Sum of the accident years' own terms"), "", result.own_msep, "amount"),
        Step(_("Terms between accident years"), "", result.covariance, "amount"),
        Step(_("Mean squared error of prediction over one year"), r"\text{MSEP}", result.msep, "amount"),
        Step(_("One-year standard error"), r"\sqrt{\text{MSEP}}", result.one_year_standard_error, "amount"),
        Step(_("Chain-ladder reserve"), "R", result.reserve, "amount"),
        Step(_("Estimate before credibility"), "E", result.estimate, "pct2", result=True),
    ]


def _factors(doc: Document, result: MerzWuthrichEstimate) -> None:
    columns = [
        Column([_("Development year"), "\n", Math("j")]),
        Column(_("Ratios"), "num0"),
        Column(Math("S_j"), "amount"),
        Column(Math("S'_j"), "amount"),
        Column([_("Factor"), "\n", Math("f_j")], "num5"),
        Column([_("Variance"), "\n", Math("s_j^2")], align="right"),
        Column(Math("Q_j"), align="right"),
    ]
    rows = (
        (
            s.development,
            s.ratios,
            s.volume,
            s.volume_with_diagonal,
            s.factor,
            _variance(s.variance),
            _variance(s.relative_variance),
        )
        for s in result.steps
    )
    doc.table(_("Development factors and variances"), columns, rows, compact=True)
    doc.note(_("The last variance is set by the minimum rule."))


def _variance(value: float) -> str:
    """Late variances are tiny, and must not pass for the 0 that has a rule of its own."""
    decimals = min(max(4, 2 - floor(log10(value))), 12) if value else 0
    return format_value(value, f"num{decimals}")


def _accident_years(doc: Document, result: MerzWuthrichEstimate) -> None:
    columns = [
        Column(_("Accident year")),
        Column(_("Paid to date"), "amount"),
        Column([_("Ultimate"), "\n", Math("U_i")], "amount"),
        Column(_("Reserve"), "amount"),
        Column(Math("D_i"), "num8"),
        Column(_("Standard error,\none year"), "amount"),
        Column(_("Standard error,\nto ultimate"), "amount"),
    ]
    rows: list[Row] = [
        (
            o.year,
            o.latest,
            o.ultimate,
            o.reserve,
            o.estimation_error,
            o.one_year_standard_error,
            o.ultimate_standard_error,
        )
        for o in result.origins
    ]
    errors = (result.one_year_standard_error, result.ultimate_standard_error)
    rows.append(Total((_("All years"), result.latest, result.ultimate, result.reserve, "", *errors)))
    doc.table(_("Reserves and errors by accident year"), columns, rows, compact=True)
    doc.note(
        _(
            "A year's own term of the MSEP is the square of its one-year standard error; standard errors do not add "
            "up. The error to ultimate is Mack's, and is shown for comparison only."
        )
    )


def _show_data(doc: Document, method: MethodResult) -> None:
    result = expect(MerzWuthrichEstimate, method.details)
    first_recent = max(len(result.cells) - _RECENT_YEARS, 0)
    recent = _(
        "Accident years {first} to {last}", first=result.origins[first_recent].year, last=result.origins[-1].year
    )
    marks: list[Mark] = [
        Curve(range(len(row)), row, label=_("Earlier accident years"), variant=1) for row in result.cells[:first_recent]
    ]
    marks += [Curve(range(len(row)), row, label=recent) for row in result.cells[first_recent:]]
    ages = [sum(cell is not None for cell in row) - 1 for row in result.cells]
    marks.append(Points(ages, [origin.latest for origin in result.origins], label=_("Paid to date")))
    chart = Chart(Axis(_("Development year"), "whole"), Axis(_("Cumulative payments"), from_zero=True), marks)
    doc.figure(_("Cumulative payments by development year, for each accident year"), chart)


def _examine(doc: Document, method: MethodResult) -> None:
    evidence = expect(TriangleDiagnostics, method.diagnostics)
    _development_charts(doc, evidence)
    _residual_charts(doc, evidence)
    if (tail := evidence.tail) is None:
        doc.paragraph(_("No tail can be fitted beyond the triangle, because {reason}.", reason=evidence.no_tail_reason))
        return
    size = _(
        "An exponential curve fitted to the factors above 1 gives a tail factor of {factor:num4}. It would add "
        "{amount:amount} to the reserve, which is {share:pct1} of the reserve with its tail. The tail never enters the "
        "USP.",
        factor=tail.factor,
        amount=tail.amount,
        share=tail.share,
    )
    if tail.material:
        title = _("The tail exceeds the materiality threshold of {threshold:pct1}", threshold=evidence.tail_threshold)
        doc.callout(title, size, "warning")
    elif any(finding.code == "oldest_year_still_falls" for finding in method.findings):
        caution = _(
            "The curve ignores the factors below 1, so it does not show that the oldest accident year, which was still "
            "falling, is fully developed."
        )
        doc.paragraph([size, " ", caution])
    else:
        verdict = _(
            "Its share is within the materiality threshold of {threshold:pct1}.", threshold=evidence.tail_threshold
        )
        doc.paragraph([size, " ", verdict])


def _development_charts(doc: Document, evidence: TriangleDiagnostics) -> None:
    charts = []
    for plot in evidence.developments[:_DEVELOPMENTS_PLOTTED]:
        marks: list[Mark] = [Curve.straight(0, plot.factor, (0, max(plot.before)), _("Chain-ladder factor"))]
        if plot.intercept is not None and plot.slope is not None:
            span = (0, max(plot.before))
            marks.append(Curve.straight(plot.intercept, plot.slope, span, _("Line with an intercept"), variant=1))
        marks.append(Points(plot.before, plot.after, label=_("One accident year")))
        before = Axis(_("Paid by year {year}", year=plot.development), from_zero=True)
        after = Axis(_("Paid by year {year}", year=plot.development + 1), from_zero=True)
        charts.append(Chart(before, after, marks))
    caption = _("Proportional mean: payments by the end of a development year against those a year before")
    if charts:
        doc.figure(caption, *charts, shape="low")
    if len(evidence.developments) > len(charts):
        doc.note(_("Only the first {count} development steps are plotted.", count=len(charts)))


def _residual_charts(doc: Document, evidence: TriangleDiagnostics) -> None:
    residuals = evidence.residuals
    if not residuals.values:
        return
    against = (
        (Axis(_("Cumulative payments before the step")), residuals.amounts),
        (Axis(_("Accident year"), "whole"), residuals.accident_years),
        (Axis(_("Development year"), "whole"), residuals.development_years),
        (Axis(_("Calendar year"), "whole"), residuals.calendar_years),
    )
    charts = (
        Chart(axis, Axis(_("Residual")), [Reference(y=0, variant=0), Points(positions, residuals.values)])
        for axis, positions in against
    )
    doc.figure(_("Standardised residuals, which should show no pattern"), *charts, columns=2, shape="low")


def _working(doc: Document, method: MethodResult) -> None:
    result = expect(MerzWuthrichEstimate, method.details)
    caption = _("Cumulative payments by accident year (down) and development year (across)")
    write_triangle(doc, caption, [origin.year for origin in result.origins], result.cells)
    _factors(doc, result)
    _accident_years(doc, result)


PAGES = MethodPages(explain=_explain, calculate=_calculate, examine=_examine, show_data=_show_data, annex=_working)
