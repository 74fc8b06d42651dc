"""The lognormal method, for premium and for reserve risk."""

from uspcal.language import _
from uspcal.reporting.document import (
    Axis,
    Band,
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
    with_symbols,
)
from uspcal.reporting.methods.pages import MethodPages, expect, lead_in
from uspcal.reporting.methods.steps import Step
from uspcal.results import LognormalDiagnostics, LognormalEstimate, MethodResult


def _explain(doc: Document) -> None:
    reference = _("Annex XVII B and C")
    doc.section(_("The premium risk method and reserve risk method 1 (lognormal)"))
    doc.paragraph(
        with_symbols(
            _(
                "Each of $T$ years has an exposure $x_t$ and an outcome $y_t$. For premium risk (section B) they are "
                "the earned premium, and the accident year's payments plus best estimate at the end of its first "
                "development year. For reserve risk (section C) they are the opening best estimate of outstanding "
                "claims, and the closing best estimate plus the year's payments for those same claims."
            )
        )
    )
    lead_in(
        doc,
        _(
            "Sections B(2) and C(2) assume that $y$ is lognormal, that its mean is proportional to $x$, that its "
            "variance is quadratic in $x$, and that maximum likelihood is appropriate. With a mixing parameter "
            "$\\delta$ between 0 and 1, a logarithmic variation coefficient $\\gamma$ and the mean exposure "
            "$\\bar x$:"
        ),
    )
    doc.formula(r"\pi_t = \frac{1}{\ln(1 + ((1 - \delta) \frac{\bar x}{x_t} + \delta) \, e^{2\gamma})}", reference)
    doc.formula(
        r"\hat\sigma = \exp(\gamma + \frac{\frac{T}{2} + \sum_t \pi_t \ln(y_t / x_t)}{\sum_t \pi_t})", reference
    )
    lead_in(
        doc,
        _(
            "The values of $\\delta$ and $\\gamma$ are those that minimise the criterion $L$. It can have two "
            "local minima, and the lower is taken. The estimate $E$ then allows for the length of the history."
        ),
    )
    doc.formula(
        r"L = \sum_{t=1}^T \pi_t (\ln\frac{y_t}{x_t} + \frac{1}{2\pi_t} + \gamma - \ln\hat\sigma)^2"
        r" - \sum_{t=1}^T \ln\pi_t",
        reference,
    )
    doc.formula(r"E = \hat\sigma \, \sqrt{\frac{T + 1}{T - 1}}", reference)


def _names(method: MethodResult) -> tuple[str, str]:
    """What x and y stand for."""
    if method.parameter == "reserve_deviation":
        return _("Opening best estimate"), _("Run-off")
    return _("Earned premium"), _("First-year loss")


def _symbols(method: MethodResult) -> str:
    if method.parameter == "reserve_deviation":
        return _(
            "The exposure is a year's opening best estimate, and the loss is its closing best estimate plus the "
            "year's payments."
        )
    return _("The exposure is a year's earned premium, and the loss is as first estimated.")


def _history(doc: Document, method: MethodResult) -> None:
    fit = expect(LognormalEstimate, method.details)
    exposure, outcome = _names(method)
    columns = [
        Column(_("Year")),
        Column([exposure, "\n", Math("x_t")], "amount"),
        Column([outcome, "\n", Math("y_t")], "amount"),
        Column([_("Ratio"), "\n", Math("y_t / x_t")], "pct1"),
        Column([_("Weight"), "\n", Math(r"\pi_t")], "num3"),
        Column(Math(r"\pi_t \ln(y_t / x_t)"), "num4"),
        Column(with_symbols(_("Term of $L$")), "num4"),
    ]
    by_year = (fit.years, fit.exposure, fit.outcome, fit.ratios, fit.pi, fit.weighted_log_ratios, fit.criterion_terms)
    rows: list[Row] = [*zip(*by_year, strict=True)]
    rows.append(Total((_("Sum"), "", "", "", fit.sum_pi, fit.sum_weighted_log_ratios, fit.criterion)))
    doc.table(_("The history, and its terms at the minimum of the criterion"), columns, rows, compact=True)
    if charts := _profile_charts(fit, expect(LognormalDiagnostics, method.diagnostics)):
        doc.figure(_("The criterion and the estimate as the mixing parameter varies"), *charts, shape="low")


def _calculate(_doc: Document, method: MethodResult) -> list[Step]:
    fit = expect(LognormalEstimate, method.details)
    return [
        Step(_("Mean exposure"), r"\bar x", fit.mean_exposure, "amount"),
        Step(_("Mixing parameter"), r"\delta", fit.delta, "num4"),
        Step(_("Logarithmic variation coefficient"), r"\gamma", fit.gamma, "num4"),
        Step(_("Fitted standard deviation"), r"\hat\sigma", fit.sigma_hat, "pct3"),
        Step(
            _("Correction for {years} years", years=method.years), r"\sqrt{(T + 1) / (T - 1)}", fit.correction, "num4"
        ),
        Step(_("Estimate before credibility"), "E", fit.estimate, "pct2", result=True),
    ]


