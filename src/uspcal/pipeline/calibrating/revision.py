"""The revision shock of each module, and what is said of it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from uspcal.findings import Finding, Message, NotApplicable, about
from uspcal.law import Law
from uspcal.methods.credibility import Replaced
from uspcal.methods.revision.record import TITLES
from uspcal.pipeline.calibrating.blend import Blend
from uspcal.pipeline.calibrating.calibrate import evidence_fields, figure_fields
from uspcal.pipeline.calibrating.findings import rejection_findings, window_findings
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.plausibility.acceptance import unused_reasons, with_reasons
from uspcal.pipeline.plausibility.figures import shock_warnings
from uspcal.results.revision import RevisionResult
from uspcal.statistics.streams import Simulation


def revision_results(loaded: LoadedStudy, law: Law, simulation: Simulation | None) -> dict[str, RevisionResult]:
    """Without a simulation, the figures alone."""
    return {
        module: calibrate_revision(
            module,
            loaded.revision_request(module),
            law,
            simulation,
            section.accept,
            loaded.tables.in_wrong_unit(section),
        )
        for module, section in loaded.study.revision.modules.items()
    }


def calibrate_revision(
    module: str,
    request: Request,
    law: Law,
    simulation: Simulation | None,
    accept: Mapping[str, str],
    refusal: NotApplicable | None = None,
) -> RevisionResult:
    """A `refusal` says why the annuities may not be used at all."""
    if refusal:  # then the full history has no figure either
        request = replace(request, whole=request.case)
    estimate = refusal or request.case.estimate()
    blend = Blend(Replaced(law.value(f"{module}_revision_shock"), 1.0), law, None)
    law.rely_on("revision_counts")
    law.rely_on("revision_needs_overdispersion")
    result = RevisionResult(title=TITLES[module], **figure_fields(request, blend, estimate))
    if simulation and not isinstance(estimate, NotApplicable):
        examination = request.case.examined(simulation.within(request.name, module))
        result = result.model_copy(update=evidence_fields(request, blend, estimate, examination))
    return result.model_copy(update={"findings": tuple(_module_findings(result, request, accept))})


def revision_findings(results: dict[str, RevisionResult]) -> Iterator[Finding]:
    for result in results.values():
        yield from (about(result.title, finding) for finding in result.findings)


def _module_findings(result: RevisionResult, request: Request, accept: Mapping[str, str]) -> Iterator[Finding]:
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
