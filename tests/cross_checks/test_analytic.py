"""Mack's model and the GLMs. Each test says where its expected figures come from."""

import numpy as np
import pytest
from pytest import approx
from reference import triangle

from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.cross_checks.analytic.glm import glm
from uspcal.cross_checks.analytic.mack import mack
from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.variances import step_variances
from uspcal.data import Triangle
from uspcal.findings import InputError
from uspcal.reserving import chain_ladder as batch_ladder
from uspcal.reserving import mack as batch_mack

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

GROSS, NET = triangle("medical_liability_gross_paid"), triangle("medical_liability_net_paid")
MOTOR = triangle("motor_damage_paid")
FAMILIES = ("poisson", "gamma", "lognormal")


def made_up(years=8, columns=8, without=None, scatter=0.2, **increments):
    """Lognormal increments. `at_2_3=-5` sets that of row 2 and column 3."""
    cells = 1000 * 0.6 ** np.arange(columns) * np.random.default_rng(3).lognormal(0, scatter, (years, columns))
    for name, value in increments.items():
        cells[tuple(int(index) for index in name.split("_")[1:])] = value
    origins = 2001 + np.arange(years)
    values = np.where(origins[:, None] + np.arange(columns) <= origins[-1], cells.cumsum(axis=1), np.nan)
    return Triangle(origins[origins != without], values[origins != without], int(origins[-1]))


def detail(result, name):
    return result.details[name].value


def codes(result):
    return {finding.code for finding in result.findings}


@pytest.mark.parametrize(
    ("name", "error", "one_year", "unit"),
    [
        ("medical_liability_gross_paid", 16_475_168, 7_455_159, 1),
        ("medical_liability_net_paid", 12_107_273, 5_813_274, 1),
        ("construction_line_paid", 116_414, 106_392, 1),
        ("motor_damage_paid", 1_508.42, 1_210.45, 0.01),
    ],
)
def test_mack_meets_r_and_the_plain_implementation(name, error, one_year, unit):
    result = mack(triangle(name))
    assert (result.standard_error, result.one_year_standard_error) == approx((error, one_year), abs=unit / 2)


def test_mack_meets_the_published_figures():
    result = mack(GROSS)
    assert result.standard_errors[2012] == approx(5_396_166, rel=1e-6)
    assert detail(result, "true_one_year_deviation") == approx(4_215_891, rel=1e-6)
    assert mack(MOTOR, last_variance="log_linear").standard_error == approx(1_472.57, abs=0.005)


def test_the_last_variance_of_a_trapezoid_meets_the_plain_implementation():
    trapezoid = Triangle(NET.origins, NET.values[:, :15], NET.closing_year)
    assert mack(trapezoid).one_year_standard_error == approx(4_442_264, abs=0.5)
    assert mack(trapezoid, last_variance="estimated").one_year_standard_error == approx(4_450_691, abs=0.5)


@pytest.mark.parametrize("paid", [NET, made_up(10, 6), made_up(at_0_6=0, at_1_6=0), made_up(at_2_3=-50)])
def test_mack_equals_the_regulatory_method_by_year(paid):
    ladder = batch_ladder.chain_ladder(paid.values)
    variances, result = batch_mack.mack_variances(ladder), mack(paid)
    ultimate, one_year = batch_mack.ultimate_error(ladder, variances), batch_mack.one_year_error(ladder, variances)
    assert list(result.standard_errors.values()) == approx(ultimate.own**0.5)
    assert detail(result, "one_year_errors") == approx(one_year.own**0.5)
    assert [result.standard_error, result.one_year_standard_error] == approx([ultimate.msep**0.5, one_year.msep**0.5])


@pytest.mark.parametrize("alpha", [0, 1, 2])
def test_one_mask_drives_factors_and_variances_as_in_weighted_regression(alpha):
    from statsmodels.regression.linear_model import WLS

    result = mack(NET, alpha=alpha, last_years=6, exclude=[(2009, 1)])
    before, after = NET.values[np.isin(NET.origins, [2005, 2006, 2007, 2008, 2010]), 1:3].T
    fit = WLS(after, before, weights=before ** (alpha - 2.0)).fit()
    ours = [detail(result, name)[1] for name in ("factors", "sigmas", "factor_errors")]
    assert ours == approx([fit.params[0], fit.scale**0.5, fit.bse[0]])


