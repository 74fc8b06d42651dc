"""A row for each requirement that applies, with its standing and the place of its evidence."""

from collections import Counter

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.statements import subject_name
from uspcal.reporting.document import PLACES, Column, Document, PlaceOf, Row, Text, muted, strong
from uspcal.results import Results
from uspcal.results.application import Application, Requirement, Standing, Statement, Subject


def write_compliance(doc: Document, results: Results, application: Application) -> None:
    doc.section(_("Compliance"), anchor=anchors.COMPLIANCE)
    doc.paragraph([strong(open_requirements(application)), " ", _basis(results, application)], keep_with_next=True)
    doc.paragraph(
        _(
            "A requirement is “met” only where the calculation itself establishes it. It is “consistent with the data” "
            "where checks or tests could have found against it and did not, which is not proof. It is “not shown” "
            "where the data can neither support nor contradict it, and “in doubt” where the evidence calls for an "
            "answer. Articles are those of Delegated Regulation (EU) 2015/35, unless another act is named. The "
            "guidelines are EIOPA's Guidelines on undertaking-specific parameters."
        )
    )
    columns = [Column(_("Rule")), Column(_("Requirement")), Column(_("Status")), PLACES]
    for table in application.compliance:
        caption = _("Requirements on the whole application")
        if subject := table.subject:
            caption = subject_name(subject)
            if subject.segment:
                caption = _("{segment}: {method}", segment=subject.name, method=results.method_of(subject).title)
        rows: list[Row] = [
            [
                str(row.reference),
                [str(row.text), "\n", muted(str(row.remark))] if row.remark else str(row.text),
                _label(row.standing),
                _page(row, subject, results, application),
            ]
            for row in table.requirements
        ]
        doc.table(caption, columns, rows, compact=True)


def open_requirements(application: Application) -> str:
    """Missing statements are counted on their own, since one statement can answer several requirements."""
    counts = Counter(application.counts)
    clauses = {
        "not_met": _("{count:# is|# are} not met", count=counts["not_met"]),
        "in_doubt": _("{count:# is|# are} in doubt", count=counts["in_doubt"]),
        "not_shown": _("{count:# is|# are} not shown by the data", count=counts["not_shown"]),
    }
    told = [clauses[standing] for standing in ("not_met", "in_doubt", "not_shown") if counts[standing]]
    if told:
        sentences = [_("Of the {count} requirements examined, {outcomes}.", count=counts.total(), outcomes=told)]
    else:
        sentences = [_("Nothing was found against any of the {count} requirements examined.", count=counts.total())]
    if application.gaps:
        sentences.append(
            _("The undertaking has yet to make {count:one statement|# statements}.", count=len(application.gaps))
        )
    return " ".join(sentences)


def _basis(results: Results, application: Application) -> str:
    """Why requirements are not shown, and what the others rest on."""
    counts, untested = Counter(application.counts), 0
    for table in application.compliance:
        if table.subject:
            tests = {"overall_test", *(test.id for test in results.method_of(table.subject).tests)}
            untested += sum(row.standing == "not_shown" and row.id in tests for row in table.requirements)
    sentences = []
    if untested:
        sentences.append(
            _(
                "Of the requirements not shown, {count:one is an assumption|# are assumptions} that these data cannot "
                "test conclusively.",
                count=untested,
            )
        )
    clauses: tuple[tuple[Standing, str], ...] = (
        ("met", _("{count:# requirement is|# requirements are} met by the calculation", count=counts["met"])),
        ("consistent", _("{count:# is|# are} consistent with the data", count=counts["consistent"])),
        ("stated", _("{count:# rests|# rest} on the undertaking's statements", count=counts["stated"])),
        ("to_state", _("{count:# awaits|# await} a statement", count=counts["to_state"])),
    )
    if told := [clause for standing, clause in clauses if counts[standing]]:
        sentences.append(_("In all, {outcomes}.", outcomes=told))
    if counts["to_state"] and counts["to_state"] != len(application.gaps):
        sentences.append(_("One statement can answer several requirements, or none, so the two counts differ."))
    return " ".join(sentences)


def place_of_method(subject: Subject) -> PlaceOf:
    if subject.segment and (subject.risk == "premium" or subject.risk == "reserve"):
        return PlaceOf(anchors.of_method(subject.segment, subject.risk, subject.method))
    return PlaceOf(anchors.REVISION)


def place_of_statement(statement: Statement) -> PlaceOf:
    return PlaceOf(anchors.of_topic(statement.topic) if statement.given else anchors.GAPS)


def _page(row: Requirement, subject: Subject | None, results: Results, application: Application) -> PlaceOf:
    if row.statement:
        return place_of_statement(next(each for each in application.statements if each.key == row.statement))
    if row.segment:
        anchor = anchors.of_quality if results.segments[row.segment].quality else anchors.of_segment
        return PlaceOf(anchor(row.segment))
    if subject:
        return place_of_method(subject)
    return PlaceOf({"directories": anchors.DIRECTORIES, "law": anchors.LAW}.get(row.evidence, anchors.PARAMETERS))


def _label(standing: Standing) -> Text:
    labels: dict[Standing, Text] = {
        "met": _("met"),
        "consistent": _("consistent with the data"),
        "stated": _("stated by the undertaking"),
        "not_shown": strong(_("not shown"), "warning"),
        "in_doubt": strong(_("in doubt"), "warning"),
        "to_state": strong(_("for the undertaking to state"), "warning"),
        "not_met": strong(_("not met"), "error"),
    }
    return labels[standing]
