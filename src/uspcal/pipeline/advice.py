"""Whether to apply for each parameter. The rules are stated in docs/guide/board-paper.md."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from uspcal.capital.aggregation import Undertaking
from uspcal.law import Law
from uspcal.methods.years import MINIMUM_YEARS
from uspcal.pipeline.capital.modules import capital
from uspcal.pipeline.capital.undertaking import shocks_of
from uspcal.results import MethodResult, ParameterResult, Results, Risk
from uspcal.results.advice import Advice, Ground, Recommendation, Saving
from uspcal.results.assessment import ReasonCode
from uspcal.results.revision import RevisionResult
from uspcal.study.methods import STANDARD

Result = MethodResult | RevisionResult

_EVEN_ODDS = 0.5
_OBSTACLES: dict[ReasonCode, Ground] = {  # the gravest first
    "not_applicable": "unusable",
    "overall_test_rejects": "rejected",
    "implausible_figure": "implausible",
    "requirement_not_met": "requirement",
    "assumption_rejected": "departure",
    "requirement_in_doubt": "doubt",
    "single_test_rejects": "departure",
    "year_beyond_interval": "fragile",
    "convention_beyond_interval": "fragile",
    "nothing_testable": "untested",
}


def advise(results: Results) -> Advice:
    recommendations = [each for key in results.segments for each in _of_segment(results, key)]
    for module, result in results.revision.items():
        effect = _revision_effect(results, module)
        recommendations.append(_judged(results, module, None, result, effect))
    priced = [each for each in recommendations if each.effect is not None]
    dropped = [each for each in priced if not each.is_recommended]
    return Advice(
        recommendations=tuple(recommendations),
        today=_today(results),
        by_year=tuple(Saving(year.standard, year.usp, _rate(year.law_date)) for year in results.projection),
        recommended_capital=_capital_without(results, dropped) if 0 < len(dropped) < len(priced) else None,
    )


def _today(results: Results) -> Saving | None:
    capitals = [(each.standard, each.usp) for each in results.scr.modules.values()]
    if whole := results.solvency:
        capitals = [(whole.standard.scr, whole.usp.scr)]
    if not capitals:
        return None
    standard, usp = map(sum, zip(*capitals, strict=True))
    return Saving(standard, usp, _rate(results.law.date))


def _capital_without(results: Results, dropped: Sequence[Recommendation]) -> float:
    """Recalculated, since a parameter's share of the change depends on the others and can be far from its effect."""
    law = Law(results.law.date)
    options = {(each.segment, each.risk): STANDARD for each in dropped if each.risk}
    scrs = {module: capital(results.segments, module, law, options).scr for module in results.scr.modules}
    if (whole := results.solvency) is None:
        return sum(scrs.values())
    left_standard = {each.segment for each in dropped if each.risk is None}
    charges = {module: each.given for module, each in whole.revision.items() if module not in left_standard}
    undertaking = Undertaking(whole.given, None, law, whole.operational, charges)
    return undertaking.position(scrs, shocks_of(results.revision)).scr


def _rate(day: date) -> float:
    return Law(day).value("cost_of_capital")


def _revision_effect(results: Results, module: str) -> float | None:
    carried = results.solvency.revision.get(module) if results.solvency else None
    return carried.scr_change if carried else None


def _of_segment(results: Results, key: str) -> Iterator[Recommendation]:
    parameters = {risk: each for risk, each in results.segments[key].parameters.items() if each.methods}
    used = {risk: each.method for risk, each in parameters.items() if each.method}
    before, after = _effects(results, key, used)
    judged = {risk: _judged(results, key, risk, method, after.get(risk)) for risk, method in used.items()}
    for risk, parameter in parameters.items():
        if risk not in judged:
            yield _left_standard(key, risk, parameter)
        elif judged[risk].ground == "no_saving" and before.get(risk, 0) < 0:
            yield replace(judged[risk], ground="diversification")
        elif _completes(judged[risk], list(judged.values())):
            yield replace(judged[risk], ground=_obstacle(used[risk]) or "completes_segment")
        else:
            yield judged[risk]


