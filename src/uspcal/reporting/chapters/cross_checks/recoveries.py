"""The one-year risk before and after recoveries, and whether calibrating net of them is prudent."""

from uspcal.language import _
from uspcal.reporting.document import Axis, Cell, Chart, Column, Curve, Document, Mark
from uspcal.reporting.document.charts import FEWEST_CHARTED
from uspcal.results import SegmentResult
from uspcal.results.cross_checks import CrossCheck, RecoveryConclusion


def write_recoveries(doc: Document, segment: SegmentResult) -> None:
    if not segment.cross_check_summary or not (conclusion := segment.cross_check_summary.recoveries):
        return
    result = segment.cross_checks["recoveries"]
    doc.section(_("Salvage and subrogation"), minor=True)
    doc.paragraph(" ".join(map(str, conclusion.statement)))
    _side_by_side(doc, result, conclusion)
    doc.paragraph(" ".join(map(str, conclusion.basis)))
    _rates(doc, result)


def _side_by_side(doc: Document, result: CrossCheck, conclusion: RecoveryConclusion) -> None:
    gross = (result.details[name].value for name in ("reserve_before_recoveries", "one_year_error_before_recoveries"))
    amounts = [value for value in gross if not isinstance(value, tuple)]
    rows: list[list[Cell]] = [[_("Merz-Wüthrich before recoveries"), *amounts, conclusion.before_recoveries]]
    net = [
        (_("Merz-Wüthrich net of recoveries"), result.variants["net_mack"], conclusion.net_triangle),
        (str(result.title), result, conclusion.braun),
        (str(result.variants["bootstrap"].title), result.variants["bootstrap"], conclusion.bootstrap),
    ]
    rows += ([name, form.reserve, form.one_year_standard_error, sigma] for name, form, sigma in net if not form.reason)
    columns = [
        Column(_("Method")),
        Column(_("Reserve"), "amount"),
        Column(_("One-year\nstandard error"), "amount"),
        Column(_("One-year\nstandard\ndeviation"), "pct1"),
    ]
    doc.table(_("One-year risk before and after recoveries"), columns, rows, compact=True)


def _rates(doc: Document, result: CrossCheck) -> None:
    marks: list[Mark] = []
    for variant, detail in enumerate(result.details[name] for name in ("recovery_rates", "recovery_rates_to_date")):
        rates = detail.value if isinstance(detail.value, tuple) else ()
        known = {year: rate for year, rate in zip(result.latest, rates, strict=True) if rate is not None}
        if len(known) >= FEWEST_CHARTED:
            marks.append(Curve(list(known), list(known.values()), label=str(detail.label), variant=variant))
    doc.paragraph(
        _(
            "Over all accident years, recoveries are expected to reach {rate:pct1} of the payments.",
            rate=result.details["recovery_rate"].value,
        )
    )
    if marks:
        chart = Chart(Axis(_("Accident year"), "whole"), Axis(_("Recovery rate"), "percent", from_zero=True), marks)
        doc.figure(_("Recoveries as a share of payments, by accident year"), chart)
