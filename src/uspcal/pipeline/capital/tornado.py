"""The sensitivities and the scenarios, ranked by their effect on the SCR."""

from collections.abc import Iterator

from uspcal.findings import Message
from uspcal.law import Law, Module
from uspcal.pipeline.capital.modules import capital
from uspcal.results import Risk, ScenarioResult, SegmentResult, TornadoBar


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
