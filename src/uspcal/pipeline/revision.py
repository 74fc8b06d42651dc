"""Annex XVII E in the pipeline."""

import numpy as np

from uspcal.data.annuities import Annuities
from uspcal.findings import Message, NotApplicable
from uspcal.law import Law
from uspcal.methods.credibility import Replaced
from uspcal.methods.revision.assumptions import assess_increases, diagnose_increases
from uspcal.methods.revision.estimator import RevisionEstimate, estimate_revision
from uspcal.methods.revision.interval import PROCEDURE, revision_interval
from uspcal.pipeline.calibrating.blend import Blend
from uspcal.pipeline.calibrating.sensitivities import sensitivity
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.methods.case import Interval
from uspcal.pipeline.revision_findings import module_findings
from uspcal.pipeline.revision_probes import estimate_of, revision_probes
from uspcal.reading.sources import Tables
from uspcal.results.methods import FullHistory
from uspcal.results.revision import RevisionResult
from uspcal.statistics.streams import Simulation
from uspcal.study.revision import RevisedAnnuities

_TITLES = {"life": Message("Life revision risk"), "health": Message("Health revision risk")}


def revision_results(loaded: LoadedStudy, law: Law, simulation: Simulation | None) -> dict[str, RevisionResult]:
    """Without a simulation, the figures alone."""
    return {
        module: _result(module, section, loaded.tables, law, simulation)
        for module, section in loaded.study.revision.modules.items()
    }


def _result(
    module: str, section: RevisedAnnuities, tables: Tables, law: Law, simulation: Simulation | None
) -> RevisionResult:
    whole, wrong_unit = tables[section.annuities], tables.in_wrong_unit(section)
    annuities = whole.between(*section.years) if section.years else whole
    years, fit = np.unique(annuities.years).tolist(), wrong_unit or estimate_revision(annuities)
    blend = Blend(Replaced(law.value(f"{module}_revision_shock"), 1.0), law, None)
    law.rely_on("revision_counts")
    law.rely_on("revision_needs_overdispersion")
    result = RevisionResult(
        title=_TITLES[module],
        status="not_applicable" if isinstance(fit, NotApplicable) else "ok",
        years=len(years),
        first_year=min(years, default=None),
        last_year=max(years, default=None),
        standard=blend.replaced.standard,
        because=section.because,
        full_history=_full_history(whole, blend)
        if len(annuities.years) < len(whole.years) and not wrong_unit
        else None,
        files=(section.annuities.file_name,),
    ).model_copy(update=blend.figures(estimate_of(fit), len(years)))
    if simulation and isinstance(fit, RevisionEstimate):
        result = _with_evidence(result, annuities, whole, fit, blend, simulation.within("revision", module))
    return result.model_copy(update={"findings": tuple(module_findings(result, section, annuities))})


def _full_history(whole: Annuities, blend: Blend) -> FullHistory:
    years = np.unique(whole.years).tolist()
    return blend.full_history(estimate_of(estimate_revision(whole)), len(years), years[0], years[-1])


def _with_evidence(
    result: RevisionResult,
    annuities: Annuities,
    whole: Annuities,
    fit: RevisionEstimate,
    blend: Blend,
    simulation: Simulation,
) -> RevisionResult:
    increases, usp = annuities.increases(), blend.replaced.usp(fit.estimate, blend.credibility(result.years))
    low, high = revision_interval(increases, fit)
    evidence = {
        "interval": (low, high),
        "uncertainty": blend.uncertainty(Interval(low=low, high=high, procedure=PROCEDURE, draws=None), result.years),
        "tests": assess_increases(increases, draws=simulation.draws, rng=simulation.stream("tests")),
        "details": fit,
        "diagnostics": diagnose_increases(increases.sizes, fit),
        "sensitivities": tuple(
            sensitivity(probe, blend.unrecorded(), result.years, usp)
            for probe in revision_probes(annuities, whole, fit)
        ),
    }
    return result.model_copy(update=evidence)
