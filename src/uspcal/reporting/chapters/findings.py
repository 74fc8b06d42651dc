"""Every finding of the study."""

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.document import Column, Document
from uspcal.reporting.wording import segment_name, severity_label
from uspcal.results import Results


def write_findings(doc: Document, results: Results) -> None:
    doc.chapter(_("Findings"), anchor=anchors.FINDINGS)
    if not results.findings:
        doc.paragraph(_("The calculation raised no error, warning or note."))
        return
    doc.paragraph(
        _(
            "An error means that a parameter which the study asks for could not be calibrated. A warning calls for "
            "the undertaking's judgement before filing. A note is for information."
        )
    )
    doc.table(
        _("Findings, the most serious first"),
        [Column(_("No.")), Column(_("Severity")), Column(_("Segment")), Column(_("Finding"))],
        (
            (
                format_value(number),
                severity_label(finding),
                segment_name(results, finding.segment),
                str(finding.message),
            )
            for number, finding in enumerate(results.findings, 1)
        ),
    )
