"""The power beside each verdict: against closed forms, simulations written apart, and the level."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import TypeAdapter
from reference import triangle
from scipy import stats

from uspcal.data import Claims, History, Triangle
from uspcal.findings import Message
from uspcal.methods.excess_of_loss import departures as claims_departures
from uspcal.methods.excess_of_loss.assumptions import examine_claims
from uspcal.methods.excess_of_loss.estimator import estimate_excess_of_loss
from uspcal.methods.lognormal import departures as lognormal_departures
from uspcal.methods.lognormal.assumptions import examine_lognormal
from uspcal.methods.lognormal.estimator import estimate_lognormal
from uspcal.methods.merz_wuthrich import departures as triangle_departures
from uspcal.methods.merz_wuthrich.assumptions import assess_triangle, examine_triangle
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich
from uspcal.reserving.simulation import MackModel, StepLaw
from uspcal.statistics.verdicts import AssumptionTest, against, holm, judge, power_in_family

WORDS = Message("Words.")
DEVIATION = 0.1


def rng(seed=1):
    return np.random.default_rng(seed)


def by_id(examination):
    return {test.id: test for test in examination[0]}


def made_up_fit(years, growth=1.05):
    x, noise = growth ** np.arange(years), rng(years).standard_normal(years)
    return estimate_lognormal(History(np.arange(years), x, x * np.exp(DEVIATION * noise / noise.std())))


def history_tests(years, growth=1.05, draws=4999):
    return by_id(examine_lognormal(made_up_fit(years, growth), draws=draws, rng=rng()))


def made_up_model(years):
    growths = 1.5 / np.arange(1, years) ** 1.5
    steps = tuple(StepLaw(factor=1 + growth, variance=1000 * (0.3 * growth) ** 2) for growth in growths)
    return MackModel(1000 * rng(years).lognormal(0, 0.5, years), steps)


def triangle_tests(paid, draws=1999):
    return by_id(examine_triangle(paid, estimate_merz_wuthrich(paid), draws=draws, rng=rng(), tail_threshold=0.05))


def made_up_triangle(years):
    return Triangle.of(made_up_model(years).simulate(1, rng())[0])


def claims_tests(count, draws=3999):
    claims = Claims(2020 + np.arange(count) % 5, rng(count).lognormal(1, 1, count))
    return by_id(examine_claims(claims, estimate_excess_of_loss(claims, 10.0, None), draws=draws, rng=rng()))


def agrees(test, expected, samples=np.inf):
    """Within three standard errors of two simulated shares, and 2 points for the noise of the critical value."""
    error = np.sqrt(expected * (1 - expected) * (1 / test.power_draws + 1 / samples))
    return abs(test.power - expected) <= 3 * error + 0.02


def test_a_sample_is_caught_at_the_level_over_the_size_of_the_family():
    first = AssumptionTest(id="first", hypothesis=WORDS, procedure=WORDS, p_value=0.5)
    tested = against(first, WORDS, np.array([0.01, 0.025, 0.05, 0.3]))
    untestable = replace(first, p_value=None)
    assert judge([tested, untestable])[0].power == 0.75
    assert judge([tested, first])[0].power == 0.5
    assert judge([tested, *[first] * 4])[0].power == 0.25
    assert judge([tested, first])[1].power is None


def test_the_rule_counts_only_what_holm_rejects():
    families = rng().beta(0.2, 1, (2000, 5))
    rejected = holm(families)[:, 0] <= 0.05
    assert power_in_family(families[~rejected, 0], 5) == 0
    assert 0 < power_in_family(families[:, 0], 5) < rejected.mean()


def test_a_second_risk_group_lowers_the_power():
    alone = list(claims_tests(300, draws=999).values())
    assert all(both.power < one.power for both, one in zip(judge(alone * 2), alone * 2, strict=True))


def test_the_results_hold_the_power_and_not_its_samples():
    test, adapter = history_tests(10, draws=199)["trend"], TypeAdapter(AssumptionTest)
    written = adapter.dump_python(test, mode="json")
    assert (written["power"], written["power_draws"]) == (test.power, 999)
    assert "2%" in written["departure"]
    assert "departed_p_values" not in written


@pytest.mark.parametrize("years", [8, 12, 15])
def test_the_power_against_a_trend_is_that_of_the_noncentral_t(years):
    """With equal x, the test is Student's on the slope of ln y, in a family of three."""
    shift = np.log(1.02) * np.sqrt(years * (years**2 - 1) / 12) / DEVIATION
    expected = stats.ncf.sf(stats.f.isf(0.05 / 3, 1, years - 2), 1, years - 2, shift**2)
    tests = history_tests(years, growth=1.0, draws=19_999)
    assert agrees(tests["trend"], expected)
    assert (tests["proportional_mean"].power, tests["proportional_mean"].departure) == (None, None)


def test_the_power_against_shock_years_is_that_of_scipys_shapiro_wilk():
    logs = rng(2).standard_normal((2000, 40)) + 3 * rng(3).binomial(1, 0.1, (2000, 40))
    expected = np.mean(stats.shapiro(logs, axis=1).pvalue <= 0.05 / 3)
    assert agrees(history_tests(40, growth=1.0, draws=9999)["lognormality"], expected, 2000)


def test_the_power_against_skewed_claims_is_that_of_a_plain_lilliefors_test():
    def distances(logs):
        return stats.ks_1samp(stats.zscore(logs, axis=1, ddof=1), stats.norm.cdf, axis=1, method="asymp").statistic

    critical = np.quantile(distances(rng(2).standard_normal((4000, 300))), 1 - 0.05 / 2)
    expected = np.mean(distances(stats.pearson3(0.5).rvs((1000, 300), rng(3))) > critical)
    assert agrees(claims_tests(300)["lognormality"], expected, 1000)


