"""Whether a segment's cross-checks corroborate its reserve and its parameter for reserve risk."""

from collections.abc import Iterator, Mapping
from math import isclose

from uspcal.findings import Message
from uspcal.results import MerzWuthrichEstimate, MethodResult, SegmentResult
from uspcal.results.cross_checks import Conclusion, CrossCheck, CrossCheckRow, CrossCheckSummary, Evidence

# A figure corroborates another within these shares of it. They are conventions, which the dossier states.
_RESERVE_TOLERANCE = 0.10
_DEVIATION_TOLERANCE = 0.25
_SAME_FIGURE = 1e-3  # leaves room for a volume that was rounded
_CHAIN_LADDERS = ("chain_ladder", "mack", "glm", "recoveries.net_mack")
_RESAMPLED_CHAIN_LADDERS = ("bootstrap", "mack_bootstrap")
_MACKS_MODEL = ("mack", "mack_bootstrap", "recoveries.net_mack")


def conclusion_of(segment: SegmentResult, summary: CrossCheckSummary, checks: Mapping[str, CrossCheck]) -> Conclusion:
    rows = {row.id: row for row in summary.rows}
    forms = {key: _form(checks, key) for key in rows}
    reserve = _weighed(_reserves(summary, forms), summary.booked_reserve, _RESERVE_TOLERANCE)
    deviation = _weighed(_deviations(segment, summary), segment.reserve.sigma, _DEVIATION_TOLERANCE)
    departing = {*reserve.above, *reserve.below, *deviation.above, *deviation.below}
    return Conclusion(
        reserve=reserve,
        deviation=deviation,
        statement=(_on_deviation(deviation), _consequence(segment, summary, deviation), _on_reserve(reserve)),
        basis=tuple(_basis(segment, summary, reserve, deviation)),
        departures={
            key: (*_set_against(row, reserve, deviation), *_explanation(forms[key]))
            for key, row in rows.items()
            if key in departing
        },
        bayesian={
            key: tuple(_on_bayesian(row, forms[key], reserve, deviation))
            for key, row in rows.items()
            if key in checks and checks[key].posterior
        },
    )


def repeats(row: CrossCheckRow, method: MethodResult | None, summary: CrossCheckSummary) -> bool:
    """Whether the row's one-year figure is that of `method` again, by Mack's formula or by simulating his model."""
    if method is None or not isinstance(method.details, MerzWuthrichEstimate):
        return False
    mack = next((each for each in summary.rows if each.id == "mack"), None)
    if summary.recoveries and row.id.startswith("recoveries"):
        follows_net_triangle = row.id == "recoveries.net_mack" or summary.recoveries.verdict == "neutral"
        return follows_net_triangle and _same(summary.recoveries.net_triangle, method.estimate)
    if row.id not in ("mack", "mack_bootstrap"):
        return False
    # On other years, or on incurred amounts, Mack's figure is evidence of its own.
    if mack is None:
        return isclose(row.reserve, method.details.reserve, rel_tol=0.02)
    return _same(mack.one_year_deviation, method.estimate)


def _form(checks: Mapping[str, CrossCheck], key: str) -> CrossCheck:
    name, _dot, variant = key.partition(".")
    return checks[name].variants[variant] if variant else checks[name]


