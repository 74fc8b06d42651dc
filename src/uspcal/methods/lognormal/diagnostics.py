"""What the charts and remarks on a lognormal fit are drawn from."""

from dataclasses import dataclass
from typing import Literal

from uspcal.data import Values

DeltaPosition = Literal["lower_bound", "interior", "upper_bound", "not_identified"]


@dataclass(frozen=True, kw_only=True)
class RegressionLine:
    """Least squares of y on x, each year weighted by the reciprocal of its fitted variance."""

    intercept: float  # 0 for the line through the origin
    slope: float
    # 1 - weighted squared residuals / weighted squares of y about its weighted mean. It is the centred R² for both
    # lines, so they compare; through the origin it can be negative. None when x or y does not vary.
    r_squared: float | None
    fitted: Values  # the line at each year's exposure


@dataclass(frozen=True, kw_only=True)
class QuantilePlot:
    """The sorted standardised residuals against normal quantiles."""

    theoretical: Values
    observed: Values
    years: tuple[int, ...]  # the year of each point
    lower: Values  # pointwise envelope, from the refitted simulations
    upper: Values
    coverage: float  # of the envelope at each point, not of all points together


@dataclass(frozen=True, kw_only=True)
class LikelihoodPoint:
    """The criterion, at its lowest over gamma, for one delta."""

    delta: float
    gamma: float
    sigma_hat: float
    estimate: float  # with the sqrt((T+1)/(T-1)) correction
    criterion: float
    excess: float  # over the criterion's global minimum: twice the log-likelihood given up


@dataclass(frozen=True, kw_only=True)
class LikelihoodProfile:
    """Evidence that maximum likelihood is appropriate. Tuples run by rising delta, from 0 to 1."""

    deltas: Values  # unevenly spaced; they include the fitted delta and any second minimum
    criteria: Values
    excesses: Values  # criteria less the global minimum
    sigma_hats: Values
    estimates: Values  # with the correction
    delta_position: DeltaPosition
    second_minimum: LikelihoodPoint | None  # the best local minimum other than the global one


@dataclass(frozen=True, kw_only=True)
class LognormalDiagnostics:
    """Tuples run by year, like those of the fit."""

    through_origin: RegressionLine
    with_intercept: RegressionLine | None  # None when all exposures are equal
    expected: Values  # beta x_t, the mean of y_t under the fitted model
    residuals: Values  # (ln(y_t/x_t) + 1/(2 pi_t) - ln beta) sqrt(pi_t): standard normal under the model
    quantiles: QuantilePlot
    profile: LikelihoodProfile
