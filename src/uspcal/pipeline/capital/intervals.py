"""The 90% intervals of the chosen parameters, carried to capital."""

from collections.abc import Mapping

from uspcal.capital.aggregation import Shocks, Undertaking
from uspcal.capital.premium_reserve import module_capital, of_module
from uspcal.law import Law
from uspcal.pipeline.capital.modules import all_exposures, module_scrs, with_sigmas
from uspcal.pipeline.capital.undertaking import shocks_of
from uspcal.results import ParameterRange, Risk, RiskMargin, ScrIntervals, ScrRange, SegmentResult
from uspcal.results.capital import ShockRange
from uspcal.results.revision import RevisionResult

Ends = Mapping[tuple[str, Risk], tuple[float, float]]
ShockEnds = Mapping[str, tuple[float, float]]


def scr_intervals(
    segments: dict[str, SegmentResult],
    revision: Mapping[str, RevisionResult],
    undertaking: Undertaking | None,
    margin: RiskMargin | None,
    law: Law,
) -> ScrIntervals | None:
    """None if no chosen parameter has an interval. Every segment must have its volumes."""
    methods = {
        (key, risk): method
        for key, segment in segments.items()
        for risk, parameter in segment.parameters.items()
        if (method := parameter.method)
    }
    ends = {place: method.uncertainty.sigma for place, method in methods.items() if method.uncertainty}
    carried = {module: each for module, each in revision.items() if undertaking and module in undertaking.revision}
    shock_ends = {module: each.uncertainty.sigma for module, each in carried.items() if each.uncertainty}
    if not ends and not shock_ends:
        return None
    chosen, own = module_scrs(segments, law), all_exposures(segments, law)

    def shocks_at(moved: ShockEnds, end: int) -> Shocks:
        return {**shocks_of(revision), **{module: both[end] for module, both in moved.items()}}

    def range_of(moved: Ends, moved_shocks: ShockEnds) -> ScrRange:
        # Capital rises with every deviation and shock, so its ends are at theirs.
        exposures = [with_sigmas(own, {place: both[end] for place, both in moved.items()}) for end in (0, 1)]
        touched = dict.fromkeys(segments[key].module for key, _risk in moved)
        low, high = (
            {module: module_capital(of_module(each, module), law).scr for module in touched} for each in exposures
        )
        premium_reserve = {module: (low[module], high[module]) for module in low}
        if undertaking is None:
            return ScrRange(premium_reserve=premium_reserve, scr=None, ratio=None)
        released = [
            margin.standard - margin.reference.margin(each, law).amount if margin else 0.0 for each in exposures
        ]
        least, most = (
            undertaking.position(chosen | each, shocks_at(moved_shocks, end), released[end])
            for end, each in enumerate((low, high))
        )
        ratios = sorted(each.ratio for each in (least, most) if each.ratio is not None)
        return ScrRange(
            premium_reserve=premium_reserve,
            scr=(least.scr, most.scr) if least.scr > 0 else None,
            ratio=(ratios[0], ratios[1]) if len(ratios) == 2 else None,
        )

    return ScrIntervals(
        parameters=tuple(
            ParameterRange(segment=key, risk=risk, sigma=sigma, **dict(range_of({(key, risk): sigma}, {})))
            for (key, risk), sigma in ends.items()
        ),
        envelope=range_of(ends, shock_ends),
        without_interval=tuple(place for place in methods if place not in ends),
        revision={
            module: ShockRange(shock=both, **dict(range_of({}, {module: both}))) for module, both in shock_ends.items()
        },
    )
