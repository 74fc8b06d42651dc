"""The classical tables, against the textbook formulas written out here."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from uspcal.findings import Message
from uspcal.statistics.classical import check_residuals, regress_on_year, regress_with_intercept

pytestmark = pytest.mark.filterwarnings("error")

TITLE = Message("Slope")
RANDOM = np.random.default_rng(3)
X = np.linspace(80, 200, 15)
Y = 6 + 0.7 * X + RANDOM.normal(0, 0.3 * np.sqrt(X))
E = RANDOM.normal(size=15)


def line(x, y):
    return regress_with_intercept("line", TITLE, x, y, 1 / x)


def checks(residuals, sizes):
    return {each.id: each for each in check_residuals(residuals, sizes, residuals)}


@pytest.mark.parametrize("unit", [1e-6, 1, 1e12])
def test_coefficients_solve_the_normal_equations_in_any_unit(unit):
    design = np.column_stack([np.ones(15), X])
    inverse = np.linalg.inv(design.T / X @ design)
    expected = inverse @ (design.T / X @ Y)
    errors = np.sqrt(inverse.diagonal() * ((Y - design @ expected) ** 2 / X).sum() / 13)
    fit = line(unit * X, unit * Y)
    assert [each.estimate for each in fit.coefficients] == approx(expected * [unit, 1])
    assert [each.standard_error for each in fit.coefficients] == approx(errors * [unit, 1])
    assert [each.p_value for each in fit.coefficients] == approx(2 * stats.t.sf(abs(expected / errors), 13))
    margin = 0.1 * Y.mean()
    one_sided = stats.t.sf((expected[0] + margin) / errors[0], 13), stats.t.cdf((expected[0] - margin) / errors[0], 13)
    assert (fit.equivalence.margin, fit.equivalence.p_value) == approx((unit * margin, max(one_sided)))


@pytest.mark.parametrize(("intercept", "scatter", "shown"), [(0, 1, True), (30, 1, False), (0, 30, False)])
def test_equivalence_needs_an_intercept_that_is_both_small_and_precise(intercept, scatter, shown):
    assert line(X, intercept + 0.7 * X + scatter * E).equivalence.shown is shown


def test_the_trend_is_scipys():
    years = np.arange(2001.0, 2016)
    level, slope = regress_on_year(TITLE, years, E, np.ones(15)).coefficients
    theirs = stats.linregress(years, E)
    assert (level.estimate, slope.estimate, slope.p_value) == approx((E.mean(), theirs.slope, theirs.pvalue))


def test_the_checks_equal_their_definitions():
    found = checks(E, X)
    koenker = 15 * np.corrcoef(E**2, X)[0, 1] ** 2
    assert (found["breusch_pagan"].statistic, found["breusch_pagan"].p_value) == approx(
        (koenker, stats.chi2.sf(koenker, 1))
    )
    assert found["durbin_watson"].statistic == approx((np.diff(E) ** 2).sum() / (E @ E))
    centred = E - E.mean()
    q = 15 * 17 * sum((centred[k:] @ centred[:-k] / (centred @ centred)) ** 2 / (15 - k) for k in (1, 2, 3))
    assert (found["ljung_box"].statistic, found["ljung_box"].p_value) == approx((q, stats.chi2.sf(q, 3)))
    simulated = stats.goodness_of_fit(stats.norm, E, statistic="ks", n_mc_samples=9999, random_state=1)
    assert found["lilliefors"].statistic == approx(simulated.statistic)
    assert found["lilliefors"].p_value == approx(simulated.pvalue, abs=0.03)


@pytest.mark.parametrize(
    ("x", "y", "reason"),
    [(np.full(5, 90.0), Y[:5], "does not vary"), (X, 3 + 2 * X, "fits exactly"), (X[:2], Y[:2], "too few")],
)
def test_a_degenerate_line_has_a_reason_and_no_test(x, y, reason):
    fit = line(x, y)
    assert reason in str(fit.reason) and fit.equivalence is None
    assert all(each.p_value is None for each in fit.coefficients)


@pytest.mark.parametrize(
    ("residuals", "sizes", "undefined"),
    [
        (E[:5], X[:5], set()),
        (np.sqrt(X), X, set()),
        (E, np.ones(15), {"breusch_pagan"}),
        (np.tile([1.0, -1], 3), X[:6], {"breusch_pagan"}),
        (np.zeros(6), X[:6], {"breusch_pagan", "durbin_watson", "ljung_box", "lilliefors"}),
        (E[:0], X[:0], {"breusch_pagan", "durbin_watson", "ljung_box", "lilliefors"}),
    ],
)
def test_degenerate_residuals_give_a_finite_figure_or_a_reason(residuals, sizes, undefined):
    found = checks(residuals, sizes)
    assert {name for name, each in found.items() if each.reason} == undefined
    assert {name for name, each in found.items() if each.statistic is None} == undefined
    json.dumps([asdict(each) for each in found.values()], allow_nan=False)
