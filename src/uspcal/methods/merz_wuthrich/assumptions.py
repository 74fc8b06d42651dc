"""The tests of the assumptions of the Merz-Wüthrich method, Annex XVII D(2)."""

from dataclasses import replace
from functools import partial

import numpy as np

from uspcal.data import Floats, Triangle
from uspcal.findings import Message
from uspcal.methods.merz_wuthrich.departures import DEPARTURES, departed_triangles
from uspcal.methods.merz_wuthrich.diagnostics import TriangleDiagnostics, diagnose_triangle
from uspcal.methods.merz_wuthrich.estimator import MerzWuthrichEstimate
from uspcal.methods.merz_wuthrich.null_distributions import null_model, simulate_null, simulated_discrepancies
from uspcal.methods.merz_wuthrich.statistics import DISCREPANCIES, TriangleStatistics
from uspcal.statistics.verdicts import (
    LEVEL,
    POWER_DRAWS,
    AssumptionTest,
    against,
    judge,
    simulated_p_value,
    with_p_value,
)

# Discrete discrepancies that are equal must compare equal, at 0 too, in whatever order their terms were added.
_DECIMALS = 9
_TWO_SIDED = "variance_structure"
_POWER_CELLS = 250_000  # simulated for each departure
_FEWEST_POWER_DRAWS = 99


def examine_triangle(
    paid: Triangle, fit: MerzWuthrichEstimate, *, draws: int, rng: np.random.Generator, tail_threshold: float
) -> tuple[tuple[AssumptionTest, ...], TriangleDiagnostics]:
    """Test the triangle from which `fit` was estimated. `tail_threshold` is a share of the reserve."""
    paid = paid.as_at(paid.closing_year)
    cells = paid.values
    null = simulate_null(cells, draws, rng)
    tests = judge([_with_departure(test, cells, null[test.id], rng) for test in _assess(cells, null)])
    return tests, diagnose_triangle(paid, fit, tail_threshold)


def assess_triangle(cells: Floats, draws: int, rng: np.random.Generator) -> tuple[AssumptionTest, ...]:
    """The five tests and their verdicts, on the cells of a triangle to which the method applies."""
    return judge(_assess(cells, simulate_null(cells, draws, rng)))


def _assess(cells: Floats, null: dict[str, Floats]) -> list[AssumptionTest]:
    observed = TriangleStatistics(cells)
    return [_if_testable(test, DISCREPANCIES[test.id](observed), null[test.id]) for test in _describe(observed)]


def _with_departure(test: AssumptionTest, cells: Floats, null: Floats, rng: np.random.Generator) -> AssumptionTest:
    if test.p_value is None:
        return test
    departure = DEPARTURES[test.id]
    draws = min(POWER_DRAWS, max(_POWER_CELLS // cells.size, _FEWEST_POWER_DRAWS))
    simulate = partial(departed_triangles, null_model(cells), departure)
    departed = simulated_discrepancies([test.id], cells, simulate, draws, rng)[test.id]
    return against(test, departure.words, simulated_p_value(*_comparable(test.id, departed, null)))


def _comparable(test_id: str, observed: Floats, null: Floats) -> tuple[Floats, Floats]:
    """The figures of one triangle or of many, and of the null, such that the larger speaks against the hypothesis."""
    if test_id == _TWO_SIDED:
        # Skewed payments move the centre off 0. Measured from there, an error in the assumed skew largely cancels out.
        centre = (observed.mean() + null.sum()) / (1 + len(null))
        observed, null = np.abs(observed - centre), np.abs(null - centre)
    return observed.round(_DECIMALS), null.round(_DECIMALS)


def _if_testable(test: AssumptionTest, observed: Floats, null: Floats) -> AssumptionTest:
    observed, null = _comparable(test.id, observed, null)
    draws = len(null)
    if 1 / (1 + draws) > LEVEL:
        return replace(test, remark=Message("The number of simulations is too small for a test to reach the 5% level."))
    if np.all(null == observed):
        remark = Message("The statistic cannot vary, as too few ratios or amounts differ between accident years.")
        return replace(test, statistic=None, details={}, remark=remark)
    most_extreme = max(float(observed), null.max())
    if (chance := float(np.mean(null == most_extreme))) > LEVEL:
        remark = Message(
            "The triangle has so few distinct ratios that even the most extreme outcome has a probability of about "
            "{chance:pct1} when the assumption holds.",
            chance=chance,
        )
        return replace(test, remark=remark)
    return with_p_value(test, observed, null)


def _describe(statistics: TriangleStatistics) -> list[AssumptionTest]:
    spearman, calendar = statistics.spearman, statistics.calendar
    return [
        AssumptionTest(
            id="proportional_mean",
            hypothesis=Message("The mean of a cumulative payment is proportional to the previous amount."),
            procedure=Message(
                "Intercept of a weighted regression in each development year, combined as the sum of "
                "(n − 1) t² / (t² + n − 2); p-value from triangles simulated from the fitted model, each refitted."
            ),
            statistic=float(statistics.intercepts),
        ),
        AssumptionTest(
            id="factor_correlation",
            hypothesis=Message("Successive development ratios of an accident year are uncorrelated."),
            procedure=Message(
                "Mack's weighted mean T of the Spearman correlations between adjacent development years; two-sided "
                "p-value from permutations of each development year's ratios, ordered by the fitted model."
            ),
            statistic=float(spearman.correlation),
            details={"variance": float(1 / spearman.weight)} if spearman.weight else {},
        ),
        AssumptionTest(
            id="calendar_effect",
            hypothesis=Message("Accident years are independent: no calendar year moves their ratios together."),
            procedure=Message(
                "Mack's Z, the sum over the diagonals of the smaller count of ratios above or below their median; "
                "p-value of so low a Z from permutations of each development year's ratios, ordered by the fitted "
                "model."
            ),
            statistic=float(calendar.count),
            details={"mean": float(calendar.mean), "variance": float(calendar.variance)},
        ),
        AssumptionTest(
            id="origin_independence",
            hypothesis=Message("No accident year develops persistently faster or slower than the others."),
            procedure=Message(
                "Chi-square of each accident year's counts of ratios above and below their median; p-value from "
                "permutations of each development year's ratios, ordered by the fitted model."
            ),
            statistic=float(statistics.origin_chi_square),
        ),
        AssumptionTest(
            id="variance_structure",
            hypothesis=Message("The variance of a cumulative payment is proportional to the previous amount."),
            procedure=Message(
                "Correlation of the squared residuals with the logarithm of the amount, averaged over development "
                "years; two-sided p-value from triangles simulated from the fitted model, each refitted."
            ),
            statistic=float(statistics.size_trend),
        ),
    ]
