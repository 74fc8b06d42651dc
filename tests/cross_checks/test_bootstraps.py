"""The two bootstraps, against closed forms and plain loops that share no code with them."""

import json
import tracemalloc

import numpy as np
import pytest
from reference import triangle
from scipy.stats import zscore
from studies import PAID, write_study

from uspcal import run_study
from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.cross_checks.analytic.glm import glm
from uspcal.cross_checks.analytic.mack import mack
from uspcal.cross_checks.bootstraps import resampled_result
from uspcal.cross_checks.bootstraps.bootstrap import bootstrap
from uspcal.cross_checks.bootstraps.mack_bootstrap import mack_bootstrap
from uspcal.cross_checks.bootstraps.resampling import re_reserved
from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.distributions import simulated_distribution
from uspcal.data import Triangle
from uspcal.findings import InputError
from uspcal.reserving import chain_ladder as plain
from uspcal.reserving.mack import mack_variances, one_year_error, ultimate_error
from uspcal.threads import THREADS_VARIABLE, thread_count

pytestmark = pytest.mark.filterwarnings("error")
both = pytest.mark.parametrize("method", [bootstrap, mack_bootstrap])

MEDICAL = triangle("medical_liability_net_paid")
PATTERN = (0.3, 0.25, 0.17, 0.11, 0.08, 0.05, 0.03, 0.01)


def made_up(pattern=PATTERN, years=8, dispersion=10.0, seed=1):
    """Over-dispersed Poisson increments about 10,000 times the pattern."""
    means = 1e4 * np.tile(pattern, (years, 1))
    increments = np.sign(means) * dispersion * np.random.default_rng(seed).gamma(np.abs(means) / dispersion)
    known = np.add.outer(np.arange(years), np.arange(len(pattern))) < years
    return Triangle.of(np.where(known, increments.cumsum(axis=1), np.nan), 2001)


def without_year(paid, row):
    return Triangle(np.delete(paid.origins, row), np.delete(paid.values, row, axis=0), paid.closing_year)


def codes(result):
    return [finding.code for finding in result.findings]


SHAPES = {
    "triangle": made_up(),
    "trapezoid": made_up(years=12),
    "missing year": without_year(made_up(years=9), 5),
    "motionless column": made_up((0.3, 0.25, 0.2, 0.0, 0.15, 0.1, 0.0)),
}


@pytest.mark.parametrize("name", ["medical_liability_net_paid", "motor_damage_paid", "household_paid"])
def test_mack_bootstrap_meets_the_formulas_of_mack_and_merz_wuthrich(name):
    paid = triangle(name)
    ladder = plain.chain_ladder(paid.values)
    to_ultimate, one_year = (error(ladder, mack_variances(ladder)) for error in (ultimate_error, one_year_error))
    result = mack_bootstrap(paid)
    assert result.one_year_standard_error == pytest.approx(one_year.msep**0.5, rel=0.03)
    assert result.standard_error == pytest.approx(to_ultimate.msep**0.5, rel=0.03)
    assert list(result.standard_errors.values()) == pytest.approx(to_ultimate.own**0.5, rel=0.03, abs=1e-6)
    for law in (result.distribution, result.one_year_distribution):
        assert law.mean == pytest.approx(ladder.reserves.sum(), abs=4 * law.mean_error)


@pytest.mark.parametrize("tail", [None, 1.05, "exponential"])
@pytest.mark.parametrize("shape", SHAPES)
def test_mack_bootstrap_meets_the_formulas_on_any_shape(shape, tail):
    result, formulas = mack_bootstrap(SHAPES[shape], tail=tail), mack(SHAPES[shape], tail=tail)
    for figure in ("standard_error", "process_error", "parameter_error", "one_year_standard_error"):
        assert getattr(result, figure) == pytest.approx(getattr(formulas, figure), rel=0.03), figure
    assert result.one_year_distribution.mean == pytest.approx(formulas.reserve, rel=0.002)


