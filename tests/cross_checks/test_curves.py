"""The London chain, Sherman, Craighead, Hertig and De Vylder. Triangles built here are made up."""

import numpy as np
import pytest
from reference import table, triangle
from scipy.optimize import least_squares
from scipy.stats import linregress, lognorm, t

from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.cross_checks.curves.craighead import craighead
from uspcal.cross_checks.curves.de_vylder import de_vylder
from uspcal.cross_checks.curves.hertig import hertig
from uspcal.cross_checks.curves.london_chain import london_chain
from uspcal.cross_checks.curves.sherman import sherman
from uspcal.data import Series, Triangle
from uspcal.findings import InputError

pytestmark = pytest.mark.filterwarnings("error")

MEDICAL = triangle("medical_liability_gross_paid")
PREMIUMS = Series(*table("medical_liability_premium").T[:2])
# A trapezoid that lacks 2006.
YEARS = np.array([2001, 2002, 2003, 2004, 2005, 2007, 2008, 2009, 2010])
SIZES = np.array([100.0, 130, 90, 150, 170, 120, 200, 180, 210])
TIMES = np.arange(1.0, 9)
FLAT_PREMIUMS = Series(YEARS, np.full(len(YEARS), 250.0))
EXACT = {"rel": 1e-5}


def known(square):
    return Triangle(YEARS, np.where(YEARS[:, None] + np.arange(square.shape[1]) <= 2010, square, np.nan), 2010)


def rows(*amounts):
    return Triangle.of([[*row, *[np.nan] * (len(amounts[0]) - len(row))] for row in amounts], 2001)


def listed(by_year):
    return list(by_year.values())


def codes(result):
    return {finding.code for finding in result.findings}


def assert_completes(result, square):
    following = np.minimum(2011 - YEARS, square.shape[1] - 1)
    assert listed(result.ultimates) == pytest.approx(square[:, -1], **EXACT)
    assert listed(result.forecasts) == pytest.approx(square[np.arange(len(YEARS)), following], **EXACT)


def craighead_on_any(paid):
    return craighead(paid, Series(paid.origins, np.full(len(paid.origins), np.nanmax(paid.values))))


METHODS = [london_chain, sherman, craighead_on_any, hertig, de_vylder]


@pytest.mark.parametrize(("basis", "published"), [("gross", 63_337_106), ("net", 55_948_323)])
def test_london_chain_gives_the_published_reserve(basis, published):
    result = london_chain(triangle(f"medical_liability_{basis}_paid"))
    assert result.reserve == pytest.approx(published, rel=1e-6)
    assert {"line_on_two_points", "intercepts_not_zero"} <= codes(result)


def test_intercept_tests_agree_with_scipy():
    details = london_chain(MEDICAL).details
    for step in range(20):
        line = linregress(*MEDICAL.values[: 22 - step, step : step + 2].T)
        statistic = line.intercept / line.intercept_stderr
        assert details["t_statistics"].value[step] == pytest.approx(statistic)
        assert details["p_values"].value[step] == pytest.approx(2 * t.sf(abs(statistic), 20 - step))
    assert details["p_values"].value[20:] == (None, None)


def test_london_chain_recovers_exact_lines_and_tests_no_rounding_noise():
    square = np.column_stack([SIZES, 1.7 * SIZES + 30, 1.1 * (1.7 * SIZES + 30) - 5])
    result = london_chain(known(square))
    assert_completes(result, square)
    assert result.details["p_values"].value == (None, None)


def test_sherman_recovers_its_curve_and_carries_it_on_only_when_asked():
    factors = 1 + 3 * (np.arange(1, 22) + 1.5) ** -2.2
    square = np.outer(SIZES, np.cumprod([1, *factors[:7]]))
    result = sherman(known(square))
    assert_completes(result, square)
    assert [result.details[key].value for key in ("log_a", "b", "c")] == pytest.approx([np.log(3), 2.2, 1.5], **EXACT)
    with_tail = sherman(known(square), tail="sherman", tail_horizon=20)
    assert listed(with_tail.ultimates) == pytest.approx(square[:, -1] * factors[7:].prod(), **EXACT)


