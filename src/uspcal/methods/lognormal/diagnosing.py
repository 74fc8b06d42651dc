"""The evidence on a lognormal fit that has no p-value: regression lines, the QQ plot and the likelihood's shape."""

import numpy as np

from uspcal.data import Floats, values_of
from uspcal.methods.lognormal.diagnostics import (
    DeltaPosition,
    LikelihoodPoint,
    LikelihoodProfile,
    LognormalDiagnostics,
    QuantilePlot,
    RegressionLine,
)
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.fit import local_minima, profile_lognormal, relative_variances, telling_deltas
from uspcal.methods.lognormal.statistics import ratio_regression
from uspcal.statistics.envelopes import COVERAGE, Envelope
from uspcal.statistics.samples import normal_scores

_EVEN_DELTAS = np.arange(51) / 50
_TELLING_DELTAS = 24  # for the part near 1, which the even ones step over when exposures differ widely


def diagnose(fit: LognormalEstimate, residuals: Floats, envelope: Envelope) -> LognormalDiagnostics:
    exposure, ratios = np.array(fit.exposure), np.array(fit.ratios)
    weights = 1 / relative_variances(exposure, fit.delta)
    with_intercept = None
    if fit.delta_identified:
        intercept, _, slope = ratio_regression(exposure, ratios, weights)
        with_intercept = _line(fit, float(intercept), float(slope), weights)
    return LognormalDiagnostics(
        through_origin=_line(fit, 0.0, float(np.average(ratios, weights=weights)), weights),
        with_intercept=with_intercept,
        expected=values_of(fit.expected_ratio * exposure),
        residuals=values_of(residuals),
        quantiles=_quantile_plot(fit, residuals, envelope),
        profile=likelihood_profile(fit),
    )


def _line(fit: LognormalEstimate, intercept: float, slope: float, ratio_weights: Floats) -> RegressionLine:
    x, y = np.array(fit.exposure), np.array(fit.outcome)
    fitted, weights = intercept + slope * x, ratio_weights / x**2
    r_squared = None
    if fit.delta_identified and np.ptp(y) > 0:
        r_squared = float(1 - weights @ (y - fitted) ** 2 / (weights @ (y - np.average(y, weights=weights)) ** 2))
    return RegressionLine(intercept=intercept, slope=slope, r_squared=r_squared, fitted=values_of(fitted))


def _quantile_plot(fit: LognormalEstimate, residuals: Floats, envelope: Envelope) -> QuantilePlot:
    # Rounding puts tied years in the same order on every machine.
    order = np.argsort(residuals.round(9), kind="stable")
    lower, upper = envelope.limits()
    return QuantilePlot(
        theoretical=values_of(normal_scores(len(residuals))),
        observed=values_of(residuals[order]),
        years=tuple(fit.years[index] for index in order),
        lower=values_of(lower),
        upper=values_of(upper),
        coverage=COVERAGE,
    )


def likelihood_profile(fit: LognormalEstimate) -> LikelihoodProfile:
    second = _second_minimum(fit)
    marked = [fit.delta] if second is None else [fit.delta, second.delta]
    deltas = np.unique(np.concatenate((_EVEN_DELTAS, telling_deltas(fit.exposure, _TELLING_DELTAS), marked)))
    profile = profile_lognormal(fit.exposure, fit.outcome, deltas)
    return LikelihoodProfile(
        deltas=values_of(deltas),
        criteria=values_of(profile.criterion),
        excesses=values_of(profile.criterion - profile.criterion.min()),
        sigma_hats=values_of(profile.sigma_hat),
        estimates=values_of(profile.sigma_hat * fit.correction),
        delta_position=_position(fit),
        second_minimum=second,
    )


def _second_minimum(fit: LognormalEstimate) -> LikelihoodPoint | None:
    minima = local_minima(fit.exposure, fit.outcome)
    if len(minima.criterion) == 1:
        return None
    return LikelihoodPoint(
        delta=float(minima.delta[1]),
        gamma=float(minima.gamma[1]),
        sigma_hat=float(minima.sigma_hat[1]),
        estimate=float(minima.sigma_hat[1]) * fit.correction,
        criterion=float(minima.criterion[1]),
        excess=float(minima.criterion[1] - minima.criterion[0]),
    )


def _position(fit: LognormalEstimate) -> DeltaPosition:
    if not fit.delta_identified:
        return "not_identified"
    if fit.delta == 0:
        return "lower_bound"
    return "upper_bound" if fit.delta == 1 else "interior"