@pytest.mark.parametrize("shape", SHAPES)
def test_poisson_bootstrap_meets_the_analytic_error_of_its_model(shape):
    result, formulas = bootstrap(SHAPES[shape]), glm(SHAPES[shape])
    assert result.details["dispersion"].value == pytest.approx(formulas.details["dispersion"].value)
    for figure in ("standard_error", "process_error", "parameter_error", "standard_errors"):
        assert getattr(result, figure) == pytest.approx(getattr(formulas, figure), rel=0.03), figure
    assert result.reserve == pytest.approx(formulas.reserve, rel=0.005)
    assert result.forecasts == chain_ladder(SHAPES[shape]).forecasts


def cell_by_cell(values, draws):
    """England and Verrall's steps on whole pseudo triangles, with a gamma draw for every future cell."""
    rng, size, known = np.random.default_rng(5), len(values), ~np.isnan(values)
    ladder = plain.chain_ladder(values)
    means = np.diff(ladder.ultimates[:, None] / ladder.to_ultimate, prepend=0)
    pearson = ((np.diff(values, prepend=0) - means) / np.sqrt(np.abs(means)))[known]
    freedom = len(pearson) - (2 * size - 1)
    dispersion = (pearson**2).sum() / freedom
    noise = rng.choice(pearson, (draws, size, size)) * np.sqrt(len(pearson) / freedom * np.abs(means))
    pseudo = plain.chain_ladder(np.where(known, (means + noise).cumsum(axis=-1), np.nan))
    expected = np.diff(pseudo.ultimates[:, :, None] / pseudo.to_ultimate[:, None, :], prepend=0) * ~known
    payments = np.sign(expected) * rng.gamma(np.abs(expected) / dispersion, dispersion)
    later = np.where(known, values, ladder.latest[:, None] + payments.cumsum(axis=-1))
    later = np.where(np.add.outer(np.arange(size + 1), np.arange(size)) <= size, later[:, [*range(size), 0]], np.nan)
    one_year = plain.chain_ladder(later).ultimates[:, :size] - ladder.latest
    return payments.sum(axis=(1, 2)), one_year.sum(axis=1)


def test_poisson_bootstrap_equals_one_drawn_cell_by_cell_with_negative_increments():
    paid = made_up((0.5, 0.3, -0.15, 0.2, -0.1, 0.002), years=6, dispersion=40.0)
    result = bootstrap(paid, simulations=40_000)
    assert "negative_fitted_increments" in codes(result)
    assert result.details["negative_mean_share"].value == 1
    laws = (result.distribution, result.one_year_distribution)
    for law, draws in zip(laws, cell_by_cell(paid.values, 40_000), strict=True):
        # Five errors of one run are 3.5 of the difference between two.
        assert law.mean == pytest.approx(draws.mean(), abs=5 * law.mean_error)
        assert law.standard_deviation == pytest.approx(draws.std(), abs=5 * law.standard_deviation_error)
        assert law.quantile_995 == pytest.approx(np.quantile(draws, 0.995), abs=5 * law.quantile_995_error)


@pytest.mark.parametrize("shape", SHAPES)
def test_re_reserving_is_the_chain_ladder_on_the_longer_triangle(shape):
    paid = SHAPES[shape]
    is_open = paid.latest_development < paid.values.shape[1] - 1
    payments = np.random.default_rng(1).uniform(-100, 900, len(is_open)) * is_open
    values = np.where(paid.calendar_years == paid.closing_year + 1, (paid.latest + payments)[:, None], paid.values)
    later = chain_ladder(Triangle(paid.origins, values, paid.closing_year + 1), tail=1.1)
    payments[~is_open] = 0.1 * paid.latest[~is_open]
    outcome = re_reserved(develop(paid, tail=1.1), payments[:, None])[:, 0]
    assert outcome + paid.latest == pytest.approx(list(later.ultimates.values()))


