"""The threshold plots against scipy, and against samples whose law is known."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from uspcal.preparation.thresholds import FEWEST_ABOVE, FEWEST_BETWEEN, fit_generalised_pareto, threshold_plots


def sample(shape, size, seed=1):
    return stats.genpareto.rvs(shape, scale=1000, size=size, random_state=seed)


@pytest.mark.parametrize("shape", [-0.25, 0, 0.3, 1.2])
@pytest.mark.parametrize("size", [60, 2000])
def test_the_fit_is_at_least_as_likely_as_scipys(shape, size):
    excesses = sample(shape, size)
    ours = fit_generalised_pareto(excesses)
    their_shape, _, their_scale = stats.genpareto.fit(excesses, floc=0)
    likelihoods = [stats.genpareto.logpdf(excesses, c, scale=s).sum() for c, s in (ours, (their_shape, their_scale))]
    assert likelihoods[0] >= likelihoods[1] - 1e-9
    assert_allclose(ours, (their_shape, their_scale), rtol=1e-3, atol=1e-3)


def test_mean_excess_and_hill_follow_their_definitions():
    sizes = sample(0.4, 800)
    plots = threshold_plots(sizes)
    for position, threshold in enumerate(plots.thresholds):
        above = sizes[sizes > threshold]
        assert plots.counts[position] == len(above)
        limits = stats.norm.interval(0.9, above.mean() - threshold, stats.sem(above))
        assert_allclose((plots.mean_excess.low[position], plots.mean_excess.high[position]), limits)
        alpha, _, _ = stats.pareto.fit(above, floc=0, fscale=threshold)
        assert plots.hill.estimate[position] == pytest.approx(1 / alpha)


def test_the_stability_bands_cover_the_true_values_nine_times_in_ten():
    # Above any threshold, the shape stays 0.3 and the modified scale 1,000. Of 100 samples, 90 +/- 3 should cover.
    plots = [threshold_plots(sample(0.3, 600, seed)) for seed in range(100)]
    assert 81 <= sum(plot.shape.low[0] < 0.3 < plot.shape.high[0] for plot in plots) <= 98
    assert 81 <= sum(plot.modified_scale.low[0] < 1000 < plot.modified_scale.high[0] for plot in plots) <= 98


def test_no_single_claim_can_be_read_from_the_plots():
    plots = threshold_plots(sample(0.5, 3000))
    assert plots.counts[-1] >= FEWEST_ABOVE and max(np.diff(plots.counts)) <= -FEWEST_BETWEEN
    assert all(threshold == float(f"{threshold:.2g}") for threshold in plots.thresholds)


def test_order_and_unit_change_nothing():
    sizes = sample(0.5, 500)
    plots, other = threshold_plots(sizes), threshold_plots(sizes[::-1] / 1000)
    assert other.counts == plots.counts
    assert_allclose(other.shape.estimate, plots.shape.estimate, atol=1e-6)


def test_claims_that_pile_up_at_a_policy_limit_give_no_fit_and_valid_json():
    plots = threshold_plots(np.minimum(sample(0.5, 1000), 3000))
    assert None in plots.shape.estimate and None not in plots.mean_excess.estimate
    assert json.loads(json.dumps(asdict(plots), allow_nan=False))["claim_count"] == 1000


@pytest.mark.parametrize("sizes", [np.array([]), sample(0.3, 39), np.full(500, 1200.0), np.zeros(500)])
def test_too_few_or_equal_claims_give_no_plots(sizes):
    assert threshold_plots(sizes) is None


@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.4, 1.2])
def test_the_fit_solves_both_likelihood_equations_to_the_last_digits(shape):
    """Those of Grimshaw (1993). A search for the top of the likelihood meets them only to about 1e-8."""
    excesses = stats.genpareto.rvs(shape, scale=1000, size=300, random_state=3)
    fitted, scale = fit_generalised_pareto(excesses)
    terms = fitted * excesses / scale
    assert_allclose([np.log1p(terms).mean(), (1 / (1 + terms)).mean()], [fitted, 1 / (1 + fitted)], rtol=1e-13)
    assert_allclose(fit_generalised_pareto(excesses * (1 + 1e-15)), (fitted, scale), rtol=1e-10)
