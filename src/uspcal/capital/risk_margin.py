"""The risk margin: Articles 37 to 39, with the simplifications of Article 58."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from uspcal.capital.aggregation import aggregate
from uspcal.capital.operational import OperationalRisk
from uspcal.capital.premium_reserve import Exposure, module_capital, of_module
from uspcal.data import Floats
from uspcal.law import Aggregation, Law, Module


@dataclass(frozen=True)
class ReferenceRisks:
    """What the reference undertaking bears at the valuation date, beside reserve risk."""

    unexpired_premium: dict[str, float]  # by segment. This and the next four end with the first year
    non_life_lapse: float = 0.0
    non_life_catastrophe: float = 0.0
    health_lapse: float = 0.0
    health_catastrophe: float = 0.0
    default: float = 0.0  # this and the next run off with the reserves
    operational: float = 0.0  # before its cap

    @property
    def charges(self) -> dict[str, float]:
        return {name: figure for name, figure in vars(self).items() if name != "unexpired_premium"}


@dataclass(frozen=True)
class MarginYear:
    """The reference undertaking, a whole number of years after the valuation date."""

    reserves: float
    non_life_premium_reserve: float
    health_premium_reserve: float
    scr: float
    weight: float
    rate: float  # the spot rate to the end of the year
    cost: float  # of holding the SCR for the year, discounted


@dataclass(frozen=True)
class Margin:
    amount: float  # by sub-risk
    proportional: float  # with the whole SCR run off as the reserves are
    years: tuple[MarginYear, ...]


@dataclass(frozen=True)
class ReferenceUndertaking:
    """Takes over the business and writes none (Article 38)."""

    run_off: dict[str, tuple[float, ...]]  # by segment, the share of its reserve volume left after 0, 1, 2... years
    rates: tuple[float, ...]  # spot rates for 1, 2... years, as many as the longest run-off has shares
    risks: ReferenceRisks

    def margin(self, exposures: Mapping[str, Exposure], law: Law) -> Margin:
        """For segments of any module. One that has no run-off brings no reserve risk."""
        cost_of_capital = law.value("cost_of_capital")
        opening = sum(each.volumes.reserve for each in self._after(0, exposures).values())
        years, annuity = [], 0.0
        for year, rate in enumerate(self.rates):
            left = self._after(year, exposures)
            reserves = sum(each.volumes.reserve for each in left.values())
            share = reserves / opening if opening else float(year == 0)
            non_life, health = (module_capital(of_module(left, module), law).scr for module in get_args(Module))
            scr = self._scr(non_life, health, share, law, is_first=year == 0)
            weight = time_weight(year, law)
            price = cost_of_capital * weight / (1 + rate) ** (year + 1)
            annuity += price * share
            years.append(MarginYear(reserves, non_life, health, scr, weight, rate, price * scr))
        return Margin(sum(year.cost for year in years), annuity * years[0].scr, tuple(years))

    def _after(self, year: int, exposures: Mapping[str, Exposure]) -> dict[str, Exposure]:
        left = {}
        for key, exposure in exposures.items():
            shares = self.run_off.get(key, ())
            premium = self.risks.unexpired_premium.get(key, 0.0) if year == 0 else 0.0
            reserve = exposure.volumes.reserve * shares[year] if year < len(shares) else 0.0
            if premium or reserve:
                left[key] = replace(exposure, volumes=replace(exposure.volumes, premium=premium, reserve=reserve))
        return left

    def _scr(self, non_life: float, health: float, share: float, law: Law, *, is_first: bool) -> float:
        """With no adjustment: deferred taxes absorb no loss of the reference undertaking."""

        def root(table: Aggregation, **figures: float) -> float:
            return aggregate(figures, lambda one, other: law.risk_correlation(table, one, other))

        risks = self.risks
        if is_first:
            lapse, catastrophe = risks.non_life_lapse, risks.non_life_catastrophe
            non_life = root("non_life_correlation", premium_reserve=non_life, lapse=lapse, catastrophe=catastrophe)
            health = root("non_life_like_correlation", premium_reserve=health, lapse=risks.health_lapse)
            health = root("health_correlation", non_life_like=health, catastrophe=risks.health_catastrophe)
        basic = root("basic_correlation", non_life=non_life, health=health, default=share * risks.default)
        return basic + (OperationalRisk(share * risks.operational).charge(basic, law) if risks.operational else 0.0)


def time_weight(year: int, law: Law) -> float:
    if not law.provides("margin_time_factor"):
        return 1.0
    return max(law.value("margin_time_factor") ** year, law.value("margin_time_floor"))


def shares_left(payments: Floats, rates: Sequence[float]) -> tuple[float, ...]:
    """The value of the payments still to come after 0, 1, 2... years, as a share of today's.

    Each year's payments fall in its middle. `rates` are the spot rates for 1, 2... years.
    """
    terms, years = np.arange(1, len(rates) + 1), np.arange(len(payments), dtype=np.float64)

    def discount(times: Floats) -> Floats:
        return np.asarray((1 + np.interp(times, terms, rates)) ** -times)

    values = np.multiply(payments, discount(np.add(years, 0.5)))[::-1].cumsum()[::-1] / discount(years)
    return tuple((values / values[0]).clip(min=0).tolist())  # Article 116(6)
