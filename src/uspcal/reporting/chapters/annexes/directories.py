"""The directories of data and of assumptions that Article 219 asks for."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.annexes.input_tables import parts_of, shares_its_file
from uspcal.reporting.chapters.application.compliance import place_of_method
from uspcal.reporting.chapters.application.statements import subject_name, write_statements
from uspcal.reporting.document import PLACES, Column, Document, Row, link
from uspcal.reporting.wording import in_quotes, risk_label, segment_name
from uspcal.results import InputTable, MethodResult, Results
from uspcal.results.application import Application

_OF_DATA = ("data_sources", "data_process", "external_data", "external_sources", "validation")
_OF_ASSUMPTIONS = ("reinsurance", "catastrophes", "expenses", "expert_judgement", "adjustment_policy")


def write_directories(doc: Document, results: Results) -> None:
    application = results.application
    if application is None or not application.subjects:
        return
    doc.annex(_("Annex: directories of data and assumptions"), anchor=anchors.DIRECTORIES)
    doc.section(_("Directory of the data"))
    _files(doc, results, application)
    _statements(doc, application, _OF_DATA)
    doc.section(_("Directory of the assumptions"))
    _statements(doc, application, _OF_ASSUMPTIONS)
    _adjustments(doc, results, application)


def _statements(doc: Document, application: Application, topics: tuple[str, ...]) -> None:
    if missing := list(dict.fromkeys(in_quotes(gap.title) for gap in application.gaps if gap.topic in topics)):
        text = _("The undertaking has yet to make {topics:the statement #|the statements #}.", topics=missing)
        doc.callout("", link(text, anchors.GAPS), "error")
    write_statements(doc, application, topics)


def _files(doc: Document, results: Results, application: Application) -> None:
    rows: list[Row] = [
        [
            [table.file, "\n", str(table.layout)] if shares_its_file(table, results) else table.file,
            "\n".join([_content(table), *parts_of(table)]),
            _("{first}–{last}", first=table.first_year, last=table.last_year),
            "\n".join(dict.fromkeys(_use(key, application) for key in table.used_by)),
        ]
        for table in results.inputs
    ]
    columns = [Column(_("File")), Column(_("Content")), Column(_("Years")), Column(_("Used for"))]
    doc.table(_("The data and their use"), columns, rows, compact=True)


def _content(table: InputTable) -> str:
    """Only the key that reads a triangle tells what it holds."""
    triangles = {
        "paid": _("Triangle of payments"),
        "incurred": _("Triangle of incurred amounts"),
        "best_estimate": _("Booked best estimates"),
        "case_reserve": _("Case reserves"),
    }
    names = (key.rpartition(".")[2] for key in table.used_by)
    return next((triangles[name] for name in names if name in triangles), str(table.kind))


def _use(key: str, application: Application) -> str:
    """What a key of the study uses its table for."""
    for each in application.subjects:
        own = f"segments.{each.segment}.{each.risk}.{each.method}." if each.segment else f"revision.{each.risk}."
        if key.startswith(own):
            return subject_name(each)
    match key.split("."):
        case ["segments", segment, "preparation", *_rest]:
            return _("{segment}: preparation and checks", segment=segment_name(segment))
        case ["segments", segment, "cross_checks", *_rest]:
            return _("{segment}: cross-checks", segment=segment_name(segment))
        case ["segments", segment, "premium" | "reserve" as risk, *_rest]:
            return _("{parameter}, for comparison only", parameter=risk_label(segment, risk))
    return _("A comparison only")


def _adjustments(doc: Document, results: Results, application: Application) -> None:
    rows: list[Row] = []
    for subject in application.subjects:
        method = results.method_of(subject)
        steps = method.adjustments if isinstance(method, MethodResult) else ()
        done = [str(step.title) for step in steps if step.before is not None]
        if method.full_history:
            done.append(_("Years left out"))
        rows.append([subject_name(subject), "\n".join(done) or _("None"), place_of_method(subject)])
    columns = [Column(_("Parameter")), Column(_("Adjustments")), PLACES]
    doc.table(_("Adjustments made in this calculation"), columns, rows, compact=True)
    doc.note(_("The table does not cover adjustments made before the data entered this calculation."))
