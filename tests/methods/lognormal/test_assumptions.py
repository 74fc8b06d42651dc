"""The lognormal method's tests and diagnostics, against SciPy and statsmodels."""

import json
from dataclasses import asdict

import numpy as np
import pytest
import statsmodels.api as sm
from reference import history
from scipy import stats
from statsmodels.tsa.stattools import acf

from uspcal.data import History
from uspcal.methods.lognormal.assumptions import discrepancy, examine_lognormal, simulate, simulate_null
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.lognormal.statistics import Refits, statistic_names
from uspcal.statistics.verdicts import simulated_p_value

NET = history("medical_liability_net_history").between(2003, 2012)


def series(exposure, outcome):
    return History(range(2001, 2001 + len(exposure)), exposure, outcome)


def examine(data, draws=999):
    tests, diagnostics = examine_lognormal(estimate_lognormal(data), draws=draws, rng=np.random.default_rng(1))
    return {test.id: test for test in tests}, diagnostics


@pytest.mark.parametrize("years", [5, 6, 11, 25])
def test_statistics_agree_with_the_libraries(years):
    rng = np.random.default_rng(years)
    x = rng.uniform(100, 900, years)
    outcomes = x * rng.lognormal(-0.3, 0.3 * (x / 300) ** -0.25, (8, years))
    batch = Refits(x, outcomes)
    shapes = np.log(x), sm.OLS(np.log(x) ** 2, sm.add_constant(np.log(x))).fit().resid
    for row, y in enumerate(outcomes):
        fit = estimate_lognormal(series(x, y))
        pi = np.array(fit.pi)
        residuals = (np.log(y / x / fit.expected_ratio) + 1 / (2 * pi)) * np.sqrt(pi)
        weights = 1 / ((1 - fit.delta) * x.mean() * x + fit.delta * x**2)
        expected = {
            "proportional_mean": sm.WLS(y, sm.add_constant(x), weights).fit().tvalues[0],
            "variance_structure": max(abs(stats.pearsonr(np.abs(residuals), shape).statistic) for shape in shapes),
            "lognormality": stats.shapiro(residuals).statistic,
            "kolmogorov_smirnov": stats.kstest(residuals, "norm").statistic,
            "independence": acf(residuals, nlags=1)[1],
            "trend": stats.pearsonr(residuals, np.arange(years)).statistic,
        }
        found = {name: batch.statistic(name)[row] for name in statistic_names(x)}
        assert found == pytest.approx(expected, abs=1e-7)


def test_simulations_have_the_moments_of_the_regulation():
    fit = estimate_lognormal(NET)
    x, outcomes = NET.exposure, simulate(fit, 200_000, np.random.default_rng(1))
    variance = fit.sigma_hat**2 * ((1 - fit.delta) * x.mean() * x + fit.delta * x**2)
    assert outcomes.mean(axis=0) == pytest.approx(fit.expected_ratio * x, rel=0.003)
    assert outcomes.var(axis=0) == pytest.approx(variance, rel=0.02)


def test_p_values_meet_the_textbook_where_it_holds():
    # With equal exposures the residuals are a standardised normal sample, so SciPy's p-values are right.
    rng = np.random.default_rng(4)
    x = np.full(12, 100.0)
    outcomes = x * rng.lognormal(0, 0.2, (40, 12))
    null = simulate_null(estimate_lognormal(series(x, outcomes[0])), 20_000, rng)
    p = {name: simulated_p_value(discrepancy(name, Refits(x, outcomes)), null[name]) for name in null}
    shapiro = stats.shapiro(np.log(outcomes), axis=1).pvalue
    in_tail = shapiro < 0.3  # SciPy's approximation is off by up to 0.04 for larger p-values
    assert in_tail.sum() >= 5
    assert p["lognormality"][in_tail] == pytest.approx(shapiro[in_tail], abs=0.01)
    assert p["trend"] == pytest.approx([stats.pearsonr(np.log(y), range(12)).pvalue for y in outcomes], abs=0.015)


_X = np.geomspace(100, 500, 25)
_NOISE = np.random.default_rng(5).standard_normal(25)


@pytest.mark.parametrize(
    ("test_id", "outcome"),
    [
        ("proportional_mean", (_X + 100) * np.exp(0.05 * _NOISE)),
        ("variance_structure", _X * np.exp(0.01 * (_X / 100) ** 2 * np.sign(_NOISE))),
        ("lognormality", _X * np.exp(0.05 * _NOISE + (np.arange(25) == 12))),
        ("independence", _X * np.exp(0.03 * _NOISE + 0.2 * np.sin(np.arange(25) / 2))),
        ("independence", _X * np.exp(0.03 * _NOISE + 0.2 * (-1) ** np.arange(25))),
        ("trend", _X * np.exp(0.05 * _NOISE - 0.02 * np.arange(25))),
    ],
)
def test_a_gross_departure_is_rejected(test_id, outcome):
    assert examine(series(_X, outcome))[0][test_id].verdict == "rejected"


def test_a_history_from_the_model_is_not_rejected():
    tests, _ = examine(series(_X, _X * np.exp(0.1 * _NOISE)))
    assert list(tests) == ["proportional_mean", "variance_structure", "lognormality", "independence", "trend"]
    assert {(test.verdict, test.draws) for test in tests.values()} == {("not_rejected", 999)}
    assert set(tests["lognormality"].details) == {"ks_distance", "ks_p_value"}


