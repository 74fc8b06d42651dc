"""A segment's reserving cross-checks, side by side against its regulatory figure."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.cross_check_bayesian import write_bayesian
from uspcal.reporting.chapters.cross_check_charts import write_distributions, write_side_by_side
from uspcal.reporting.document import PLACES, Cell, Column, Document, PlaceOf, Row, Total, strong
from uspcal.reporting.wording import amounts_unit
from uspcal.results import MerzWuthrichEstimate, Results, SegmentResult
from uspcal.results.cross_checks import CrossCheckSummary


def write_cross_checks(doc: Document, results: Results) -> None:
    for key, segment in results.segments.items():
        if (summary := segment.cross_check_summary) is None:
            continue
        doc.chapter(_("{segment}: cross-checks", segment=segment.name), anchor=anchors.of_cross_checks(key))
        _conclusion(doc, summary)
        doc.paragraph(" ".join(_scope(segment, amounts_unit(results.study))))
        if summary.rows:
            _side_by_side(doc, key, segment, summary)
            write_side_by_side(doc, segment, summary)
        _not_applicable(doc, segment)
        write_distributions(doc, segment)
        _capital(doc, summary)
        _gross_beside_net(doc, summary)
        _stability(doc, segment)
        write_bayesian(doc, key, segment)


def _conclusion(doc: Document, summary: CrossCheckSummary) -> None:
    if (conclusion := summary.conclusion) is None:
        return
    doc.paragraph(" ".join(map(str, conclusion.statement)))
    if conclusion.departures:
        doc.paragraph(_("The following estimates depart, each on assumptions of its own."), keep_with_next=True)
        doc.bullets(
            [strong(_("{group}:", group=row.title)), " ", " ".join(map(str, conclusion.departures[row.id]))]
            for row in summary.rows
            if row.id in conclusion.departures
        )
    doc.section(_("Basis of the comparison"), minor=True)
    doc.paragraph(" ".join(map(str, conclusion.basis)))


def _scope(segment: SegmentResult, unit: str) -> list[str]:
    sentences = [
        _("The cross-checks test the regulatory figure and do not replace it. Amounts are in {unit}.", unit=unit)
    ]
    if years := next((list(result.ultimates) for result in segment.cross_checks.values() if result.ultimates), None):
        sentences.append(_("The methods cover the accident years {first} to {last}.", first=years[0], last=years[-1]))
    sentences.append(_("The reserves are undiscounted, and the annex states which of them include a tail."))
    return sentences


def _side_by_side(doc: Document, key: str, segment: SegmentResult, summary: CrossCheckSummary) -> None:
    rows: list[Row] = []
    if summary.booked_reserve is not None:
        rows.append(
            Total(
                [_("Booked reserve") if summary.is_booked else _("Reserve volume"), summary.booked_reserve, *[""] * 5]
            )
        )
    for method in segment.reserve.methods.values():
        fit = method.details if isinstance(method.details, MerzWuthrichEstimate) else None
        figures: list[Cell] = (
            [fit.reserve, "", fit.ultimate_standard_error, fit.one_year_standard_error] if fit else [""] * 4
        )
        if method.status == "ok":
            rows.append(
                Total(
                    [
                        _(
                            "Annex XVII: {method}, {first}–{last}",
                            method=method.title,
                            first=method.first_year,
                            last=method.last_year,
                        ),
                        *figures,
                        method.estimate,
                        "",
                    ]
                )
            )
    for row in summary.rows:
        where = PlaceOf(anchors.of_cross_check(key, row.id.partition(".")[0]))
        errors = row.standard_error, row.one_year_standard_error, row.one_year_deviation
        rows.append([str(row.title), row.reserve, row.against_booked, *errors, where])
    columns = [
        Column(_("Method")),
        Column(_("Reserve"), "amount"),
        Column(_("Against\nbooked") if summary.is_booked else _("Against\nvolume"), "+pct1"),
        Column(_("Standard error\nto ultimate"), "amount"),
        Column(_("One-year\nstandard error"), "amount"),
        Column(_("One-year\nstandard\ndeviation"), "pct1"),
        PLACES,
    ]
    doc.table(_("Reserves and their standard errors"), columns, rows, compact=True)
    doc.note(
        _(
            "The standard deviation is the one-year standard error divided by the method's own reserve. The estimates "
            "of Annex XVII are shown before credibility."
        )
    )


def _not_applicable(doc: Document, segment: SegmentResult) -> None:
    every = (each for result in segment.cross_checks.values() for each in (result, *result.variants.values()))
    lines = (
        _("{method} is not applicable, because {reason}.", method=e.title, reason=e.reason) for e in every if e.reason
    )
    doc.bullets(lines)


def _capital(doc: Document, summary: CrossCheckSummary) -> None:
    if not (rows := [row for row in summary.rows if row.three_deviations is not None]):
        return
    doc.section(_("Capital over one year"), minor=True)
    doc.paragraph(
        _(
            "The standard formula takes three standard deviations as the loss expected once in 200 years. The table "
            "compares this with the 99.5% quantile, less the mean, of a lognormal distribution with the same two "
            "moments and of the method's own simulation."
        ),
        keep_with_next=True,
    )
    columns = [
        Column(_("Method")),
        *(Column(name, "amount") for name in (_("Three standard deviations"), _("Lognormal"), _("Simulated"))),
    ]
    cells = ([str(row.title), row.three_deviations, row.lognormal_capital, row.simulated_capital] for row in rows)
    doc.table(_("Capital for reserve risk alone"), columns, cells, compact=True)


def _gross_beside_net(doc: Document, summary: CrossCheckSummary) -> None:
    if not (rows := [row for row in summary.rows if row.gross_reserve is not None]):
        return
    doc.section(_("Gross and net of reinsurance"), minor=True)
    columns = [
        Column(_("Method")),
        Column(_("Gross reserve"), "amount"),
        Column(_("Net reserve"), "amount"),
        Column(_("Gross one-year\nstandard deviation"), "pct1"),
        Column(_("Net one-year\nstandard deviation"), "pct1"),
    ]
    cells = ([str(r.title), r.gross_reserve, r.reserve, r.gross_one_year_deviation, r.one_year_deviation] for r in rows)
    doc.table(_("Before and after reinsurance"), columns, cells, compact=True)
    doc.note(
        _(
            "Judgements made for the net data, such as excluded ratios, priors or a given tail, are not applied "
            "to the gross data."
        )
    )


def _stability(doc: Document, segment: SegmentResult) -> None:
    tested = [(result.title, result.stability) for result in segment.cross_checks.values() if result.stability]
    if not tested:
        return
    doc.section(_("Stability"), minor=True)
    doc.paragraph(
        _(
            "Each method is applied again without the last diagonal. The change is the current ultimates less those "
            "of the previous valuation date, for the same accident years. The forecast error is the root mean square "
            "error of the method's forecast of that diagonal. A single diagonal is limited evidence."
        ),
        keep_with_next=True,
    )
    columns = [
        Column(_("Method")),
        Column(_("Change in\nultimates"), "+amount"),
        Column(_("As a share\nof premium"), "+pct1"),
        Column(_("Forecast\nerror"), "amount"),
        Column(_("Ratio to the\nchain ladder's"), "num2"),
    ]
    rows = (
        [str(title), each.change, each.change_over_premium, each.forecast_error, each.against_chain_ladder]
        for title, each in tested
        if not each.reason
    )
    if any(not each.reason for _title, each in tested):
        doc.table(_("Back-test on the last diagonal"), columns, rows, compact=True)
    for title, each in tested:
        if each.reason:
            doc.note(
                _(
                    "{method} cannot be applied at the previous valuation date, because {reason}.",
                    method=title,
                    reason=each.reason,
                )
            )
