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
from uspcal.methods.lognormal.fit import AMOUNTS_AT_ONCE
from uspcal.methods.lognormal.statistics import Refits, statistic_names
from uspcal.statistics.blocks import draw_in_blocks
from uspcal.statistics.envelopes import Envelope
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
    observed, envelope = Refits(np.array(fit.exposure), np.array(fit.outcome)), Envelope(draws, "linear")
    null = simulate_null(fit, draws, rng, envelope)
    tests = judge([_with_departure(test, fit, null, rng) for test in _assess(observed, null)])
    return tests, diagnose(fit, observed.residuals, envelope)


def assess_history(fit: LognormalEstimate, draws: int, rng: np.random.Generator) -> tuple[AssumptionTest, ...]:
    """The five tests and their verdicts, without their power."""
    return judge(_assess(Refits(np.array(fit.exposure), np.array(fit.outcome)), simulate_null(fit, draws, rng)))


def simulate_null(
    fit: LognormalEstimate, draws: int, rng: np.random.Generator, envelope: Envelope | None = None
) -> dict[str, Floats]:
    """By statistic, its `discrepancy` on histories drawn from the fitted model. Their residuals go to `envelope`."""
    exposure = np.array(fit.exposure)
    names = statistic_names(exposure)

    def discrepancies(count: int) -> list[Floats]:
        samples = Refits(exposure, simulate(fit, count, rng))
        if envelope:
            envelope.add(samples.ordered)
        return [discrepancy(name, samples) for name in names]

    return dict(zip(names, draw_in_blocks(discrepancies, draws, AMOUNTS_AT_ONCE // len(exposure)), strict=True))


def simulate(fit: LognormalEstimate, draws: int, rng: np.random.Generator) -> Floats:
    """Outcomes of shape (draws, T) from the fitted model, at the history's own exposures."""
    variances = 1 / np.array(fit.pi)
    noise = np.sqrt(variances) * rng.standard_normal((draws, len(variances))) - variances / 2
    return np.asarray(fit.expected_ratio * np.array(fit.exposure) * np.exp(noise))


def discrepancy(name: str, samples: Refits) -> Floats:
    """The statistic, turned so that a large value speaks against the hypothesis."""
    statistic = samples.statistic(name)
    if name == "lognormality":
        return 1 - statistic
    if name == "independence":
        # Between independent years, the sample autocorrelation averages -1/T, not 0.
        return np.asarray(np.abs(statistic + 1 / samples.residuals.shape[-1]))
    return np.abs(statistic)


def _assess(observed: Refits, null: dict[str, Floats]) -> list[AssumptionTest]:
    return [_test(test_id, observed, null) for test_id in TEST_IDS]


def _test(test_id: str, observed: Refits, null: dict[str, Floats]) -> AssumptionTest:
    hypothesis, procedure = _TESTS[test_id]
    if test_id not in null:
        remark = Message("Every year has the same exposure, so the data cannot show how the loss varies with it.")
        return AssumptionTest(id=test_id, hypothesis=hypothesis, procedure=procedure, remark=remark)
    statistic, draws = float(observed.statistic(test_id)), len(null[test_id])
    family_size = len(null.keys() & _TESTS.keys())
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
            "ks_distance": float(observed.statistic("kolmogorov_smirnov")),
            "ks_p_value": float(_p_values("kolmogorov_smirnov", observed, null)),
        }
    test = AssumptionTest(id=test_id, hypothesis=hypothesis, procedure=procedure, statistic=statistic, details=details)
    return with_p_value(test, discrepancy(test_id, observed), null[test_id])


def _with_departure(
    test: AssumptionTest, fit: LognormalEstimate, null: dict[str, Floats], rng: np.random.Generator
) -> AssumptionTest:
    if test.p_value is None:
        return test
    departure = DEPARTURES[test.id]
    departed = Refits(np.array(fit.exposure), departed_outcomes(fit, departure, POWER_DRAWS, rng))
    return against(test, departure.words, _p_values(test.id, departed, null))


def _p_values(name: str, samples: Refits, null: dict[str, Floats]) -> Floats:
    return simulated_p_value(discrepancy(name, samples), null[name])
