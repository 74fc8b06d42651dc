"""The page that is signed by hand."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.chapter import write_parameters
from uspcal.reporting.chapters.application.compliance import open_requirements
from uspcal.reporting.chapters.sought import lack_of_support
from uspcal.reporting.document import Column, Document, Inline, Text, link, strong
from uspcal.results import Results
from uspcal.results.application import Application

_LINE = "\n\n\n" + "_" * 26


def write_sign_off(doc: Document, results: Results) -> None:
    application = results.application
    if application and application.subjects:
        with doc.together():
            _write(doc, results, application)


def _write(doc: Document, results: Results, application: Application) -> None:
    doc.chapter(_("Sign-off"))
    missing = link(_("Statements by the undertaking are missing."), anchors.GAPS)
    if application.draft:
        causes: list[Inline] = [missing, " "] if application.gaps else []
        if results.unexplained:
            causes.append(link(_("Implausible figures must be corrected or explained."), anchors.FINDINGS))
        if any(finding.code == "guesses_unconfirmed" for finding in results.findings):
            unconfirmed = _("Assumptions about the data await the undertaking's confirmation.")
            causes += [" ", link(unconfirmed, anchors.FINDINGS)]
        doc.callout(_("DRAFT: not ready to be signed"), causes, "error")
    elif application.gaps:
        doc.callout(_("The application is incomplete"), missing, "warning")
    lead = _(
        "The undersigned submit this application on behalf of {undertaking}. It rests on data at {date}.",
        undertaking=results.study.undertaking,
        date=results.study.reference_date,
    )
    start = _("The parameters are to be used from {date}.", date=application.start_date)
    state = link(open_requirements(application), anchors.COMPLIANCE)
    unsupported = lack_of_support(results)
    doc.paragraph([strong(unsupported), " ", state] if unsupported else state, keep_with_next=True)
    write_parameters(doc, results, application)
    roles: list[Text] = [["\n\n\n", role] for role in application.signatories]
    columns = [Column(_("Role")), Column(_("Name")), Column(_("Date")), Column(_("Signature"))]
    rows = ([role, _LINE, _LINE, _LINE] for role in roles or [["\n\n\n", strong(_("Missing."), "error")]])
    # However the chapter breaks, nobody signs on a page without the declaration.
    doc.paragraph([lead, " ", start if application.start_date else ""], keep_with_next=True)
    with doc.together():
        doc.table("", columns, rows)
