"""From a loaded study to its results."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from threadpoolctl import threadpool_limits

from uspcal.findings import Finding, gravest_first
from uspcal.law import Law
from uspcal.pipeline.application.assessment import with_assessments
from uspcal.pipeline.application.characters import character_findings
from uspcal.pipeline.application.comments import with_comments
from uspcal.pipeline.application.compliance import with_compliance
from uspcal.pipeline.application.guesses import guess_findings
from uspcal.pipeline.application.statements import MISSING, draft_findings
from uspcal.pipeline.calibrating.choice import choice_findings
from uspcal.pipeline.calibrating.comparison import selection_findings
from uspcal.pipeline.calibrating.revision import revision_findings, revision_results
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.capital.covers import cover_findings
from uspcal.pipeline.capital.intervals import scr_intervals
from uspcal.pipeline.capital.law_comparison import law_comparison
from uspcal.pipeline.capital.minimum import input_findings, mcr_of
from uspcal.pipeline.capital.modules import (
    module_scrs,
    no_scr_findings,
    solvency,
    volume_findings,
    with_capital_effects,
)
from uspcal.pipeline.capital.risk_margin import margin_findings, risk_margin_of
from uspcal.pipeline.capital.tornado import tornado
from uspcal.pipeline.capital.undertaking import shocks_of, solvency_of, undertaking_of, with_scr_changes
from uspcal.pipeline.cross_checks.segment import with_cross_checks
from uspcal.pipeline.cross_checks.summary import cross_check_findings
from uspcal.pipeline.load import LoadedStudy
from uspcal.pipeline.plan.figures import plan_findings
from uspcal.pipeline.plan.projection import project
from uspcal.pipeline.plausibility.acceptance import UNEXPLAINED_DRAFT, unused_reasons, volumes_once
from uspcal.pipeline.plausibility.samples import SAMPLE_DATA, sample_findings
from uspcal.pipeline.preparing.filings import filing_warnings
from uspcal.pipeline.preparing.prepared import prepared_data
from uspcal.pipeline.preparing.steps import steps_for
from uspcal.pipeline.quality.checks import check_quality, quality_findings
from uspcal.pipeline.scenarios import scenario_result, with_scenario_evidence
from uspcal.pipeline.update import yearly_update
from uspcal.progress import step
from uspcal.results import LawRecord, PreparedData, Results, Scr, SegmentResult, StudyFacts
from uspcal.statistics.streams import Simulation
from uspcal.version import __version__


def step_count(loaded: LoadedStudy) -> int:
    methods = sum(map(len, loaded.requests.values()))
    cross_checks = sum(len(each.methods) for each in loaded.cross_checks.values())
    return methods + bool(loaded.study.revision.modules) + cross_checks + 1


def compute_results(loaded: LoadedStudy) -> Results:
    # A sum split over threads is added in another order, and the figures must not depend on the machine's cores.
    with threadpool_limits(1, "blas"):
        return _results(loaded)


def _results(loaded: LoadedStudy) -> Results:
    study = loaded.study
    law = Law(study.law_in_force_on)
    simulation = Simulation(study.simulations, study.seed)
    _cite_group_rules(loaded, law)
    calibrated = segment_results(loaded, law, simulation)
    if study.revision.modules:
        step("revision")
    revision = revision_results(loaded, law, simulation)
    segments = {key: _with_data(key, segment, loaded) for key, segment in calibrated.items()}
    for key, plan in loaded.cross_checks.items():
        segments[key] = with_cross_checks(key, segments[key], plan, simulation.within(key, "cross_checks"))
    step("capital")
    findings = [finding for finding in loaded.findings if finding.code != MISSING]
    findings += _segment_findings(segments, loaded)
    findings += revision_findings(revision)
    if no_scr := no_scr_findings(study):
        findings += no_scr
        scr = Scr()
    else:
        segments, scr = with_capital_effects(segments, law), solvency(segments, law)
    findings += selection_findings(segments)
    shocks = shocks_of(revision)
    margin = risk_margin_of(loaded, segments, law)
    findings += margin_findings(margin, segments, study.other_modules)
    whole, whole_findings = solvency_of(study, scr, shocks, law, margin)
    findings += whole_findings
    findings += input_findings(study, segments, whole)
    projection = project(loaded, segments, revision)
    findings += projection.findings
    application = loaded.application
    findings += draft_findings(application) if application else ()
    if application and not application.draft and any(finding.is_unexplained for finding in findings):
        application = application.model_copy(update={"draft": True})
        findings.append(UNEXPLAINED_DRAFT)
    if application and study.unconfirmed:
        application = application.model_copy(update={"draft": True})
    listed = study_findings(findings, loaded)
    undertaking = undertaking_of(study, law) if whole else None
    base_scr = module_scrs(segments, law)
    scenarios = tuple(scenario_result(scenario, loaded, segments, base_scr) for scenario in loaded.scenarios)
    results = Results(
        study=_facts(loaded, listed),
        findings=listed,
        scr=with_scr_changes(scr, undertaking, shocks) if undertaking else scr,
        solvency=whole,
        risk_margin=margin,
        mcr=mcr_of(study, whole, law),
        scr_intervals=scr_intervals(segments, revision, undertaking, margin, law) if scr.modules else None,
        law_comparison=law_comparison(loaded, segments, shocks, law) if scr.modules else None,
        projection=projection.years,
        plan=projection.basis,
        segments=segments,
        revision=revision,
        scenarios=scenarios,
        tornado=tornado(segments, scenarios, base_scr, law),
        inputs=loaded.inputs,
        filing_warnings=filing_warnings(loaded.tables, loaded.study),
        law=LawRecord(date=law.date, versions=law.versions, values=law.used),
    )
    results = with_scenario_evidence(with_assessments(results), loaded, _results)
    application = application and with_compliance(application, results)
    results = results.model_copy(update={"update": yearly_update(loaded, results), "application": application})
    return with_comments(results, loaded.comments)


def _cite_group_rules(loaded: LoadedStudy, law: Law) -> None:
    for rule in ("group_parameters", "group_application", "group_data") if loaded.study.is_group else ():
        law.rely_on(rule)
    for key, raw in loaded.raw.items():
        if any(finding.code == "years_not_shared" for finding in raw.findings):
            law.rely_on("group_shared_years", key)
    for keys, entity in loaded.study.entities.items():
        if entity.exchange_rate:
            law.rely_on("group_exchange_rate", str(keys[1]))


def study_findings(found: Sequence[Finding], loaded: LoadedStudy) -> tuple[Finding, ...]:
    """Those found and those on the study as a whole."""
    findings = [*sample_findings(loaded), *volumes_once(found), *character_findings(loaded)]
    findings += guess_findings(loaded.study)
    findings += plan_findings(loaded.study)
    for key, segment in loaded.study.segments.items():
        own = (finding for finding in found if finding.segment == key)
        findings += (replace(finding, segment=key) for finding in unused_reasons(segment.accept, own))
    return gravest_first(findings)


def _with_data(key: str, segment: SegmentResult, loaded: LoadedStudy) -> SegmentResult:
    return segment.model_copy(
        update={"preparation": _prepared_data(key, loaded), "quality": check_quality(key, loaded)}
    )


def _prepared_data(key: str, loaded: LoadedStudy) -> PreparedData | None:
    if (section := loaded.study.segments[key].preparation) is None:
        return None
    steps = steps_for(section, "triangle", loaded.tables, loaded.study.reference_date.year)
    return prepared_data(section, loaded.raw[key], tuple(steps))


def _segment_findings(segments: dict[str, SegmentResult], loaded: LoadedStudy) -> Iterator[Finding]:
    for key, segment in segments.items():
        found = [finding for risk, p in segment.parameters.items() for finding in choice_findings(risk, p)]
        found += quality_findings(segment.quality)
        found += cover_findings(segment)
        found += cross_check_findings(segment, loaded.cross_checks[key].section) if key in loaded.cross_checks else ()
        if (volume := loaded.study.segments[key].volume) and segment.volumes:
            found += volume_findings(volume, segment.volumes)
        yield from (replace(finding, segment=key) for finding in found)


def _facts(loaded: LoadedStudy, findings: Iterable[Finding]) -> StudyFacts:
    study = loaded.study
    return StudyFacts(
        undertaking=study.undertaking.name,
        lei=study.undertaking.lei,
        supervisor=study.undertaking.supervisor,
        reference_date=study.reference_date,
        currency=study.currency,
        unit=study.unit,
        language=study.language,
        seed=study.seed,
        simulations=study.simulations,
        made_up=study.data.made_up or any(finding.code == SAMPLE_DATA for finding in findings),
        credit=study.data.credit,
        file=loaded.path.name,
        version=__version__,
        is_group=study.is_group,
    )