def test_the_power_against_calendar_years_is_the_share_of_verdicts_on_triangles_drawn_apart():
    years, samples, source = 14, 120, rng(2)
    paid = made_up_triangle(years)
    cells = np.repeat(paid.values[None], samples, axis=0)
    levels = source.choice([0.85, 1.15], (samples, years))
    for j, step in enumerate(MackModel.fitted_to(paid.values).steps):
        before, growth = cells[:, : years - 1 - j, j], step.factor - 1
        payments = source.gamma(growth**2 * before / step.variance, step.variance / growth)
        cells[:, : years - 1 - j, j + 1] = before + levels[:, j + 1 :] * payments
    rejected = [assess_triangle(sample, 299, source)[2].verdict == "rejected" for sample in cells]
    assert np.mean(rejected) > 0.2
    assert agrees(triangle_tests(paid)["calendar_effect"], np.mean(rejected), samples)


def test_departed_histories_are_as_stated():
    fit = made_up_fit(10, growth=1.2)
    x = np.array(fit.exposure)
    ratios = {
        name: lognormal_departures.departed_outcomes(fit, departure, 100_000, rng()) / x / fit.expected_ratio
        for name, departure in lognormal_departures.DEPARTURES.items()
    }
    assert ratios["proportional_mean"].mean(axis=0) * x == pytest.approx(0.75 * x + 0.25 * x.mean(), rel=0.003)
    variances = ratios["variance_structure"].var(axis=0)
    assert variances / variances.mean() == pytest.approx(x / x.mean(), rel=0.03)
    assert np.diag(np.corrcoef(np.log(ratios["independence"]).T), 1) == pytest.approx(0.5, abs=0.01)


def test_departed_triangles_are_as_stated():
    first = np.array([500.0, 1500.0, 1000.0, 1000.0])
    model = MackModel(first, (StepLaw(factor=2.0, variance=10.0, floor=0.8), StepLaw(factor=1.5, variance=1.0)))
    payments = {
        name: np.diff(triangle_departures.departed_triangles(model, departure, 100_000, rng()))
        for name, departure in triangle_departures.DEPARTURES.items()
    }
    assert payments["proportional_mean"][:, :3, 0].mean(axis=0) == pytest.approx(0.75 * first[:3] + 250, rel=0.003)
    assert payments["variance_structure"][:, :3, 0].mean(axis=0) == pytest.approx(first[:3], rel=0.003)
    assert payments["variance_structure"][:, :3, 0].var(axis=0) == pytest.approx(first[:3] ** 2 / 100, rel=0.03)
    earlier, later = payments["factor_correlation"][:, 0].T
    assert np.mean((later / (500 + earlier))[earlier > 500]) == pytest.approx(0.5 * 1.15, rel=0.003)
    # Two payments that share a multiple of 1 ± 15% have a mean product of 1 + 0.15² times that of their means.
    for name, other in [("calendar_effect", 1), ("origin_independence", 0)]:
        oldest = payments[name][:, 0]
        product = oldest[:, 1] / (500 + oldest[:, 0]) / 0.5 * payments[name][:, other, 0] / first[other]
        assert product.mean() == pytest.approx(1 + 0.15**2, abs=0.003)


def test_the_tail_of_the_claims_is_pareto_and_leaves_no_jump():
    departure = claims_departures.DEPARTURES["tail_fit"]
    logs, joint = departure.law(departure.size, (1, 200_000), rng())[0], stats.norm.isf(0.1)
    assert np.mean(logs > joint) == pytest.approx(0.1, abs=0.002)
    assert stats.kstest(logs[logs > joint], stats.expon(joint, 0.1 / stats.norm.pdf(joint)).cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("module", "examine"),
    [
        (lognormal_departures, lambda: history_tests(12)),
        (triangle_departures, lambda: triangle_tests(made_up_triangle(12))),
        (claims_departures, lambda: claims_tests(200)),
    ],
    ids=["lognormal", "triangle", "claims"],
)
def test_a_departure_of_size_zero_is_caught_at_the_level(module, examine, monkeypatch):
    for name, departure in module.DEPARTURES.items():
        monkeypatch.setitem(module.DEPARTURES, name, replace(departure, words=Message("{size}", size=0.0)))
    tests = examine().values()
    level = 0.05 / len(tests)
    for test in tests:
        assert test.power == pytest.approx(level, abs=4 * np.sqrt(level / test.power_draws))
        assert np.mean(np.array(test.departed_p_values) <= 0.2) == pytest.approx(0.2, abs=0.07)


@pytest.mark.parametrize(
    ("examine", "few", "many"),
    [
        (history_tests, 8, 40),
        (lambda years: triangle_tests(made_up_triangle(years), draws=999), 8, 25),
        (claims_tests, 50, 1500),
    ],
    ids=["lognormal", "triangle", "claims"],
)
def test_power_rises_with_the_data(examine, few, many):
    short, long = examine(few), examine(many)
    assert [name for name in short if long[name].power < short[name].power + 0.1] == []


def test_power_leaves_the_p_values_alone_and_records_its_fewer_draws():
    paid = triangle("medical_liability_net_paid")
    tests = triangle_tests(paid, draws=199).values()
    assert [test.p_value for test in tests] == [test.p_value for test in assess_triangle(paid.values, 199, rng())]
    assert all(test.power_draws == len(test.departed_p_values) < 999 for test in tests)
