from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import statsmodels.api as sm
from reference import triangle
from scipy import stats

from uspcal.data import Triangle
from uspcal.methods.merz_wuthrich.assumptions import assess_triangle, examine_triangle
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich
from uspcal.methods.merz_wuthrich.null_distributions import LumpyStepLaw, simulate_null
from uspcal.methods.merz_wuthrich.statistics import DISCREPANCIES, TriangleStatistics
from uspcal.reserving.chain_ladder import step_amounts
from uspcal.reserving.simulation import MackModel

NET = triangle("medical_liability_net_paid")
CONSTRUCTION = triangle("construction_line_paid")
MOTOR = triangle("motor_damage_paid")


def examine(paid, draws=999, threshold=0.05):
    fit = estimate_merz_wuthrich(paid)
    tests, diagnostics = examine_triangle(
        paid, fit, draws=draws, rng=np.random.default_rng(1), tail_threshold=threshold
    )
    return {test.id: test for test in tests}, diagnostics


@cache
def medical(basis):
    return examine(triangle(f"medical_liability_{basis}_paid"), draws=1999)


def from_ratios(first_column, ratios):
    """A triangle from one row of ratios for all years, or one for each."""
    count = len(first_column)
    cells = np.cumprod(np.column_stack([first_column, np.broadcast_to(ratios, (count, count - 1))]), axis=1)
    return Triangle.of(np.where(np.add.outer(range(count), range(count)) < count, cells, np.nan))


def tied(seed=3):
    """Ten years in which most payments are nil, and the last three steps do not move."""
    rng = np.random.default_rng(seed)
    ratios = 1 + rng.exponential(0.2, (10, 9)) * (rng.random((10, 9)) < [1, 1, 0.6, 0.5, 0.4, 0.4, 0, 0, 0])
    return from_ratios(rng.lognormal(5, 0.5, 10), ratios)


def departures(cells):
    return {test: float(of(TriangleStatistics(cells))) for test, of in DISCREPANCIES.items()}


def codes(diagnostics):
    return {finding.code for finding in diagnostics.findings}


# Lagier (2013) prints these, save the gross calendar figures, which come from an independent calculation.
@pytest.mark.parametrize(
    ("basis", "spearman", "calendar"), [("gross", 0.2872, (76, 93.217, 22.078)), ("net", 0.3269, (77, 93.249, 22.077))]
)
def test_macks_two_tests_reject_the_medical_line(basis, spearman, calendar):
    tests, _ = medical(basis)
    correlation, diagonal = tests["factor_correlation"], tests["calendar_effect"]
    assert correlation.statistic == pytest.approx(spearman, abs=5e-5)
    assert correlation.details["variance"] == pytest.approx(2 / (21 * 20))  # Mack's 2 / ((n - 2)(n - 3))
    found = diagonal.statistic, diagonal.details["mean"], diagonal.details["variance"]
    assert found == pytest.approx(calendar, abs=5e-4)
    assert correlation.verdict == diagonal.verdict == "rejected"


def test_intercepts_and_residuals_are_those_of_statsmodels():
    tests, diagnostics = examine(CONSTRUCTION)
    residuals, combined = diagnostics.residuals, 0.0
    for plot in diagnostics.developments[:7]:
        before, after, count = np.array(plot.before), np.array(plot.after), len(plot.before)
        free = sm.WLS(after, sm.add_constant(before), weights=1 / before).fit()
        assert (plot.intercept, plot.slope, plot.intercept_t) == pytest.approx((*free.params, free.tvalues[0]))
        combined += (count - 1) * free.tvalues[0] ** 2 / (free.tvalues[0] ** 2 + count - 2)
        through_origin = sm.WLS(after, before, weights=1 / before).fit()
        own = np.array(residuals.values)[np.equal(residuals.development_years, plot.development)]
        assert own == pytest.approx(through_origin.resid_pearson)
    assert tests["proportional_mean"].statistic == pytest.approx(combined)
    assert [plot.intercept_t for plot in diagnostics.developments[7:]] == [None, None]
    first = residuals.amounts[0], residuals.accident_years[0], residuals.calendar_years[0]
    assert (first, max(residuals.calendar_years)) == ((938, 2011, 2012), 2020)


def test_the_variance_statistic_is_a_mean_of_scipys_correlations():
    correlations, weights = [], []
    for before, after in step_amounts(CONSTRUCTION.values)[:7]:
        studentised = sm.OLS(after / before**0.5, before**0.5).fit().get_influence().resid_studentized_internal
        correlations.append(stats.pearsonr(np.log(before), studentised**2).statistic)
        weights.append(len(before) - 2)
    assert TriangleStatistics(CONSTRUCTION.values).size_trend == pytest.approx(
        np.average(correlations, weights=weights)
    )


def test_spearman_with_ties_is_scipys():
    ratios = [after / before for before, after in step_amounts(tied().values)]
    pairs = [(a[:-1], b) for a, b in pairwise(ratios) if np.ptp(a[:-1]) > 0 and np.ptp(b) > 0]
    expected = np.average([stats.spearmanr(*pair).statistic for pair in pairs], weights=[len(b) - 1 for _, b in pairs])
    assert TriangleStatistics(tied().values).spearman.correlation == pytest.approx(expected)


def test_the_origin_statistic_is_pearsons_when_no_ratio_lies_on_a_median():
    cells = NET.values[:, :2]  # 22 ratios
    ratios = cells[:-1, 1] / cells[:-1, 0]
    table = np.column_stack([ratios > np.median(ratios), ratios < np.median(ratios)])
    assert TriangleStatistics(cells).origin_chi_square == pytest.approx(stats.chi2_contingency(table).statistic)


