"""The supervisor's questions with the undertaking's replies, and the list of documents attached."""

from textwrap import wrap

from uspcal.language import _, format_value
from uspcal.reporting.chapters.application.prose import write_prose
from uspcal.reporting.chapters.what_if.evidence import write_scenario
from uspcal.reporting.document import PLACE, Column, Document, Pointer, strong
from uspcal.results import Results
from uspcal.results.second_round import Reply

_ATTACHMENTS = "attachments"
_HALF_A_DIGEST = 32


def write_replies(doc: Document, results: Results) -> None:
    if not (application := results.application) or not application.questions:
        return
    doc.chapter(_("Replies to the supervisor's questions"))
    doc.paragraph(
        _(
            "This chapter replies to {count:one question|# questions} from the supervisory authority, in the "
            "undertaking's own words.",
            count=len(application.questions),
        )
    )
    scenarios = {scenario.name: scenario for scenario in results.scenarios}
    numbers = {each.title: number for number, each in enumerate(application.attachments, 1)}
    for each in application.questions:
        doc.subheading(_heading(each))
        write_prose(doc, each.question)
        write_prose(doc, each.reply, [strong(_("Reply.")), " "])
        for name in each.scenarios:
            write_scenario(doc, results, scenarios[name])
        if cited := [_("“{title}” (document {number})", title=t, number=numbers[t]) for t in each.attachments]:
            sentence = _("The reply relies on {cited}, listed on {place}.", cited=cited, place=PLACE)
            doc.paragraph(Pointer(sentence, _ATTACHMENTS))


def _heading(reply: Reply) -> str:
    name = _("Question {number}", number=reply.reference) if reply.reference[0].isdigit() else reply.reference
    return _("{question}, received on {date}", question=name, date=reply.received) if reply.received else name


def write_attachments(doc: Document, results: Results) -> None:
    if not (application := results.application) or not application.attachments:
        return
    doc.annex(_("Documents attached"), anchor=_ATTACHMENTS)
    doc.paragraph(
        _(
            "The undertaking attaches {count:one document|# documents} as evidence, sealed with this dossier. The "
            "digest of a file identifies its exact content. Attaching a document neither checks what it says nor "
            "changes any figure.",
            count=len(application.attachments),
        ),
        keep_with_next=True,
    )
    columns = [Column(_("No.")), Column(_("Document")), Column(_("Bytes"), "num0"), Column(_("SHA-256 digest"))]
    rows = [
        (format_value(number), [each.title, "\n", each.file], each.size, "\n".join(wrap(each.sha256, _HALF_A_DIGEST)))
        for number, each in enumerate(application.attachments, 1)
    ]
    doc.table(_("Documents attached"), columns, rows)
