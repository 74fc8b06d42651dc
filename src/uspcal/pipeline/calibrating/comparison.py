"""The methods for one parameter side by side, and what the evidence says of the choice (Article 220(2))."""

from collections.abc import Iterator

from uspcal.findings import Finding, Message
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.results import Assessment, Comparison, MethodResult, ParameterResult, SegmentResult
from uspcal.statistics.verdicts import is_rejected_overall


def compare(methods: dict[str, MethodResult]) -> Comparison | None:
    assessed = {name: _assess(name, method) for name, method in methods.items() if method.status == "ok"}
    if not assessed:
        return None
    most_conservative = max(assessed, key=lambda name: assessed[name].sigma)
    favoured = _favoured({name: methods[name] for name in assessed})
    titles = {name: method.title for name, method in methods.items()}
    if len(assessed) == 1:
        conclusion = Message("Only one method is applicable, so there is none to set against it.")
    elif favoured:
        conclusion = Message(
            "The evidence favours {favoured:the}, which alone has no assumption rejected after adjustment and fares "
            "no worse in the back-test. The highest net standard deviation is that of {conservative:the}.",
            favoured=titles[favoured],
            conservative=titles[most_conservative],
        )
    elif len({methods[name].parameter for name in assessed}) == 1:
        conclusion = Message(
            "The evidence does not show either method to be the more accurate. Article 220(2) then calls for the more "
            "conservative, which is {conservative:the}.",
            conservative=titles[most_conservative],
        )
    else:
        conclusion = Message(
            "The evidence singles out no method, and the undertaking may choose which parameter it replaces. The "
            "highest net standard deviation is that of {conservative:the}.",
            conservative=titles[most_conservative],
        )
    return Comparison(methods=assessed, most_conservative=most_conservative, favoured=favoured, conclusion=conclusion)


def _assess(name: str, method: MethodResult) -> Assessment:
    ends = {
        each.id: (each.lowest.change or 0.0, each.highest.change or 0.0)
        for each in method.sensitivities
        if each.lowest and each.highest
    }
    lengths, back_test = ends.get("history_length"), method.back_test
    tested = back_test if back_test and back_test.is_capital else None
    return Assessment(
        rejected=len(method.rejected),
        tested=sum(test.verdict != "not_testable" for test in method.tests),
        data_needed=SEGMENT_METHODS[name].data_needed,
        years=method.years,
        credibility=method.credibility or 0.0,
        interval_width=method.uncertainty.sigma[1] - method.uncertainty.sigma[0] if method.uncertainty else None,
        largest_year_effect=max(map(abs, ends["year_out"])) if "year_out" in ends else None,
        history_range=lengths[1] - lengths[0] if lengths else None,
        sigma=method.sigma or 0.0,
        back_tested=len(tested.closings) if tested else 0,
        back_test_exceeded=tested.exceeded["usp"] if tested else 0,
    )


def _favoured(methods: dict[str, MethodResult]) -> str | None:
    """A method earns no favour by escaping its tests, whether for want of data or by leaving years out."""
    unrejected = [name for name, method in methods.items() if not method.rejected]
    if len(methods) < 2 or len(unrejected) != 1:
        return None
    method = methods[unrejected[0]]
    if method.full_history or any(test.verdict == "not_testable" for test in method.tests):
        return None
    if is_rejected_overall(method.overall_p_value):
        return None
    own = _exceedances(method)
    for other in (_exceedances(each) for each in methods.values() if each is not method):
        common = own.keys() & other.keys()
        if not common or sum(own[year] for year in common) > sum(other[year] for year in common):
            return None
    return unrejected[0]


def _exceedances(method: MethodResult) -> dict[int, bool]:
    closings = method.back_test.closings if method.back_test and method.back_test.is_capital else ()
    return {closing.year: closing.outcome > closing.limits["usp"] for closing in closings}


