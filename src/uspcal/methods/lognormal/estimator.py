"""The lognormal method: Annex XVII B for premium risk, and C for reserve risk."""

import math

import numpy as np

from uspcal.data import History, values_of
from uspcal.findings import Message, NotApplicable
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.fit import exposures_differ, fit_lognormal, length_correction, log_variances
from uspcal.methods.years import check_years

EQUAL_RATIOS = 1e-10  # a relative difference below this is left by rounding
_WIDEST_RATIOS = 1e12  # not far beyond this, the fitted deviation overflows


def estimate_lognormal(history: History, *, delta: float | None = None) -> LognormalEstimate | NotApplicable:
    """The standard deviation before credibility.

    Fixing `delta` gives a sensitivity, not a USP: the regulation has it estimated.
    """
    if obstacle := check_years(history.years) or _check_amounts(history) or _check_ratios(history):
        return obstacle
    x, y, count = history.exposure, history.outcome, len(history)
    fit = fit_lognormal(x, y, delta=delta)

    # From delta and gamma on, the steps are the regulation's own, so that a reader can repeat them.
    gamma = float(fit.gamma)
    log_ratios = np.log(y / x)
    pi = 1 / log_variances(x, fit.delta, gamma)
    weighted_log_ratios = pi * log_ratios
    log_expected_ratio = float((count / 2 + weighted_log_ratios.sum()) / pi.sum())  # ln sigma_hat - gamma
    sigma_hat = math.exp(gamma + log_expected_ratio)
    terms = pi * (log_ratios + 1 / (2 * pi) - log_expected_ratio) ** 2 - np.log(pi)
    correction = length_correction(count)
    return LognormalEstimate(
        estimate=sigma_hat * correction,
        delta=float(fit.delta),
        gamma=gamma,
        sigma_hat=sigma_hat,
        criterion=float(terms.sum()),
        correction=correction,
        expected_ratio=math.exp(log_expected_ratio),
        mean_exposure=float(x.mean()),
        delta_identified=exposures_differ(x),
        sum_pi=float(pi.sum()),
        sum_weighted_log_ratios=float(weighted_log_ratios.sum()),
        years=tuple(history.years.tolist()),
        exposure=values_of(x),
        outcome=values_of(y),
        ratios=values_of(y / x),
        log_ratios=values_of(log_ratios),
        pi=values_of(pi),
        weighted_log_ratios=values_of(weighted_log_ratios),
        criterion_terms=values_of(terms),
    )


def _check_amounts(history: History) -> NotApplicable | None:
    amounts = np.stack((history.exposure, history.outcome))
    if missing := tuple(history.years[~np.isfinite(amounts).all(axis=0)].tolist()):
        return NotApplicable(Message("an amount is missing in {years}", years=missing))
    if not_positive := tuple(history.years[(amounts <= 0).any(axis=0)].tolist()):
        return NotApplicable(
            Message("the method takes logarithms and an amount is 0 or less in {years}", years=not_positive)
        )
    return None


def _check_ratios(history: History) -> NotApplicable | None:
    log_ratios = np.log(history.outcome) - np.log(history.exposure)
    if np.ptp(log_ratios) <= EQUAL_RATIOS:
        return NotApplicable(
            Message(
                "every year has the same ratio, {ratio:pct1}, so the likelihood has no maximum",
                ratio=math.exp(log_ratios[0]),
            )
        )
    if np.ptp(log_ratios) > math.log(_WIDEST_RATIOS):
        return NotApplicable(
            Message(
                "the ratio of {highest} is over {factor:num0} times that of {lowest}, which points to an error in the "
                "data",
                highest=int(history.years[log_ratios.argmax()]),
                lowest=int(history.years[log_ratios.argmin()]),
                factor=_WIDEST_RATIOS,
            )
        )
    return None