def _same(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and isclose(first, second, rel_tol=_SAME_FIGURE)


def _leans_on_chain_ladder(form: CrossCheck) -> bool:
    return form.posterior is not None and any(year.source == "chain_ladder" for year in form.posterior.priors.years)


def _reserves(summary: CrossCheckSummary, forms: Mapping[str, CrossCheck]) -> dict[str, float | None]:
    """None for a figure that is no independent evidence. A chain ladder counts once, unless it is the reference."""
    figures: dict[str, float | None] = {}
    seen = [summary.booked_reserve]
    for row in summary.rows:
        repeated = row.id in _RESAMPLED_CHAIN_LADDERS or _leans_on_chain_ladder(forms[row.id])
        if row.id in _CHAIN_LADDERS:
            repeated = any(_same(row.reserve, other) for other in seen)
            seen.append(row.reserve)
        figures[row.id] = None if repeated else row.reserve
    return figures


def _deviations(segment: SegmentResult, summary: CrossCheckSummary) -> dict[str, float | None]:
    """None for a figure that is no independent evidence."""
    figures = {row.id: row.one_year_deviation for row in summary.rows if row.one_year_deviation is not None}
    methods = segment.reserve.methods.values()
    repeated = {row.id for row in summary.rows if any(repeats(row, method, summary) for method in methods)}
    repeated |= {"mack_bootstrap"} if "mack" in figures else set()
    if recoveries := summary.recoveries:
        # The bootstrap simulates Braun's model, which adds to Mack's only where it departs from the net triangle.
        repeated |= (
            {"recoveries.bootstrap", "recoveries"} if recoveries.verdict == "neutral" else {"recoveries.bootstrap"}
        )
        repeated |= {"recoveries.net_mack"} if _same(recoveries.net_triangle, figures.get("mack")) else set()
    return {key: None if key in repeated else figure for key, figure in figures.items()}


def _weighed(figures: Mapping[str, float | None], reference: float | None, tolerance: float) -> Evidence:
    repeated = tuple(key for key, figure in figures.items() if figure is None)
    if reference is None or reference <= 0:
        return Evidence(verdict="no_evidence", reference=None, tolerance=tolerance, not_independent=repeated)
    counted = {key: figure for key, figure in figures.items() if figure is not None}
    above = tuple(key for key, figure in counted.items() if figure > reference * (1 + tolerance))
    below = tuple(key for key, figure in counted.items() if figure < reference * (1 - tolerance))
    agreeing = tuple(key for key in counted if key not in above + below)
    evidence = Evidence(
        verdict="no_evidence",
        reference=reference,
        tolerance=tolerance,
        agreeing=agreeing,
        above=above,
        below=below,
        not_independent=repeated,
        span=(min(counted.values()), max(counted.values())) if counted else None,
    )
    if not counted:
        return evidence
    verdict = "not_corroborated" if not agreeing else "partly_corroborated" if above or below else "corroborated"
    return evidence.model_copy(update={"verdict": verdict})


def _tally(evidence: Evidence, span: tuple[Message, Message]) -> Message:
    count = len(evidence.agreeing + evidence.above + evidence.below)
    if count == 1:
        return Message("The only independent estimate is {figure}.", figure=span[0])
    if not evidence.agreeing:
        return Message(
            "The {count} independent estimates range from {low} to {high}, and none lies within "
            "{tolerance:pct0} of it.",
            count=count,
            low=span[0],
            high=span[1],
            tolerance=evidence.tolerance,
        )
    return Message(
        "The {count} independent estimates range from {low} to {high}, and {agreeing:# lies|# lie} within "
        "{tolerance:pct0} of it.",
        count=count,
        low=span[0],
        high=span[1],
        agreeing=len(evidence.agreeing),
        tolerance=evidence.tolerance,
    )


def _verdict(evidence: Evidence, subject: Message, span: tuple[Message, Message]) -> Message:
    opening = {
        "corroborated": Message("The cross-checks corroborate {subject}.", subject=subject),
        "partly_corroborated": Message("The cross-checks corroborate {subject} only in part.", subject=subject),
        "not_corroborated": Message("The cross-checks do not corroborate {subject}.", subject=subject),
    }
    return opening[evidence.verdict].then(_tally(evidence, span))


def _on_deviation(evidence: Evidence) -> Message:
    subject = Message("the standard deviation of {sigma:pct1} used for reserve risk", sigma=evidence.reference)
    if evidence.span is None:
        return Message("The cross-checks give no independent evidence on the standard deviation for reserve risk.")
    low, high = (Message("{figure:pct1}", figure=end) for end in evidence.span)
    return _verdict(evidence, subject, (low, high))


def _on_reserve(evidence: Evidence) -> Message:
    if evidence.reference is None:
        return Message("The study gives no positive reserve against which to set the other methods' reserves.")
    subject = Message("the reserve of {reserve:amount}", reserve=evidence.reference)
    if evidence.span is None:
        return Message("The cross-checks give no independent evidence on {subject}.", subject=subject)
    low, high = (Message("{figure:amount}", figure=end) for end in evidence.span)
    return _verdict(evidence, subject, (low, high))


def _consequence(segment: SegmentResult, summary: CrossCheckSummary, deviation: Evidence) -> Message:
    if deviation.above:
        return Message("The parameter may therefore understate reserve risk.")
    # Mack is no challenge to reserve risk method 2, but he is one to any other parameter.
    uncounted = (row for row in summary.rows if row.id in deviation.not_independent and row.id in _MACKS_MODEL)
    others = [row.one_year_deviation or 0 for row in uncounted if not repeats(row, segment.reserve.method, summary)]
    if others and others[0] > segment.reserve.sigma * (1 + deviation.tolerance):
        return Message(
            "Mack's model, which underlies reserve risk method 2, gives {figure:pct1}, so the parameter may understate "
            "reserve risk.",
            figure=others[0],
        )
    if deviation.below:
        return Message("No independent estimate is materially higher, so none suggests that the parameter is too low.")
    if deviation.agreeing:
        return Message("They give no reason to change the parameter.")
    return Message("They neither support nor weaken the parameter.")


def _basis(
    segment: SegmentResult, summary: CrossCheckSummary, reserve: Evidence, deviation: Evidence
) -> Iterator[Message]:
    titles = {row.id: row.title for row in summary.rows}
    yield Message(
        "By convention, an estimate corroborates the reserve if it lies within {reserve:pct0} of it, and the standard "
        "deviation if it lies within {deviation:pct0}. The methods share their data, so they test the choice of model "
        "and not the data.",
        reserve=reserve.tolerance,
        deviation=deviation.tolerance,
    )
    if any(row.id in _CHAIN_LADDERS and _same(row.reserve, reserve.reference) for row in summary.rows):
        yield Message(
            "The reserve under review equals the best estimate rebuilt from the triangle by the chain ladder."
        )
    if reserve.not_independent:
        yield Message(
            "Reserves that repeat the chain ladder or take their prior from it are not counted ({methods}).",
            methods=tuple(titles[key] for key in reserve.not_independent),
        )
    if deviation.not_independent:
        yield Message(
            "Mack's one-year standard error is the Merz-Wüthrich formula of reserve risk method 2, so figures that "
            "repeat or simulate it are not counted ({methods}).",
            methods=tuple(titles[key] for key in deviation.not_independent),
        )
    method = segment.reserve.method
    if method and any(line.step == "rebuilding" for line in method.adjustments):
        yield Message("The parameter rests on best estimates rebuilt by the chain ladder, and not on booked ones.")


def _set_against(row: CrossCheckRow, reserve: Evidence, deviation: Evidence) -> Iterator[Message]:
    if row.id in reserve.above:
        yield Message("Its reserve is {gap:pct0} higher.", gap=row.against_booked)
    if row.id in reserve.below:
        yield Message("Its reserve is {gap:pct0} lower.", gap=-(row.against_booked or 0))
    if row.id in deviation.above + deviation.below:
        yield Message(
            "Its one-year standard deviation is {figure:pct1}, against {sigma:pct1}.",
            figure=row.one_year_deviation,
            sigma=deviation.reference,
        )


def _explanation(form: CrossCheck) -> Iterator[Message]:
    """What the method assumes, and its own warnings on these data."""
    if form.description:
        yield form.description
    yield from (finding.message for finding in form.findings if finding.severity == "warning")


def _on_bayesian(row: CrossCheckRow, form: CrossCheck, reserve: Evidence, deviation: Evidence) -> Iterator[Message]:
    if row.one_year_deviation is None:
        yield Message("The Bayesian model gives no one-year figure, and so no evidence on the parameter.")
    elif row.id in deviation.agreeing:
        yield Message(
            "The Bayesian model corroborates the parameter of {sigma:pct1}, with a one-year standard deviation of "
            "{figure:pct1}.",
            sigma=deviation.reference,
            figure=row.one_year_deviation,
        )
    elif row.id in deviation.above + deviation.below:
        yield Message(
            "The Bayesian model does not corroborate the parameter of {sigma:pct1}, since its one-year standard "
            "deviation is {figure:pct1}.",
            sigma=deviation.reference,
            figure=row.one_year_deviation,
        )
    if row.id in reserve.not_independent:
        yield Message("Its reserve is no independent evidence, because priors are centred on the chain ladder.")
    elif reserve.reference is not None:
        yield Message(
            "Its reserve of {figure:amount} differs by {gap:+pct1} from the reserve under review.",
            figure=row.reserve,
            gap=row.against_booked,
        )
    yield Message("These results depend on the priors set out below as well as on the data.")