def rivals(parameter: ParameterResult) -> list[MethodResult]:
    """The other calibrated methods for the very parameter that is replaced: Article 220(2) governs that choice."""
    chosen = parameter.method
    return [
        method
        for name, method in parameter.methods.items()
        if chosen and name != parameter.used and method.status == "ok" and method.parameter == chosen.parameter
    ]


def is_less_conservative(parameter: ParameterResult) -> bool:
    return any(parameter.sigma < (method.sigma or 0.0) for method in rivals(parameter))


def comparison_findings(parameter: ParameterResult) -> Iterator[Finding]:
    comparison, chosen = parameter.comparison, parameter.method
    if comparison is None or chosen is None:
        return
    if chosen.back_test and chosen.back_test.failed:
        message = Message(
            "Under {method:the}, the loss exceeded three times the parameter that would then have applied in "
            "{count} of {years:# year|# years}, whereas such a loss is expected once in 200 years.",
            method=chosen.title,
            count=chosen.back_test.exceeded["usp"],
            years=len(chosen.back_test.closings),
        )
        yield Finding("warning", "back_test_exceeded", message)
    if parameter.chosen_by != "study":
        return
    is_lower = is_less_conservative(parameter)
    if comparison.favoured not in (None, parameter.used):
        message = Message(
            "The undertaking uses {method:the}, though the evidence favours {favoured:the}.",
            method=chosen.title,
            favoured=parameter.methods[str(comparison.favoured)].title,
        )
        yield Finding("warning", "choice_against_evidence", message)
    elif is_lower and comparison.favoured is None and (chosen.rejected or parameter.because):
        message = Message(
            "The undertaking uses {method:the}, the less conservative method, though neither the tests nor the "
            "back-test show it to be the more accurate, as Article 220(2) requires.",
            method=chosen.title,
        )
        yield Finding("warning", "choice_against_evidence", message)
    if is_lower and not parameter.because:
        message = Message(
            "The undertaking gives no reason for using the less conservative method, which Article 220(2) allows only "
            "if it is shown to be the more accurate."
        )
        yield Finding("warning", "less_conservative_choice", message)


def _effect(method: MethodResult, parameter: ParameterResult) -> float:
    """Its sign is that of the change in capital. A lower deviation can raise it, by ending regional diversification."""
    if method.scr is not None and parameter.standard_scr is not None:
        return method.scr - parameter.standard_scr
    return 0.0 if method.sigma is None else method.sigma - parameter.standard_sigma


def selection_findings(segments: dict[str, SegmentResult]) -> Iterator[Finding]:
    """Articles 3(1) and 5(1) of Regulation 2015/498: the choice of segments and parameters must be justified too."""
    parameters = [(segment, risk, p) for segment in segments.values() for risk, p in segment.parameters.items()]
    lowers = [_effect(p.method, p) < 0 for _, _, p in parameters if p.method]
    standard = [
        (segment, p)
        for segment, risk, p in parameters
        if not p.method and (segment.volumes is None or getattr(segment.volumes, risk) > 0)
    ]
    declined = tuple(
        dict.fromkeys(
            segment.name
            for segment, p in standard
            if p.chosen_by == "study" and any(_effect(m, p) > 0 for m in p.methods.values())
        )
    )
    if declined and any(lowers):
        message = Message(
            "USPs are sought where they lower capital, while the standard parameter is kept for {segments}, where the "
            "undertaking's own data give a higher one.",
            segments=declined,
        )
        yield Finding("warning", "selective_use", message)
    elif lowers and standard and all(lowers):
        message = Message(
            "Every premium and reserve USP that is chosen lowers capital while standard parameters are kept for "
            "{segments}, a selection that the application must justify (Articles 3(1) and 5(1) of Regulation "
            "2015/498).",
            segments=tuple(dict.fromkeys(segment.name for segment, _ in standard)),
        )
        yield Finding("warning", "selective_use", message)
