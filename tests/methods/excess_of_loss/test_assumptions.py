import numpy as np
import pytest
from scipy import integrate, stats
from statsmodels.stats.diagnostic import lilliefors

from uspcal.data import Claims
from uspcal.methods.excess_of_loss import assumptions as claims_tests
from uspcal.methods.excess_of_loss.assumptions import affordable_draws, examine_claims
from uspcal.methods.excess_of_loss.estimator import estimate_excess_of_loss
from uspcal.methods.treaty.assumptions import score_statistics, simulate_null, sorted_scores
from uspcal.methods.treaty.diagnostics import plotted_ranks


def examine(amounts, draws=999):
    claims = Claims(2020 + np.arange(len(amounts)) % 5, amounts)
    fit = estimate_excess_of_loss(claims, 10.0, None)
    return examine_claims(claims, fit, draws=draws, rng=np.random.default_rng(0))


def test_the_distance_is_scipys():
    logs = np.random.default_rng(1).gamma(3, size=(4, 30))
    expected = [stats.kstest(sample, stats.norm(sample.mean(), sample.std(ddof=1)).cdf).statistic for sample in logs]
    assert score_statistics(sorted_scores(logs))["lognormality"] == pytest.approx(expected)


def test_the_tail_statistic_is_its_integral():
    scores = sorted_scores(np.random.default_rng(2).gamma(2, size=12))
    edges = [0, *stats.norm.cdf(scores), 1]
    pieces = [integrate.quad(lambda u, k=k: (k / 12 - u) ** 2 / (1 - u), *edges[k : k + 2])[0] for k in range(13)]
    assert score_statistics(scores)["tail_fit"] == pytest.approx(12 * sum(pieces))


def test_the_p_value_is_that_of_statsmodels_lilliefors_table():
    logs = np.random.default_rng(3).gamma(8, size=50)
    _, expected = lilliefors(logs, pvalmethod="table")
    assert examine(np.exp(logs), draws=9999)[0][0].p_value == pytest.approx(expected, abs=0.02)


def test_lognormal_claims_are_not_rejected_and_pareto_claims_are():
    rng = np.random.default_rng(4)
    tests, _ = examine(rng.lognormal(1, 1, 300))
    assert [(t.id, t.verdict, t.draws) for t in tests] == [
        ("lognormality", "not_rejected", 999),
        ("tail_fit", "not_rejected", 999),
    ]
    assert {test.verdict for test in examine(1 + rng.pareto(1.5, 300))[0]} == {"rejected"}


def test_a_claim_far_beyond_the_others_keeps_the_statistics_finite():
    tests, _ = examine(np.append(np.linspace(1, 1.01, 5000), 1e12), draws=99)
    assert all(np.isfinite(test.statistic) and test.verdict == "rejected" for test in tests)


@pytest.mark.parametrize(
    ("count", "asked", "used"), [(100, 9999, 9999), (30_000, 9999, 999), (1_000_000, 9999, 79), (1_000_000, 50, 50)]
)
def test_draws_within_a_budget_of_thirty_million_claims(count, asked, used):
    assert affordable_draws(count, asked) == used


def test_the_fewest_draws_can_still_reject_and_are_disclosed(monkeypatch):
    monkeypatch.setattr(claims_tests, "SIMULATED_CLAIMS_BUDGET", 1000)
    tests, diagnostics = examine(np.random.default_rng(5).exponential(size=2000))
    assert [(test.draws, test.verdict) for test in tests] == [(79, "rejected")] * 2
    assert "79 simulated samples instead of 999" in str(diagnostics.findings[0].message)


def test_blocks_give_the_null_of_one_draw():
    null = simulate_null(40, 6_000, np.random.default_rng(1))  # in three blocks
    whole = sorted_scores(np.random.default_rng(1).standard_normal((6_000, 40)))
    np.testing.assert_equal(null.statistics, score_statistics(whole))
    tail = (1 - 0.95) / 2
    assert np.array_equal(null.envelope.limits(), np.quantile(whole, [tail, 1 - tail], axis=0, method="weibull"))


def test_too_few_draws_test_nothing():
    assert {(test.verdict, test.p_value) for test in examine([1, 2, 3, 5, 80], draws=10)[0]} == {("not_testable", None)}


@pytest.mark.parametrize("count", [5, 200, 201, 5000, 1_000_000])
def test_the_plot_is_thinned_but_keeps_both_extremes(count):
    ranks = plotted_ranks(count)
    assert min(count, 100) <= len(ranks) <= 200
    assert (ranks[0], ranks[-1]) == (0, count - 1)
    assert np.all(np.diff(ranks) > 0)


def test_the_envelope_holds_95_percent_of_lognormal_samples_point_by_point():
    rng = np.random.default_rng(6)
    amounts = rng.lognormal(2, 0.7, 40)
    _, plot = examine(amounts, draws=1999)
    assert plot.observed == pytest.approx(np.sort(np.log(amounts)))
    others = plot.log_mean + plot.log_deviation * stats.zscore(np.sort(rng.normal(size=(5000, 40))), axis=1, ddof=1)
    assert ((others >= plot.low) & (others <= plot.high)).mean() == pytest.approx(0.95, abs=0.01)