@pytest.mark.parametrize("alpha", [0, 1, 2])
def test_errors_with_a_tail_follow_the_recursion_of_1999(alpha):
    paid = made_up(without=2004)
    result = mack(paid, alpha=alpha, tail="exponential")
    names = (("factors", "tail"), ("sigmas", "tail_sigma"), ("factor_errors", "tail_error"))
    steps = zip(*([*detail(result, each), detail(result, tail)] for each, tail in names), strict=True)
    amounts, process, by_year, total = paid.latest.copy(), 0.0, 0.0, 0.0
    for step, (factor, sigma, error) in enumerate(steps):
        moving = paid.latest_development <= step
        added = moving * sigma**2 * amounts ** (2 - alpha)
        process = process * factor**2 + added.sum()
        by_year = by_year * factor**2 + added + moving * (amounts * error) ** 2
        total = total * factor**2 + added.sum() + (amounts[moving].sum() * error) ** 2
        amounts[moving] *= factor
    assert list(result.standard_errors.values()) == approx(by_year**0.5)
    assert (result.process_error, result.standard_error) == approx((process**0.5, total**0.5))


def test_the_tail_takes_the_variances_of_a_step_as_large():
    result = mack(MOTOR, tail=1.05)
    steps = np.arange(5)
    slope, intercept = np.polyfit(steps, np.log(np.array(detail(result, "factors")) - 1), 1)
    for each, tail in (("sigmas", "tail_sigma"), ("factor_errors", "tail_error")):
        line = np.polyfit(steps, np.log(detail(result, each)), 1)
        assert detail(result, tail) == approx(np.exp(np.polyval(line, (np.log(0.05) - intercept) / slope)))
    assert result.one_year_standard_error == approx(1.05 * mack(MOTOR).one_year_standard_error)
    assert "one_year_tail_fixed" in codes(result)
    assert mack(MOTOR, tail=1.0).standard_error == mack(MOTOR).standard_error > 0


@pytest.mark.parametrize("alpha", [0, 1, 2])
def test_one_year_errors_equal_those_of_re_reserving_each_new_ratio(alpha):
    """By finite differences of the chain ladder a year on, with a missing year and an excluded ratio."""
    paid, options = made_up(without=2005), {"alpha": alpha, "exclude": [(2002, 1)]}
    result, today = mack(paid, **options), develop(paid, **options)
    rows = np.flatnonzero(paid.future.any(axis=1))
    steps = paid.latest_development[rows]

    def ultimate(nudged=None):
        values = paid.values.copy()
        values[rows, steps + 1] = paid.latest[rows] * (today.factors[steps] + 1e-6 * (rows == nudged))
        return develop(Triangle(paid.origins, values, paid.closing_year + 1), **options).ultimates.sum()

    observable = np.array([ultimate(row) - ultimate() for row in rows]) / 1e-6
    true = today.ultimates[rows] / today.factors[steps]
    of_ratio = np.array(detail(result, "sigmas"))[steps] ** 2 / paid.latest[rows] ** alpha
    of_factor = np.array(detail(result, "factor_errors"))[steps] ** 2
    assert result.one_year_standard_error**2 == approx(observable**2 @ (of_ratio + of_factor), rel=1e-5)
    retrospective = (observable - true) ** 2 @ of_ratio + observable**2 @ of_factor
    assert detail(result, "one_year_retrospective_error") ** 2 == approx(retrospective, rel=1e-5)


def test_intervals_are_those_of_scipy():
    from scipy.stats import lognorm, norm

    def laws(mean, error):
        spread = 1 + (error / mean) ** 2
        return lognorm(np.log(spread) ** 0.5, scale=mean / spread**0.5), norm(mean, error)

    result = mack(MOTOR)
    totals = laws(result.reserve, result.standard_error)
    youngest = laws(result.ultimates[2009] - result.latest[2009], result.standard_errors[2009])
    for each, total, law in zip((result, result.variants["normal"]), totals, youngest, strict=True):
        assert each.quantile_995 == approx(total.ppf(0.995))
        bounds = [detail(each, name)[-1] - result.latest[2009] for name in ("ultimate_lower", "ultimate_upper")]
        assert bounds == approx(law.interval(0.95))


