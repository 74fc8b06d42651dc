"""What a signer must know, the gravest first."""

from collections import Counter
from dataclasses import dataclass

from uspcal.codes import register
from uspcal.findings import Finding
from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.compliance import open_requirements
from uspcal.reporting.document import Inline, link, muted, strong
from uspcal.reporting.methods import pages_of
from uspcal.reporting.wording import REJECTION, quoted_hypothesis, segment_name
from uspcal.results import MethodResult, Results
from uspcal.results.application import DRAFT, INCOMPLETE, Statement
from uspcal.results.revision import RevisionResult

_MARGINAL = "marginal_pass"


@dataclass(frozen=True)
class SigningPoint:
    text: list[Inline]
    findings: int = 1  # how many it stands for


def signing_points(results: Results) -> list[SigningPoint]:
    explained: set[str] = set()

    def point(segment: str | None, text: list[Inline], findings: int = 1) -> SigningPoint:
        if segment is not None and len(results.segments) > 1:
            text = [strong(_("{segment}:", segment=segment_name(results, segment))), " ", *text]
        return SigningPoint(text, findings)

    def rejections(chosen: bool) -> list[SigningPoint]:
        return [
            point(key, _rejection(method, chosen, explained), sum(f.code == REJECTION for f in method.findings))
            for key, _risk, parameter in results.parameters()
            for name, method in parameter.methods.items()
            if method.rejected and (name == parameter.used) == chosen
        ]

    errors = [finding for finding in results.findings if finding.severity == "error"]
    # A segment's rejections are told from its tests; those of revision risk have no segment.
    warnings = [f for f in results.findings if f.severity == "warning" and (f.code != REJECTION or not f.segment)]
    # Implausible figures that are not accepted stand at the head of the page.
    accepted = [finding for finding in warnings if finding.accepted]
    warnings = [
        finding for finding in warnings if finding.code not in (DRAFT, INCOMPLETE) and not finding.is_implausible
    ]
    others = [finding for finding in warnings if not register()[finding.code].on_the_choice]
    gaps = results.application.gaps if results.application else ()
    return [
        *(point(finding.segment, _error(finding)) for finding in errors),
        *(point(finding.segment, [str(finding.message)]) for finding in accepted),
        *([SigningPoint(_missing(gaps))] if gaps else []),
        *rejections(chosen=True),
        *(point(f.segment, [str(f.message)]) for f in warnings if register()[f.code].on_the_choice),
        *rejections(chosen=False),
        *(point(f.segment, [str(f.message)]) for f in sorted(others, key=lambda f: f.code == _MARGINAL)),
    ]


def state_of_evidence(results: Results) -> list[Inline]:
    """A few sentences that hold for the whole study, however many points the page has room for."""
    chosen: list[MethodResult | RevisionResult] = [p.method for *_place, p in results.parameters() if p.method]
    chosen += (each for each in results.revision.values() if each.status == "ok")
    verdicts = {test.verdict for method in chosen for test in method.tests}
    sentences: list[Inline] = []
    if not results.complete:
        sentences.append(strong(_("A parameter that the study asks for could not be calibrated."), "error"))
    if "rejected" in verdicts:
        text = _(
            "The data reject at least one assumption behind {rejected} of the {count} chosen USPs.",
            rejected=sum(bool(method.rejected) for method in chosen),
            count=len(chosen),
        )
        if len(chosen) == 1:
            text = _("The data reject at least one assumption behind the chosen USP.")
        sentences.append(strong(text, "error"))
    elif "not_rejected" in verdicts:
        sentences.append(_("No assumption of a chosen method is rejected, which does not prove that they hold."))
    if "not_testable" in verdicts:
        sentences.append(_("Not every assumption of the chosen methods could be tested."))
    if disputed := [segment_name(results, f.segment) for f in results.findings if f.code == "methods_disagree"]:
        text = _("Methods disagree in {segments}.", segments=disputed)
        sentences.append(strong(text if len(results.segments) > 1 else _("The result depends on the method chosen.")))
    counts = Counter(finding.severity for finding in results.findings)
    sentences.append(_("Errors: {errors}. Warnings: {warnings}.", errors=counts["error"], warnings=counts["warning"]))
    if results.application and results.application.subjects:
        sentences += open_requirements(results.application)
    return [part for sentence in sentences for part in (sentence, " ")]


def _missing(gaps: tuple[Statement, ...]) -> list[Inline]:
    topics = list(dict.fromkeys(str(gap.title) for gap in gaps))
    return [link(_("The undertaking has yet to state: {topics}.", topics=topics), anchors.GAPS)]


def _error(finding: Finding) -> list[Inline]:
    return [strong(_("Error."), "error"), " ", str(finding.message)]


def _rejection(method: MethodResult, chosen: bool, explained: set[str]) -> list[Inline]:
    lead = (
        _("The data reject assumptions of “{method}”, which is chosen:", method=method.title)
        if chosen
        else _("The data reject assumptions of “{method}”, which is not chosen:", method=method.title)
    )
    if len(method.rejected) == 1:
        lead = (
            _("The data reject an assumption of “{method}”, which is chosen:", method=method.title)
            if chosen
            else _("The data reject an assumption of “{method}”, which is not chosen:", method=method.title)
        )
    text: list[Inline] = [lead, " ", " ".join(map(quoted_hypothesis, method.rejected))]
    if (explain := pages_of(method).symbols) and (symbols := explain(method)) not in explained:
        explained.add(symbols)
        text += [" ", muted(symbols)]
    return text
