"""The findings that are for the supervisor, the most serious first."""

from enum import IntEnum, auto

from uspcal.codes import register
from uspcal.findings import Finding, about
from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.comments import write_finding_comments
from uspcal.reporting.chapters.sought import lack_of_support
from uspcal.reporting.document import Column, Document, strong
from uspcal.reporting.wording import segment_name, severity_label
from uspcal.results import Results


class Gravity(IntEnum):
    ERROR = auto()
    UNEXPLAINED = auto()  # an implausible figure
    REJECTION = auto()  # of a method that is applied for
    MARGINAL_PASS = auto()  # of such a method, which the overall test may still reject
    ACCEPTED = auto()  # an implausible figure with the undertaking's reason
    CHOICE = auto()  # of what to apply for
    WARNING = auto()
    NOT_CHOSEN = auto()  # a warning on a method that is not applied for
    NOTE = auto()


def ranked_findings(results: Results) -> list[tuple[Gravity, Finding]]:
    not_chosen = {
        (key, str(about(method.title, finding).message))
        for key, _risk, parameter in results.parameters()
        for name, method in parameter.methods.items()
        if name != parameter.used
        for finding in method.findings
    }
    ranked = (
        (_gravity(finding, (finding.segment, str(finding.message)) not in not_chosen), finding)
        for finding in results.findings
        if finding.audience == "supervisor"
    )
    return sorted(ranked, key=lambda each: each[0])


def _gravity(finding: Finding, is_applied_for: bool) -> Gravity:
    if finding.severity != "warning":
        return Gravity.ERROR if finding.severity == "error" else Gravity.NOTE
    if finding.is_implausible:
        return Gravity.UNEXPLAINED if finding.is_unexplained else Gravity.ACCEPTED
    if not is_applied_for:
        return Gravity.NOT_CHOSEN
    if finding.code.endswith("assumption_rejected"):
        return Gravity.REJECTION
    if finding.code == "marginal_pass":
        return Gravity.MARGINAL_PASS
    return Gravity.CHOICE if register()[finding.code].on_the_choice else Gravity.WARNING


def write_findings(doc: Document, results: Results) -> None:
    doc.chapter(_("Findings"), anchor=anchors.FINDINGS)
    # The overall test can decide a conclusion without raising a finding.
    if unsupported := lack_of_support(results):
        doc.paragraph(strong(unsupported))
    if not (ranked := ranked_findings(results)):
        doc.paragraph(
            _("The reasons are given in the section on each parameter. The calculation raised no other finding.")
            if unsupported
            else _("The calculation raised no finding on the data, the methods or the capital.")
        )
        return
    doc.paragraph(
        _(
            "These findings bear on the data, the methods or the capital. An error means that a parameter applied for "
            "could not be calibrated, a warning calls for judgement, and a note is for information. Warnings on a "
            "method that is not applied for follow the others. The reasons for each conclusion are given in the "
            "section on its parameter."
        ),
        keep_with_next=True,
    )
    doc.table(
        _("Findings, the most serious first"),
        [Column(_("No.")), Column(_("Severity")), Column(_("Segment")), Column(_("Finding"))],
        (
            (
                format_value(number),
                severity_label(finding),
                segment_name(finding.segment),
                str(finding.message),
            )
            for number, (_rank, finding) in enumerate(ranked, 1)
        ),
    )
    write_finding_comments(doc, results, [finding for _rank, finding in ranked])
