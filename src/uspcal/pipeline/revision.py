"""The revision shock of each module."""

from collections.abc import Mapping
from dataclasses import replace

from uspcal.findings import NotApplicable
from uspcal.law import Law
from uspcal.methods.credibility import Replaced
from uspcal.methods.revision.record import TITLES
from uspcal.pipeline.calibrating.blend import Blend
from uspcal.pipeline.calibrating.calibrate import evidence_fields, figure_fields
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.revision_findings import module_findings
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
        examination = request.case.examine(simulation.within(request.name, module))
        result = result.model_copy(update=evidence_fields(request, blend, estimate, examination))
    return result.model_copy(update={"findings": tuple(module_findings(result, request, accept))})
