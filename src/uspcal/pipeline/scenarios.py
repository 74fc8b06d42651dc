"""What a scenario does to the solvency ratio and, if it asks, to the tests and the assessments."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from uspcal.capital.aggregation import Shocks
from uspcal.law import Law
from uspcal.pipeline.capital.undertaking import shocks_of, undertaking_of
from uspcal.pipeline.load import LoadedScenario, LoadedStudy
from uspcal.progress import within_step
from uspcal.results import MethodResult, Position, Results, ScenarioResult
from uspcal.results.second_round import Retest
from uspcal.study.risks import Revision

Run = Callable[[LoadedStudy], Results]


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
    if not (changed := _changed_part(scenario.loaded, loaded)).study.segments:
        return
    with within_step():
        results = run(changed)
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


def _changed_part(changed: LoadedStudy, base: LoadedStudy) -> LoadedStudy:
    """No assessment rests on another segment, on the capital or on the cross-checks."""
    same_law = changed.study.law_in_force_on == base.study.law_in_force_on
    segments = {
        key: segment
        for key, segment in changed.study.segments.items()
        if not same_law or segment != base.study.segments.get(key)
    }
    alone = {
        "segments": segments,
        "revision": Revision(),
        "other_modules": None,
        "own_funds": None,
        "mcr": None,
        "risk_margin": None,
    }
    return replace(changed, study=changed.study.model_copy(update=alone), cross_checks={})
