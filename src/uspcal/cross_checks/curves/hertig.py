"""Hertig (1985): the logarithms of each step's ratios are normal and independent."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import LEVELS, CrossCheck, Detail, Distribution, by_origin, projected
from uspcal.cross_checks.shared.runaway import require_no_runaway
from uspcal.cross_checks.shared.wording import first_cell
from uspcal.data import Floats, Triangle, values_of
from uspcal.findings import Message, NotApplicable
from uspcal.reserving.mack import minimum_rule

TITLE = Message("Hertig")

# Beyond this variance of its logarithm an ultimate's mean is over 7 times its median, and its error 7 times its mean.
_WIDEST = 4.0


@cross_check(TITLE)
def hertig(paid: Triangle) -> CrossCheck:
    """Take the logarithms of each step's ratios as normal and independent (Hertig, 1985).

    It needs positive amounts, and two ratios in each of the first two steps.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.

    Returns
    -------
    CrossCheck
        The reserve, with its errors and distributions to ultimate and over one year.

    Examples
    --------
    >>> from uspcal.cross_checks import hertig, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> result = hertig(paid)
    >>> round(result.reserve), round(result.standard_error)
    (776, 58)
    """
    if (faulty := paid.values <= 0).any():
        raise NotApplicable(Message("{cell} is 0 or less", cell=first_cell(paid, faulty)))
    logs = np.log(paid.values[:, 1:] / paid.values[:, :-1])
    counts, means = paid.observed[:, 1:].sum(axis=0), np.nanmean(logs, axis=0)
    variances = _variances(np.nansum((logs - means) ** 2, axis=0), counts)
    predictive = variances * (counts + 1) / counts
    steps, reached = np.arange(len(means)), paid.latest_development[:, None]
    ahead, coming = steps >= reached, steps == reached
    if (wide := ahead @ predictive > _WIDEST).any():
        raise NotApplicable(
            Message(
                "the ratios are so scattered that the mean ultimate of {years} would be over 7 times its median",
                years=tuple(paid.origins[wide].tolist()),
            )
        )
    growth = means + predictive / 2
    ultimates = paid.latest * np.exp(ahead @ growth)
    require_no_runaway(paid, ultimates)

    # Covariances of the ultimates' logarithms. Years share the error in the means of the steps ahead of both.
    process = np.diag(ahead @ variances)
    covariance = process + (ahead * variances / counts) @ ahead.T
    # Next year's ratio enters its own year in full, and younger years through the step's new mean.
    exposure = np.where(coming, 1.0, ahead * coming.any(axis=0) / (counts + 1))
    one_year = (exposure * predictive) @ exposure.T

    description = Message(
        "The ratios of each step are lognormal, and the ultimates are means that allow for estimation error. No tail "
        "factor is applied."
    )
    result = projected(TITLE, description, paid, ultimates, paid.latest * np.exp(coming @ growth))
    reserve = float((ultimates - paid.latest).sum())
    distribution = _shifted_lognormal(reserve, ultimates, covariance)
    error, parameter_error = _deviation(ultimates, covariance), _deviation(ultimates, covariance - process)
    return replace(
        result,
        standard_error=error,
        standard_errors=by_origin(paid, ultimates * np.sqrt(np.expm1(covariance.diagonal()))),
        process_error=max(error**2 - parameter_error**2, 0.0) ** 0.5,
        parameter_error=parameter_error,
        one_year_standard_error=_deviation(ultimates, one_year),
        quantile_995=distribution.quantile_995,
        distribution=distribution,
        one_year_distribution=_shifted_lognormal(reserve, ultimates, one_year),
        details={
            "log_means": Detail.each("step", Message("Mean of the log ratios"), means),
            "log_deviations": Detail.each("step", Message("Standard deviation of the log ratios"), np.sqrt(variances)),
        },
    )


def _variances(squares: Floats, counts: Floats) -> Floats:
    """A step with a single ratio takes Mack's rule."""
    variances = squares / np.maximum(counts - 1, 1)
    for step in np.flatnonzero(counts < 2):
        if step < 2:
            raise NotApplicable(
                Message(
                    "the single ratio after development year {year} has no variance, and too few steps come before it "
                    "to extrapolate one",
                    year=int(step),
                )
            )
        variances[step] = minimum_rule(variances[:step])
    return variances


def _deviation(means: Floats, covariance: Floats) -> float:
    """Of a sum of lognormal amounts, from their means and the covariance of their logarithms."""
    return float(np.sqrt(means @ np.expm1(covariance) @ means))


def _shifted_lognormal(reserve: float, means: Floats, covariance: Floats) -> Distribution:
    """With the first three moments of that sum: exact for one open year, and free to fall below 0."""
    deviation, relative = _deviation(means, covariance), np.expm1(covariance)
    quantiles = np.full(len(LEVELS), reserve)
    if deviation:
        shares = means / deviation
        weighted = relative * shares
        skewness = 3 * shares @ (relative @ shares) ** 2 + np.trace(weighted @ weighted @ weighted)
        # A lognormal's skewness is v^3 + 3v, with v its coefficient of variation.
        variation = 2 * np.sinh(np.arcsinh(skewness / 2) / 3)
        variance = np.log1p(variation**2)
        quantiles += deviation / variation * np.expm1(np.sqrt(variance) * ndtri(LEVELS) - variance / 2)
    return Distribution(mean=reserve, standard_deviation=deviation, quantiles=values_of(quantiles))
