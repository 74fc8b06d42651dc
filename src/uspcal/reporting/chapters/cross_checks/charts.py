"""The charts that compare a segment's cross-checks."""

from collections.abc import Iterator

from uspcal.language import _
from uspcal.reporting.document import Axis, Chart, Column, Curve, Document, Mark, Points, Reference
from uspcal.reporting.document.charts import FEWEST_CHARTED
from uspcal.results import SegmentResult
from uspcal.results.cross_checks import CrossCheck, CrossCheckSummary, Distribution


def every_form(segment: SegmentResult) -> list[CrossCheck]:
    """Each cross-check followed by its variants, whether applicable or not."""
    return [each for result in segment.cross_checks.values() for each in (result, *result.variants.values())]


def write_side_by_side(doc: Document, segment: SegmentResult, summary: CrossCheckSummary) -> None:
    marks: list[Mark] = [Points([row.reserve for row in summary.rows], range(len(summary.rows)))]
    if summary.booked_reserve is not None:
        marks.append(
            Reference(x=summary.booked_reserve, label=_("Booked reserve") if summary.is_booked else _("Reserve volume"))
        )
    chart = Chart(Axis(_("Reserve"), from_zero=True), Axis(categories=[str(row.title) for row in summary.rows]), marks)
    if len(summary.rows) >= FEWEST_CHARTED:
        doc.figure(_("Reserves by method"), chart, shape="rows")
    if len(rows := [row for row in summary.rows if row.one_year_deviation is not None]) >= FEWEST_CHARTED:
        marks = [
            Points([row.one_year_deviation for row in rows], range(len(rows))),
            Reference(x=segment.reserve.sigma, label=_("Parameter used")),
            Reference(x=segment.reserve.standard_sigma, label=_("Standard parameter"), variant=2),
        ]
        chart = Chart(
            Axis(_("One-year standard deviation"), "percent", from_zero=True),
            Axis(categories=[str(row.title) for row in rows]),
            marks,
        )
        doc.figure(_("One-year standard deviations by method"), chart, shape="rows")


def write_distributions(doc: Document, segment: SegmentResult) -> None:
    if not (results := [each for each in every_form(segment) if each.distribution or each.one_year_distribution]):
        return
    doc.subheading(_("Distributions"))
    columns = [
        Column(_("Method")),
        Column(_("Horizon")),
        *(
            Column(name, "amount")
            for name in (_("Mean"), _("Standard\ndeviation"), _("99.5% quantile"), _("Its Monte\nCarlo error"))
        ),
        Column(_("Draws"), "num0"),
    ]
    rows = (
        [
            str(result.title),
            horizon,
            distribution.mean,
            distribution.standard_deviation,
            distribution.quantile_995,
            distribution.quantile_995_error,
            distribution.draws,
        ]
        for result in results
        for horizon, _variant, distribution in _distributions(result)
    )
    doc.table(_("The distribution of the reserve"), columns, rows, compact=True)
    notes = []
    if any(result.one_year_distribution for result in results):
        notes.append(
            _("Over one year, the amount is next year's payments plus the best estimate at the end of that year.")
        )
    if any(not distribution.draws for result in results for *_horizon, distribution in _distributions(result)):
        notes.append(_("A distribution without draws is calculated in closed form."))
    if notes:
        doc.note(" ".join(notes))
    doc.figure(_("Distribution functions, with their 99.5% quantiles"), *map(distribution_chart, results), shape="low")


def _distributions(result: CrossCheck) -> Iterator[tuple[str, int, Distribution]]:
    both = [(_("To ultimate"), result.distribution), (_("Over one year"), result.one_year_distribution)]
    return ((horizon, variant, distribution) for variant, (horizon, distribution) in enumerate(both) if distribution)


def distribution_chart(result: CrossCheck) -> Chart:
    marks: list[Mark] = []
    for horizon, variant, distribution in _distributions(result):
        marks.append(Curve(distribution.quantiles, distribution.levels, label=horizon, variant=variant))
        marks.append(Points([distribution.quantile_995], [0.995], label=_("99.5% quantile"), variant=2))
    return Chart(Axis(_("Reserve")), Axis(_("Probability"), "percent"), marks, str(result.title))
