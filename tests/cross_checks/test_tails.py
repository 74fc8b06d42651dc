"""Tails with their own uncertainty, and the run-off of Mack's error. `configs/data/README.md` credits the data."""

import numpy as np
import pytest
from pytest import approx
from reference import triangle

from uspcal.cross_checks import bootstrap, chain_ladder, glm, mack, mack_bootstrap
from uspcal.cross_checks.bootstraps import resampled_result
from uspcal.cross_checks.shared.distributions import lognormal_distribution
from uspcal.cross_checks.shared.tails import refitted_tails, tail_factors
from uspcal.data import Triangle
from uspcal.findings import InputError
from uspcal.reserving import chain_ladder as plain
from uspcal.study.cross_checks.section import Methods

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

GROSS, MOTOR = triangle("medical_liability_gross_paid"), triangle("motor_damage_paid")


def made_up(years=8, columns=8, decay=0.7, scatter=0.15, without=None):
    cells = 1000 * decay ** np.arange(columns) * np.random.default_rng(3).lognormal(0, scatter, (years, columns))
    origins = 2001 + np.arange(years)
    values = np.where(origins[:, None] + np.arange(columns) <= origins[-1], cells.cumsum(axis=1), np.nan)
    return Triangle(origins[origins != without], values[origins != without], int(origins[-1]))


def detail(result, name):
    return np.array(result.details[name].value)


def codes(result):
    return {finding.code for finding in result.findings}


def test_the_one_year_point_is_the_recomputed_one():
    """The reference starts from the reserve and the error rounded to units."""
    law = mack(triangle("construction_line_paid")).one_year_distribution
    rounded = lognormal_distribution(round(law.mean), round(law.standard_deviation))
    assert rounded.quantile_995 == approx(694_867, abs=0.5)
    assert law.quantile_995 == approx(694_867, abs=2)


def test_the_plain_lognormal_mean_is_the_published_one():
    assert glm(MOTOR, family="plain_lognormal").reserve == approx(3_748.199, rel=1e-6)  # the triangle is rounded


def test_the_extended_effects_are_the_published_ones():
    result = glm(GROSS, family="poisson", tail="effects")
    slope = detail(result, "tail_slope")
    # The publication counts development years from 1.
    assert (detail(result, "tail_intercept") - slope, slope) == approx((0.6684, -0.1282), abs=5e-5)
    assert result.reserve == approx(142_732_818, rel=1e-4)
    assert result.forecasts == approx(glm(GROSS).forecasts)
    assert "tail_taken_as_known" not in codes(result)


def test_the_error_of_extended_effects_equals_finite_differences_of_the_reserve():
    paid, options = made_up(9, 7, without=2005), {"family": "poisson", "tail": "effects"}
    result, variance = glm(paid, **options), 0.0
    for row, column in np.argwhere(paid.observed):
        values = paid.values.copy()
        values[row, column:] += 1e-3
        slope = (glm(Triangle(paid.origins, values, paid.closing_year), **options).reserve - result.reserve) / 1e-3
        effects = detail(result, "origin_effects")[row] + detail(result, "development_effects")[column]
        variance += slope**2 * np.exp(detail(result, "intercept") + effects)
    expected = detail(result, "dispersion") * np.array([variance, result.reserve])
    assert [result.parameter_error**2, result.process_error**2] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("family", ["poisson", "gamma", "lognormal", "plain_lognormal"])
def test_extended_effects_continue_a_geometric_pattern_and_refuse_a_rising_one(family):
    result = glm(made_up(scatter=0.0), family=family, tail="effects", tail_horizon=12)
    assert list(result.ultimates.values()) == approx([1000 * (1 - 0.7**14) / 0.3] * 8)
    assert "do not decay" in str(glm(made_up(decay=1.2), family=family, tail="effects").reason)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"alpha": 0, "last_years": 4},
        {"alpha": 2, "tail": "exponential"},
        {"tail": "sherman", "one_year_tail": "uncertain"},
        {"tail": 1.05, "tail_sigma": 0, "tail_error": 0.02},
        {"tail": 1, "tail_sigma": 2},
    ],
)
@pytest.mark.parametrize("paid", [GROSS, made_up(10, 6), made_up(without=2005)])
def test_the_run_off_starts_at_the_one_year_error_and_adds_up_to_macks(paid, options):
    result = mack(paid, **options)
    yearly = detail(result, "run_off_errors")
    assert yearly[0] == approx(result.one_year_standard_error, rel=1e-12)
    assert (yearly**2).sum() == approx(result.standard_error**2, rel=1e-12)
    assert detail(result, "remaining_errors")[[0, -1]] == approx([result.standard_error, yearly[-1]])


