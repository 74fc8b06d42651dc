"""From an estimate to the parameter that it replaces, and on to the deviation that enters the SCR."""

from dataclasses import dataclass
from typing import Literal

from uspcal.law import Law

# The parameters of Article 218(1)(a) and (c).
Parameter = Literal["gross_deviation", "net_deviation", "reinsurance_factor", "reserve_deviation"]


@dataclass(frozen=True)
class Replaced:
    """A standard parameter, and what it is multiplied by to give the net deviation."""

    standard: float
    multiplier: float

    def usp(self, estimate: float, credibility: float) -> float:
        return credibility * estimate + (1 - credibility) * self.standard

    def sigma(self, estimate: float, credibility: float) -> float:
        return self.usp(estimate, credibility) * self.multiplier

    @property
    def standard_sigma(self) -> float:
        return self.standard * self.multiplier


def replaced(parameter: Parameter, segment: str, law: Law, has_cover: bool | None) -> Replaced:
    if parameter == "reserve_deviation":
        return Replaced(law.value("reserve_deviation", segment), 1.0)
    gross = law.value("gross_premium_deviation", segment)
    factor = law.non_proportional_factor(segment, has_cover)
    match parameter:
        case "gross_deviation":
            return Replaced(gross, factor)
        case "reinsurance_factor":
            return Replaced(factor, gross)
        case "net_deviation":
            return Replaced(gross * factor, 1.0)
