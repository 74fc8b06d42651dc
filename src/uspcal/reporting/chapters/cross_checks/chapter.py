"""A segment's reserving cross-checks, side by side against its regulatory figure."""

from collections.abc import Sequence

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.cross_checks.bayesian import write_bayesian
from uspcal.reporting.chapters.cross_checks.charts import every_form, write_side_by_side
from uspcal.reporting.chapters.cross_checks.recoveries import write_recoveries
from uspcal.reporting.document import PLACE, PLACES, Cell, Column, Document, PlaceOf, Pointer, Row, Total, strong
from uspcal.reporting.wording import amounts_unit
from uspcal.results import MerzWuthrichEstimate, Results, SegmentResult
from uspcal.results.cross_checks import Conclusion, CrossCheckRow, CrossCheckSummary


def write_cross_checks(doc: Document, results: Results) -> None:
    for key, segment in results.segments.items():
        if (summary := segment.cross_check_summary) is None:
            continue
        doc.chapter(_("{segment}: cross-checks", segment=segment.name), anchor=anchors.of_cross_checks(key))
        _conclusion(doc, key, summary)
        doc.paragraph(" ".join(_scope(segment, amounts_unit(results.study))))
        if summary.rows:
            _side_by_side(doc, key, segment, summary)
            write_side_by_side(doc, segment, summary)
        _not_applicable(doc, segment)
        _capital(doc, summary)
        write_recoveries(doc, segment)
        write_bayesian(doc, key, segment)


def _conclusion(doc: Document, key: str, summary: CrossCheckSummary) -> None:
    if (conclusion := summary.conclusion) is None:
        return
    doc.paragraph(" ".join(map(str, conclusion.statement)))
    if conclusion.departures:
        _departures(doc, key, summary, conclusion)
    doc.section(_("Basis of the comparison"), minor=True)
    doc.paragraph(" ".join(map(str, conclusion.basis)))


def _departures(doc: Document, key: str, summary: CrossCheckSummary, conclusion: Conclusion) -> None:
    """The table shows them all. Only the ends of each range are explained here."""
    rows = {row.id: row for row in summary.rows}
    ends = [
        max(conclusion.deviation.above, key=lambda name: rows[name].one_year_deviation or 0, default=None),
        min(conclusion.deviation.below, key=lambda name: rows[name].one_year_deviation or 0, default=None),
        max(conclusion.reserve.above, key=lambda name: rows[name].reserve, default=None),
        min(conclusion.reserve.below, key=lambda name: rows[name].reserve, default=None),
    ]
    furthest = [name for name in dict.fromkeys(ends) if name]
    lead = _(
        "The following {count:estimate departs|estimates depart} furthest. The annex gives the assumptions of every "
        "method, and any warning on it, from {place}.",
        count=len(furthest),
        place=PLACE,
    )
    doc.paragraph(Pointer(lead, anchors.of_cross_check(key, summary.rows[0].id.partition(".")[0])), keep_with_next=True)
    doc.bullets(
        [strong(_("{names}.", names=[rows[name].title])), " ", " ".join(map(str, conclusion.departures[name]))]
        for name in furthest
    )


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
    lines = (
        _("{method} is not applicable, because {reason}.", method=e.title, reason=e.reason)
        for e in every_form(segment)
        if e.reason
    )
    doc.bullets(lines)


def _capital(doc: Document, summary: CrossCheckSummary) -> None:
    if not (rows := [row for row in summary.rows if row.three_deviations is not None]):
        return
    doc.section(_("Capital over one year"), minor=True)
    if conclusion := capital_conclusion(rows):
        basis = _("The loss is the simulated one where the method gives it, and the lognormal one otherwise.")
        doc.paragraph(f"{conclusion} {basis}")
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


def capital_conclusion(rows: Sequence[CrossCheckRow]) -> str:
    """Whether three standard deviations cover each method's quantile: the simulated one, if it has one."""
    quantiles = [
        (quantile, row.three_deviations)
        for row in rows
        if row.three_deviations and (quantile := row.simulated_capital or row.lognormal_capital)
    ]
    if not quantiles:
        return ""
    excesses = [quantile / three - 1 for quantile, three in quantiles if quantile > three]
    if not excesses:
        return _("Three standard deviations cover the one-year loss at 99.5% wherever the two can be compared.")
    return _(
        "Three standard deviations fall short of the one-year loss at 99.5% in {short} of {count:# comparison|# "
        "comparisons}, where that loss is up to {most:share} higher.",
        short=len(excesses),
        count=len(quantiles),
        most=max(excesses),
    )
