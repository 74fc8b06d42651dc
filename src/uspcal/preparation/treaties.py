"""Reinsurance as-if: a treaty applied to each claim's cumulative payments, and likewise to its incurred amount."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import assert_never

import numpy as np

from uspcal.data import Flags, Floats, Series
from uspcal.preparation.book import StepError
from uspcal.preparation.claim_years import ClaimYears
from uspcal.preparation.runs import Runs


@dataclass(frozen=True)
class QuotaShare:
    ceded: float


@dataclass(frozen=True)
class Surplus:
    """A surplus treaty.

    It takes the sum insured above `line`, up to `lines` times that, and the same share of the risk's claims.
    """

    line: float
    lines: float


@dataclass(frozen=True)
class Layer:
    """A layer of an excess of loss.

    `cover` is the width, None if unlimited. The aggregates are by accident year, for 100% of the layer.
    """

    retention: float
    cover: float | None = None
    share: float = 1.0
    aggregate_deductible: float = 0.0
    aggregate_limit: float | None = None


@dataclass(frozen=True)
class IndexClause:
    """An index clause.

    It applies in full to what is paid while the index stands more than `margin` above the accident year's.
    """

    index: Series
    margin: float = 0.0


@dataclass(frozen=True)
class ExcessOfLoss:
    """Layers that do not overlap, each of which sees the whole claim."""

    layers: tuple[Layer, ...]
    index_clause: IndexClause | None = None


@dataclass(frozen=True)
class StopLoss:
    """A stop loss. `retention` and `cover` are loss ratios of `premiums`, the subject premium by accident year."""

    retention: float
    cover: float | None
    share: float
    premiums: Series


Treaty = QuotaShare | Surplus | ExcessOfLoss | StopLoss


def is_annual(treaty: Treaty) -> bool:
    """Whether what it takes of one claim depends on the other claims of the accident year."""
    if isinstance(treaty, ExcessOfLoss):
        return any(layer.aggregate_deductible or layer.aggregate_limit for layer in treaty.layers)
    return isinstance(treaty, StopLoss)


def net_of(claims: ClaimYears, treaty: Treaty) -> ClaimYears:
    """What one treaty leaves of the claims. The next one of a programme applies to that."""
    match treaty:
        case QuotaShare():
            return claims.scaled(1 - treaty.ceded)
        case Surplus():
            return _surplus(claims, treaty)
        case ExcessOfLoss():
            return _excess_of_loss(claims, treaty)
        case StopLoss():
            return _stop_loss(claims, treaty)
        case _:
            assert_never(treaty)


def _surplus(claims: ClaimYears, treaty: Surplus) -> ClaimYears:
    sums_insured = claims.sums_insured
    if sums_insured is None or np.isnan(sums_insured).any():
        remedy = "Give the ledger a column 'sum_insured', filled in for every claim."
        raise StepError("A surplus treaty needs every claim's sum insured.", remedy)
    shares = _ratio(_in_layer(sums_insured, treaty.line, treaty.line * treaty.lines), sums_insured)
    return claims.scaled(1 - shares)


def held_open(claims: ClaimYears, treaty: ExcessOfLoss) -> tuple[ClaimYears, Flags]:
    """The same figures, in which the claims that reach a layer run to the closing; and which those claims are."""
    lowest = min(layer.retention for layer in treaty.layers)
    is_above = claims.paid_to_date > lowest
    if claims.incurred_to_date is not None:
        is_above |= claims.incurred_to_date > lowest
    reaching = claims.runs.having(is_above)
    # Under an aggregate, a settled claim's recovery still moves with the other claims of its year.
    return claims.extended(reaching), reaching


def _excess_of_loss(claims: ClaimYears, treaty: ExcessOfLoss) -> ClaimYears:
    clause = treaty.index_clause
    if clause and (lacking := clause.index.lacks(claims.runs.origins)):
        raise ValueError(f"the index clause has no index for the years {lacking}")
    claims, reaching = held_open(claims, treaty)
    runs, entries = claims.runs.select(reaching)
    paid = claims.paid_to_date[entries]

    def retained(to_date: Floats) -> Floats:
        amounts = to_date[entries]
        scale = _clause_scale(runs, paid, amounts, clause) if clause else 1.0
        net = to_date.copy()
        for layer in treaty.layers:
            losses = _in_layer(amounts, layer.retention * scale, None if layer.cover is None else layer.cover * scale)
            totals = runs.triangle(losses).values
            recovered = layer.share * _in_layer(totals, layer.aggregate_deductible, layer.aggregate_limit)
            net[entries] -= losses * _ratio(recovered, totals).ravel()[runs.cells]
        return net

    return _non_proportional(claims, retained)


def _clause_scale(runs: Runs, paid: Floats, amounts: Floats, clause: IndexClause) -> Floats:
    """Actual over deflated amounts. What is not yet paid counts as paid at the year end."""
    rise = clause.index.at(runs.years) / runs.spread(clause.index.at(runs.accident_years))
    deflator = np.where(rise > (1 + clause.margin) * (1 + 1e-12), rise, 1.0)
    deflated = runs.accumulated(runs.increments(paid) / deflator) + (amounts - paid) / deflator
    # A late recovery is deflated more than the payment it undoes, which must not lower the retention.
    return np.maximum(_ratio(amounts, deflated), 1.0)


def _stop_loss(claims: ClaimYears, treaty: StopLoss) -> ClaimYears:
    origins = claims.runs.origins
    if lacking := treaty.premiums.lacks(claims.runs.accident_years):
        raise ValueError(f"the stop loss has no premium for the years {lacking}")
    premiums = np.nan_to_num(treaty.premiums.at(origins))[:, None]
    retention, cover = treaty.retention * premiums, None if treaty.cover is None else treaty.cover * premiums
    above = [(triangle.values > retention).any(axis=1) for triangle in (claims.paid(), claims.incurred()) if triangle]
    claims = claims.extended(np.any(above, axis=0)[claims.runs.accident_years - origins[0]])
    runs = claims.runs

    def retained(to_date: Floats) -> Floats:
        totals = runs.triangle(to_date).values
        recovered = treaty.share * _in_layer(totals, retention, cover)
        return to_date * (1 - _ratio(recovered, totals)).ravel()[runs.cells]

    return _non_proportional(claims, retained)


def _non_proportional(claims: ClaimYears, retained: Callable[[Floats], Floats]) -> ClaimYears:
    paid, incurred = claims.paid_and_incurred(retained)
    return replace(claims, paid_to_date=paid, incurred_to_date=incurred, recovered_to_date=None)


def _in_layer(amounts: Floats, retention: Floats | float, cover: Floats | float | None) -> Floats:
    return np.clip(amounts - retention, 0.0, cover)


def _ratio(part: Floats, whole: Floats) -> Floats:
    """The part over the whole; 0 where the whole is not positive."""
    ratio: Floats = np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
    return ratio
