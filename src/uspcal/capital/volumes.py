"""The volume measures of Articles 116 and 147."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from uspcal.law import Law


@dataclass(frozen=True)
class PremiumComponents:
    """Net earned premiums, as Article 116(3) splits them."""

    next_year: float
    last_year: float
    future_existing: float
    future_new: float  # leaves out the 12 months after each contract's own recognition
    future_multi_year: float
    capped: bool  # Article 116(4): the board has capped premium at `next_year`

    def volume(self, law: Law) -> float:
        current = self.next_year if self.capped else max(self.next_year, self.last_year)
        multi_year = law.value("multi_year_share") * self.future_multi_year if self.future_multi_year else 0.0
        return current + self.future_existing + self.future_new + multi_year


@dataclass(frozen=True)
class Volumes:
    premium: float
    reserve: float
    regions: dict[str, float] = field(default_factory=dict)  # premium plus reserve volume
    components: PremiumComponents | None = None


def concentration(regions: Mapping[str, float]) -> float:
    """DIV of Annex III: 1 for a single region, less as the business spreads."""
    total = sum(regions.values())
    return sum(volume**2 for volume in regions.values()) / total**2 if total else 1.0
