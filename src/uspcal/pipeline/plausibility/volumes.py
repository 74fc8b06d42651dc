"""A segment's volume, set against the data that a method calibrates on."""

from dataclasses import dataclass

from uspcal.findings import Finding, Message
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.pipeline.calibrating.requests import Request
from uspcal.study.volumes import PremiumParts, Volume

PREMIUM_VOLUME, RESERVE_VOLUME = "implausible_premium_volume", "implausible_reserve_volume"

_FACTOR = 2
# Volumes are net. Against a gross premium, they may be lower by as much as the reinsurers take.
_LEAST_SHARE_RETAINED = 0.2


@dataclass(frozen=True)
class VolumeComparison:
    code: str
    name: Message
    volume: float
    against: Message
    reference: float
    is_gross: bool = False  # the reference

    @property
    def warning(self) -> Finding | None:
        ratio = self.volume / self.reference
        if (_LEAST_SHARE_RETAINED if self.is_gross else 1) / _FACTOR <= ratio <= _FACTOR:
            return None
        size = Message("{ratio:num1} times", ratio=ratio) if ratio > 1 else Message("{ratio:share} of", ratio=ratio)
        message = Message(
            "At {volume:amount}, {name} is {size} {against} ({reference:amount}), which suggests that the volume and "
            "the data are not in the same unit, or do not cover the same business.",
            volume=self.volume,
            name=self.name,
            size=size,
            against=self.against,
            reference=self.reference,
        )
        return Finding("warning", self.code, message)


def compare_volume(request: Request, volume: Volume | None) -> VolumeComparison | None:
    """None without a volume, or where the method's data hold nothing like it."""
    if volume is None or (found := _reference(request)) is None or not found[1] > 0:
        return None
    parameter = SEGMENT_METHODS[request.name].parameter
    if parameter == "reserve_deviation":
        return VolumeComparison(RESERVE_VOLUME, Message("the reserve volume"), max(volume.reserve, 0), *found)
    name, is_gross = Message("the premium volume"), parameter == "gross_deviation"
    return VolumeComparison(PREMIUM_VOLUME, name, _one_year_of(volume.premium), *found, is_gross)


def _one_year_of(premium: float | PremiumParts) -> float:
    if not isinstance(premium, PremiumParts):
        return premium
    return premium.next_year if premium.capped else max(premium.next_year, premium.last_year)


def _reference(request: Request) -> tuple[Message, float] | None:
    """From all the data where they allow: the volume is today's, whichever years are calibrated on."""
    return request.whole.volume_reference() or request.case.volume_reference()
