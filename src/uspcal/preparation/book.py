"""A segment's data at one stage of their preparation."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from uspcal.data import Floats, Series, Triangle
from uspcal.findings import NotApplicable
from uspcal.preparation.claim_years import ClaimYears


class StepError(ValueError):
    """A step cannot be taken with the tables given. The caller knows which key of the study to blame."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


@dataclass(frozen=True, kw_only=True)
class Totals:
    """Control totals over all years. None where the data do not hold the figure, or the method has no use for it."""

    paid: float | None = None
    incurred: float | None = None
    premium: float | None = None
    best_estimate: float | None = None  # booked or else rebuilt, at the closing date
    claim_count: int | None = None
    claim_amount: float | None = None  # as estimated in each claim's year of reporting
    # The sums of a lognormal method's x and y, over the years that it uses.
    exposure: float | None = None
    outcome: float | None = None


# Which of today's factors a past closing takes: none, those that it could not yet estimate, or all.
Hindsight = Literal["none", "late_factors", "all_factors"]


@dataclass(frozen=True)
class Projection:
    """How best estimates are rebuilt."""

    triangle: Literal["paid", "incurred"] = "paid"
    tail: float | Literal["exponential"] | None = None
    hindsight: Hindsight = "late_factors"  # the others are for a sensitivity


@dataclass(frozen=True, eq=False)
class Amounts:
    """Paid and incurred triangles of the same claims, cell for cell."""

    paid: Triangle
    incurred: Triangle | None = None
    booked: Triangle | None = None  # the payments plus the booked provision; NaN where that is unknown

    @classmethod
    def of(cls, claims: ClaimYears) -> "Amounts":
        return cls(claims.paid(), claims.incurred())

    def each(self, change: Callable[[Triangle], Triangle]) -> "Amounts":
        return Amounts(change(self.paid), self.incurred and change(self.incurred), self.booked and change(self.booked))

    def changed(self, change: Callable[[Floats], Floats]) -> "Amounts":
        return self.each(lambda triangle: replace(triangle, values=change(triangle.values)))

    def as_at(self, year: int) -> "Amounts":
        return self.each(lambda triangle: triangle.as_at(year))

    def plus(self, other: "Amounts", sign: int = 1) -> "Amounts":
        def added(one: Triangle | None, another: Triangle | None) -> Triangle | None:
            return one and another and replace(one, values=one.values + sign * another.values)

        paid = replace(self.paid, values=self.paid.values + sign * other.paid.values)
        return Amounts(paid, added(self.incurred, other.incurred), added(self.booked, other.booked))


@dataclass(frozen=True)
class Booking:
    """What the booked provisions are. None where the study does not say, which is taken as no."""

    are_case_reserves: bool = False
    discounted: bool | None = None
    with_expenses: bool | None = None


@dataclass(frozen=True, eq=False)
class Portfolio:
    """The triangles that are projected together."""

    amounts: Amounts
    large: Amounts | None = None  # the part of `amounts` that is projected apart

    @classmethod
    def of(cls, claims: ClaimYears) -> "Portfolio":
        return cls(Amounts.of(claims), Amounts.of(claims.select(claims.is_large)) if claims.is_large.any() else None)

    def as_at(self, year: int) -> "Portfolio":
        return Portfolio(self.amounts.as_at(year), self.large and self.large.as_at(year))


@dataclass(frozen=True)
class AnnualTerms:
    """What a cover takes of an accident year's losses."""

    deductible: float = 0.0
    limit: float | None = None
    share: float = 1.0
    premiums: Series | None = None  # if given, the deductible and the limit are ratios to them


@dataclass(frozen=True, eq=False)
class AnnualTreaty:
    """A treaty with annual terms.

    Each of its terms acts on what one stage loses to the next; without stages, on the year's whole loss.
    """

    terms: tuple[AnnualTerms, ...]
    stages: tuple[Portfolio, ...] = ()