def test_sherman_agrees_with_scipy_least_squares():
    excess = np.log(np.array(chain_ladder(MEDICAL).details["factors"].value) - 1)
    peer = least_squares(lambda p: p[0] - p[1] * np.log(np.arange(1, 23) + p[2]) - excess, [0, 1, 1], ftol=1e-14)
    details = sherman(MEDICAL).details
    assert [details[key].value for key in ("log_a", "b", "c")] == pytest.approx(peer.x, rel=1e-4)


def test_sherman_says_where_its_curve_does_not_suit():
    exponential = known(np.outer(SIZES, np.cumprod(1 + 0.5**TIMES)))
    assert "shift_at_bound" in codes(sherman(exponential))
    slow = known(np.outer(SIZES, np.cumprod(1 + 0.1 * TIMES**-0.5)))
    assert "tail_diverges" in codes(sherman(slow, tail="sherman"))
    assert "factors_left_out" in codes(sherman(triangle("construction_line_paid")))


WEIBULL = np.outer(SIZES, 1 - np.exp(-((TIMES / 4) ** 1.8)))


def test_craighead_recovers_its_curve():
    result = craighead(known(WEIBULL), FLAT_PREMIUMS, min_developed=0)
    assert_completes(result, WEIBULL)
    assert [result.details[key].value for key in ("scale", "shape")] == pytest.approx([4, 1.8], **EXACT)
    assert listed(result.variants["to_limit"].ultimates) == pytest.approx(SIZES, **EXACT)
    assert result.variants["to_limit"].details["pattern"].value == pytest.approx(WEIBULL[0] / SIZES[0], **EXACT)


def test_craighead_agrees_with_scipy_on_all_its_parameters_at_once():
    ratios, times = MEDICAL.values / PREMIUMS.values[:, None], np.arange(1, 24)

    def residuals(p):
        return (np.outer(p[2:], 1 - np.exp(-((times / p[0]) ** p[1]))) - ratios)[MEDICAL.observed]

    peer = least_squares(residuals, [5, *np.ones(24)], ftol=1e-14)
    details = craighead(MEDICAL, PREMIUMS).details
    assert [details["scale"].value, details["shape"].value] == pytest.approx(peer.x[:2], rel=1e-4)


def test_one_early_claim_does_not_multiply_a_young_year():
    square = WEIBULL.copy()
    square[-1, 0] *= 5
    result = craighead(known(square), FLAT_PREMIUMS, min_developed=0.1)
    to_come = (WEIBULL[0, -1] - WEIBULL[0, 0]) / SIZES[0]
    assert result.ultimates[2010] == pytest.approx(square[-1, 0] + SIZES[:-1].mean() * to_come, **EXACT)
    assert result.variants["own_levels"].ultimates[2010] == pytest.approx(5 * WEIBULL[-1, -1], **EXACT)
    assert "young_years_pooled" in codes(result)


def test_craighead_gives_no_limit_to_a_straight_line():
    result = craighead(known(np.outer(SIZES, TIMES)), FLAT_PREMIUMS)
    assert "does not level off" in str(result.variants["to_limit"].reason)


def test_hertig_gives_the_published_loss_ratios():
    ultimates = listed(hertig(triangle("household_paid")).ultimates)
    assert (100 * np.array(ultimates[-2:]) / table("household_premium")[-2:, 1]).round(1).tolist() == [75.5, 61.5]


def test_hertig_is_lognormal_for_one_open_year():
    logs = np.log([1.5, 1.2, 2.0])
    law = lognorm(np.sqrt(logs.var(ddof=1) * 4 / 3), loc=-20, scale=20 * np.exp(logs.mean()))
    result = hertig(rows([10, 15], [10, 12], [10, 20], [20]))
    assert (result.reserve, result.standard_error) == pytest.approx((law.mean(), law.std()))
    assert result.one_year_standard_error == pytest.approx(law.std())
    assert result.distribution.quantiles == pytest.approx(law.ppf(result.distribution.levels))


