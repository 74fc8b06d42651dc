"""From premium and reserve risk to the SCR: Articles 87, 114, 144 and 145."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from math import sqrt
from types import MappingProxyType

from uspcal.capital.minimum import Minimum, MinimumBasis
from uspcal.capital.operational import OperationalRisk
from uspcal.capital.revision import RevisionCharges
from uspcal.law import Aggregation, Law, Module

Correlation = Callable[[str, str], float]
Shocks = Mapping[str, float]  # the USPs for revision risk, under "life" and "health"

STANDARD_SHOCKS: Shocks = MappingProxyType({})


@dataclass(frozen=True)
class OtherFigures:
    """The undertaking's own figures, with standard parameters."""

    market: float
    default: float
    life: float
    non_life_premium_reserve: float  # 0, and unused, if the study has segments of this module
    non_life_lapse: float
    non_life_catastrophe: float
    health_premium_reserve: float  # likewise
    health_lapse: float
    health_life_like: float
    health_catastrophe: float
    intangibles: float
    operational: float  # 0, and unused, if it is calculated
    adjustment: float  # 0 or negative


@dataclass(frozen=True)
class Position:
    """The SCR for one set of parameters, and the steps to it."""

    non_life_premium_reserve: float
    non_life: float
    health_premium_reserve: float
    health_non_life_like: float
    health: float
    diversification: float  # between the five modules; 0 or negative
    basic: float
    scr: float
    ratio: float | None  # None without own funds, or if the SCR is not above 0
    # None in the first release's results:
    life: float | None = None
    health_life_like: float | None = None
    operational: float | None = None
    own_funds: float | None = None  # None too if none are given
    mcr: Minimum | None = None  # None too if the study does not ask for it


def aggregate(figures: Mapping[str, float], correlation: Correlation) -> float:
    present = {key: figure for key, figure in figures.items() if figure}
    return sqrt(sum(correlation(s, t) * present[s] * present[t] for s in present for t in present))


def slopes(before: Mapping[str, float], after: Mapping[str, float], correlation: Correlation) -> dict[str, float]:
    """What each figure's change is multiplied by, so that the products add up to the change in their aggregate.

    Exact, because A1 - A0 = (x1 - x0)' C (x1 + x0) / (A1 + A0) for A = sqrt(x' C x).
    """
    both = aggregate(before, correlation) + aggregate(after, correlation)
    sums = {key: total for key in before if (total := before[key] + after[key])}
    return {s: sum(correlation(s, t) * sums[t] for t in sums) / both if s in sums else 0.0 for s in before}


@dataclass(frozen=True)
class Undertaking:
    """Turns the premium and reserve risk SCRs of the study's modules, and its revision shocks, into the SCR."""

    given: OtherFigures
    own_funds: float | None
    law: Law
    operational: OperationalRisk | None = None  # None if it is held as given
    revision: Mapping[str, RevisionCharges] = field(default_factory=dict)  # a shock without them moves nothing
    minimum: MinimumBasis | None = None

    def position(
        self, premium_reserve: Mapping[Module, float], shocks: Shocks = STANDARD_SHOCKS, released: float = 0.0
    ) -> Position:
        """`released` is added to own funds."""
        tables = self._tables(premium_reserve, shocks)
        modules = tables["basic_correlation"]
        root = aggregate(modules, self._correlation("basic_correlation"))
        basic = root + self.given.intangibles
        operational = self._operational(basic)
        scr = basic + operational + self.given.adjustment
        own_funds = None if self.own_funds is None else self.own_funds + released
        mcr = None
        if (basis := self.minimum) and scr > 0:
            mcr = basis.minimum(scr, own_funds if basis.own_funds is None else basis.own_funds + released, self.law)
        return Position(
            non_life_premium_reserve=tables["non_life_correlation"]["premium_reserve"],
            non_life=modules["non_life"],
            health_premium_reserve=tables["non_life_like_correlation"]["premium_reserve"],
            health_non_life_like=tables["health_correlation"]["non_life_like"],
            health=modules["health"],
            diversification=root - sum(modules.values()),
            basic=basic,
            scr=scr,
            ratio=own_funds / scr if own_funds is not None and scr > 0 else None,
            life=modules["life"],
            health_life_like=tables["health_correlation"]["life_like"],
            operational=operational,
            own_funds=own_funds,
            mcr=mcr,
        )

    def scr_changes(
        self, before: Mapping[Module, float], after: Mapping[Module, float], shocks: Shocks
    ) -> tuple[dict[Module, float], dict[str, float]]:
        """The share of each change in premium and reserve risk that reaches the SCR, and what each shock adds to it."""
        first, last = self._tables(before, STANDARD_SHOCKS), self._tables(after, shocks)
        slope = {table: slopes(first[table], last[table], self._correlation(table)) for table in first}
        old, new = self.position(before).basic, self.position(after, shocks).basic
        # Where its cap binds, operational risk follows the basic SCR, and each cause takes its part of that.
        gearing = 1 + (self._operational(new) - self._operational(old)) / (new - old) if new != old else 1.0
        basic = {module: gearing * each for module, each in slope["basic_correlation"].items()}
        health = slope["health_correlation"]
        in_health = slope["non_life_like_correlation"]["premium_reserve"] * health["non_life_like"]
        shares: dict[Module, float] = {
            "non_life": slope["non_life_correlation"]["premium_reserve"] * basic["non_life"],
            "health": in_health * basic["health"],
        }
        life_like = last["health_correlation"]["life_like"] - self.given.health_life_like
        return shares, {
            "life": (last["basic_correlation"]["life"] - self.given.life) * basic["life"],
            "health": life_like * health["life_like"] * basic["health"],
        }

    def _operational(self, basic: float) -> float:
        return self.operational.charge(basic, self.law) if self.operational else self.given.operational

    def _revised(self, module: str, whole: float, shocks: Shocks) -> float:
        if module not in shocks or (charges := self.revision.get(module)) is None:
            return whole
        return charges.module_with(charges.revision_under(shocks[module], module, self.law), whole, self.law)

    def _tables(self, premium_reserve: Mapping[Module, float], shocks: Shocks) -> dict[Aggregation, dict[str, float]]:
        """The figures that enter each square root."""
        given = self.given
        non_life = {
            "premium_reserve": premium_reserve.get("non_life", given.non_life_premium_reserve),
            "catastrophe": given.non_life_catastrophe,
            "lapse": given.non_life_lapse,
        }
        non_life_like = {
            "premium_reserve": premium_reserve.get("health", given.health_premium_reserve),
            "lapse": given.health_lapse,
        }
        health = {
            "non_life_like": aggregate(non_life_like, self._correlation("non_life_like_correlation")),
            "life_like": self._revised("health", given.health_life_like, shocks),
            "catastrophe": given.health_catastrophe,
        }
        modules = {
            "market": given.market,
            "default": given.default,
            "life": self._revised("life", given.life, shocks),
            "health": aggregate(health, self._correlation("health_correlation")),
            "non_life": aggregate(non_life, self._correlation("non_life_correlation")),
        }
        return {
            "non_life_correlation": non_life,
            "non_life_like_correlation": non_life_like,
            "health_correlation": health,
            "basic_correlation": modules,
        }

    def _correlation(self, table: Aggregation) -> Correlation:
        return partial(self.law.risk_correlation, table)
