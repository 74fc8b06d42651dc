"""The adjustment factor for an excess-of-loss treaty."""

from uspcal.findings import FEWEST_CLAIMS
from uspcal.language import _
from uspcal.reporting.document import (
    Axis,
    Bars,
    Chart,
    Column,
    Document,
    Row,
    Total,
)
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
from uspcal.results import ExcessOfLossEstimate, MethodResult


def _explain(doc: Document) -> None:
    reference = _("Annex XVII F1")
    doc.section(_("Reinsurance method 1 (excess of loss)"))
    lead_in(
        doc,
        _(
            "The data are the ultimate amounts $Y_i$ of $n$ claims, each as estimated in its year of reporting and "
            "without expenses. They are assumed to be lognormal, in the tail too. The distribution is fitted by its "
            "first two moments:"
        ),
    )
    doc.formula(
        r"\mu = \frac{1}{n} \sum_i Y_i \qquad \omega = \frac{1}{n} \sum_i Y_i^2 \qquad "
        r"\theta = 2 \ln\mu - \frac{\ln\omega}{2} \qquad \eta = \sqrt{\ln\omega - 2 \ln\mu}",
        reference,
    )
    lead_in(
        doc,
        _(
            "With $b_1$ the retention, $b_2$ the top of the layer and $N$ the standard normal distribution "
            "function, a claim capped at $b_k$ has these moments:"
        ),
    )
    doc.formula(CAPPED_MOMENTS, reference)
    lead_in(
        doc,
        _(
            "The estimate $E$ is on the left for a limited layer and on the right for an unlimited one. Where "
            "there are homogeneous risk groups, their estimates are averaged with their premiums as weights."
        ),
    )
    doc.formula(
        r"E = \sqrt{\frac{\omega_1 - \omega_2 + \omega + 2(b_2 - b_1)(\mu_2 - \mu)}{\omega}} \qquad\qquad "
        r"E = \sqrt{\frac{\omega_1}{\omega}}",
        reference,
    )


def _calculate(doc: Document, method: MethodResult) -> list[Step]:
    return steps_to_factor(doc, method, ExcessOfLossEstimate, _steps)


def _claims_by_year(doc: Document, method: MethodResult) -> None:
    for name, result, _evidence in parts_of(method, ExcessOfLossEstimate):
        _claims(doc, of_group(_("Claims by year of reporting"), name), result)


def _withheld_years(result: ExcessOfLossEstimate) -> set[int]:
    """Those with few claims, and as many more as keep the grand total from giving them away."""
    withheld: set[int] = set()
    hidden = 0
    for year in sorted(result.by_year, key=lambda year: year.count):
        if 0 < year.count < FEWEST_CLAIMS or 0 < hidden < FEWEST_CLAIMS:
            withheld.add(year.year)
            hidden += year.count
    return withheld


def _claims(doc: Document, caption: str, result: ExcessOfLossEstimate) -> None:
    columns = [
        Column(_("Year")),
        Column(_("Claims"), "num0"),
        Column(_("Total amount"), "amount"),
        Column(_("Claims above the retention"), "num0"),
    ]
    withheld = _withheld_years(result)
    rows: list[Row] = [
        (year.year, year.count, None if year.year in withheld else year.total, year.above_retention)
        for year in result.by_year
    ]
    rows.append(Total((_("All years"), result.count, result.total, result.above_retention)))
    doc.table(caption, columns, rows, compact=True)
    if withheld:
        doc.note(_("A dash withholds an amount that could reveal a single claim. It enters the calculation."))


def _steps(result: ExcessOfLossEstimate) -> list[Step]:
    unlimited = result.b2 is None
    steps = [
        Step(_("Mean claim"), r"\mu", result.mu, "amount"),
        Step(_("Mean squared claim"), r"\omega", result.omega, "amount"),
        Step(_("Mean of the logarithm, in the fitted distribution"), r"\theta", result.theta, "num4"),
        Step(_("Standard deviation of the logarithm, in the fitted distribution"), r"\eta", result.eta, "num4"),
        Step(_("Retention of the unlimited layer") if unlimited else _("Retention"), "b_1", result.b1, "amount"),
        Step(_("Mean of a claim capped at the retention"), r"\mu_1", result.mu_1, "amount"),
        Step(_("Mean square of a claim capped at the retention"), r"\omega_1", result.omega_1, "amount"),
    ]
    if not unlimited:
        steps += [
            Step(_("Top of the layer, for a cover of {cover:amount}", cover=result.cover), "b_2", result.b2, "amount"),
            Step(_("Mean of a claim capped at the top"), r"\mu_2", result.mu_2, "amount"),
            Step(_("Mean square of a claim capped at the top"), r"\omega_2", result.omega_2, "amount"),
        ]
    return steps


def _show_data(doc: Document, method: MethodResult) -> None:
    def chart(name: str, result: ExcessOfLossEstimate) -> Chart:
        bars = Bars([year.year for year in result.by_year], [year.count for year in result.by_year])
        return Chart(Axis(_("Year"), "whole"), Axis(_("Claims"), "whole", from_zero=True), [bars], name)

    fits = [(name, fit) for name, fit, _evidence in parts_of(method, ExcessOfLossEstimate)]
    write_layers(doc, fits)
    charts = (chart(name, fit) for name, fit in fits)
    doc.figure(_("Number of claims by year of reporting"), *charts, columns=2, shape="low")


def _examine(doc: Document, method: MethodResult) -> None:
    parts = parts_of(method, ExcessOfLossEstimate)
    charts = (
        quantile_chart(name, evidence, _("Mean of several claims"), FEWEST_CLAIMS) for name, _result, evidence in parts
    )
    doc.figure(_("The claims against the lognormal distribution"), *charts, columns=2, shape="tall")
    doc.note(
        _(
            "So that no single claim shows, each point is the mean of at least {fewest} quantiles, and its envelope is "
            "the mean of theirs. The tests take the claims one by one.",
            fewest=FEWEST_CLAIMS,
        )
    )
    write_fit_beside_raw(doc, method, _("The fitted distribution beside the raw claims"))
    doc.paragraph(_("The empirical factor comes from the observed claims. It is a check, and never enters the USP."))


PAGES = MethodPages(
    explain=_explain, calculate=_calculate, examine=_examine, show_data=_show_data, annex=_claims_by_year
)