def test_each_year_of_the_run_off_is_the_formula_of_merz_and_wuthrich_2014():
    result, ladder, last = mack(GROSS), plain.chain_ladder(GROSS.values), 22
    relative, ultimates = (detail(result, "sigmas") / ladder.factors) ** 2, ladder.ultimates
    diagonal = ladder.latest[::-1][:last]
    shares = diagonal / (diagonal + ladder.volumes)
    expected = np.zeros(last)
    for k in range(last):
        for row in range(k + 1, last + 1):
            step = last - row + k
            left = [np.prod(1 - shares[j - k + 1 : j + 1]) * relative[j] / ladder.volumes[j] for j in range(last)]
            shared = left[step] + sum(shares[j - k] * left[j] for j in range(step + 1, last))
            expected[k] += ultimates[row] * ladder.to_ultimate[step] * relative[step]
            expected[k] += shared * ultimates[row] * (ultimates[row] + 2 * ultimates[row + 1 :].sum())
    assert detail(result, "run_off_errors") ** 2 == approx(expected)


def test_a_given_tail_has_the_errors_of_the_column_that_it_stands_for():
    """But for the oldest year, which has made that step and would make a tail."""
    paid = made_up()
    whole, cut = mack(paid), Triangle(paid.origins, paid.values[:, :-1], paid.closing_year)
    factor, sigma, error = (detail(whole, name)[-1] for name in ("factors", "sigmas", "factor_errors"))
    result = mack(cut, tail=factor, tail_sigma=sigma, tail_error=error, last_variance="estimated")
    assert list(result.standard_errors.values())[1:] == approx(list(whole.standard_errors.values())[1:])
    assert detail(result, "one_year_errors")[1] == approx(detail(whole, "one_year_errors")[1])
    assert "one_year_tail_fixed" not in codes(result)


def test_an_uncertain_tail_adds_the_simulated_revision_to_the_one_year_error():
    paid, random, sigma, error = made_up(10, 8), np.random.default_rng(1), 1.5, 0.02
    closed = paid.latest[:3]
    ratios = random.normal(random.normal(1.1, error, (200_000, 1)), sigma / closed**0.5)
    revised = (1.1 * sigma**2 / error**2 + ratios @ closed) / (sigma**2 / error**2 + closed.sum())
    outcomes = ratios @ closed + revised * sum(list(mack(paid).ultimates.values())[3:])
    options = {"tail": 1.1, "tail_sigma": sigma, "tail_error": error}
    uncertain, fixed = mack(paid, **options), mack(paid, **options, one_year_tail="fixed")
    assert uncertain.one_year_standard_error**2 - fixed.one_year_standard_error**2 == approx(outcomes.var(), rel=0.01)
    assert "error_rests_on_given_tail" in codes(mack(paid, tail=1.1, tail_error=0.2)) - codes(uncertain)


@pytest.mark.parametrize("curve", ["exponential", "sherman"])
def test_tails_fitted_together_equal_those_fitted_alone(curve):
    factors = np.array([[1.8, 1.3, 0.99, 1.05], [1.5, 1.2, 1.1, 1.02], [1.1, 1.2, 1.3, 1.4], [1.5, 1, 1, 0.9]])
    tails = refitted_tails(factors.T, curve, 7)
    alone = np.array([tail_factors(each, curve, 10) for each in factors[:2]])
    assert (tails.whole[:2], tails.first_step[:2]) == (approx(alone.prod(axis=1)), approx(alone[:, 0]))
    assert tails.failed.tolist() == [False, False, True, True]


