"""What each cross-check did, with its own figures, its distribution and its stability."""

from collections.abc import Sequence

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.cross_checks.charts import write_distributions
from uspcal.reporting.chapters.cross_checks.priors import write_posterior_tables
from uspcal.reporting.document import Cell, Column, Document, Inline, strong
from uspcal.results import Results, SegmentResult
from uspcal.results.cross_checks import CrossCheck, CrossCheckSummary, Detail, Stability


def write_cross_check_annex(doc: Document, results: Results) -> None:
    segments = {
        key: each
        for key, each in results.segments.items()
        if each.cross_check_summary and each.cross_check_summary.rows
    }
    if segments:
        doc.annex(_("Annex: the cross-checks"))
    for key, segment in segments.items():
        doc.section(str(segment.name), minor=True)
        for name, result in segment.cross_checks.items():
            if forms := _applicable(result):
                doc.subheading(str(result.title), anchor=anchors.of_cross_check(key, name))
                doc.bullets(_described(form, named=form is not result) for form in forms)
            if result.posterior:
                write_posterior_tables(doc, result.posterior)
        write_distributions(doc, segment)
        if summary := segment.cross_check_summary:
            _gross_beside_net(doc, summary)
        _run_off(doc, segment)
        _stability(doc, segment)
        doc.subheading(_("Results by year"))
        _tables(doc, segment)


def _applicable(result: CrossCheck) -> list[CrossCheck]:
    return [each for each in (result, *result.variants.values()) if each.status == "ok"]


def _described(result: CrossCheck, named: bool) -> list[Inline]:
    errors = [(_("Process error"), result.process_error), (_("Parameter error"), result.parameter_error)]
    figures = [(label, format_value(error, "amount")) for label, error in errors if error is not None]
    figures += ((str(d.label), format_value(d.value, d.format)) for d in result.details.values() if d.by is None)
    sentences = [str(result.description or ""), *(str(finding.message) for finding in result.findings)]
    text: list[Inline] = [strong(_("{group}:", group=result.title)), " "] if named else []
    return [
        *text,
        " ".join(sentences),
        " ",
        " ".join(_("{label}: {figure}.", label=label, figure=f) for label, f in figures),
    ]


def _tables(doc: Document, segment: SegmentResult) -> None:
    """One table for each kind of row, with the methods across."""
    forms = [form for result in segment.cross_checks.values() for form in _applicable(result)]
    years = [str(year) for year in forms[0].ultimates]
    ultimates = [(str(form.title), Detail(form.title, tuple(form.ultimates.values()), "amount")) for form in forms]
    _across(doc, _("Ultimates"), _("Year"), years, ultimates)
    errors = [
        (str(f.title), Detail(f.title, tuple(f.standard_errors.values()), "amount")) for f in forms if f.standard_errors
    ]
    _across(doc, _("Standard errors to ultimate"), _("Year"), years, errors)
    kinds = [
        ("origin", _("Parameters and results of each method, by accident year"), _("Year")),
        ("step", _("Parameters of each method, from each development year to the next"), _("From")),
        ("development", _("Parameters of each method, by development year"), _("Year")),
    ]
    for kind, caption, heading in kinds:
        details = [(f"{f.title}\n{d.label}", d) for f in forms for d in f.details.values() if d.by == kind]
        _across(doc, caption, heading, years if kind == "origin" else None, details)


def _across(
    doc: Document, caption: str, heading: str, labels: Sequence[str] | None, series: list[tuple[str, Detail]]
) -> None:
    values = [detail.value if isinstance(detail.value, tuple) else () for _title, detail in series]
    if not values:
        return
    labels = labels or [str(row) for row in range(max(map(len, values)))]
    rows: list[list[Cell]] = [
        [label, *(each[row] if row < len(each) else "" for each in values)] for row, label in enumerate(labels)
    ]
    doc.table(
        caption, [Column(heading), *(Column(title, detail.format) for title, detail in series)], rows, compact=True
    )


def _gross_beside_net(doc: Document, summary: CrossCheckSummary) -> None:
    if not (rows := [row for row in summary.rows if row.gross_reserve is not None]):
        return
    doc.subheading(_("Gross and net of reinsurance"))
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


def _run_off(doc: Document, segment: SegmentResult) -> None:
    forms = (form for result in segment.cross_checks.values() for form in _applicable(result))
    if not (details := [(f"{f.title}\n{d.label}", d) for f in forms for d in f.details.values() if d.by == "future"]):
        return
    doc.subheading(_("Run-off of the uncertainty"))
    doc.paragraph(
        _(
            "Mack's error to ultimate is divided among the future years in which it is expected to emerge (Merz and "
            "Wüthrich, 2014). Each row gives the standard error of that year's claims development result, and the "
            "error to ultimate that remains at the start of the year. The squares of the one-year errors add up to "
            "the square of Mack's error."
        ),
        keep_with_next=True,
    )
    count = max(len(detail.value) for _title, detail in details if isinstance(detail.value, tuple))
    years = [str(year + 1) for year in range(count)]
    _across(doc, _("Standard errors by future year"), _("Years ahead"), years, details)


def _stability_by_year(doc: Document, tested: list[tuple[str, Stability]]) -> None:
    """As shares of premium if every year has one, and otherwise in amounts."""
    if not tested:  # the results of an earlier version
        return
    as_shares = all(each.changes_over_premium.keys() == each.changes.keys() for _title, each in tested)
    form = "+pct1" if as_shares else "+amount"
    changes = [each.changes_over_premium if as_shares else each.changes for _title, each in tested]
    # The first method is the chain ladder if it ran. The largest of all would only show the most erratic method.
    (method, first), (year, largest) = tested[0], max(changes[0].items(), key=lambda item: abs(item[1]))
    doc.paragraph(
        _(
            "Changes in different accident years can offset each other in the total. For the first method in the table "
            "({method}), the largest is {largest} in {year}, against {total} for all years together. Any prior loss "
            "ratios and selected factors are those of the current valuation, so for the methods that use them the "
            "back-test is not fully out of sample.",
            method=method,
            largest=format_value(largest, form),
            year=year,
            total=format_value(first.change_over_premium if as_shares else first.change, form),
        ),
        keep_with_next=True,
    )
    caption = (
        _("Change in ultimates by accident year, as a share of that year's premium")
        if as_shares
        else _("Change in ultimates by accident year")
    )
    years = sorted({year for each in changes for year in each})
    columns = [Column(_("Year")), *(Column(title, form) for title, _each in tested)]
    doc.table(caption, columns, ([str(year), *(each.get(year) for each in changes)] for year in years), compact=True)


def _stability(doc: Document, segment: SegmentResult) -> None:
    tested = [(result.title, result.stability) for result in segment.cross_checks.values() if result.stability]
    if not tested:
        return
    doc.subheading(_("Stability"))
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
        _stability_by_year(doc, [(str(title), each) for title, each in tested if each.changes])
    for title, each in tested:
        if each.reason:
            doc.note(
                _(
                    "{method} cannot be applied at the previous valuation date, because {reason}.",
                    method=title,
                    reason=each.reason,
                )
            )