@dataclass(frozen=True, eq=False)
class AnnualCovers:
    """A programme from its first stop loss or aggregate term on, and the claims as they stood before it."""

    subject: Portfolio
    treaties: tuple[AnnualTreaty, ...] = ()
    # Accident years that had another programme: their first and last, and the whole ledger under that programme.
    periods: tuple[tuple[tuple[int, int], "AnnualCovers"], ...] = ()

    @property
    def has_annual_terms(self) -> bool:
        return bool(self.treaties) or any(covers.treaties for _, covers in self.periods)

    def as_at(self, year: int) -> "AnnualCovers":
        cut = (replace(each, stages=tuple(stage.as_at(year) for stage in each.stages)) for each in self.treaties)
        periods = tuple((years, covers.as_at(year)) for years, covers in self.periods)
        return AnnualCovers(self.subject.as_at(year), tuple(cut), periods)


@dataclass(frozen=True)
class ExpenseRates:
    """What expenses that are given by amount come to."""

    by_year: Series  # over the gross payments that they served
    of_older_years: float  # the amount that is left to accident years before the triangle
    paying_years: tuple[int, ...]  # the others have no rate


@dataclass(frozen=True)
class Change:
    """The figure that an adjustment bears on."""

    before: float
    after: float
    usual: float | None = None  # what it would be at the other years' median ratio, where that is known


@dataclass(frozen=True, eq=False, kw_only=True)
class Book:
    amounts: Amounts  # without expenses
    premiums: Series | NotApplicable
    claims: ClaimYears | None = None  # while the amounts can still be traced to single claims
    large: Amounts | None = None  # the part of `amounts` that is projected apart
    money: Series | None = None  # the factors that have taken each year's claims to the reference year's money
    inflation: float = 0.0  # the yearly rate that turns payments ahead, which are in that money, into nominal ones
    all_claims: Triangle | None = None  # the payments before catastrophes left, if any did
    gross: Triangle | None = None  # the payments before reinsurance, if any applied
    covers: AnnualCovers | None = None
    expenses: Floats | None = None  # cumulative, in the shape of the triangles
    expense_rates: ExpenseRates | None = None
    change: Change | None = None  # by the latest adjustment
    provisions_loading: float = 0.0
    booking: Booking | None = None  # without one, best estimates are rebuilt
    projection: Projection = field(default_factory=Projection)
    curves: dict[int, Series] | None = None

    @property
    def paid(self) -> Triangle:
        """The paid triangle, with expenses once they are loaded."""
        return self._loaded.paid

    @property
    def incurred(self) -> Triangle | None:
        return self._loaded.incurred

    @property
    def _loaded(self) -> Amounts:
        expenses = self.expenses
        return self.amounts if expenses is None else self.amounts.changed(lambda values: values + expenses)

    @property
    def portfolio(self) -> Portfolio:
        return Portfolio(self.amounts, self.large)

    def with_claims(self, claims: ClaimYears) -> "Book":
        portfolio = Portfolio.of(claims)
        return replace(self, claims=claims, amounts=portfolio.amounts, large=portfolio.large)

    def as_at(self, year: int) -> "Book":
        """The triangles known at the end of `year`. No step may follow."""
        amounts, expenses = self.amounts.as_at(year), self.expenses
        if expenses is not None:
            expenses = expenses[: len(amounts.paid.origins), : amounts.paid.values.shape[1]]
        large, covers = self.large and self.large.as_at(year), self.covers and self.covers.as_at(year)
        return replace(self, amounts=amounts, large=large, covers=covers, expenses=expenses, claims=None)

    @property
    def totals(self) -> Totals:
        return Totals(
            paid=float(self.paid.latest.sum()), incurred=float(self.incurred.latest.sum()) if self.incurred else None
        )

    @property
    def total_premium(self) -> float | None:
        """The sum of the premiums of the triangle's accident years."""
        return float(np.nansum(self.premiums.at(self.paid.origins))) if isinstance(self.premiums, Series) else None
