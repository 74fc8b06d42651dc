"""The SCR of a study's segments, with standard, chosen and alternative parameters."""

from collections.abc import Iterator, Mapping
from typing import get_args

from uspcal.capital.attribution import contributions
from uspcal.capital.premium_reserve import Exposure, ModuleCapital, module_capital
from uspcal.capital.volumes import PremiumComponents, Volumes, concentration
from uspcal.findings import Finding, Message
from uspcal.law import SEGMENTS, Law, Module
from uspcal.results import ModuleScr, ParameterResult, Risk, Scr, SegmentResult
from uspcal.study.methods import STANDARD
from uspcal.study.schema import Study
from uspcal.study.volumes import PremiumParts, Volume

# Which option each parameter takes, where that is not the one chosen.
Options = Mapping[tuple[str, Risk], str]

FUTURE_NEW_OVERSTATED = "future_new_overstated"

# Regions add up to a little more than the whole where each takes the larger of its own two premiums.
_REGIONS_TOLERANCE = 0.05
# Annual policies reach this share of a year's premium only if recognised over five weeks before their cover starts.
# Counting all that they earn after next year gives up to a half, where they renew evenly.
_MOST_FUTURE_NEW = 0.1

# Annex III does not say what these parameters do to DIV, when nothing else is replaced.
_DIVERSIFICATION_RULES = {
    "gross_deviation": "gross_deviation_ends_diversification",
    "reinsurance_factor": "factor_keeps_diversification",
}


def volumes_of(volume: Volume, law: Law) -> Volumes:
    reserve = max(volume.reserve, 0.0)  # Article 116(6)
    if isinstance(volume.premium, PremiumParts):
        components = PremiumComponents(**dict(volume.premium))
        return Volumes(components.volume(law), reserve, dict(volume.regions), components)
    return Volumes(volume.premium, reserve, dict(volume.regions))


def volume_findings(volume: Volume, volumes: Volumes) -> Iterator[Finding]:
    if volume.reserve < 0:
        message = Message("The reserve volume is below 0, and counts as 0 (Article 116(6)).")
        yield Finding("note", "negative_reserve_volume", message)
    parts = volumes.components
    if parts and parts.future_new > _MOST_FUTURE_NEW * parts.next_year:
        message = Message(
            "The premium volume may be overstated, because it includes {amount:amount} of future premium on new "
            "contracts of a year or less, against {next_year:amount} earned next year. Article 116(3)(d) excludes the "
            "12 months after each contract's own recognition, so the amount is close to zero for annual policies "
            "unless they are recognised well before their cover starts.",
            amount=parts.future_new,
            next_year=parts.next_year,
        )
        yield Finding("warning", FUTURE_NEW_OVERSTATED, message)
    regional, whole = sum(volumes.regions.values()), volumes.premium + volumes.reserve
    if volumes.regions and abs(regional - whole) > _REGIONS_TOLERANCE * whole:
        message = Message(
            "The regions add up to {regional:amount}, but the premium and reserve volumes to {whole:amount}. "
            "Only the regions' shares are used.",
            regional=regional,
            whole=whole,
        )
        yield Finding("warning", "regions_do_not_add_up", message)


def no_scr_findings(study: Study) -> list[Finding]:
    names = tuple(SEGMENTS[key].name for key, segment in study.segments.items() if segment.volume is None)
    message = Message("No SCR is calculated, because no volume is given for {names}.", names=names)
    return [Finding("warning", "no_scr", message)] if names else []


def solvency(segments: dict[str, SegmentResult], law: Law) -> Scr:
    """Every segment must have its volumes."""
    modules = {}
    for module in get_args(Module):
        if any(segment.module == module for segment in segments.values()):
            standard, usp = capital(segments, module, law, all_standard(segments)), capital(segments, module, law)
            parts = tuple(contributions(standard, usp, law))
            modules[module] = ModuleScr(
                standard=standard.scr,
                usp=usp.scr,
                change=usp.scr - standard.scr,
                relative_change=usp.scr / standard.scr - 1 if standard.scr else None,
                with_standard=standard,
                with_usp=usp,
                contributions=parts,
                diversification_lost=sum(part.change for part in parts if part.cause == "diversification"),
                diversification_lost_in=tuple(
                    key
                    for key, each in usp.segments.items()
                    if each.diversification > standard.segments[key].diversification
                ),
            )
    return Scr(**modules)


def with_capital_effects(segments: dict[str, SegmentResult], law: Law) -> dict[str, SegmentResult]:
    """Give each option of each parameter the SCR that it would lead to."""

    def priced(key: str, risk: Risk, parameter: ParameterResult) -> ParameterResult:
        def scr(option: str) -> float:
            return capital(segments, segments[key].module, law, {(key, risk): option}).scr

        methods = {
            name: method.model_copy(update={"scr": scr(name)}) if method.status == "ok" else method
            for name, method in parameter.methods.items()
        }
        return parameter.model_copy(update={"methods": methods, "standard_scr": scr(STANDARD)})

    return {
        key: segment.model_copy(update={risk: priced(key, risk, p) for risk, p in segment.parameters.items()})
        for key, segment in segments.items()
    }


def capital(
    segments: dict[str, SegmentResult], module: Module, law: Law, options: Options | None = None
) -> ModuleCapital:
    return module_capital(exposures_of(segments, module, law, options), law)


def module_scrs(segments: dict[str, SegmentResult], law: Law, options: Options | None = None) -> dict[Module, float]:
    """Empty unless every segment has its volumes."""
    if any(segment.volumes is None for segment in segments.values()):
        return {}
    modules = dict.fromkeys(segment.module for segment in segments.values())
    return {module: capital(segments, module, law, options).scr for module in modules}


def all_standard(segments: dict[str, SegmentResult]) -> Options:
    return {(key, risk): STANDARD for key, segment in segments.items() for risk in segment.parameters}


def exposures_of(
    segments: dict[str, SegmentResult], module: Module, law: Law, options: Options | None = None
) -> dict[str, Exposure]:
    return {
        key: _exposure(key, segment, law, options or {})
        for key, segment in segments.items()
        if segment.module == module
    }


def all_exposures(segments: dict[str, SegmentResult], law: Law, options: Options | None = None) -> dict[str, Exposure]:
    return {key: _exposure(key, segment, law, options or {}) for key, segment in segments.items()}


def with_sigmas(exposures: Mapping[str, Exposure], sigmas: Mapping[tuple[str, Risk], float]) -> dict[str, Exposure]:
    """With these net deviations in place of their own."""
    return {
        key: Exposure(
            each.volumes,
            sigmas.get((key, "premium"), each.premium_sigma),
            sigmas.get((key, "reserve"), each.reserve_sigma),
            each.own_deviation,
        )
        for key, each in exposures.items()
    }


def _exposure(key: str, segment: SegmentResult, law: Law, options: Options) -> Exposure:
    if segment.volumes is None:
        raise ValueError(f"{key} has no volumes")
    sigmas, replaced = [], set()
    for risk, parameter in segment.parameters.items():
        method = parameter.methods.get(options.get((key, risk), parameter.used))
        sigmas.append(parameter.standard_sigma if method is None or method.sigma is None else method.sigma)
        replaced |= {method.parameter} if method else set()
    rule = _DIVERSIFICATION_RULES.get(next(iter(replaced))) if len(replaced) == 1 else None
    if rule and concentration(segment.volumes.regions) < 1 and law.value("diversifiable_share", key):
        law.rely_on(rule, key)
    return Exposure(segment.volumes, sigmas[0], sigmas[1], own_deviation=bool(replaced - {"reinsurance_factor"}))
