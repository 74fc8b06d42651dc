"""What a method's section opens with: its assessment, the reasons for it and what could cure them."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from uspcal.language import _
from uspcal.reporting.document import Document, Text, Tone, strong
from uspcal.reporting.wording import quoted_hypothesis
from uspcal.results import MethodResult
from uspcal.results.assessment import SUPPORT_WORDS, MethodAssessment, Reason, Support
from uspcal.results.revision import RevisionResult

_TONES: dict[Support, Tone] = {"supported": "neutral", "with_reservations": "warning", "not_supported": "error"}
_ONE_TEST = ("assumption_rejected", "single_test_rejects")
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
    decisive = list(_points(method, [each for each in assessment.reasons if each.leads_to == "not_supported"]))
    reservations = list(_points(method, [each for each in assessment.reasons if each.leads_to != "not_supported"]))
    title, verdict = {
        "supported": (_("Conclusion: the parameter is supported"), _nothing_found(assessment)),
        "with_reservations": (
            _("Conclusion: the parameter is supported with reservations"),
            _("The {count:reservation is|reservations are} as follows.", count=len(reservations)),
        ),
        "not_supported": (
            _("Conclusion: the parameter is not supported"),
            _(
                "The evidence does not support this figure, for the following {count:reason|reasons}.",
                count=len(decisive),
            ),
        ),
    }[assessment.status]
    first = decisive or reservations
    with doc.together():
        doc.callout(title, f"{figure} {verdict}", _TONES[assessment.status])
        doc.bullets(first[:1])
    doc.bullets(first[1:])
    if decisive and reservations:
        lead = _(
            "There {count:is also a reservation|are also # reservations}, which would not alone decide the conclusion.",
            count=len(reservations),
        )
        doc.paragraph(lead, keep_with_next=True)
        doc.bullets(reservations)


def _nothing_found(assessment: MethodAssessment) -> str:
    verdict = _("The tests and checks found nothing against this figure, which does not prove it right.")
    if not assessment.inconclusive:
        return verdict
    if assessment.inconclusive == assessment.tested:
        weak = _("No test has enough power to count as evidence, so the figure must rest on knowledge of the business.")
    else:
        weak = _(
            "Of the {tested} tests, {count:one has|# have} too little power to count as evidence.",
            tested=assessment.tested,
            count=assessment.inconclusive,
        )
    return f"{verdict} {weak}"


def _points(method: MethodResult | RevisionResult, reasons: Sequence[Reason]) -> Iterator[str]:
    """Each point ends with its cure. The tests that share one make a single point."""

    def point(reason: Reason) -> tuple[str, str]:
        return str(reason.cure), "" if reason.code in ("overall_test_rejects", *_ONE_TEST) else str(reason.text)

    for (cure, _text), alike in groupby(reasons, key=point):
        sentences: list[str] = []
        for code, same in groupby(alike, key=lambda reason: reason.code):
            if code in _ONE_TEST:
                sentences.append(_rejected_assumptions(method, after_adjustment=code == "assumption_rejected"))
            else:
                sentences += (str(part) for reason in same for part in (reason.text, reason.detail) if part)
        yield " ".join([*sentences, cure])


def _rejected_assumptions(method: MethodResult | RevisionResult, *, after_adjustment: bool) -> str:
    if after_adjustment:
        return _(
            "Even after allowing for the number of tests, the data reject {tests:the assumption #|the assumptions #}.",
            tests=[
                _("{hypothesis} (adjusted p-value {p:p})", hypothesis=quoted_hypothesis(test), p=test.adjusted_p_value)
                for test in method.rejected
            ],
        )
    return _(
        "Before allowing for the number of tests, but not after, the data reject "
        "{tests:the assumption #|the assumptions #}.",
        tests=[
            _("{hypothesis} (p-value {p:p})", hypothesis=quoted_hypothesis(test), p=test.p_value)
            for test in method.tests
            if test.rejects_alone and test.verdict != "rejected"
        ],
    )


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