def test_mack_names_the_cell_that_it_cannot_use_until_the_ratio_is_excluded():
    parametric = triangle("parametric_line_paid")
    assert "2016 in development year 0 is 0" in str(mack(parametric).reason)
    assert mack(parametric, exclude=[(2016, 0)]).standard_error > 0
    assert "2008 in development year 0 is negative" in str(mack(made_up(at_7_0=-5)).reason)
    assert "one ratio" in str(mack(made_up(3, 3)).reason)
    assert "one ratio" in str(mack(NET, last_years=1).reason)


def test_a_year_of_zeros_adds_no_degree_of_freedom():
    empty, absent = made_up(**{f"at_3_{column}": 0 for column in range(8)}), made_up(without=2004)
    for method in (mack, *(lambda paid, family=family: glm(paid, family=family) for family in FAMILIES)):
        assert method(empty).standard_error == approx(method(absent).standard_error)


def test_a_lone_ratio_in_the_middle_takes_macks_rule():
    variances = step_variances(develop(made_up(), exclude=[(2001, 4), (2002, 4)]))
    assert variances[4] == approx(min(variances[2], variances[3], variances[3] ** 2 / variances[2]))


@pytest.mark.parametrize(("paid", "published"), [(GROSS, (12.572, 0.489, 0.116)), (NET, (12.530, 0.447, 0.116))])
def test_poisson_coefficients_are_the_published_ones(paid, published):
    result = glm(paid)
    ours = detail(result, "intercept"), detail(result, "origin_effects")[1], detail(result, "development_effects")[1]
    assert ours == approx(published, abs=5e-4)


def design(paid, cells):
    row, column = np.nonzero(cells)
    return np.hstack([np.eye(len(paid.origins))[row], np.eye(paid.values.shape[1])[column, 1:]])


@pytest.mark.parametrize("paid", [MOTOR, made_up(10, 6, without=2007), made_up(scatter=1.0)])
@pytest.mark.parametrize(("family", "power"), [("poisson", 1), ("gamma", 2)])
def test_glm_equals_statsmodels_with_pearsons_scale(paid, family, power):
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    law = families.Poisson() if family == "poisson" else families.Gamma(families.links.Log())
    model = GLM(paid.increments[paid.observed], design(paid, paid.observed), law)
    # Its Poisson scale is 1 unless Pearson's is asked for.
    fit = model.fit(scale="X2", tol=1e-11, tol_criterion="params", maxiter=1000)
    ahead, result = design(paid, paid.future), glm(paid, family=family)
    means = fit.predict(ahead)

    def errors(means):
        return fit.scale * (means**power).sum(), means @ ahead @ fit.cov_params() @ ahead.T @ means

    assert (result.reserve, detail(result, "dispersion")) == approx((means.sum(), fit.scale))
    assert (result.process_error**2, result.parameter_error**2) == approx(errors(means))
    assert result.standard_errors[paid.closing_year] ** 2 == approx(
        sum(errors(means * ahead[:, len(paid.origins) - 1]))
    )


def test_lognormal_moments_equal_a_simulation_from_statsmodels_least_squares():
    from statsmodels.regression.linear_model import OLS

    paid, random = made_up(scatter=0.4), np.random.default_rng(1)
    fit = OLS(np.log(paid.increments[paid.observed]), design(paid, paid.observed)).fit()
    logs = random.multivariate_normal(fit.params, fit.cov_params(), 100_000) @ design(paid, paid.future).T
    reserves = np.exp(random.normal(logs, fit.scale**0.5)).sum(axis=1)
    result = glm(paid, family="lognormal")
    assert result.reserve == approx(reserves.mean(), rel=0.003)
    assert result.standard_error == approx(reserves.std(), rel=0.015)
    assert result.parameter_error == approx(np.exp(logs + fit.scale / 2).sum(axis=1).std(), rel=0.015)


