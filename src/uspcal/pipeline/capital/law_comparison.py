"""The study's capital under the law before, and from, 30 January 2027."""

from collections.abc import Iterator
from datetime import timedelta
from math import isclose

from uspcal.capital.aggregation import Shocks
from uspcal.findings import Message
from uspcal.law import REVIEW_DATE, SEGMENTS, Law
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.capital.minimum import minimum_basis
from uspcal.pipeline.capital.modules import solvency
from uspcal.pipeline.capital.risk_margin import risk_margin_of
from uspcal.pipeline.capital.undertaking import solvency_of, standard_and_usp
from uspcal.pipeline.load import LoadedStudy
from uspcal.results import CapitalUnderLaw, LawComparison, LawMove, RiskMargin, Scr, SegmentResult
from uspcal.study.schema import Study


def law_comparison(
    loaded: LoadedStudy, segments: dict[str, SegmentResult], shocks: Shocks, own_law: Law
) -> LawComparison:
    """`segments` are the study's own, and must all have volumes. The two laws give the same `shocks`."""
    study, is_earlier = loaded.study, own_law.date < REVIEW_DATE
    # Its own record of the law: the annex lists what the study itself used.
    other_law = Law(REVIEW_DATE if is_earlier else REVIEW_DATE - timedelta(days=1))
    if unknown := tuple(
        SEGMENTS[key].name
        for key, segment in segments.items()
        if segment.non_proportional_cover is None and other_law.provides("factor_without_cover", key)
    ):
        reason = Message(
            "From {date}, the 80% factor requires non-proportional cover to be in place. The undertaking has not "
            "stated whether it has such cover for {segments}.",
            date=REVIEW_DATE,
            segments=unknown,
        )
        return LawComparison(reason=reason)
    other = segment_results(loaded, other_law, simulation=None)
    earlier_law, later_law = (own_law, other_law) if is_earlier else (other_law, own_law)
    earlier, later = (segments, other) if is_earlier else (other, segments)
    before, after = solvency(earlier, earlier_law), solvency(later, later_law)
    return LawComparison(
        before=_under(study, before, shocks, earlier_law, risk_margin_of(loaded, earlier, earlier_law)),
        after=_under(study, after, shocks, later_law, risk_margin_of(loaded, later, later_law)),
        moves=tuple(_moves(earlier, before, after)) + tuple(_mcr_moves(study, earlier_law, later_law)),
        covers={key: s.adverse_development_cover for key, s in later.items() if s.adverse_development_cover},
        rules=tuple(value for value in later_law.used if value.since > earlier_law.date),
    )


def _under(study: Study, scr: Scr, shocks: Shocks, law: Law, margin: RiskMargin | None) -> CapitalUnderLaw:
    standard, usp = standard_and_usp(scr)
    whole, _findings = solvency_of(study, scr, shocks, law, margin)
    return CapitalUnderLaw(
        date=law.date,
        standard=standard,
        usp=usp,
        with_standard=whole.standard if whole else None,
        with_usp=whole.usp if whole else None,
        risk_margin=(margin.standard, margin.usp) if margin else None,
    )


def _moves(segments: dict[str, SegmentResult], before: Scr, after: Scr) -> Iterator[LawMove]:
    for key, segment in segments.items():
        pairs = zip(_figures(key, segment, before), _figures(key, segment, after), strict=True)
        for (figure, is_amount, old), (_, _, new) in pairs:
            if not isclose(old, new, rel_tol=1e-12):
                yield LawMove(segment=key, figure=figure, is_amount=is_amount, before=old, after=new)


def _mcr_moves(study: Study, earlier: Law, later: Law) -> Iterator[LawMove]:
    if study.mcr is None or study.other_modules is None:
        return
    before, after = (minimum_basis(study.mcr, law).segments for law in (earlier, later))
    for key in before:
        if (old := before[key].charge) != (new := after[key].charge):
            yield LawMove(segment=key, figure=Message("Linear MCR"), is_amount=True, before=old, after=new)


def _figures(key: str, segment: SegmentResult, scr: Scr) -> Iterator[tuple[Message, bool, float]]:
    module = scr.modules[segment.module]
    standard, usp = module.with_standard.segments[key], module.with_usp.segments[key]
    yield Message("Premium volume"), True, standard.premium_volume
    yield Message("Standard parameter for premium risk, net"), False, standard.premium_sigma
    if segment.premium.method:
        yield Message("Chosen parameter for premium risk, net"), False, usp.premium_sigma
    yield Message("Standard parameter for reserve risk"), False, standard.reserve_sigma
    if segment.reserve.method:
        yield Message("Chosen parameter for reserve risk"), False, usp.reserve_sigma
    yield Message("Geographical diversification factor with standard parameters"), False, standard.diversification
