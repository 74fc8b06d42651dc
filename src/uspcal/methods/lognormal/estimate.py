"""What the lognormal method (Annex XVII B and C) returns."""

from dataclasses import dataclass

from uspcal.data import Values


@dataclass(frozen=True, kw_only=True)
class LognormalEstimate:
    """The maximum likelihood fit, with every step of its calculation. Tuples run by year."""

    estimate: float  # sigma_hat * correction, before credibility
    delta: float  # mixing parameter: 0 for a variance linear in x, 1 for a variance proportional to x squared
    gamma: float  # logarithmic variation coefficient
    sigma_hat: float  # exp(gamma + (T/2 + sum_weighted_log_ratios) / sum_pi)
    criterion: float  # the amount minimised: the sum of criterion_terms
    correction: float  # sqrt((T+1)/(T-1))
    expected_ratio: float  # beta = sigma_hat / exp(gamma), the fitted mean of y/x
    mean_exposure: float
    delta_identified: bool  # False when all exposures are equal: any delta then gives this fit, and 1 is shown
    sum_pi: float
    sum_weighted_log_ratios: float  # sum of pi_t ln(y_t/x_t)

    years: tuple[int, ...]
    exposure: Values  # x_t
    outcome: Values  # y_t
    ratios: Values  # y_t / x_t
    log_ratios: Values  # ln(y_t / x_t)
    pi: Values  # pi_t, the reciprocal of the fitted variance of ln y_t
    weighted_log_ratios: Values  # pi_t ln(y_t/x_t)
    criterion_terms: Values  # pi_t (ln(y_t/x_t) + 1/(2 pi_t) + gamma - ln sigma_hat)^2 - ln pi_t