def _show_data(doc: Document, method: MethodResult) -> None:
    fit = expect(LognormalEstimate, method.details)
    if method.parameter == "reserve_deviation":
        caption, ratio = _("Run-off as a share of the opening best estimate, by financial year"), _("Run-off ratio")
    else:
        caption, ratio = _("Loss ratio as first estimated, by accident year"), _("Loss ratio")
    marks = (
        Reference(y=fit.expected_ratio, label=_("Fitted mean")),
        Curve(fit.years, fit.ratios),
        Points(fit.years, fit.ratios, label=ratio),
    )
    doc.figure(caption, Chart(Axis(_("Year"), "whole"), Axis(ratio, "percent"), marks), shape="low")


def _examine(doc: Document, method: MethodResult) -> None:
    fit, evidence = expect(LognormalEstimate, method.details), expect(LognormalDiagnostics, method.diagnostics)
    exposure, outcome = _names(method)
    residual, zero, quantiles = Axis(_("Standardised residual")), Reference(y=0, variant=0), evidence.quantiles
    envelope = _("{coverage:pct0} envelope of each point", coverage=quantiles.coverage)
    doc.figure(
        _("The data against the fitted model"),
        Chart(
            Axis(exposure, from_zero=True),
            Axis(outcome, from_zero=True),
            _regression(fit, evidence),
            _("Proportional mean"),
        ),
        Chart(Axis(exposure), residual, [zero, Points(fit.exposure, evidence.residuals)], _("Variance structure")),
        Chart(
            Axis(_("Normal quantile")),
            residual,
            [
                Band(quantiles.theoretical, quantiles.lower, quantiles.upper, envelope),
                Curve(quantiles.theoretical, quantiles.theoretical),
                Points(quantiles.theoretical, quantiles.observed),
            ],
            _("Lognormality"),
        ),
        Chart(
            Axis(_("Year"), "whole"),
            residual,
            [zero, Points(fit.years, evidence.residuals)],
            _("Independence and trend"),
        ),
        columns=2,
        shape="low",
    )
    doc.paragraph(with_symbols(" ".join([*_on_regression(evidence), *_on_likelihood(evidence)])))


def _regression(fit: LognormalEstimate, evidence: LognormalDiagnostics) -> list[Mark]:
    lines = (
        (evidence.through_origin, _("Line through the origin")),
        (evidence.with_intercept, _("Line with an intercept")),
    )
    curves = [
        Curve.straight(line.intercept, line.slope, (0, max(fit.exposure)), label, variant)
        for variant, (line, label) in enumerate(lines)
        if line is not None
    ]
    return [*curves, Points(fit.exposure, fit.outcome, label=_("One year"))]


def _profile_charts(fit: LognormalEstimate, evidence: LognormalDiagnostics) -> list[Chart]:
    if not fit.delta_identified:
        return []
    profile, delta, fitted = evidence.profile, Axis(_("Mixing parameter δ")), _("Global minimum")
    criterion: list[Mark] = [
        Curve(profile.deltas, profile.criteria),
        Points([fit.delta], [fit.criterion], label=fitted, variant=2),
    ]
    estimate: list[Mark] = [Curve(profile.deltas, profile.estimates), Points([fit.delta], [fit.estimate], variant=2)]
    if second := profile.second_minimum:
        criterion.append(Points([second.delta], [second.criterion], label=_("Second minimum"), variant=1))
        estimate.append(Points([second.delta], [second.estimate], variant=1))
    return [
        Chart(delta, Axis(_("Criterion")), criterion, _("Lowest criterion for each δ")),
        Chart(delta, Axis(_("Estimate"), "percent"), estimate, _("Estimate for each δ")),
    ]


def _on_regression(evidence: LognormalDiagnostics) -> list[str]:
    line, free = evidence.through_origin, evidence.with_intercept
    if line.r_squared is None or free is None or free.r_squared is None:
        return [_("The weighted line through the origin has a slope of {slope:num3}.", slope=line.slope)]
    return [
        _(
            "The weighted line through the origin has a slope of {slope:num3} and a centred R² of {fit:num3}; with an "
            "intercept, R² is {free:num3}.",
            slope=line.slope,
            fit=line.r_squared,
            free=free.r_squared,
        )
    ]


def _on_likelihood(evidence: LognormalDiagnostics) -> list[str]:
    position = {
        "lower_bound": _(
            "The criterion is lowest on the bound $\\delta = 0$, where the variance is proportional to the exposure."
        ),
        "upper_bound": _(
            "The criterion is lowest on the bound $\\delta = 1$, where the variance is proportional to the square of "
            "the exposure."
        ),
        "interior": _("The criterion is lowest between the bounds of $\\delta$."),
        "not_identified": _(
            "All exposures are equal, so $\\delta$ is not identified: any value gives the same estimate."
        ),
    }[evidence.profile.delta_position]
    if second := evidence.profile.second_minimum:
        other = _(
            "A second minimum, at $\\delta$ = {delta:num4}, is higher by {excess:num3} and would give an estimate of "
            "{estimate:pct2}.",
            delta=second.delta,
            excess=second.excess,
            estimate=second.estimate,
        )
        return [position, other]
    if evidence.profile.delta_position == "not_identified":
        return [position]
    return [position, _("No second minimum was found.")]


PAGES = MethodPages(
    explain=_explain, calculate=_calculate, examine=_examine, show_data=_show_data, symbols=_symbols, annex=_history
)
