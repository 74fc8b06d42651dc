"""What a scenario does to the parameters and the capital and, if it asks, to the tests and the assessments."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from uspcal.capital.aggregation import Shocks
from uspcal.findings import Message, about
from uspcal.law import SEGMENTS, Law, Module
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.capital.modules import module_scrs, no_scr_findings
from uspcal.pipeline.capital.risk_margin import risk_margin_of
from uspcal.pipeline.capital.undertaking import shocks_of, undertaking_of
from uspcal.pipeline.load import LoadedScenario, LoadedStudy
from uspcal.progress import within_step
from uspcal.results import MethodResult, ParameterChange, Position, Results, ScenarioResult, SegmentResult
from uspcal.results.second_round import Retest
from uspcal.study.risks import Revision
from uspcal.study.schema import Study

Run = Callable[[LoadedStudy], Results]

_BEARING_ON_EVIDENCE = {"law_date", "unit", "language", "seed", "simulations", "data"}
_ON_THE_MARGIN = ("left_out_of_risk_margin", "no_risk_margin")


def scenario_result(
    scenario: LoadedScenario, loaded: LoadedStudy, base: dict[str, SegmentResult], base_scr: dict[Module, float]
) -> ScenarioResult:
    # Its own record of the law: the dossier lists what the study itself used.
    law = Law(scenario.loaded.study.law_in_force_on)
    segments = segment_results(scenario.loaded, law, simulation=None)
    scr, margin = module_scrs(segments, law), risk_margin_of(scenario.loaded, segments, law)
    moved, known = [], list(_cautions(loaded, base))
    for key, segment in segments.items():
        for risk, parameter in segment.parameters.items():
            before = base[key].parameters[risk] if key in base else None
            if before is None or (before.used, before.sigma) != (parameter.used, parameter.sigma):
                base_sigma = before.sigma if before else None
                moved.append(
                    ParameterChange(
                        segment=key, risk=risk, used=parameter.used, sigma=parameter.sigma, base_sigma=base_sigma
                    )
                )
    return ScenarioResult(
        name=scenario.name,
        because=scenario.because,
        changes=scenario.changes,
        parameters=tuple(moved),
        scr=scr,
        scr_change={module: scr.get(module, 0.0) - base_scr.get(module, 0.0) for module in base_scr | scr}
        if scr and base_scr
        else {},
        remarks=tuple(each for each in _cautions(scenario.loaded, segments) if each not in known),
        margin_released=margin.released if margin else 0.0,
    )


def _cautions(loaded: LoadedStudy, segments: dict[str, SegmentResult]) -> Iterator[Message]:
    """What could not be calculated, and the implausible figures that would keep a dossier a draft."""
    found = [each for each in loaded.findings if each.is_unexplained or each.code in _ON_THE_MARGIN]
    for key, segment in segments.items():
        for parameter in segment.parameters.values():
            if used := parameter.method:
                found += (
                    replace(about(used.title, each), segment=key) for each in used.findings if each.is_unexplained
                )
            elif parameter.chosen_by == "fallback":
                yield from (
                    Message(
                        "For {segment:lower}, {method:the} is not applicable, because {reason}.",
                        segment=segment.name,
                        method=method.title,
                        reason=method.reason,
                    )
                    for method in parameter.methods.values()
                    if method.reason
                )
    for each in (*found, *no_scr_findings(loaded.study)):
        if each.segment:
            yield Message("{subject}: {text}", subject=SEGMENTS[each.segment].name, text=each.message)
        else:
            yield each.message


def with_scenario_evidence(results: Results, loaded: LoadedStudy, run: Run) -> Results:
    shocks = shocks_of(results.revision)  # no scenario changes them
    scenarios = (
        result.model_copy(
            update={
                "position": _position(scenario.loaded, result, shocks) if results.solvency else None,
                "retests": tuple(_retests(scenario, loaded, results, run)) if scenario.tests else None,
            }
        )
        for scenario, result in zip(loaded.scenarios, results.scenarios, strict=True)
    )
    return results.model_copy(update={"scenarios": tuple(scenarios)})


def _position(changed: LoadedStudy, result: ScenarioResult, shocks: Shocks) -> Position | None:
    undertaking = undertaking_of(changed.study, Law(changed.study.law_in_force_on))
    position = undertaking.position(result.scr, shocks, result.margin_released) if undertaking and result.scr else None
    return position if position and position.scr > 0 else None


def _retests(scenario: LoadedScenario, loaded: LoadedStudy, base: Results, run: Run) -> Iterator[Retest]:
    """The methods that the scenario changes. They draw what the study drew, so no difference is due to chance."""
    if not (changed := _changed_segments(scenario.loaded.study, loaded.study)):
        return
    with within_step():
        results = run(part_for_evidence(scenario.loaded, changed))
    for key, risk, parameter in results.parameters():
        before = base.segments[key].parameters[risk] if key in base.segments else None
        for name, method in parameter.methods.items():
            same = before is not None and name in before.methods and _outcome(before.methods[name]) == _outcome(method)
            newly_used = name == parameter.used and (before is None or before.used != name)
            if method.assessment and (newly_used or not same):
                yield Retest(
                    segment=key,
                    risk=risk,
                    method=name,
                    title=method.title,
                    usp=method.usp,
                    tests=method.tests,
                    overall_p_value=method.overall_p_value,
                    assessment=method.assessment,
                )


def _outcome(method: MethodResult) -> tuple[object, ...]:
    return method.estimate, [test.p_value for test in method.tests], method.assessment


def _changed_segments(changed: Study, base: Study) -> list[str]:
    same_law = changed.law_in_force_on == base.law_in_force_on
    return [key for key, segment in changed.segments.items() if not same_law or segment != base.segments.get(key)]


def part_for_evidence(loaded: LoadedStudy, segments: Iterable[str], *, revision: bool = False) -> LoadedStudy:
    """No test or assessment rests on what this leaves out: other segments, the capital and the cross-checks."""
    study = loaded.study
    kept = {key: value for key, value in study if key in _BEARING_ON_EVIDENCE or Study.model_fields[key].is_required()}
    kept["segments"] = {key: study.segments[key] for key in segments}
    kept["revision"] = study.revision if revision else Revision()
    part = Study.model_construct(**kept)
    return replace(
        loaded,
        study=part,
        tables=loaded.tables.used_in(part),
        raw={key: raw for key, raw in loaded.raw.items() if key in part.segments},
        requests={(key, risk): each for (key, risk), each in loaded.requests.items() if key in part.segments},
        cross_checks={},
    )
