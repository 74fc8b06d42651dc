"""The lognormal method's own sensitivities."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uspcal.data import History
from uspcal.findings import Message
from uspcal.methods.case import Alternative, Probe, estimate_of
from uspcal.methods.lognormal.classical import trend_regression
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.estimator import EQUAL_RATIOS, estimate_lognormal
from uspcal.methods.lognormal.fit import fit_lognormal, length_correction, profile_lognormal


def lognormal_probes(history: History, fit: LognormalEstimate) -> Iterator[Probe]:
    yield Probe.year_out(
        Message("The model is refitted without each year in turn, with the credibility unchanged."),
        {year: _refitted(history.select(history.years != year)) for year in history.years.tolist()},
    )
    at_zero, at_one = profile_lognormal(history.exposure, history.outcome, [0, 1]).sigma_hat * fit.correction
    yield Probe(
        id="delta",
        title=Message("Mixing parameter at its bounds"),
        description=Message("The mixing parameter δ is held at 0 and then at 1, and the model is refitted."),
        alternatives=(
            Alternative.computed(Message("δ = 0"), at_zero),
            Alternative(Message("As fitted ({delta:num2})", delta=fit.delta), fit.estimate),
            Alternative.computed(Message("δ = 1"), at_one),
        ),
    )
    yield _trend_removed(history, fit)


def _trend_removed(history: History, fit: LognormalEstimate) -> Probe:
    """About the mean year, so that the mean ratio, to which the estimate is proportional, stays where it is."""
    slope = trend_regression(fit).coefficients[1].estimate
    drift = np.exp(slope * (history.years - np.average(history.years, weights=fit.pi)))
    detrended = estimate_lognormal(replace(history, outcome=history.outcome / drift))
    return Probe(
        id="trend",
        title=Message("Trend removed"),
        description=Message(
            "The fitted trend in the ratio, {change:+pct1} a year in relative terms, is removed and the model is "
            "fitted again. Removing a fitted trend tends to lower the estimate even where there is no true trend.",
            change=float(np.expm1(slope)),
        ),
        alternatives=(
            Alternative(Message("As calibrated"), fit.estimate),
            Alternative(Message("Trend removed"), estimate_of(detrended)),
        ),
    )


def _refitted(rest: History) -> float:
    """The years may be too few, or not consecutive, for the estimator. NaN if they all have the same ratio."""
    if np.ptp(np.log(rest.outcome / rest.exposure)) <= EQUAL_RATIOS:
        return np.nan
    return float(fit_lognormal(rest.exposure, rest.outcome).sigma_hat) * length_correction(len(rest))