@pytest.mark.parametrize("tail", [None, 1.1, "exponential"])
@pytest.mark.parametrize(
    "paid", [GROSS, made_up(at_2_3=-50), made_up(at_0_7=-9), made_up(at_0_6=0, at_1_6=0), made_up(10, 6, without=2007)]
)
def test_poisson_equals_the_chain_ladder_unpenalised(paid, tail):
    ours, ladder = glm(paid, tail=tail), chain_ladder(paid, tail=tail)
    assert ours.ultimates == approx(ladder.ultimates, rel=1e-12)
    assert ours.forecasts == approx(ladder.forecasts, rel=1e-12)
    assert ours.standard_error == approx(glm(paid).standard_error * (detail(ours, "tail") if tail else 1))


@pytest.mark.parametrize("paid", [made_up(at_2_3=-50), made_up(at_0_7=-9), made_up(at_0_6=0, at_1_6=0)])
def test_poisson_parameter_error_equals_the_delta_method_on_the_chain_ladder(paid):
    ladder, result = develop(paid), glm(paid)
    means = np.diff(np.outer(ladder.ultimates, 1 / ladder.to_ultimate), prepend=0.0)
    variance = 0.0
    for row, column in np.argwhere(paid.observed):
        values = paid.values.copy()
        values[row, column:] += 1e-3
        slope = (batch_ladder.chain_ladder(values).reserves.sum() - result.reserve) / 1e-3
        variance += slope**2 * abs(means[row, column]) * detail(result, "dispersion")
    assert result.parameter_error == approx(variance**0.5, rel=1e-5)
    assert ("negative_means" in codes(result)) == (ladder.factors < 1).any()


@pytest.mark.parametrize("increment", [-50, 0])
def test_gamma_and_lognormal_are_refused_outside_their_support(increment):
    result = glm(made_up(at_2_3=increment))
    assert result.status == "ok" and list(result.variants) == ["gamma", "lognormal"]
    assert all("2003 in development year 3 is 0 or less" in str(each.reason) for each in result.variants.values())


@pytest.mark.parametrize("family", FAMILIES)
def test_a_motionless_last_column_changes_nothing(family):
    paid = made_up(at_0_7=0)
    ours, cut = glm(paid, family=family), glm(Triangle(paid.origins, paid.values[:, :7], 2008), family=family)
    assert (ours.reserve, ours.standard_error) == approx((cut.reserve, cut.standard_error))
    assert "motionless_columns" in codes(ours)


def test_glm_says_what_is_wrong_with_the_data():
    assert "add up to 0" in str(glm(made_up(at_0_6=8, at_1_6=-8)).reason)
    assert "as many parameters" in str(glm(made_up(2, 2)).reason)
    assert "scatter too widely" in str(glm(made_up(scatter=5.0), family="lognormal").reason or "")
    assert "mean_rests_on_variance" in codes(glm(made_up(scatter=1.2), family="lognormal"))
    assert "dispersion_from_one_cell" in codes(glm(made_up(scatter=0.02, at_2_3=-200)))
    assert not codes(glm(made_up()))


@pytest.mark.parametrize("method", [mack, glm])
def test_no_scatter_is_not_shown_as_certainty(method):
    assert codes(method(made_up(scatter=0.0))) == {"no_scatter"}


@pytest.mark.parametrize("scale", [1e-6, 1e9])
@pytest.mark.parametrize(
    ("method", "options"), [(mack, {"alpha": 2}), (mack, {}), *((glm, {"family": family}) for family in FAMILIES)]
)
def test_results_scale_with_the_currency(method, options, scale):
    scaled = Triangle(MOTOR.origins, MOTOR.values * scale, MOTOR.closing_year)
    ours, plain = (method(paid, tail="exponential", **options) for paid in (scaled, MOTOR))
    assert [ours.reserve / scale, ours.quantile_995 / scale] == approx([plain.reserve, plain.quantile_995], rel=1e-9)


def test_a_wrong_option_is_named():
    with pytest.raises(InputError, match="last_variance"):
        mack(MOTOR, last_variance="loglinear")
    with pytest.raises(InputError, match="family"):
        glm(MOTOR, family="tweedie")
