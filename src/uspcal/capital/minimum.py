"""The minimum capital requirement: Articles 248 to 250."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from uspcal.law import Law

Bound = Literal["linear", "corridor_floor", "corridor_cap", "absolute_floor"]


@dataclass(frozen=True)
class LinearPart:
    """A segment's term of the linear MCR. Both amounts are net of reinsurance, and at least 0."""

    provisions: float
    written_premium: float
    provisions_factor: float
    premium_factor: float
    charge: float


@dataclass(frozen=True)
class Minimum:
    """The MCR for one SCR, and the steps to it."""

    corridor_floor: float
    corridor_cap: float
    combined: float
    mcr: float
    bound: Bound  # what sets it
    own_funds: float | None
    ratio: float | None


def linear_part(segment: str, provisions: float, written_premium: float, law: Law) -> LinearPart:
    provisions, written_premium = max(provisions, 0.0), max(written_premium, 0.0)
    alpha, beta = law.value("mcr_provisions_factor", segment), law.value("mcr_premium_factor", segment)
    return LinearPart(provisions, written_premium, alpha, beta, alpha * provisions + beta * written_premium)


@dataclass(frozen=True)
class MinimumBasis:
    """What the MCR rests on besides the SCR. No parameter of the study moves it."""

    segments: Mapping[str, LinearPart]
    life: float  # the linear MCR of life obligations, such as annuities from non-life claims
    floor: float
    own_funds: float | None  # None if those eligible for the SCR stand in

    @property
    def linear(self) -> float:
        return sum(part.charge for part in self.segments.values()) + self.life

    def minimum(self, scr: float, own_funds: float | None, law: Law) -> Minimum:
        low, high = law.value("mcr_corridor_floor") * scr, law.value("mcr_corridor_cap") * scr
        combined = min(max(self.linear, low), high)
        mcr = max(combined, self.floor)
        bound: Bound = "corridor_floor" if self.linear < low else "corridor_cap" if self.linear > high else "linear"
        ratio = None if own_funds is None else own_funds / mcr
        return Minimum(low, high, combined, mcr, "absolute_floor" if mcr > combined else bound, own_funds, ratio)
