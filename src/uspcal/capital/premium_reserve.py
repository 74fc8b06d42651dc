"""Premium and reserve risk: Articles 115 to 117 for non-life, 146 to 148 for health."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import sqrt

from uspcal.capital.volumes import Volumes, concentration
from uspcal.findings import Finding
from uspcal.law import SEGMENTS, Law, Module

DEVIATIONS_IN_SCR = 3  # Articles 115 and 146


@dataclass(frozen=True)
class Exposure:
    """What one segment brings to the formula."""

    volumes: Volumes
    premium_sigma: float
    reserve_sigma: float
    own_deviation: bool = False  # a standard deviation is undertaking-specific


@dataclass(frozen=True)
class SegmentCapital:
    premium_volume: float
    reserve_volume: float
    premium_sigma: float
    reserve_sigma: float
    diversification: float  # DIV
    volume: float  # after geographical diversification
    sigma: float  # premium and reserve risk together
    scr: float  # as if the segment stood alone


@dataclass(frozen=True)
class ModuleCapital:
    segments: dict[str, SegmentCapital]
    volume: float
    sigma: float
    undiversified: float  # the sum of the segments' own SCRs
    diversification_benefit: float
    scr: float
    findings: tuple[Finding, ...] = ()  # on deviations given from Python; a study lists its own


def of_module(exposures: Mapping[str, Exposure], module: Module) -> dict[str, Exposure]:
    return {key: exposure for key, exposure in exposures.items() if SEGMENTS[key].module == module}


def module_capital(exposures: Mapping[str, Exposure], law: Law) -> ModuleCapital:
    """The capital for segments that all belong to one module."""
    segments = {key: segment_capital(key, exposure, law) for key, exposure in exposures.items()}
    scr = sqrt(sum(law.correlation(s, t) * segments[s].scr * segments[t].scr for s in segments for t in segments))
    volume = sum(segment.volume for segment in segments.values())
    undiversified = sum(segment.scr for segment in segments.values())
    sigma = scr / (DEVIATIONS_IN_SCR * volume) if volume else 0.0
    return ModuleCapital(segments, volume, sigma, undiversified, undiversified - scr, scr)


def segment_capital(key: str, exposure: Exposure, law: Law) -> SegmentCapital:
    premium, reserve = exposure.volumes.premium, exposure.volumes.reserve
    premium_risk, reserve_risk = exposure.premium_sigma * premium, exposure.reserve_sigma * reserve
    total = premium + reserve
    sigma = sqrt(premium_risk**2 + premium_risk * reserve_risk + reserve_risk**2) / total if total else 0.0
    diversification, volume = concentration(exposure.volumes.regions), total
    if diversification < 1:
        share = law.value("diversifiable_share", key)
        if share and exposure.own_deviation:
            law.rely_on("no_diversification_with_usp", key)
        if not share or exposure.own_deviation:
            diversification = 1.0
        volume = total * (1 - share + share * diversification)
    scr = DEVIATIONS_IN_SCR * sigma * volume
    return SegmentCapital(
        premium, reserve, exposure.premium_sigma, exposure.reserve_sigma, diversification, volume, sigma, scr
    )