def test_equal_exposures_leave_three_tests():
    tests, diagnostics = examine(series([100] * 6, [60, 75, 58, 90, 66, 71]))
    untestable = [test for test in tests.values() if test.verdict == "not_testable"]
    assert [test.id for test in untestable] == ["proportional_mean", "variance_structure"]
    assert all(test.p_value is None and "same exposure" in str(test.remark) for test in untestable)
    assert (diagnostics.with_intercept, diagnostics.through_origin.r_squared) == (None, None)
    assert (diagnostics.profile.delta_position, diagnostics.profile.second_minimum) == ("not_identified", None)


def test_too_few_draws_to_reach_the_level_give_no_verdict():
    # Holm multiplies the least p-value, 1 / (draws + 1), by five.
    assert {test.verdict for test in examine(NET, draws=98)[0].values()} == {"not_testable"}
    assert all(test.p_value for test in examine(NET, draws=99)[0].values())


def test_lines_agree_with_statsmodels():
    fit, (_, diagnostics) = estimate_lognormal(NET), examine(NET)
    x, y = NET.exposure / 1e6, NET.outcome / 1e6
    weights = 1 / ((1 - fit.delta) * x.mean() * x + fit.delta * x**2)
    origin, free = sm.WLS(y, x, weights).fit(), sm.WLS(y, sm.add_constant(x), weights).fit()
    line = diagnostics.through_origin
    assert (line.slope, line.r_squared) == pytest.approx((origin.params[0], 1 - origin.ssr / free.centered_tss))
    line = diagnostics.with_intercept
    assert (line.intercept / 1e6, line.slope, line.r_squared) == pytest.approx((*free.params, free.rsquared))


def test_the_quantile_plot_names_the_year_outside_its_envelope():
    plot = examine(series(_X, _X * np.exp(0.05 * _NOISE + (np.arange(25) == 12))))[1].quantiles
    assert plot.years[-1] == 2013
    assert plot.observed[-1] > plot.upper[-1]
    assert np.all((np.array(plot.lower) < plot.theoretical) & (np.array(plot.upper) > plot.theoretical))


def test_the_profile_bottoms_out_at_the_fit():
    fit, profile = estimate_lognormal(NET), examine(NET)[1].profile
    best = np.argmin(profile.criteria)
    assert (profile.deltas[0], profile.deltas[best], profile.deltas[-1]) == (0, fit.delta, 1)
    assert (profile.estimates[best], profile.excesses[best]) == pytest.approx((fit.estimate, 0))
    assert (profile.delta_position, profile.second_minimum) == ("interior", None)


def test_a_second_minimum_is_reported():
    data = series([112, 95, 106, 248, 449, 1211, 3093, 5619], [67, 67, 80, 111, 366, 654, 2226, 3554])
    profile = examine(data)[1].profile
    second = profile.second_minimum
    # From a separate implementation.
    assert (profile.delta_position, second.delta, round(second.sigma_hat, 4)) == ("upper_bound", 0, 0.0743)
    assert second.excess == pytest.approx(profile.excesses[0])


@pytest.mark.parametrize(
    ("exposure", "outcome"),
    [
        pytest.param([1, 2, 3, 4, 5], [3, 5, 7, 9, 11], id="exactly on a line"),
        pytest.param([1, 2, 3, 4, 5], [4, 4, 4, 4, 4], id="constant outcome"),
        pytest.param([1, 1, 1, 1, 2], [1, 2, 1, 2, 3], id="two exposures"),
        pytest.param([1, 1, 2, 2, 4, 4], [2, 0.5, 4, 1, 8, 2], id="residuals of one size"),
        pytest.param([1e8, 1e8, 1e8, 1e8 + 1, 1e8 + 2], [7e7, 6e7, 8e7, 9e7, 5e7], id="nearly equal exposures"),
        pytest.param([1, 1e3, 1e6, 1e9, 1e12], [3, 500, 7e5, 6e8, 8e11], id="exposures far apart"),
        pytest.param([5, 6, 7, 8, 9], [1e-5, 9e5, 2e-5, 8e5, 3], id="wild ratios"),
        pytest.param([5, 6, 7, 8, 9], [5, 6, 7 + 1e-8, 8, 9], id="nearly equal ratios"),
    ],
)
def test_awkward_histories_give_strict_json(exposure, outcome):
    data = series(exposure, outcome)
    tests, diagnostics = examine(data)
    results = [asdict(result) for result in (estimate_lognormal(data), diagnostics, *tests.values())]
    assert len(json.loads(json.dumps(results, allow_nan=False, default=str))) == 7
    assert all(0 < test.p_value <= 1 for test in tests.values())


def test_blocks_give_the_tests_and_the_envelope_of_one_draw():
    fit, draws = estimate_lognormal(NET), 6_000  # in three blocks
    tests, diagnostics = examine(NET, draws)
    observed = Refits(NET.exposure, NET.outcome)
    whole = Refits(NET.exposure, simulate(fit, draws, np.random.default_rng(1)))
    for name, test in tests.items():
        assert test.p_value == (1 + np.sum(discrepancy(name, whole) >= discrepancy(name, observed))) / (1 + draws)
    envelope = np.quantile(np.sort(whole.residuals), [(1 - 0.95) / 2, 1 - (1 - 0.95) / 2], axis=0)
    assert np.array_equal([diagnostics.quantiles.lower, diagnostics.quantiles.upper], envelope)
