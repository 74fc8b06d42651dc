"""The study's scenarios, and the tornado that ranks them with the sensitivities by their effect on the SCR."""

from collections.abc import Iterator

from uspcal.findings import Message
from uspcal.law import Law, Module
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.capital.modules import capital
from uspcal.pipeline.capital.risk_margin import risk_margin_of
from uspcal.pipeline.load import LoadedScenario
from uspcal.results import ParameterChange, Risk, ScenarioResult, SegmentResult, TornadoBar


def module_scrs(segments: dict[str, SegmentResult], law: Law) -> dict[Module, float]:
    if any(segment.volumes is None for segment in segments.values()):
        return {}
    return {module: capital(segments, module, law).scr for module in dict.fromkeys(s.module for s in segments.values())}


def scenario_result(
    scenario: LoadedScenario, base: dict[str, SegmentResult], base_scr: dict[Module, float]
) -> ScenarioResult:
    # Its own record of the law: the dossier lists what the study itself used.
    law = Law(scenario.loaded.study.law_in_force_on)
    segments = segment_results(scenario.loaded, law, simulation=None)
    scr, margin = module_scrs(segments, law), risk_margin_of(scenario.loaded, segments, law)
    moved, remarks = [], []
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
            if parameter.chosen_by == "fallback":
                remarks += [
                    Message("{method} is not applicable, because {reason}.", method=method.title, reason=method.reason)
                    for method in parameter.methods.values()
                    if method.reason
                ]
    return ScenarioResult(
        name=scenario.name,
        because=scenario.because,
        changes=scenario.changes,
        parameters=tuple(moved),
        scr=scr,
        scr_change={module: scr.get(module, 0.0) - base_scr.get(module, 0.0) for module in base_scr | scr}
        if scr and base_scr
        else {},
        remarks=tuple(remarks),
        margin_released=margin.released if margin else 0.0,
    )


def tornado(
    segments: dict[str, SegmentResult], scenarios: tuple[ScenarioResult, ...], base_scr: dict[Module, float], law: Law
) -> tuple[TornadoBar, ...]:
    """The widest bar first. What moves nothing has none."""
    if not base_scr:
        return ()

    def ends(module: Module, scrs: list[float]) -> dict[str, float]:
        return {"low": min(base_scr[module], *scrs), "high": max(base_scr[module], *scrs)}

    bars = [
        TornadoBar(id=name, module=segment.module, segment=key, risk=risk, title=title, **ends(segment.module, scrs))
        for key, segment in segments.items()
        for risk in segment.parameters
        for name, title, scrs in _ranges(segments, key, risk, law)
    ]
    bars += [
        TornadoBar(
            id=f"scenario {scenario.name}",
            module=module,
            segment=None,
            risk=None,
            title=Message("Scenario: {name}", name=scenario.name),
            **ends(module, [base_scr[module] + change]),
        )
        for scenario in scenarios
        for module, change in scenario.scr_change.items()
        if module in base_scr  # a module that only the scenario has is in its table, with no chart to join
    ]
    return tuple(sorted((b for b in bars if b.high - b.low > 1e-9 * b.high), key=lambda b: b.low - b.high))


def _ranges(
    segments: dict[str, SegmentResult], key: str, risk: Risk, law: Law
) -> Iterator[tuple[str, Message, list[float]]]:
    def scrs(*sigmas: float | None) -> list[float]:
        return [_scr_with(segments, key, risk, sigma, law) for sigma in sigmas if sigma is not None]

    parameter = segments[key].parameters[risk]
    if (method := parameter.method) is None:
        return
    if method.uncertainty:
        yield "interval", Message("90% interval"), scrs(*method.uncertainty.sigma)
    for each in method.sensitivities:
        if each.lowest and each.highest:
            yield each.id, each.title, scrs(each.lowest.sigma, each.highest.sigma)
    # Each method's own SCR, since a deviation loses the geographical diversification that a factor keeps.
    yield "method", Message("Choice of method"), [m.scr for m in parameter.methods.values() if m.scr is not None]


def _scr_with(segments: dict[str, SegmentResult], key: str, risk: Risk, sigma: float, law: Law) -> float:
    segment = segments[key]
    parameter = segment.parameters[risk]
    methods = {parameter.used: parameter.methods[parameter.used].model_copy(update={"sigma": sigma})}
    varied = segment.model_copy(update={risk: parameter.model_copy(update={"sigma": sigma, "methods": methods})})
    return capital(segments | {key: varied}, segment.module, law).scr
