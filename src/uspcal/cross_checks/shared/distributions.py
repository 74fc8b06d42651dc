"""The distribution of a reserve: from its mean and its errors, or from draws."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from uspcal.cross_checks.shared.result import LEVELS, CrossCheck, Distribution
from uspcal.data import Floats, values_of
from uspcal.findings import Finding, Message


def with_errors(result: CrossCheck, squared_by_origin: Floats, process: float, parameter: float) -> CrossCheck:
    """The errors come squared. The law is the lognormal one with these two moments."""
    reserve, error, findings = result.reserve or 0.0, (process + parameter) ** 0.5, result.findings
    law = lognormal_distribution(reserve, error)
    if law is None:
        message = Message("The reserve is not positive, so no lognormal distribution fits it.")
        findings += (Finding("note", "no_lognormal_law", message),)
    if reserve and error < 1e-9 * abs(reserve):
        message = Message(
            "The standard error is zero because the data show no dispersion, which does not make the reserve certain."
        )
        findings += (Finding("warning", "no_scatter", message),)
    return replace(
        result,
        standard_error=error,
        standard_errors=dict(zip(result.ultimates, np.sqrt(squared_by_origin).tolist(), strict=True)),
        process_error=process**0.5,
        parameter_error=parameter**0.5,
        distribution=law,
        quantile_995=law.quantile_995 if law else None,
        findings=findings,
    )


def normal_distribution(mean: float, standard_deviation: float) -> Distribution:
    quantiles = values_of(mean + standard_deviation * ndtri(LEVELS))
    return Distribution(mean=mean, standard_deviation=standard_deviation, quantiles=quantiles)


def lognormal_distribution(mean: float, standard_deviation: float) -> Distribution | None:
    """With these two moments; None unless the mean is positive."""
    if mean <= 0:
        return None
    variance = np.log1p((standard_deviation / mean) ** 2)
    quantiles = mean * np.exp(np.sqrt(variance) * ndtri(LEVELS) - variance / 2)
    return Distribution(mean=mean, standard_deviation=standard_deviation, quantiles=values_of(quantiles))


def simulated_distribution(draws: Floats, effective_draws: float | None = None) -> Distribution:
    """`effective_draws` is for draws that are not independent."""
    count, mean = effective_draws or len(draws), float(draws.mean())
    squares = np.square(draws - mean)
    deviation = float(squares.sum() / (len(draws) - 1)) ** 0.5
    kurtosis = float(np.square(squares / deviation**2).mean()) if deviation else 1.0
    # The rank of the 99.5% point is binomial, which brackets the point without any assumption on the law.
    spread = (0.995 * 0.005 / count) ** 0.5
    *quantiles, low, high = _quantiles(draws, np.array([*LEVELS, 0.995 - spread, 0.995 + spread]).clip(0, 1)).tolist()
    return Distribution(
        mean=mean,
        standard_deviation=deviation,
        quantiles=tuple(quantiles),
        draws=len(draws),
        mean_error=deviation / count**0.5,
        standard_deviation_error=deviation * (max(kurtosis - 1, 0) / (4 * count)) ** 0.5,
        quantile_995_error=(high - low) / 2,
    )


def _quantiles(draws: Floats, levels: Floats) -> Floats:
    """As `np.quantile`, but several times faster on the bootstraps' draws, which come sorted."""
    ordered = draws if (draws[:-1] <= draws[1:]).all() else np.sort(draws)
    shares, ranks = np.modf(levels * (len(ordered) - 1))
    below, above = ordered[ranks.astype(int)], ordered.take(ranks.astype(int) + 1, mode="clip")
    return np.asarray(below + shares * (above - below))
