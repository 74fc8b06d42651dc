"""The assumption tests of the lognormal method, Annex XVII B(2) and C(2).

No textbook law holds for five to twenty-five residuals of a fitted model, so each p-value compares the history with
histories drawn from the fitted model, each of them fitted afresh.
"""

import numpy as np

from uspcal.data import Floats
from uspcal.findings import Message
from uspcal.methods.lognormal.departures import DEPARTURES, departed_outcomes
from uspcal.methods.lognormal.diagnosing import diagnose
from uspcal.methods.lognormal.diagnostics import LognormalDiagnostics
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.lognormal.statistics import Refits, refit
from uspcal.statistics.verdicts import (
    LEVEL,
    POWER_DRAWS,
    AssumptionTest,
    against,
    judge,
    simulated_p_value,
    with_p_value,
)

# By id: the hypothesis and the procedure.
_TESTS = {
    "proportional_mean": (
        Message("The expected loss is proportional to the exposure."),
        Message(
            "Student statistic of the intercept in the regression of y on x, weighted by the fitted variances; "
            "two-sided p-value from simulating and refitting the model."
        ),
    ),
    "variance_structure": (
        Message("The variance of the loss is quadratic in the exposure."),
        Message(
            "The stronger of two correlations of the absolute standardised residuals: with a slope and with a bend "
            "in the logarithm of x; p-value from simulating and refitting the model."
        ),
    ),
    "lognormality": (
        Message("The loss follows a lognormal distribution."),
        Message(
            "Shapiro-Wilk statistic of the standardised residuals; p-value from simulating and refitting the model."
        ),
    ),
    "independence": (
        Message("Successive years are independent."),
        Message(
            "Autocorrelation of the standardised residuals at a lag of one year; "
            "two-sided p-value from simulating and refitting the model."
        ),
    ),
    "trend": (
        Message("The expected ratio of loss to exposure does not drift over time."),
        Message(
            "Correlation of the standardised residuals with the year; "
            "two-sided p-value from simulating and refitting the model."
        ),
    ),
}
TEST_IDS = tuple(_TESTS)


def examine_lognormal(
    fit: LognormalEstimate, *, draws: int, rng: np.random.Generator
) -> tuple[tuple[AssumptionTest, ...], LognormalDiagnostics]:
    """The five tests with their verdicts and power, and what the charts need. `fit` must have its delta estimated."""
    if draws < 1:
        raise ValueError("the tests need at least one draw")
    exposure = np.array(fit.exposure)
    observed, null = refit(exposure, np.array(fit.outcome)), refit(exposure, simulate(fit, draws, rng))
    tests = judge([_with_departure(test, fit, null, rng) for test in judge_history(observed, null)])
    return tests, diagnose(fit, observed.residuals, null.residuals)


def _with_departure(
    test: AssumptionTest, fit: LognormalEstimate, null: Refits, rng: np.random.Generator
) -> AssumptionTest:
    if test.p_value is None:
        return test
    departure = DEPARTURES[test.id]
    departed = refit(np.array(fit.exposure), departed_outcomes(fit, departure, POWER_DRAWS, rng))
    return against(test, departure.words, _p_value(test.id, departed, null))


def judge_history(observed: Refits, null: Refits) -> tuple[AssumptionTest, ...]:
    """The five tests of one history against the samples of `null`."""
    p = p_values(observed, null)
    return judge([_test(test_id, observed, null, p) for test_id in TEST_IDS])


def simulate(fit: LognormalEstimate, draws: int, rng: np.random.Generator) -> Floats:
    """Outcomes of shape (draws, T) from the fitted model, at the history's own exposures."""
    variances = 1 / np.array(fit.pi)
    noise = np.sqrt(variances) * rng.standard_normal((draws, len(variances))) - variances / 2
    return np.asarray(fit.expected_ratio * np.array(fit.exposure) * np.exp(noise))


def p_values(observed: Refits, null: Refits) -> dict[str, Floats]:
    """For each statistic, the unadjusted p-value of every observed sample against the samples of `null`."""
    return {name: _p_value(name, observed, null) for name in observed.statistics}


def _p_value(name: str, observed: Refits, null: Refits) -> Floats:
    return simulated_p_value(_discrepancy(name, observed), _discrepancy(name, null))


def _discrepancy(name: str, samples: Refits) -> Floats:
    """The statistic, turned so that a large value speaks against the hypothesis."""
    statistic = samples.statistics[name]
    if name == "lognormality":
        return 1 - statistic
    if name == "independence":
        # Between independent years, the sample autocorrelation averages -1/T, not 0.
        return np.asarray(np.abs(statistic + 1 / samples.residuals.shape[-1]))
    return np.abs(statistic)


def _test(test_id: str, observed: Refits, null: Refits, p: dict[str, Floats]) -> AssumptionTest:
    draws = len(null.residuals)
    hypothesis, procedure = _TESTS[test_id]
    if test_id not in p:
        remark = Message("Every year has the same exposure, so the data cannot show how the loss varies with it.")
        return AssumptionTest(id=test_id, hypothesis=hypothesis, procedure=procedure, remark=remark)
    statistic = float(observed.statistics[test_id])
    family_size = len(p.keys() & _TESTS.keys())
    if family_size / (draws + 1) > LEVEL:
        remark = Message(
            "With {draws} simulations no adjusted p-value can reach {level:pct0}.", draws=draws, level=LEVEL
        )
        return AssumptionTest(
            id=test_id, hypothesis=hypothesis, procedure=procedure, statistic=statistic, remark=remark
        )
    details = {}
    if test_id == "lognormality":
        details = {
            "ks_distance": float(observed.statistics["kolmogorov_smirnov"]),
            "ks_p_value": float(p["kolmogorov_smirnov"]),
        }
    test = AssumptionTest(id=test_id, hypothesis=hypothesis, procedure=procedure, statistic=statistic, details=details)
    return with_p_value(test, _discrepancy(test_id, observed), _discrepancy(test_id, null))