def test_the_origin_statistic_by_hand():
    # Ratios rise with the year. Sides by step: (-,-,+,+), (-,0,+), (-,+), with variances 1, 2/3 and 1.
    paid = from_ratios([10, 20, 30, 40, 50], 1.1 + 0.1 * np.arange(5)[:, None] + np.zeros(4))
    expected = 9 / (8 / 3) + 0 + 4 / (5 / 3) + 1
    assert TriangleStatistics(paid.values).origin_chi_square == pytest.approx(expected)


def test_a_stack_gives_what_each_triangle_gives_alone():
    stack = np.array([CONSTRUCTION.values, tied().values, tied(4).values])
    for test, of in DISCREPANCIES.items():
        assert of(TriangleStatistics(stack)) == pytest.approx([departures(cells)[test] for cells in stack])


@pytest.mark.parametrize("unit", [1e-3, 1e6 / 3])
def test_the_unit_changes_no_statistic(unit):
    cells = tied().values
    assert departures(cells * unit) == pytest.approx(departures(cells))


def test_five_years_are_too_few_for_macks_tests():
    tests, _ = examine(MOTOR.between(2005, 2009))
    for name in ("factor_correlation", "calendar_effect"):
        assert (tests[name].verdict, tests[name].p_value) == ("not_testable", None)
        assert "most extreme outcome" in str(tests[name].remark)
    assert tests["proportional_mean"].p_value is not None


def test_a_pure_pattern_tests_nothing():
    tests, diagnostics = examine(from_ratios([10, 23, 31, 47, 52, 66, 71], [2.1, 1.3, 1.1, 1.03, 1.01, 1.003]))
    assert {(test.verdict, test.statistic) for test in tests.values()} == {("not_testable", None)}
    assert diagnostics.residuals.values == ()


def test_too_few_draws_test_nothing():
    assert {test.verdict for test in examine(NET, draws=10)[0].values()} == {"not_testable"}


def test_motionless_columns_are_left_out_and_named():
    tests, diagnostics = examine(tied())
    assert all(test.p_value is not None for test in tests.values())
    assert max(diagnostics.residuals.development_years) == 5
    assert "development years 6 and 7" in str(diagnostics.findings[-1].message)


@pytest.mark.parametrize("cells", [NET.values[:, :5], np.vstack([MOTOR.values[:-1], MOTOR.values[-1:] * 0])])
def test_trapezoids_and_a_youngest_year_at_zero_are_tested(cells):
    tests, _ = examine(Triangle.of(cells), draws=199)
    assert 0 < tests["proportional_mean"].p_value <= 1
    assert 0 < tests["variance_structure"].p_value <= 1


def test_the_null_has_macks_variance_when_accident_years_are_alike():
    rng = np.random.default_rng(5)
    cells = from_ratios(np.full(10, 100.0), rng.normal(1.2, 0.002, (10, 9))).values
    squares = simulate_null(cells, 10_000, rng)["factor_correlation"] ** 2
    assert squares.mean() == pytest.approx(2 / (8 * 7), rel=0.05)  # Mack's 2 / ((n - 2)(n - 3))


def test_a_lumpy_step_keeps_the_number_of_idle_years_and_favours_small_ones():
    before = np.tile([[100.0], [300.0]], 20_000)
    idle = (
        LumpyStepLaw(factor=1.1, variance=2.0, frequency=0.01, idle=1).draw(before, np.random.default_rng(6)) == before
    )
    assert np.all(idle.sum(axis=0) == 1)
    odds = np.expm1([1.0, 3.0])  # of a Poisson count above 0; Pareto sampling comes near their conditional law
    assert idle[0].mean() == pytest.approx(odds[1] / odds.sum(), abs=0.1)


def test_sound_triangles_are_seldom_rejected():
    rng = np.random.default_rng(7)
    stack = MackModel.fitted_to(NET.between(2005, 2012).values).simulate(200, rng)
    rejections = sum(any(t.verdict == "rejected" for t in assess_triangle(cells, 199, rng)) for cells in stack)
    assert rejections <= stats.binom.ppf(0.999, 200, 0.05)


def test_the_tail_is_set_against_the_threshold():
    tail = medical("net")[1].tail
    assert tail.reserve_with_tail == pytest.approx(123_715_418, rel=1e-4)  # Lagier (2013)
    assert tail.share == pytest.approx(1 - 118_137_102 / 123_715_418, abs=1e-4)
    assert not tail.material
    _, stricter = examine(NET, draws=19, threshold=0.04)
    assert stricter.tail.material
    assert codes(stricter) == {"material_tail"}


@pytest.mark.parametrize(
    ("ratios", "reason"), [([1.1, 1.2, 1.3, 1.4], "do not decay"), ([2.0, 1.2, 1.0, 0.99], "fewer than 3")]
)
def test_no_tail(ratios, reason):
    _, diagnostics = examine(from_ratios([10, 20, 30, 40, 50], ratios), draws=19)
    assert diagnostics.tail is None
    assert reason in str(diagnostics.no_tail_reason)
    assert "tail_not_fitted" in codes(diagnostics)


@pytest.mark.parametrize(("last", "warned"), [(0.95, True), (0.999, False)])
def test_an_oldest_year_that_still_falls_is_not_taken_for_complete(last, warned):
    # The ultimates are four to five times the reserve, so a fall of 5% is over 20% of it, and one of 0.1% under 1%.
    _, diagnostics = examine(from_ratios([10, 20, 30, 40, 50], [2.0, 1.2, 1.04, last]), draws=19, threshold=0.05)
    assert ("oldest_year_still_falls" in codes(diagnostics)) == warned
