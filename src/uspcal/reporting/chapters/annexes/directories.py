"""The directories of data and of assumptions that Article 219 asks for."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.compliance import place_of_method
from uspcal.reporting.chapters.application.statements import subject_name, write_statements
from uspcal.reporting.document import PLACES, Column, Document, Row, link
from uspcal.reporting.wording import in_quotes
from uspcal.results import MethodResult, Results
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
    users = [
        (
            subject_name(each),
            f"segments.{each.segment}.{each.risk}.{each.method}." if each.segment else f"revision.{each.risk}.",
        )
        for each in application.subjects
    ]
    users += [
        (_("{segment}: preparation and checks", segment=segment.name), f"segments.{key}.preparation.")
        for key, segment in results.segments.items()
    ]
    rows: list[Row] = []
    for table in results.inputs:
        uses = [use for use, keys in users if any(key.startswith(keys) for key in table.used_by)]
        rows.append(
            [
                table.file,
                str(table.kind),
                _("{first}–{last}", first=table.first_year, last=table.last_year),
                "\n".join(uses) or _("A comparison only"),
            ]
        )
    columns = [Column(_("File")), Column(_("Content")), Column(_("Years")), Column(_("Used for"))]
    doc.table(_("The data and their use"), columns, rows, compact=True)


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