def simulate_hertig(paid, deviations, draws):
    """Reserves to ultimate and a year on: draw each step's true mean, then the ratios, then estimate again."""
    random = np.random.default_rng(1)
    final, revised = np.zeros((2, len(paid.origins), draws))
    for step, deviation in enumerate(deviations):
        logs = np.log(paid.values[:, step + 1] / paid.values[:, step])
        logs = logs[~np.isnan(logs)]
        mean = random.normal(logs.mean(), deviation / len(logs) ** 0.5, draws)
        ratios = random.normal(mean, deviation, final.shape)
        due, later = paid.latest_development == step, paid.latest_development < step
        count = len(logs) + due.sum()
        final[due | later] += ratios[due | later]
        revised[due] += ratios[due]
        revised[later] += (logs.sum() + ratios[due].sum(axis=0)) / count + deviation**2 * (1 + 1 / count) / 2
    return paid.latest @ np.expm1(final), paid.latest @ np.expm1(revised)


@pytest.mark.parametrize("name", ["household_paid", "construction_line_paid"])
def test_hertig_agrees_with_a_simulation_of_its_model(name):
    result = hertig(paid := triangle(name))
    simulated = simulate_hertig(paid, result.details["log_deviations"].value, 200_000)
    for law, draws in zip((result.distribution, result.one_year_distribution), simulated, strict=True):
        assert law.mean == pytest.approx(draws.mean(), rel=0.005)
        assert law.standard_deviation == pytest.approx(draws.std(), rel=0.02)
        assert law.quantile_995 == pytest.approx(np.quantile(draws, 0.995), rel=0.05)


def test_de_vylder_recovers_a_pattern_with_a_negative_and_an_empty_column():
    shares = [0.4, 0.3, 0.2, 0.0, 0.15, -0.05]
    square = np.outer(SIZES, np.cumsum(shares))
    result = de_vylder(known(square))
    assert_completes(result, square)
    assert result.details["shares"].value == pytest.approx(shares)


def test_de_vylder_agrees_with_scipy_least_squares():
    paid = triangle("construction_line_paid")
    peer = least_squares(
        lambda p: (np.outer(p[:10], [1, *p[10:]]) - paid.increments / 1e4)[paid.observed], np.ones(19), ftol=1e-14
    ).x
    assert de_vylder(paid).reserve == pytest.approx(
        1e4 * np.outer(peer[:10], [1, *peer[10:]])[paid.future].sum(), **EXACT
    )


@pytest.mark.parametrize("method", METHODS)
def test_the_unit_of_money_does_not_matter(method):
    small = Triangle(MEDICAL.origins, MEDICAL.values * 1e-9, MEDICAL.closing_year)
    assert method(small).reserve * 1e9 == pytest.approx(method(MEDICAL).reserve, **EXACT)


@pytest.mark.parametrize("method", [london_chain, craighead_on_any, hertig, de_vylder])
def test_a_motionless_triangle_has_no_reserve(method):
    assert method(known(np.outer(SIZES, np.ones(8)))).reserve == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("method", "paid", "reason"),
    [
        (london_chain, rows([0, 5], [3]), "neither a line nor a factor"),
        (london_chain, rows([100, 150], [100.01, 190], [120]), "2003 runs away"),
        (london_chain, rows([1, 1], [1.1, 10], [2]), "its reserve runs away"),
        (london_chain, rows([100, 190], [101, 150], [110]), "negative ultimate for 2003"),
        (sherman, rows([1, 2, 3], [1, 2], [1]), "fewer than four factors"),
        (sherman, known(np.outer(SIZES, 1.1**TIMES)), "do not decay"),
        (sherman, known(np.outer(SIZES, np.cumprod(1 + TIMES / 50))), "do not decay"),
        (craighead_on_any, rows([1, 2], [1]), "three development years"),
        (hertig, triangle("parametric_line_paid"), "2016 in development year 0"),
        (hertig, rows([1, 2, 3], [1, 3], [1]), "single ratio after development year 1"),
        (hertig, rows([1, 200], [100, 200], [5]), "2003 would be over 7 times its median"),
        (de_vylder, rows([0, 5], [0]), "no amount is recorded in development year 0"),
        (de_vylder, rows([1, -5], [1]), "takes back all"),
    ],
)
def test_unusable_data_get_their_reason(method, paid, reason):
    assert reason in str(method(paid).reason)


def test_wrong_options_are_named():
    with pytest.raises(InputError, match=r"^c: "):
        sherman(MEDICAL, c=-1)
    with pytest.raises(InputError, match=r"^min_developed: "):
        craighead(MEDICAL, PREMIUMS, min_developed=25)
