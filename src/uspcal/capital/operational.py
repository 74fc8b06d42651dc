"""Operational risk: Article 204."""

from dataclasses import dataclass

from uspcal.law import Law


@dataclass(frozen=True)
class OperationalVolumes:
    """Of non-life business, gross of reinsurance."""

    earned_premium: float
    previous_earned_premium: float
    provisions: float

    def charge(self, law: Law) -> float:
        """Before the cap."""
        growth = max(0.0, self.earned_premium - law.value("operational_growth") * self.previous_earned_premium)
        on_premium = law.value("operational_premium_factor") * (self.earned_premium + growth)
        return max(on_premium, law.value("operational_provisions_factor") * max(0.0, self.provisions))


@dataclass(frozen=True)
class OperationalRisk:
    before_cap: float
    unit_linked_expenses: float = 0.0
    volumes: OperationalVolumes | None = None  # None if `before_cap` is the undertaking's own figure

    def charge(self, basic: float, law: Law) -> float:
        capped = min(law.value("operational_cap") * basic, self.before_cap)
        if not self.unit_linked_expenses:
            return capped
        return capped + law.value("operational_unit_linked_factor") * self.unit_linked_expenses
