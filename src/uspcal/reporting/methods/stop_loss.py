"""The adjustment factor for a stop-loss treaty."""

from uspcal.language import _
from uspcal.reporting.document import Axis, Chart, Column, Curve, Document, Points, Reference, strong, with_symbols
from uspcal.reporting.methods.pages import MethodPages, lead_in
from uspcal.reporting.methods.steps import Step
from uspcal.reporting.methods.treaty import (
    CAPPED_MOMENTS,
    parts_of,
    quantile_chart,
    steps_to_factor,
    write_fit_beside_raw,
    write_layers,
)
from uspcal.reporting.wording import of_group
from uspcal.results import ClaimsDiagnostics, MethodResult
from uspcal.results.methods import StopLossEstimate


def _explain(doc: Document) -> None:
    reference = _("Annex XVII F2")
    doc.section(_("Reinsurance method 2 (stop loss)"))
    lead_in(
        doc,
        _(
            "The data are the aggregate losses $Y_t$ of $n$ years, each as estimated in its year of reporting and "
            "without expenses. They are assumed to be lognormal, in the tail too. The distribution is fitted by its "
            "first two moments:"
        ),
    )
    doc.formula(
        r"\mu = \frac{1}{n} \sum_t Y_t \qquad \omega = \frac{1}{n} \sum_t Y_t^2 \qquad "
        r"\theta = 2 \ln\mu - \frac{\ln\omega}{2} \qquad \eta = \sqrt{\ln\omega - 2 \ln\mu}",
        reference,
    )
    lead_in(
        doc,
        _(
            "With $b_1$ the retention, $b_2$ the top of the layer and $N$ the standard normal distribution "
            "function, an annual loss capped at $b_k$ has these moments:"
        ),
    )
    doc.formula(CAPPED_MOMENTS, reference)
    lead_in(
        doc,
        _(
            "The estimate $E$ is the standard deviation of the retained loss over that of the gross loss. The "
            "first formula is for a limited layer, and the second for an unlimited one. Where there are homogeneous "
            "risk groups, their estimates are averaged with their premiums as weights."
        ),
    )
    doc.formula(
        r"E = \sqrt{\frac{\omega_1 + \omega - \omega_2 + 2(b_2 - b_1)(\mu_2 - \mu) - (\mu_1 + \mu - \mu_2)^2}"
        r"{\omega - \mu^2}}",
        reference,
    )
    doc.formula(r"E = \sqrt{\frac{\omega_1 - \mu_1^2}{\omega - \mu^2}}", _("Annex XVII F2, corrected"))
    doc.paragraph(
        with_symbols(
            _(
                "The capped moments take the same form as in Annex XVII F1. For an unlimited layer, $\\omega$ in "
                "place of $\\omega_1$ in the numerator would always give a factor above 100%. The undertaking reads "
                "that form as a misprint, which the second formula corrects."
            )
        )
    )


def _losses(doc: Document, method: MethodResult) -> None:
    columns = [Column(_("Year")), Column(_("Aggregate loss"), "amount"), Column(_("Left by the treaty"), "amount")]
    for name, fit, _evidence in parts_of(method, StopLossEstimate):
        rows = zip(fit.years, fit.losses, fit.retained, strict=True)
        doc.table(of_group(_("Annual losses"), name), columns, rows, compact=True)


def _calculate(doc: Document, method: MethodResult) -> list[Step]:
    return steps_to_factor(doc, method, StopLossEstimate, _steps)


def _steps(fit: StopLossEstimate) -> list[Step]:
    unlimited = fit.b2 is None
    steps = [
        Step(_("Mean annual loss"), r"\mu", fit.mu, "amount"),
        Step(_("Mean squared annual loss"), r"\omega", fit.omega, "amount"),
        Step(_("Mean of the logarithm, in the fitted distribution"), r"\theta", fit.theta, "num4"),
        Step(_("Standard deviation of the logarithm, in the fitted distribution"), r"\eta", fit.eta, "num4"),
        Step(_("Retention of the unlimited layer") if unlimited else _("Retention"), "b_1", fit.b1, "amount"),
        Step(_("Mean of a loss capped at the retention"), r"\mu_1", fit.mu_1, "amount"),
        Step(_("Mean square of a loss capped at the retention"), r"\omega_1", fit.omega_1, "amount"),
    ]
    if not unlimited:
        steps += [
            Step(_("Top of the layer, for a cover of {cover:amount}", cover=fit.cover), "b_2", fit.b2, "amount"),
            Step(_("Mean of a loss capped at the top"), r"\mu_2", fit.mu_2, "amount"),
            Step(_("Mean square of a loss capped at the top"), r"\omega_2", fit.omega_2, "amount"),
        ]
    return [
        *steps,
        Step(_("Standard deviation of the gross loss"), "", fit.gross_deviation, "amount"),
        Step(
            _("Standard deviation of the retained loss, in the fitted distribution"),
            "",
            fit.retained_deviation,
            "amount",
        ),
    ]


def _show_data(doc: Document, method: MethodResult) -> None:
    write_layers(doc, [(name, fit) for name, fit, _evidence in parts_of(method, StopLossEstimate)])


def _examine(doc: Document, method: MethodResult) -> None:
    for part in parts_of(method, StopLossEstimate):
        _chart_losses(doc, *part)
    write_fit_beside_raw(doc, method, _("The fitted distribution beside the raw losses"))
    doc.paragraph(_("The empirical factor comes from the observed years. It is a check, and never enters the USP."))


def _chart_losses(doc: Document, name: str, fit: StopLossEstimate, evidence: ClaimsDiagnostics) -> None:
    marks = (
        Points(fit.years, fit.losses, label=_("Aggregate loss")),
        Curve(fit.years, fit.trend.fitted, label=_("Trend"), variant=2),
        Reference(y=fit.b1, label=_("Retention")),
    )
    doc.figure(
        of_group(_("The annual losses over time, and against the lognormal distribution"), name),
        Chart(Axis(_("Year"), "whole"), Axis(_("Amount")), marks),
        quantile_chart("", evidence, _("Quantiles of the annual losses")),
        columns=2,
        shape="tall",
    )
    trend = _(
        "A line through the logarithms of the losses moves by {growth:pct1} a year and makes up {explained:pct0} "
        "of their variance (p-value {p:p}). The method assumes that there is no trend.",
        growth=fit.trend.growth,
        explained=fit.trend.explained,
        p=fit.trend.p_value,
    )
    doc.paragraph([strong(_("{names}.", names=[name])), " ", trend] if name else trend)


def _secondary_source() -> str:
    return _(
        "These formulas are taken from rules {rules} of the PRA Rulebook, which restates Annex XVII F2. That print has "
        "the misprint above, and evident slips in the moments.",
        rules=("9.6", "9.7"),
    )


PAGES = MethodPages(
    explain=_explain,
    secondary_source=_secondary_source,
    show_data=_show_data,
    calculate=_calculate,
    examine=_examine,
    annex=_losses,
)
