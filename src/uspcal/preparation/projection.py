"""The payments that the chain ladder expects at each past closing."""

import numpy as np

from uspcal.data import Floats, Integers, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.preparation.book import Amounts, Hindsight, Portfolio, Projection
from uspcal.reserving.chain_ladder import quotient
from uspcal.reserving.tail import fit_exponential_tail, last_tail_step


def expected_payments(
    portfolio: Portfolio, projection: Projection, years: Integers, inflation: float | None
) -> Floats | NotApplicable:
    """Cumulative payments by closing, accident year and year ahead, from 0 for what the closing has paid.

    With an `inflation`, even of 0, they follow the closing's paid pattern. With None, all falls in the first year.
    """
    paid = portfolio.amounts.paid
    provisions = _provisions(portfolio, projection, years)
    if isinstance(provisions, NotApplicable):
        return provisions
    flows = provisions[..., None]
    if inflation is not None:
        shares = shares_ahead(paid, projection, years)
        if isinstance(shares, NotApplicable):
            return shares
        # The closing year's money is that of its payments, in mid-year, so next year's are a whole year dearer.
        flows = flows * shares * (1 + inflation) ** np.arange(1.0, shares.shape[-1] + 1)
    return np.concatenate([diagonals(paid, years)[..., None], flows], axis=-1).cumsum(axis=-1)


def _provisions(portfolio: Portfolio, projection: Projection, years: Integers) -> Floats | NotApplicable:
    whole, large = portfolio.amounts, portfolio.large
    projected = _chosen(whole, projection)
    if projected is None:
        return NotApplicable(Message("the best estimates are to be rebuilt on incurred amounts, and there are none"))
    tail_factors = _tail_factors(projected, projection)
    if isinstance(tail_factors, NotApplicable):
        return tail_factors
    tail = float(tail_factors.prod())
    parts = [(projected, tail)]
    if large:
        others = whole.plus(large, -1)
        parts = [(_chosen(others, projection) or others.paid, tail), _of_large_claims(large, projection, tail)]
    ultimates = np.zeros((len(years), len(projected.origins)))
    for triangle, beyond in parts:
        factors = _factors(triangle, years, projection.hindsight)
        if isinstance(factors, NotApplicable):
            return factors
        to_ultimate = np.cumprod(np.pad(factors, ((0, 0), (0, 1)), constant_values=beyond)[:, ::-1], axis=1)[:, ::-1]
        ultimates += diagonals(triangle, years) * np.take_along_axis(to_ultimate, _ages(triangle, years), axis=1)
    return ultimates - diagonals(whole.paid, years)


def _chosen(amounts: Amounts, projection: Projection) -> Triangle | None:
    return amounts.paid if projection.triangle == "paid" else amounts.incurred


def _of_large_claims(large: Amounts, projection: Projection, tail: float) -> tuple[Triangle, float]:
    """The projection of large claims.

    They are few and paid late, so their case reserves say more than their payments.
    """
    if large.incurred is None:
        return large.paid, tail
    if projection.triangle == "incurred":
        return large.incurred, tail
    # A tail on payments includes the case reserves that stand in the last column, which must not count twice.
    paid, incurred = (np.nansum(triangle.values[:, -1]) for triangle in (large.paid, large.incurred))
    return large.incurred, max(1.0, tail * paid / incurred) if incurred > max(paid, 0) else tail


def _factors(triangle: Triangle, years: Integers, hindsight: Hindsight = "late_factors") -> Floats | NotApplicable:
    """The chain ladder factors known at each closing."""
    closings = np.append(years, triangle.closing_year)
    made = triangle.calendar_years[:, 1:] <= closings[:, None, None]
    before = np.where(made, triangle.values[:, :-1], 0.0).sum(axis=1)
    after = np.where(made, triangle.values[:, 1:], 0.0).sum(axis=1)
    full = np.where((before[-1] == 0) & (after[-1] == 0), 1.0, quotient(after[-1], before[-1]))
    if np.any(unusable := ~(full > 0) | (before[-1] < 0)):
        return NotApplicable(
            Message(
                "the chain ladder has no factor after development year {year}, where the amounts add up to 0 or less",
                year=int(unusable.argmax()) + 1,
            )
        )
    # Hindsight, which the dossier discloses: a step that a closing could not estimate takes today's factor.
    is_own = (before > 0) & (after > 0) & (hindsight != "all_factors")
    return np.where(is_own, quotient(after, before), 1.0 if hindsight == "none" else full)[:-1]


def _tail_factors(triangle: Triangle, projection: Projection) -> Floats | NotApplicable:
    if not isinstance(projection.tail, str):
        return np.array([] if projection.tail is None else [projection.tail])
    factors = _factors(triangle, np.array([triangle.closing_year]))
    if isinstance(factors, NotApplicable):
        return factors
    curve, count = fit_exponential_tail(factors[0]), factors.shape[1]
    if not curve.decay > 0:
        return NotApplicable(Message("the development factors do not decay, so no exponential tail can be fitted"))
    return 1 + np.exp(curve.log_excess(np.arange(count, last_tail_step(count) + 1.0)))


def shares_ahead(paid: Triangle, projection: Projection, years: Integers) -> Floats | NotApplicable:
    """The share of a provision that is paid in each year ahead, by closing and accident year."""
    factors, tail = _factors(paid, years, projection.hindsight), _tail_factors(paid, projection)
    if isinstance(factors, NotApplicable):
        return factors
    if isinstance(tail, NotApplicable):
        return tail
    pattern = np.cumprod(np.hstack([np.ones((len(years), 1)), factors, np.tile(tail, (len(years), 1))]), axis=1)
    horizon = pattern.shape[1]
    flows = np.pad(np.diff(pattern, axis=1).clip(min=0), ((0, 0), (0, horizon)))
    ahead = np.take_along_axis(flows[:, None, :], _ages(paid, years)[..., None] + np.arange(horizon), axis=-1)
    # Where the pattern has nothing left, a provision is taken as paid in the next year.
    ahead[..., 0] += ~ahead.any(axis=-1)
    return np.asarray(ahead / ahead.sum(axis=-1, keepdims=True))


def _ages(triangle: Triangle, years: Integers) -> Integers:
    """Each accident year's column at each closing, held inside the triangle."""
    return np.subtract.outer(years, triangle.origins).clip(0, triangle.values.shape[1] - 1)


def diagonals(triangle: Triangle, years: Integers) -> Floats:
    """A triangle's amounts by closing and accident year; NaN where it has no cell."""
    ages = _ages(triangle, years)
    cells = triangle.values[np.arange(len(triangle.origins)), ages]
    return np.where(triangle.origins + ages == years[:, None], cells, np.nan)
