"""What a method's section opens with: its assessment, the reasons for it and what could cure them."""

from uspcal.language import _
from uspcal.reporting.document import Document, Inline, Text, Tone, strong
from uspcal.reporting.wording import quoted_hypothesis
from uspcal.results import MethodResult
from uspcal.results.assessment import SUPPORT_WORDS, MethodAssessment, Support
from uspcal.results.revision import RevisionResult

_TONES: dict[Support, Tone] = {"supported": "neutral", "with_reservations": "warning", "not_supported": "error"}
_TOLD_ELSEWHERE = ("assumption_rejected", "revision_assumption_rejected", "years_left_out")


def support_of(method: MethodResult | RevisionResult) -> Text:
    """For a table. The first release's results hold no assessment."""
    if method.status != "ok":
        return _("not applicable")
    if method.assessment is None:
        return _("Not assessed")
    status = method.assessment.status
    return str(SUPPORT_WORDS[status]) if status == "supported" else strong(str(SUPPORT_WORDS[status]), _TONES[status])


def write_conclusion(doc: Document, method: MethodResult | RevisionResult, figure: str) -> None:
    """`figure` is the sentence that gives what is concluded on."""
    if (assessment := method.assessment) is None:
        doc.paragraph(figure)
        _rejections(doc, method)
        return
    title, verdict = {
        "supported": (
            _("Conclusion: the parameter is supported"),
            _("This means that the tests and checks found nothing against it, which does not prove it right."),
        ),
        "with_reservations": (
            _("Conclusion: the parameter is supported with reservations"),
            _("The {count:reservation is|reservations are} as follows.", count=len(assessment.reasons)),
        ),
        "not_supported": (
            _("Conclusion: the parameter is not supported"),
            _(
                "The evidence does not support this figure, for the following {count:reason|reasons}.",
                count=len(assessment.reasons),
            ),
        ),
    }[assessment.status]
    reasons = [f"{reason.text} {reason.detail or ''}".strip() for reason in assessment.reasons]
    with doc.together():
        doc.callout(title, f"{figure} {verdict}", _TONES[assessment.status])
        doc.bullets(reasons[:1])
    doc.bullets(reasons[1:])
    if assessment.reasons:
        doc.paragraph(_cures(assessment))


def conclusion_in_brief(method: MethodResult) -> list[str]:
    """The status and its gravest reason, unless that is the overall test, which is told with the tests."""
    if (assessment := method.assessment) is None:
        return []
    verdict = {
        "supported": _("This figure is supported, in that nothing was found against it."),
        "with_reservations": _("This figure is supported with reservations."),
        "not_supported": _("This figure is not supported."),
    }[assessment.status]
    return [verdict, *(str(reason.text) for reason in assessment.reasons[:1] if reason.code != "overall_test_rejects")]


def _cures(assessment: MethodAssessment) -> list[Inline]:
    cures = dict.fromkeys(str(reason.cure) for reason in assessment.reasons)
    return [strong(_("Possible remedies.")), " ", " ".join(cures)]


def _rejections(doc: Document, method: MethodResult | RevisionResult) -> None:
    if method.rejected:
        lines = [
            _("Rejected (adjusted p-value {p:p}): {hypothesis}", hypothesis=quoted_hypothesis(t), p=t.adjusted_p_value)
            for t in method.rejected
        ]
        doc.callout(_("The data do not support all of this method's assumptions"), "\n".join(lines), "error")


def write_other_findings(doc: Document, method: MethodResult | RevisionResult) -> None:
    """Those for the supervisor that the conclusion has not already given as a reason."""
    told = " ".join(str(reason.detail) for reason in method.assessment.reasons) if method.assessment else ""
    left = [
        finding
        for finding in method.findings
        if finding.code not in _TOLD_ELSEWHERE and finding.audience != "preparer" and str(finding.message) not in told
    ]
    if warnings := [str(finding.message) for finding in left if finding.severity != "note"]:
        doc.callout(_("{count:Warning|Warnings}", count=len(warnings)), "\n\n".join(warnings), "warning")
    if notes := [str(finding.message) for finding in left if finding.severity == "note"]:
        doc.paragraph(" ".join(notes))