@pytest.mark.parametrize("tail", [1.2, "sherman"])
def test_a_poisson_tail_adds_its_mean_and_its_process_variance(tail):
    result, reserve = bootstrap(made_up(), tail=tail), chain_ladder(made_up(), tail=tail).reserve
    assert [result.reserve, result.one_year_distribution.mean] == pytest.approx([reserve] * 2, rel=0.005)
    assert result.process_error**2 == pytest.approx(result.details["dispersion"].value * reserve, rel=0.04)
    assert "tail_held_fixed" in codes(result)


@both
def test_figures_depend_on_the_seed_and_not_on_threads(method, monkeypatch):
    results = []
    for threads in (1, 2, 5):
        monkeypatch.setenv(THREADS_VARIABLE, str(threads))
        assert thread_count() == threads
        results.append(method(made_up(), simulations=30_001, seed=7))
    assert results[0] == results[1] == results[2]
    assert results[0].distribution.draws == 30_001
    assert method(made_up(), simulations=30_001, seed=8).reserve != results[0].reserve


@both
def test_one_horizon_does_not_move_the_other(method):
    whole, ultimate, one_year = (
        method(MEDICAL, simulations=2000, horizon=horizon) for horizon in ("both", "ultimate", "one_year")
    )
    assert (ultimate.distribution, ultimate.one_year_distribution) == (whole.distribution, None)
    assert (one_year.distribution, one_year.one_year_distribution) == (None, whole.one_year_distribution)
    assert whole.reserve == pytest.approx(whole.distribution.mean)
    assert one_year.reserve == pytest.approx(whole.one_year_distribution.mean)


@both
@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_unit_does_not_matter(method, scale):
    paid = SHAPES["motionless column"]
    plain_unit, scaled = (method(Triangle.of(paid.values * each), simulations=1000) for each in (1, scale))
    for figure in ("reserve", "standard_error", "one_year_standard_error", "quantile_995"):
        assert getattr(scaled, figure) / scale == pytest.approx(getattr(plain_unit, figure), rel=1e-9)


def test_the_monte_carlo_errors_are_the_scatter_between_seeds():
    laws = [bootstrap(made_up(), simulations=2000, horizon="ultimate", seed=seed).distribution for seed in range(50)]
    for figure in ("mean", "standard_deviation", "quantile_995"):
        stated = np.mean([getattr(law, f"{figure}_error") for law in laws])
        assert np.std([getattr(law, figure) for law in laws]) == pytest.approx(stated, rel=0.3)


