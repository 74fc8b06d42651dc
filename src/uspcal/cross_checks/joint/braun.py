"""Payments and recoveries as two chain ladders whose steps are correlated (Braun, 2004).

Over a step, payments P grow by `rate` P and recoveries by `rate` V, each with a variance in proportion to that volume.
V is the recoveries to date, as in the chain ladder, or P where a year has paid something and recovered nothing.
"""

from dataclasses import dataclass

import numpy as np

from uspcal.cross_checks.joint.ratios import Ratios, ratios, step_ratios
from uspcal.cross_checks.shared.development import Development
from uspcal.cross_checks.shared.variances import step_variances
from uspcal.cross_checks.shared.wording import first_cell
from uspcal.data import Flags, Floats, Integers, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient
from uspcal.reserving.mack import minimum_rule


@dataclass(frozen=True, eq=False)
class Growth:
    """Of one triangle, by step."""

    triangle: Triangle
    rates: Floats
    deviations: Floats
    volumes: Floats  # by accident year and step; 0 where the step has not been made
    residuals: Floats
    scattered: Flags


@dataclass(frozen=True, eq=False)
class Pair:
    payments: Growth
    recoveries: Growth
    on_payments: Flags  # the steps in which recoveries grow with the payments
    correlations: Floats  # NaN for a step in which either triangle has no variance
    estimated_correlations: Floats  # the same, whatever correlation is given
    mean_correlation: float | None  # of the estimates, by degrees of freedom
    capped: Flags  # the steps whose estimate was beyond 1 or -1


@dataclass(frozen=True, eq=False)
class Projection:
    """Both triangles from the diagonal on, by accident year and development year; the latest amounts before it."""

    paid: Floats
    recovered: Floats


def fit_pair(development: Development, recoveries: Triangle, correlation: float | None) -> Pair:
    paid, seen = development.triangle, step_ratios(development.triangle)
    deviations = np.sqrt(step_variances(development))
    payments = Growth(paid, development.factors - 1, deviations, seen.volumes, seen.residuals, seen.scattered)
    if (unpaid := (recoveries.values > 0) & (paid.values == 0)).any():
        raise NotApplicable(Message("{cell} has recoveries but no payments", cell=first_cell(paid, unpaid)))
    on_payments = ((recoveries.values == 0) & (paid.values > 0))[:, :-1].any(axis=0)
    recovered = _recovery_growth(paid, recoveries, on_payments)
    estimates, mean = _correlations(payments, recovered)
    varies = (payments.deviations > 0) & (recovered.deviations > 0)
    if correlation is None and mean is None and varies.any():
        raise NotApplicable(Message("no step has ratios that vary in both triangles, so their correlation is unknown"))
    estimated = np.where(varies, np.where(np.isnan(estimates), mean or 0.0, estimates.clip(-1, 1)), np.nan)
    taken = estimated if correlation is None else np.where(varies, correlation, np.nan)
    capped = (np.abs(estimates) > 1 + 1e-9) & varies & (correlation is None)
    return Pair(payments, recovered, on_payments, taken, estimated, mean, capped)


def _recovery_growth(paid: Triangle, recoveries: Triangle, on_payments: Flags) -> Growth:
    own, tied = step_ratios(recoveries), ratios(recoveries.increments[:, 1:], paid.values[:, :-1])
    return Growth(
        recoveries,
        np.where(on_payments, tied.means, np.where(own.counts > 0, own.means - 1, 0.0)),
        np.where(on_payments, _by_macks_rule(tied), _by_macks_rule(own)),
        np.where(on_payments, tied.volumes, own.volumes),
        np.where(on_payments, tied.residuals, own.residuals),
        np.where(on_payments, tied.scattered, own.scattered),
    )


def _by_macks_rule(seen: Ratios) -> Floats:
    """For the same steps as in `step_variances`, which has by now refused a single ratio in the first two."""
    deviations, by_rule = seen.deviations.copy(), seen.counts == 1
    by_rule[-1] = seen.counts[-1] > 0
    for step in (2 + np.flatnonzero(by_rule[2:])).tolist():
        deviations[step] = minimum_rule(deviations[:step])
    return deviations


def _correlations(payments: Growth, recoveries: Growth) -> tuple[Floats, float | None]:
    """Braun's unbiased covariance over the two deviations, and the mean of these."""
    counts = (payments.scattered & recoveries.scattered).sum(axis=0)
    products = (payments.residuals * recoveries.residuals).sum(axis=0)
    known = counts > 1
    estimates = quotient(products, np.where(known, counts - 2 + _overlap(payments, recoveries) ** 2, 0.0))
    mean = float(np.average(estimates[known].clip(-1, 1), weights=counts[known] - 1)) if known.any() else None
    return estimates, mean


