"""A segment's data quality checks, and its reconciliation with the accounts."""

from collections.abc import Iterator

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.document import PLACE, Cell, Column, Document, Pointer, Text, muted, strong
from uspcal.results import QualityCheck, SegmentResult


def write_quality(doc: Document, key: str, segment: SegmentResult) -> None:
    if not segment.quality:
        return
    doc.section(_("Quality of the data"), anchor=anchors.of_quality(key), minor=True)
    doc.paragraph(" ".join(_conclusion(segment.quality)))
    if open_points := tuple(check for check in segment.quality if check.status != "passed"):
        _checks(doc, _("Checks that raised a point or could not be made"), open_points)
    doc.note(Pointer(_("The annex reports every check, from {place}.", place=PLACE), _anchor(key)))


def write_quality_working(doc: Document, key: str, segment: SegmentResult) -> None:
    if segment.quality:
        doc.section(_("{segment}: checks on the data", segment=segment.name), anchor=_anchor(key), minor=True)
        _checks(doc, _("Checks on the data"), segment.quality)
        _reconciliation(doc, [check for check in segment.quality if check.reconciled])


def _conclusion(checks: tuple[QualityCheck, ...]) -> Iterator[str]:
    made = [check for check in checks if check.status != "not_checked"]
    if flagged := sum(check.status == "flagged" for check in made):
        yield _(
            "The data underwent {made:# check|# checks}, of which {flagged:one raises a point|# raise points} "
            "requiring an explanation.",
            made=len(made),
            flagged=flagged,
        )
    elif made:
        yield _("The data passed {made:the only check that was|all # checks that were} made.", made=len(made))
    if omitted := len(checks) - len(made):
        yield _("The data supplied did not allow {count:one other check|# other checks} to be made.", count=omitted)
    yield _(
        "The checks address the completeness, accuracy and appropriateness that Article 219 requires. They do not "
        "alter the data, and passing them does not prove that the data are correct."
    )


def _anchor(key: str) -> str:
    return f"all checks {key}"


def _checks(doc: Document, caption: str, checks: tuple[QualityCheck, ...]) -> None:
    columns = [
        Column(_("Criterion")),
        Column(_("Check")),
        Column(_("Status")),
        Column(_("What was found")),
    ]
    doc.table(caption, columns, _rows(checks), compact=True)


def _rows(checks: tuple[QualityCheck, ...]) -> Iterator[list[Cell]]:
    headings = {"complete": _("Completeness"), "accurate": _("Accuracy"), "appropriate": _("Appropriateness")}
    for heading, title in headings.items():
        for index, check in enumerate(check for check in checks if check.heading == heading):
            yield ["" if index else strong(title), str(check.title), _outcome(check), str(check.message)]


def _outcome(check: QualityCheck) -> Text:
    if check.status == "flagged":
        return strong(_("point raised"), "warning")
    return _("passed") if check.status == "passed" else muted(_("not checked"))


def _reconciliation(doc: Document, checks: list[QualityCheck]) -> None:
    if not checks:
        return
    captions = {
        "accounts_paid": _("Payments against the accounts, by financial year"),
        "accounts_premium": _("Premiums against the accounts, by financial year"),
        "accounts_case_reserve": _("Case reserves against the accounts, by financial year"),
    }
    columns = [
        Column(_("Year")),
        Column(_("Data"), "amount"),
        Column(_("Accounts"), "amount"),
        Column(_("Gap"), "+pct2"),
    ]
    for check in checks:
        rows: list[list[Cell]] = []
        for line in check.reconciled:
            gap = line.relative_difference
            shown = gap if line.within_tolerance else strong(format_value(gap, "+pct2"), "warning")
            rows.append([line.year, line.data, line.accounts, shown])
        doc.table(captions[check.id], columns, rows, compact=True)
    doc.note(
        _(
            "The data are shown before any adjustment, and a ledger's payments are net of salvage and "
            "subrogation. Each gap is the excess of the data over the accounts, as a percentage of the "
            "accounts, and is in bold where it exceeds the tolerance."
        )
    )
