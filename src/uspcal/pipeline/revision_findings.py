"""What is said of a revision result and of its annuities."""

from collections.abc import Iterator, Mapping

from uspcal.findings import Finding, Message, about
from uspcal.pipeline.calibrating.findings import rejection_findings, window_findings
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.plausibility.acceptance import unused_reasons, with_reasons
from uspcal.pipeline.plausibility.figures import shock_warnings
from uspcal.results.revision import RevisionResult


def revision_findings(results: dict[str, RevisionResult]) -> Iterator[Finding]:
    for result in results.values():
        yield from (about(result.title, finding) for finding in result.findings)


def module_findings(result: RevisionResult, request: Request, accept: Mapping[str, str]) -> Iterator[Finding]:
    implausible = tuple(with_reasons(shock_warnings(result.usp, result.standard), accept))
    yield from implausible
    refusals = []
    if result.reason:
        message = Message(
            "The standard shock of {standard:pct0} stays, as the method is not applicable, because {reason}.",
            reason=result.reason,
            standard=result.standard,
        )
        refusals.append(Finding("error", "revision_not_applicable", message))
    yield from unused_reasons(accept, (*implausible, *refusals))
    yield from refusals
    yield from rejection_findings(result.tests, "revision_assumption_rejected")
    if result.years:
        yield from window_findings(request.years, result)
    yield from request.case.data_findings()
