"""The application of Article 1 of Implementing Regulation (EU) 2015/498."""

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.compliance import place_of_method, place_of_statement, write_compliance
from uspcal.reporting.chapters.application.statements import is_general, subject_name, write_statements
from uspcal.reporting.document import PLACES, Cell, Column, Document, PlaceOf, Text, strong
from uspcal.reporting.wording import cover_on_standard, parameter_name
from uspcal.results import MethodResult, Results
from uspcal.results.application import Application

_TOPICS = (
    "decision",
    "scope",
    "perimeter",
    "consolidation",
    "similarity",
    "members_applications",
    "accuracy",
    "representativeness",
    "calibration",
    "first_estimates",
    "treaty",
    "inflation",
    "finite_reinsurance",
    "adverse_development_cover",
    "monitoring",
    "new_application",
    "other_applications",
)


def write_application(doc: Document, results: Results) -> None:
    application = results.application
    if application is None or not application.subjects:
        return
    doc.chapter(_("Application"), anchor=anchors.APPLICATION)
    if results.study.is_group:
        opening = _(
            "The group applies to its group supervisor for approval of the group-specific parameters below, under "
            "Articles 338 and 356 of Delegated Regulation (EU) 2015/35. As EIOPA's Guidelines on undertaking-specific "
            "parameters require, the application holds what Article 1 of Implementing Regulation (EU) 2015/498 asks "
            "of a single undertaking. In this dossier, “the undertaking” is the applicant for the group, and a USP is "
            "a group-specific parameter. The statements in this chapter are the applicant's own, and the calculation "
            "does not verify them."
        )
    else:
        opening = _(
            "The undertaking applies for approval of the parameters below, under Article 1 of Implementing Regulation "
            "(EU) 2015/498. The statements in this chapter are its own, and the calculation does not verify them."
        )
    doc.paragraph(opening, keep_with_next=True)
    _contents(doc, application)
    write_parameters(doc, results, application, anchors.PARAMETERS)
    _gaps(doc, application)
    if any(each.given and each.topic in _TOPICS for each in application.statements):
        doc.section(_("The undertaking's statements"))
        write_statements(doc, application, _TOPICS)
    write_compliance(doc, results, application)


def write_parameters(doc: Document, results: Results, application: Application, anchor: str | None = None) -> None:
    rows: list[list[Cell]] = []
    for subject in application.subjects:
        method = results.method_of(subject)
        if isinstance(method, MethodResult):
            parameter, title = parameter_name(method), str(method.title)
        else:
            parameter, title = _("Increase in annuity benefits"), _("Revision risk method")
        usp = strong(_("not calibrated"), "error") if method.usp is None else strong(format_value(method.usp, "pct2"))
        rows.append([str(subject.name), parameter, title, method.standard, usp, place_of_method(subject)])
    columns = [
        Column(_("Segment")),
        Column(_("Parameter replaced")),
        Column(_("Method")),
        Column(_("Standard"), "pct2"),
        Column(_("USP"), "pct2"),
        PLACES,
    ]
    doc.table(_("The parameters applied for"), columns, rows, compact=True, anchor=anchor)
    reserves = [subject.segment for subject in application.subjects if subject.segment and subject.risk == "reserve"]
    if covers := cover_on_standard(results, reserves):
        doc.note(covers)


def _contents(doc: Document, application: Application) -> None:
    def stated(topic: str, words: str = "") -> list[Cell]:
        statements = [each for each in application.statements if each.topic == topic]
        if not statements:
            return [_("Annex XVII provides only one method for revision risk."), ""]
        first = min(statements, key=lambda each: each.given)
        if not first.given:
            return [strong(_("Missing."), "error"), place_of_statement(first)]
        return [strong(words), ""] if words else [_("Stated by the undertaking"), place_of_statement(first)]

    below: list[Cell] = [_("In the table of parameters"), PlaceOf(anchors.PARAMETERS)]
    judged: list[Cell] = [_("In the compliance table"), PlaceOf(anchors.COMPLIANCE)]
    rows = [
        ["1(3)(a)", _("Documentary evidence of the internal decision to apply"), *stated("decision")],
        ["1(3)(b)", _("The start date"), *stated("start_date", format_value(application.start_date))],
        ["1(3)(c)", _("The standard parameters replaced"), *below],
        ["1(3)(d)", _("The method and the value, by segment"), *below],
        ["1(3)(e)", _("The calculation, with evidence that it is adequate"), *judged],
        ["1(3)(f)", _("Evidence that the data are complete, accurate and appropriate"), *judged],
        ["1(3)(g)", _("Why the method is the most accurate"), *stated("accuracy")],
        [
            "1(4)",
            _("Other applications, filed at any time or planned within six months"),
            *stated("other_applications"),
        ],
    ]
    columns = [Column(_("Article")), Column(_("Content")), Column(_("Answer")), PLACES]
    doc.table(_("The required contents of the application"), columns, rows, compact=True)


def _gaps(doc: Document, application: Application) -> None:
    if not application.gaps:
        return
    doc.section(_("Missing statements"), anchor=anchors.GAPS)
    doc.paragraph(
        _("The application is incomplete until the undertaking has made these statements."), keep_with_next=True
    )
    rows: list[list[Text]] = []
    for gap in application.gaps:
        concerned = _("All") if is_general(gap) else "\n".join(map(subject_name, gap.subjects))
        rows.append([strong(str(gap.title), "error"), str(gap.asked), concerned])
    columns = [Column(_("Statement")), Column(_("What it must say")), Column(_("Parameters concerned"))]
    doc.table(_("What the undertaking has yet to state"), columns, rows, compact=True)