def test_memory_grows_by_the_totals_alone(monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, "1")
    bootstrap(made_up(), simulations=1000)  # what a process sets up once does not grow with the draws
    tracemalloc.start()
    bootstrap(made_up(), simulations=200_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200_000 * 8 * 8  # a pseudo triangle for each draw would take 36 numbers


def slow_start(first):
    """Every year pays `first` in its first development year."""
    values = made_up(dispersion=100.0).values
    return Triangle.of(values - values[:, :1] + first, 2001)


def test_a_first_column_lost_in_the_noise_is_named():
    paid = slow_start(10.0)
    result = bootstrap(paid)
    assert (result.status, result.reserve) == ("not_applicable", None)
    assert "pseudo triangles a factor rests on amounts that add up to 0 or less" in str(result.reason)
    assert "accident years 2001 to 2007 in development year 0 add up to 70.00," in str(result.reason)


def test_rare_degenerate_draws_are_counted_and_their_neighbours_refused(monkeypatch):
    paid = slow_start(28.0)
    assert "one draw in a thousand makes" in str(bootstrap(paid).reason)
    monkeypatch.setattr(resampled_result, "WILD_SHARE", 1.0)
    result = bootstrap(paid)
    left_out = result.details["degenerate_draws"].value
    assert left_out > 0
    assert result.distribution.draws == result.one_year_distribution.draws == 20_000 - left_out
    assert {"degenerate_draws", "extreme_draws", "bootstrap_bias"} <= set(codes(result))


def with_small_start(amount):
    values = made_up().values.copy()
    values[2, 0] = amount
    return Triangle.of(values, 2001)


def test_negative_factors_are_kept_while_rare_and_then_traced_to_their_ratio():
    result = mack_bootstrap(with_small_start(300.0))
    assert "negative_factors_drawn" in codes(result)
    assert result.distribution.draws == 20_000
    assert result.standard_error == pytest.approx(mack(with_small_start(300.0)).standard_error, rel=0.03)
    reason = str(mack_bootstrap(with_small_start(10.0)).reason)
    assert "have a negative factor (the factor after development year 0" in reason
    assert "accident year 2003 goes from 10 to" in reason


@both
def test_sound_data_raise_no_finding_and_a_small_triangle_does(method):
    assert codes(method(made_up(), simulations=1000)) == []
    assert codes(method(made_up(PATTERN[:4], years=4), simulations=1000)) == ["few_residuals"]


@both
def test_an_exact_fit_has_nothing_to_resample(method):
    values = np.where(made_up().observed, np.outer(np.arange(1.0, 9), np.cumsum(PATTERN)), np.nan)
    assert "no residual to draw" in str(method(Triangle.of(values)).reason)


def test_increments_that_cancel_have_no_residual():
    values = SHAPES["motionless column"].values.copy()
    values[:2, 3:] += [[5.0], [-5.0]]
    assert "the cell of 1 in development year 3 moves although" in str(bootstrap(Triangle.of(values)).reason)


@both
@pytest.mark.parametrize(
    "option", [{"simulations": 10}, {"simulations": 2e4}, {"simulations": 10**8}, {"horizon": "year"}, {"seed": -1}]
)
def test_wrong_options_are_named(method, option):
    with pytest.raises(InputError, match=f"^{next(iter(option))}: "):
        method(MEDICAL, **option)


def test_a_wrong_thread_count_is_named(monkeypatch):
    monkeypatch.setenv(THREADS_VARIABLE, "0")
    with pytest.raises(InputError, match=THREADS_VARIABLE):
        bootstrap(MEDICAL)


@pytest.mark.parametrize("order", [np.sort, np.asarray])
@pytest.mark.parametrize("effective_draws", [None, 50])
def test_the_summary_of_draws_agrees_with_numpy_and_scipy(order, effective_draws):
    draws, count = np.random.default_rng(1).lognormal(size=1000), effective_draws or 1000
    law, spread = simulated_distribution(order(draws), effective_draws), np.sqrt(0.995 * 0.005 / count)
    low, high = np.quantile(draws, [0.995 - spread, min(0.995 + spread, 1)])
    deviation, kurtosis = draws.std(ddof=1), np.mean(zscore(draws, ddof=1) ** 4)
    assert law.quantiles == pytest.approx(np.quantile(draws, law.levels), rel=1e-10)
    assert (law.mean, law.standard_deviation, law.standard_deviation_error, law.quantile_995_error) == pytest.approx(
        (draws.mean(), deviation, deviation * np.sqrt((kurtosis - 1) / (4 * count)), (high - low) / 2), rel=1e-10
    )


def test_a_study_passes_its_options(tmp_path):
    methods = {"bootstrap": {"simulations": 2000, "tail": 1.05}, "mack_bootstrap": {"horizon": "one_year"}}
    results = run_study(write_study(tmp_path, {"cross_checks": {"paid": PAID, "methods": methods}}))
    found = json.loads(results.to_json())["segments"]["general_liability"]["cross_checks"]
    assert found["bootstrap"]["distribution"]["draws"] == 2000
    assert "1.0500" in str(found["bootstrap"]["description"])
    assert found["mack_bootstrap"]["distribution"] is None
    assert found["mack_bootstrap"]["one_year_distribution"]["draws"] == 20_000
