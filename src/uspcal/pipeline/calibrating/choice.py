"""Which method's figure enters the SCR (Article 220), and what must be said about that choice."""

from collections.abc import Collection, Iterator

from uspcal.findings import Finding, Message, about
from uspcal.pipeline.calibrating.comparison import compare, comparison_findings
from uspcal.pipeline.calibrating.findings import marginal_findings
from uspcal.results import ChosenBy, MethodResult, ParameterResult, Risk
from uspcal.study.methods import STANDARD, Choice

RISK_NAMES: dict[Risk, Message] = {"premium": Message("premium risk"), "reserve": Message("reserve risk")}

# Two estimates of one parameter that differ by more than this ratio tell different stories.
_DISAGREEMENT = 1.5


def choose(risk: Risk, choice: Choice, methods: dict[str, MethodResult], standard_sigma: float) -> ParameterResult:
    sigmas = {name: method.sigma for name, method in methods.items() if method.sigma is not None}
    chosen_by: ChosenBy
    if falls_back(choice, sigmas):
        used, chosen_by = STANDARD, "fallback"
    elif choice.use:
        used, chosen_by = choice.use, "study"
    elif sigmas:
        used, chosen_by = max(sigmas, key=sigmas.__getitem__), "highest"
    else:
        used, chosen_by = STANDARD, "no_method"
    return ParameterResult(
        used=used,
        chosen_by=chosen_by,
        asked=choice.use,
        because=choice.because,
        sigma=sigmas.get(used, standard_sigma),
        standard_sigma=standard_sigma,
        methods=methods,
        comparison=compare(methods),
    )


def falls_back(choice: Choice, applicable: Collection[str]) -> bool:
    """Whether the study asks for a parameter that its data cannot give."""
    if choice.use is None:
        return bool(choice.methods) and not applicable
    return choice.use != STANDARD and choice.use not in applicable


def not_calibrated(risk: Risk) -> Finding:
    message = Message(
        "The {risk} parameter that is applied for cannot be calibrated, so the standard parameter is used.",
        risk=RISK_NAMES[risk],
    )
    return Finding("error", "not_calibrated", message)


def choice_findings(risk: Risk, parameter: ParameterResult) -> Iterator[Finding]:
    if parameter.chosen_by == "fallback":
        yield not_calibrated(risk)
    if parameter.chosen_by == "highest" and parameter.method and len(parameter.methods) > 1:
        message = Message(
            "The undertaking names no method for {risk}, so the one that gives the highest standard deviation is "
            "taken, namely {method:the}.",
            risk=RISK_NAMES[risk],
            method=parameter.method.title,
        )
        yield Finding("note", "default_choice", message)
    elif parameter.chosen_by == "highest" and parameter.method:
        message = Message(
            "The undertaking names no method for {risk}, so the only one calibrated is taken, namely {method:the}.",
            risk=RISK_NAMES[risk],
            method=parameter.method.title,
        )
        yield Finding("note", "default_choice", message)
    yield from _reserve_findings(parameter) if risk == "reserve" else _factor_findings(parameter)
    yield from comparison_findings(parameter)
    yield from marginal_findings(parameter.method)
    for method in parameter.methods.values():
        if method.reason:
            message = Message(
                "{method} is not applicable, because {reason}.", method=method.title, reason=method.reason
            )
            yield Finding("warning", "not_applicable", message)
        yield from (about(method.title, finding) for finding in method.findings)


def _reserve_findings(parameter: ParameterResult) -> Iterator[Finding]:
    usable = [method for method in parameter.methods.values() if method.status == "ok"]
    if len(usable) < 2:
        return
    low, *_, high = sorted(usable, key=lambda method: method.sigma or 0)
    if (high.sigma or 0) > _DISAGREEMENT * (low.sigma or 0):
        message = Message(
            "The two reserve methods disagree, as {low:lower} gives {small:pct1} and {high:lower} gives {large:pct1}.",
            low=low.title,
            small=low.sigma,
            high=high.title,
            large=high.sigma,
        )
        yield Finding("warning", "methods_disagree", message)


def _factor_findings(parameter: ParameterResult) -> Iterator[Finding]:
    """Annex XVII F(2): the data must not point to a higher premium risk than the deviation that the SCR uses."""
    for factor in parameter.methods.values():
        if factor.parameter != "reinsurance_factor" or factor.sigma is None:
            continue
        allowed = {"gross_deviation": factor.multiplier, "net_deviation": factor.sigma}
        for other in parameter.methods.values():
            if other.parameter in allowed and (other.estimate or 0) > allowed[other.parameter]:
                message = Message(
                    "{factor} may be used only if the data do not point to a higher premium risk than the SCR allows "
                    "for, yet {method:the} estimates {estimate:pct1}, against {allowed:pct1}.",
                    factor=factor.title,
                    method=other.title,
                    estimate=other.estimate,
                    allowed=allowed[other.parameter],
                )
                yield Finding("warning" if parameter.method is factor else "note", "premium_risk_understated", message)