def test_a_refitted_poisson_tail_equals_one_drawn_triangle_by_triangle():
    paid, random, draws = made_up(scatter=0.05), np.random.default_rng(2), 4000
    result = bootstrap(paid, tail="exponential", refit_tail=True)
    ladder, known, dispersion = plain.chain_ladder(paid.values), paid.observed, detail(result, "dispersion")
    means = np.diff(ladder.ultimates[:, None] / ladder.to_ultimate, prepend=0)
    residuals = ((paid.increments - means) / means**0.5)[known] * (36 / 21) ** 0.5
    increments = means + random.choice(residuals, (draws, 8, 8)) * means**0.5
    pseudo = plain.chain_ladder(np.where(known, increments.cumsum(axis=-1), np.nan))

    def tail(factors):
        slope, intercept = np.polyfit(np.arange(7), np.log(factors.T - 1), 1)
        return 1 + np.exp(intercept[:, None] + slope[:, None] * np.arange(7, 41))

    steps = tail(pseudo.factors)
    expected = (pseudo.ultimates * steps.prod(axis=1)[:, None] - pseudo.latest).sum(axis=1)
    assert result.parameter_error == approx(expected.std(), rel=0.04)
    growth = np.hstack([pseudo.factors, steps[:, :1]])[:, ::-1] - 1
    amounts = paid.latest + random.gamma(pseudo.latest * growth / dispersion, dispersion)
    later = np.tile(np.vstack([paid.values, [1] + [np.nan] * 7]), (draws, 1, 1))
    later[:, np.arange(1, 8), np.arange(7, 0, -1)] = amounts[:, 1:]
    next_year = plain.chain_ladder(later)
    steps = tail(next_year.factors)
    outcomes = (amounts[:, 0] / steps[:, 0] + next_year.ultimates[:, 1:8].sum(axis=1)) * steps.prod(axis=1)
    assert result.one_year_standard_error == approx(outcomes.std(), rel=0.04)
    assert result.one_year_distribution.mean == approx(outcomes.mean() - paid.latest.sum(), rel=0.003)
    assert "tail_held_fixed" not in codes(result)


def test_a_refitted_mack_tail_has_the_error_of_the_delta_method():
    paid = made_up()
    formulas, result = mack(paid), mack_bootstrap(paid, tail="exponential", refit_tail=True)
    factors = detail(formulas, "factors")
    nudged = np.array([tail_factors(each, "exponential").prod() for each in factors + 1e-7 * np.eye(7)])
    slopes = (nudged - tail_factors(factors, "exponential").prod()) / 1e-7
    assert detail(result, "tail_error") == approx(np.linalg.norm(slopes * detail(formulas, "factor_errors")), rel=0.04)
    assert result.reserve == approx(chain_ladder(paid, tail="exponential").reserve, rel=0.005)

    def next_ultimate(nudged):
        rows, values = np.arange(1, 8), paid.values.copy()
        values[rows, 8 - rows] = paid.latest[rows] * (factors[::-1] + 1e-6 * (rows == nudged))
        return sum(chain_ladder(Triangle(paid.origins, values, 2009), tail="exponential").ultimates.values())

    slopes = np.array([next_ultimate(row) - next_ultimate(0) for row in range(7, 0, -1)]) / 1e-6
    variances = detail(formulas, "sigmas") ** 2 / paid.latest[:0:-1] + detail(formulas, "factor_errors") ** 2
    assert result.one_year_standard_error == approx((slopes**2 @ variances) ** 0.5, rel=0.02)


def test_failed_fits_are_counted_or_refused(monkeypatch):
    options = {"tail": "exponential", "tail_horizon": 6, "refit_tail": True, "simulations": 2000}
    paid = made_up(5, 5, decay=1.4, scatter=0.4)
    assert "cannot be fitted again" in str(mack_bootstrap(paid, **options).reason)
    monkeypatch.setattr(resampled_result, "MOST_DEGENERATE", 1)
    result = mack_bootstrap(paid, **options)
    assert result.distribution.draws == 2000 - detail(result, "failed_tail_fits") < 2000
    assert "failed_tail_fits" in codes(result)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        (mack, {"tail_sigma": 1}),
        (mack, {"one_year_tail": "uncertain"}),
        (mack, {"one_year_tail": True, "tail": 1.05}),
        (mack, {"tail_error": 2, "tail": 1.05}),
        (mack, {"tail_sigma": np.nan, "tail": 1.05}),
        (bootstrap, {"refit_tail": True, "tail": 1.05}),
        (mack_bootstrap, {"refit_tail": True}),
        (glm, {"tail_horizon": 2, "tail": "effects"}),
    ],
)
def test_a_wrong_option_is_named(method, options):
    with pytest.raises(InputError, match=next(iter(options))):
        method(MOTOR, **options)


def test_the_gross_data_keep_the_way_of_fitting_and_not_the_given_figures():
    fitted = {"tail": "sherman", "one_year_tail": "uncertain"}
    refitted = {"tail": "sherman", "refit_tail": True}
    given = {"mack": fitted | {"tail_sigma": 3}, "glm": {"tail": "effects"}, "bootstrap": refitted}
    given |= {"munich_counts": {"smooth": False, "covariates": "alone"}, "cape_cod": {"classes": 2}}
    given |= {"craighead": {"settled_until": 2001}}
    gross = {name: each.for_gross_data().arguments for name, each in Methods.model_validate(given).listed.items()}
    assert gross == given | {"mack": fitted}
