"""What the board is advised. It is worked out from the results on export, and is never part of them or of a pack."""

from dataclasses import dataclass
from typing import Literal

from uspcal.results.record import Risk

Verdict = Literal["apply", "apply_once_cured", "do_not_apply", "too_early"]
Ground = Literal[
    "saves",
    "saves_for_now",
    "completes_segment",
    "implausible",
    "requirement",
    "not_assessed",
    "not_measured",
    "doubt",
    "departure",
    "fragile",
    "untested",
    "rejected",
    "unusable",
    "not_sought",
    "no_saving",
    "diversification",
    "uncertain",
    "short_history",
]

VERDICTS: dict[Verdict, tuple[Ground, ...]] = {
    "apply": ("saves", "saves_for_now", "completes_segment"),
    "apply_once_cured": (
        "implausible",
        "requirement",
        "not_assessed",
        "not_measured",
        "doubt",
        "departure",
        "fragile",
        "untested",
    ),
    "do_not_apply": ("rejected", "unusable", "not_sought", "no_saving", "diversification", "uncertain"),
    "too_early": ("short_history",),
}


@dataclass(frozen=True, kw_only=True)
class Recommendation:
    segment: str  # for revision risk, the module
    risk: Risk | None  # None for revision risk
    ground: Ground
    is_calibrated: bool = False  # whether the study has a USP for it
    above_standard: bool = False
    effect: float | None = None  # its share of the change in capital; None if that leaves it out
    eligible_in: int | None = None

    @property
    def verdict(self) -> Verdict:
        return next(verdict for verdict, grounds in VERDICTS.items() if self.ground in grounds)

    @property
    def is_recommended(self) -> bool:
        return self.verdict in ("apply", "apply_once_cured")


@dataclass(frozen=True)
class Saving:
    """Capital with the standard parameters and with all of the study's, at one date."""

    standard: float
    usp: float
    rate: float  # the yearly cost of holding capital

    @property
    def capital(self) -> float:
        return self.standard - self.usp

    @property
    def yearly(self) -> float:
        return self.rate * self.capital


@dataclass(frozen=True, kw_only=True)
class Advice:
    recommendations: tuple[Recommendation, ...]
    today: Saving | None  # of the SCR, or else of premium and reserve risk; None without volumes
    by_year: tuple[Saving, ...]  # one for each year of the projection
    # With the recommended parameters alone. None unless the study's capital also holds some that are not.
    recommended_capital: float | None

    def given(self, verdict: Verdict) -> list[Recommendation]:
        return [each for each in self.recommendations if each.verdict == verdict]
