"""The study's MCR, and the slips that its inputs invite."""

from collections.abc import Iterator

from uspcal.capital.minimum import MinimumBasis, linear_part
from uspcal.findings import Finding, Message
from uspcal.law import SEGMENTS, Law
from uspcal.results import SegmentResult, Solvency
from uspcal.results.capital import Mcr
from uspcal.study import capital as keys
from uspcal.study.schema import Study

# Provisions and premiums differ from the volumes of Article 116, but not by this factor.
_MOST_APART = 10
# Wide around the Directive's floors, of 1.2 million to 4 million, so that indexation stays inside.
_FLOORS_IN_EUROS = (5e5, 2e7)


def minimum_basis(given: keys.Mcr, law: Law) -> MinimumBasis:
    parts = {
        key: linear_part(key, each.provisions, each.written_premium, law)
        for key in SEGMENTS
        if (each := given.segments.get(key))
    }
    return MinimumBasis(parts, given.life, given.floor, given.own_funds)


def mcr_of(study: Study, whole: Solvency | None, law: Law) -> Mcr | None:
    if study.mcr is None or whole is None or whole.standard.mcr is None or whole.usp.mcr is None:
        return None
    basis = minimum_basis(study.mcr, law)
    return Mcr(
        linear=basis.linear,
        standard=whole.standard.mcr.mcr,
        usp=whole.usp.mcr.mcr,
        floor=basis.floor,
        segments=dict(basis.segments),
        life=basis.life,
        own_funds=basis.own_funds,
        with_standard=whole.standard.mcr,
        with_usp=whole.usp.mcr,
    )


def input_findings(study: Study, segments: dict[str, SegmentResult], whole: Solvency | None) -> Iterator[Finding]:
    """On the inputs of the MCR and of operational risk."""
    if whole is None:
        if study.mcr:
            message = Message("'mcr' is not used, because the MCR depends on the whole SCR, which is not calculated.")
            yield Finding("warning", "no_mcr", message)
        return
    volumes = {key: each.volumes.premium + each.volumes.reserve for key, each in segments.items() if each.volumes}
    if whole.operational and (given := whole.operational.volumes):
        # Gross figures of the whole undertaking can far exceed the study's net volumes, but not fall far short.
        total, net = given.earned_premium + max(given.provisions, 0.0), sum(volumes.values())
        if not net / _MOST_APART <= total <= net * _MOST_APART**2:
            message = Message(
                "The premium and provisions for operational risk add up to {total:amount}, against premium and "
                "reserve volumes of {volume:amount}, so they may be in another unit.",
                total=total,
                volume=net,
            )
            yield Finding("warning", "operational_volumes_apart", message)
    yield from _unit_findings(study, whole)
    if study.mcr:
        yield from _segment_findings(study.mcr, volumes)
        yield from _floor_findings(study, study.mcr, whole)


def _unit_findings(study: Study, whole: Solvency) -> Iterator[Finding]:
    """A cap or a corridor would hide most of these slips."""
    is_apart: dict[str, bool] = {}
    if (risk := whole.operational) is not None:
        most = _MOST_APART * whole.standard.basic
        is_apart["other_modules.operational.before_cap"] = risk.volumes is None and risk.before_cap > most
        is_apart["other_modules.operational.unit_linked_expenses"] = risk.unit_linked_expenses > most
    if study.mcr:
        is_apart["mcr.life"] = study.mcr.life > whole.standard.scr
        if study.mcr.own_funds and study.own_funds:
            is_apart["mcr.own_funds"] = not 1 / _MOST_APART <= study.mcr.own_funds / study.own_funds <= _MOST_APART
    for key in (key for key, apart in is_apart.items() if apart):
        message = Message("'{key}' is out of proportion to the study's other figures. Check its unit.", key=key)
        yield Finding("warning", "capital_figure_apart", message)


def _segment_findings(given: keys.Mcr, volumes: dict[str, float]) -> Iterator[Finding]:
    for key, volume in volumes.items():
        if (each := given.segments.get(key)) is None:
            continue
        total = max(each.provisions, 0.0) + max(each.written_premium, 0.0)
        if not volume / _MOST_APART <= total <= volume * _MOST_APART:
            message = Message(
                "The provisions and written premium for the MCR add up to {total:amount}, against premium and reserve "
                "volumes of {volume:amount}, so they may be in another unit or belong to another segment.",
                total=total,
                volume=volume,
            )
            yield Finding("warning", "mcr_volumes_apart", message, segment=key)
    modules = {SEGMENTS[key].module for key in volumes}
    if names := tuple(
        SEGMENTS[key].name for key in given.segments if key not in volumes and SEGMENTS[key].module in modules
    ):
        message = Message("The MCR includes business that the SCR leaves out ({segments}).", segments=names)
        yield Finding("warning", "mcr_segment_not_in_scr", message)


def _floor_findings(study: Study, given: keys.Mcr, whole: Solvency) -> Iterator[Finding]:
    least, most = _FLOORS_IN_EUROS
    if study.currency == "EUR" and not least <= given.floor * study.unit <= most:
        message = Message(
            "The absolute floor of the MCR is given as {floor:amount} euros, whereas the Directive's floors are a few "
            "million euros, so it may be in another unit.",
            floor=given.floor * study.unit,
        )
        yield Finding("warning", "mcr_floor_unusual", message)
    elif given.floor > whole.usp.scr:
        message = Message(
            "The absolute floor of the MCR, {floor:amount}, exceeds the SCR of {scr:amount}. If the floor is in the "
            "right unit, it is the higher requirement, and a lower SCR frees no capital.",
            floor=given.floor,
            scr=whole.usp.scr,
        )
        yield Finding("warning", "mcr_above_scr", message)
