"""What each cross-check did, with its own figures."""

from collections.abc import Sequence

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.cross_check_priors import write_posterior_tables
from uspcal.reporting.document import Cell, Column, Document, Inline, muted, strong
from uspcal.results import Results, SegmentResult
from uspcal.results.cross_checks import CrossCheck, Detail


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
                doc.bullets((_described(form, named=form is not result) for form in forms), small=True)
            if result.posterior:
                write_posterior_tables(doc, result.posterior)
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
        muted(" ".join(_("{label}: {figure}.", label=label, figure=f) for label, f in figures)),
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