def _effects(results: Results, key: str, used: dict[Risk, MethodResult]) -> tuple[dict[Risk, float], dict[Risk, float]]:
    """Each parameter's share of the change in capital, before and after the loss of geographical diversification."""
    if (module := results.scr.modules.get(results.segments[key].module)) is None:
        return {}, {}
    own = (part for part in module.contributions if part.segment == key)
    parts = {part.cause: part.change if part.scr_change is None else part.scr_change for part in own}
    before = {risk: parts.get(risk, 0.0) for risk in used}
    # One standard deviation is enough to lose it all, so those that might be applied for must pay for it.
    causes = [risk for risk, method in used.items() if method.parameter != "reinsurance_factor"]
    savers = {risk: -before[risk] for risk in causes if before[risk] < 0 and _obstacle(used[risk]) != "rejected"}
    weights = savers or dict.fromkeys(causes, 1.0)
    lost = {risk: parts.get("diversification", 0.0) * each / sum(weights.values()) for risk, each in weights.items()}
    return before, {risk: effect + lost.get(risk, 0.0) for risk, effect in before.items()}


def _completes(one: Recommendation, segment: Sequence[Recommendation]) -> bool:
    """Keeping the favourable half of a segment is hard to justify, so a segment that saves stays whole."""
    return (
        one.ground in ("no_saving", "uncertain")
        and any(each.is_recommended for each in segment)
        and sum(each.effect or 0.0 for each in segment) < 0
    )


def _left_standard(key: str, risk: Risk, parameter: ParameterResult) -> Recommendation:
    methods = [each for name, each in parameter.methods.items() if parameter.asked in (None, "standard", name)]
    if any(method.status == "ok" for method in methods):
        return Recommendation(segment=key, risk=risk, ground="not_sought")
    return _not_calibrated(key, risk, methods)


def _not_calibrated(key: str, risk: Risk | None, methods: Sequence[Result]) -> Recommendation:
    year = min((method.eligible_in for method in methods if method.eligible_in), default=None)
    is_short = year is not None or any(0 < method.years < MINIMUM_YEARS for method in methods)
    return Recommendation(segment=key, risk=risk, ground="short_history" if is_short else "unusable", eligible_in=year)


def _judged(results: Results, key: str, risk: Risk | None, method: Result, effect: float | None) -> Recommendation:
    if method.usp is None:
        return _not_calibrated(key, risk, [method])
    margin = method.standard - method.usp
    overshoot = method.uncertainty.usp[1] - method.standard if method.uncertainty else None
    obstacle = _obstacle(method)
    ground: Ground
    if obstacle == "rejected":
        ground = obstacle
    elif margin <= 0 or (effect is not None and effect >= 0):
        ground = "no_saving"
    elif (overshoot or 0) > margin or _chance_of_reversal(results, key, risk) >= _EVEN_ODDS:
        ground = "uncertain"
    elif obstacle or effect is None:
        ground = obstacle or "not_measured"
    else:
        ground = "saves" if overshoot is not None and overshoot < 0 else "saves_for_now"
    return Recommendation(
        segment=key, risk=risk, ground=ground, is_calibrated=True, above_standard=margin < 0, effect=effect
    )


def _obstacle(method: Result) -> Ground | None:
    if method.assessment is None:
        return "rejected" if method.rejected else "not_assessed"
    found = {reason.code for reason in method.assessment.reasons}
    return next((ground for code, ground in _OBSTACLES.items() if code in found), None)


def _chance_of_reversal(results: Results, key: str, risk: Risk | None) -> float:
    projected = (each for year in results.projection for each in year.parameters)
    chances = (each.chance_above_standard or 0.0 for each in projected if (each.segment, each.risk) == (key, risk))
    return max(chances, default=0.0)
