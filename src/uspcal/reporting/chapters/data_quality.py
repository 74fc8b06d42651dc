"""A segment's data quality checks, and its reconciliation with the accounts."""

from collections import Counter
from collections.abc import Iterator

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.document import PLACE, Cell, Column, Document, Pointer, Text, muted, strong
from uspcal.results import QualityCheck, SegmentResult


def write_quality(doc: Document, key: str, segment: SegmentResult) -> None:
    if not segment.quality:
        return
    doc.section(_("The data: quality"), anchor=anchors.of_quality(key), minor=True)
    counts = Counter(check.status for check in segment.quality)
    doc.paragraph(
        _(
            "Article 219 asks for data that are complete, accurate and appropriate. Checks passed: {passed}; flagged: "
            "{flagged}; not made: {not_checked}. A check that passes does not prove the data right, and none alters "
            "them.",
            passed=counts["passed"],
            flagged=counts["flagged"],
            not_checked=counts["not_checked"],
        ),
    )
    if open_points := tuple(check for check in segment.quality if check.status != "passed"):
        _checks(doc, _("Checks that are flagged or were not made"), open_points)
    doc.note(Pointer(_("Every check is in the annex, from {place}.", place=PLACE), _anchor(key)))


def write_quality_working(doc: Document, key: str, segment: SegmentResult) -> None:
    if segment.quality:
        doc.section(_("{segment}: checks on the data", segment=segment.name), anchor=_anchor(key), minor=True)
        _checks(doc, _("Checks on the data"), segment.quality)
        _reconciliation(doc, [check for check in segment.quality if check.reconciled])


def _anchor(key: str) -> str:
    return f"all checks {key}"


def _checks(doc: Document, caption: str, checks: tuple[QualityCheck, ...]) -> None:
    columns = [Column(_("Criterion")), Column(_("Check")), Column(_("Verdict")), Column(_("What was found"))]
    doc.table(caption, columns, _rows(checks), compact=True)


def _rows(checks: tuple[QualityCheck, ...]) -> Iterator[list[Cell]]:
    headings = {"complete": _("Complete"), "accurate": _("Accurate"), "appropriate": _("Appropriate")}
    for heading, title in headings.items():
        for index, check in enumerate(check for check in checks if check.heading == heading):
            yield ["" if index else strong(title), str(check.title), _outcome(check), str(check.message)]


def _outcome(check: QualityCheck) -> Text:
    if check.status == "flagged":
        return strong(_("flagged"), "warning")
    return _("passed") if check.status == "passed" else muted(_("not checked"))


def _reconciliation(doc: Document, checks: list[QualityCheck]) -> None:
    if not checks:
        return
    titles = {
        "accounts_paid": _("Paid,\ndata"),
        "accounts_premium": _("Premium,\ndata"),
        "accounts_case_reserve": _("Case reserve,\ndata"),
    }
    years = sorted({line.year for check in checks for line in check.reconciled})
    columns = [Column(_("Year"))]
    rows: dict[int, list[Cell]] = {year: [year] for year in years}
    for check in checks:
        columns += [Column(titles[check.id], "amount"), Column(_("Accounts"), "amount"), Column(_("Gap"), "+pct2")]
        lines = {line.year: line for line in check.reconciled}
        for year, row in rows.items():
            if (line := lines.get(year)) is None:
                row += [None, None, None]
            elif line.within_tolerance:
                row += [line.data, line.accounts, line.relative_difference]
            else:
                row += [line.data, line.accounts, strong(format_value(line.relative_difference, "+pct2"), "warning")]
    doc.table(_("The data against the accounts, by financial year"), columns, rows.values(), compact=True)
    doc.note(
        _(
            "The data are taken before any adjustment; a ledger's payments are net of salvage and subrogation. A gap "
            "is the data less the accounts, over the accounts, and is in bold where it exceeds the tolerance."
        )
    )