def _overlap(payments: Growth, recoveries: Growth) -> Floats:
    """Braun's w: the correlation of the two estimated rates, were the ratios perfectly correlated."""
    first, second = payments.volumes, recoveries.volumes
    return quotient(np.sqrt(first * second).sum(axis=0), np.sqrt(first.sum(axis=0) * second.sum(axis=0)), undefined=0.0)


def project(pair: Pair) -> Projection:
    triangle = pair.payments.triangle
    paid, recovered = [triangle.latest], [pair.recoveries.triangle.latest]
    for step, on_payments in enumerate(pair.on_payments):
        is_open = triangle.latest_development <= step
        recovered.append(
            recovered[-1] + is_open * pair.recoveries.rates[step] * (paid if on_payments else recovered)[-1]
        )
        paid.append(paid[-1] + is_open * pair.payments.rates[step] * paid[-1])
        if (negative := recovered[-1] < 0).any():
            years = tuple(triangle.origins[negative].tolist())
            raise NotApplicable(Message("the projected recoveries of {years} are negative", years=years))
    return Projection(np.column_stack(paid), np.column_stack(recovered))


def squared_errors(pair: Pair, projection: Projection, sign: tuple[float, float]) -> tuple[Floats, Floats, float]:
    """Of the two triangles added with these signs: process and parameter error by year, and the latter in total."""
    payments, recoveries = pair.payments, pair.recoveries
    paid, volumes = _volumes(pair, projection) * (_steps_ahead(pair) >= 0)
    first, second = _effects(pair, sign) * [payments.deviations, recoveries.deviations]
    correlations = np.nan_to_num(pair.correlations)
    process = _variance(first * np.sqrt(paid), second * np.sqrt(volumes), correlations)
    first, second = (
        quotient(effect, np.sqrt(growth.volumes.sum(axis=0)), undefined=0.0)
        for effect, growth in ((first, payments), (second, recoveries))
    )
    of_rates = correlations * _overlap(payments, recoveries)
    total = _variance(first * paid.sum(axis=0), second * volumes.sum(axis=0), of_rates)
    return process, _variance(first * paid, second * volumes, of_rates), float(total)


def one_year_error(pair: Pair, projection: Projection, sign: tuple[float, float]) -> float:
    """Of next year's claims development result about 0, to first order. For one triangle it is Merz and Wüthrich's.

    In each step, the next diagonal departs from its forecast by chance and by the error of the rate. That surprise
    moves its own accident year in full, and the younger ones through the rate, which is estimated again.
    """
    growths, volumes, ahead = (pair.payments, pair.recoveries), _volumes(pair, projection), _steps_ahead(pair)
    past = np.array([growth.volumes.sum(axis=0) for growth in growths])
    new, younger = (volumes * (ahead == 0)).sum(axis=1), (volumes * (ahead > 0)).sum(axis=1)
    effects = _effects(pair, sign) * [growth.deviations for growth in growths]
    effects *= 1 + quotient(younger, past + new, undefined=0.0)
    by_chance, by_rate = effects * np.sqrt(new), effects * quotient(new, np.sqrt(past), undefined=0.0)
    correlations = np.nan_to_num(pair.correlations)
    process = _variance(by_chance[0], by_chance[1], correlations)
    return float(np.sqrt(process + _variance(by_rate[0], by_rate[1], correlations * _overlap(*growths))))


def _steps_ahead(pair: Pair) -> Integers:
    """By accident year and step: 0 for the step that the year makes next, and less for those that it has made."""
    return np.arange(len(pair.on_payments)) - pair.payments.triangle.latest_development[:, None]


def _volumes(pair: Pair, projection: Projection) -> Floats:
    """What payments, and recoveries, grow in proportion to: by accident year and step."""
    paid = projection.paid[:, :-1]
    return np.stack([paid, np.where(pair.on_payments, paid, projection.recovered[:, :-1])])


def _effects(pair: Pair, sign: tuple[float, float]) -> Floats:
    """What one more unit of payments, and of recoveries, at the end of each step adds to the ultimate."""
    effects = np.empty((2, len(pair.on_payments)))
    paid, recovered = sign
    for step in reversed(range(effects.shape[1])):
        effects[:, step] = paid, recovered
        paid *= 1 + pair.payments.rates[step]
        if pair.on_payments[step]:
            paid += recovered * pair.recoveries.rates[step]
        else:
            recovered *= 1 + pair.recoveries.rates[step]
    return effects


def _variance(first: Floats, second: Floats, correlations: Floats) -> Floats:
    """Of the sum of two terms with these signed deviations, over all steps; as squares, so never below 0."""
    return np.asarray(((first + correlations * second) ** 2 + (1 - correlations**2) * second**2).sum(axis=-1))
