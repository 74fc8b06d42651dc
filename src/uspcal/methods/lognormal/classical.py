"""The textbook regressions on a lognormal fit, with the fitted variances taken as known."""

import numpy as np

from uspcal.findings import Message
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.fit import relative_variances
from uspcal.statistics.classical import (
    ClassicalTables,
    Regression,
    check_residuals,
    regress,
    regress_on_year,
    regress_with_intercept,
)


def lognormal_tables(fit: LognormalEstimate) -> ClassicalTables:
    x, y, pi = np.array(fit.exposure), np.array(fit.outcome), np.array(fit.pi)
    weights = 1 / (relative_variances(x, fit.delta) * (x / x.mean()) ** 2)
    residuals = (np.array(fit.log_ratios) + 1 / (2 * pi) - np.log(fit.expected_ratio)) * np.sqrt(pi)
    return ClassicalTables(
        description=Message(
            "Each year's outcome is regressed on its volume, and the logarithm of their ratio on the year. Each year "
            "is weighted by the reciprocal of its fitted variance. The tests use the method's standardised residuals."
        ),
        regressions=(
            regress("through_origin", Message("Line through the origin"), y, {Message("Slope"): x}, weights),
            regress_with_intercept("with_intercept", Message("Line with an intercept"), x, y, weights),
            trend_regression(fit),
        ),
        checks=check_residuals(residuals, x / x.mean(), residuals),
    )


def trend_regression(fit: LognormalEstimate) -> Regression:
    """Of the logarithm of each year's mean ratio, which is half a variance above the mean of its logarithm."""
    pi = np.array(fit.pi)
    logs = np.array(fit.log_ratios) + 1 / (2 * pi)
    return regress_on_year(Message("Trend in the logarithm of the ratio"), np.array(fit.years, dtype=float), logs, pi)
