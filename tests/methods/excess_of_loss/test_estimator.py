from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from uspcal.data import Claims
from uspcal.findings import NotApplicable
from uspcal.methods.excess_of_loss.estimator import estimate_excess_of_loss, excess_of_loss_factor
from uspcal.methods.treaty.layer import combine_groups

FIVE = Claims(range(2020, 2025), [40, 90, 130, 260, 480])
# Independent implementation of Annex XVII F1, for these claims and a retention of 150.
UNLIMITED, COVER_250 = 0.504834, 0.656450


def claims_of(amounts):
    return Claims(2020 + np.arange(len(amounts)) % 5, amounts)


def codes(claims, retention):
    return {finding.code for finding in estimate_excess_of_loss(claims, retention, None).findings}


@pytest.mark.parametrize(("cover", "factor"), [(None, UNLIMITED), (250, COVER_250)])
def test_reference_factors(cover, factor):
    assert estimate_excess_of_loss(FIVE, 150, cover).estimate == pytest.approx(factor, abs=5e-7)


def test_the_figures_shown_give_the_estimate_by_the_formula_as_the_law_writes_it():
    fit = estimate_excess_of_loss(FIVE, 150, 250)
    assert (fit.count, fit.total, fit.mu, fit.omega, fit.b1, fit.b2) == (5, 1000, 200, 64_920, 150, 400)  # by hand
    assert np.exp([fit.theta + fit.eta**2 / 2, 2 * fit.theta + 2 * fit.eta**2]) == pytest.approx([200, 64_920])
    square = fit.omega_1 - fit.omega_2 + fit.omega + 2 * (fit.b2 - fit.b1) * (fit.mu_2 - fit.mu)
    assert fit.estimate == pytest.approx(np.sqrt(square / fit.omega), rel=1e-12)
    law = stats.lognorm(fit.eta, scale=np.exp(fit.theta))
    assert fit.mu_1 == pytest.approx(integrate.quad(law.sf, 0, 150)[0])
    assert fit.expected_above_retention == pytest.approx(5 * law.sf(150))


def test_the_raw_claims_factor():
    net = np.array([40, 90, 130, 150, 230])  # 250 xs 150, by hand
    assert estimate_excess_of_loss(FIVE, 150, 250).empirical_factor == pytest.approx(np.sqrt((net**2).mean() / 64_920))


def test_counts_and_totals_by_year():
    fit = estimate_excess_of_loss(claims_of([1, 2, 3, 4, 5, 60, 10]), 10, None)
    found = [(year.year, year.count, year.total, year.above_retention) for year in fit.by_year]
    assert found == [(2020, 2, 61, 1), (2021, 2, 12, 0), (2022, 1, 3, 0), (2023, 1, 4, 0), (2024, 1, 5, 0)]
    assert (fit.b2, fit.mu_2, fit.omega_2) == (None, None, None)


@pytest.mark.parametrize("eta", [0.3, 1.0, 2.5])
@pytest.mark.parametrize(("retention", "cover"), [(0.5, 1.0), (3.0, 20.0), (1e-3, 1e9), (1e4, 1e6)])
def test_the_formula_equals_the_integral(eta, retention, cover):
    def net_square(z):
        claim = np.exp(eta * z)
        return (min(claim, retention) + max(claim - retention - cover, 0)) ** 2 * np.exp(-z * z / 2)

    breaks = np.sort([-15, 0, 25, *np.clip(np.log([retention, retention + cover]) / eta, -15, 25)])
    integral = sum(integrate.quad(net_square, a, b, epsabs=0, epsrel=1e-10)[0] for a, b in pairwise(breaks))
    mu, omega = np.exp(eta**2 / 2), np.exp(2 * eta**2)
    expected = np.sqrt(integral / np.sqrt(2 * np.pi) / omega)
    assert excess_of_loss_factor(mu, omega, retention, cover) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("far", [1e12, 1e18, 1e300])
def test_a_far_layer_gives_no_relief_and_a_far_top_is_no_limit(far):
    assert estimate_excess_of_loss(FIVE, far, far).estimate == 1
    assert estimate_excess_of_loss(FIVE, 150, far).estimate == pytest.approx(UNLIMITED, abs=5e-7)


def test_the_formula_takes_arrays():
    factors = excess_of_loss_factor([[200, 20]], [[64_920, 900], [90_000, 500]], 150, 250)
    assert factors[0, 0] == pytest.approx(COVER_250, abs=5e-7)
    assert factors[1, 1] == pytest.approx(excess_of_loss_factor(20, 500, 150, 250))


def test_risk_groups_are_weighted_by_premium():
    groups = [estimate_excess_of_loss(FIVE, 150, cover) for cover in (None, 250)]
    assert combine_groups(groups, [300, 100]) == pytest.approx(0.75 * UNLIMITED + 0.25 * COVER_250, abs=5e-7)
    for premiums in ([1], [0, 0], [2, -1]):
        with pytest.raises(ValueError, match="premium volume"):
            combine_groups(groups, premiums)


@pytest.mark.parametrize(
    ("claims", "reason"),
    [
        (FIVE.between(2021, 2024), "the data hold 4"),
        (Claims([], []), "the data hold 0"),
        (Claims([2018, 2020, 2021, 2022, 2023], FIVE.amounts), "lack 2019"),
        (claims_of([5, 0, 7, -1, 9]), "2021 and 2023 are not (2 in all)"),
        (claims_of([0.1] * 7), "same amount"),
    ],
)
def test_not_applicable(claims, reason):
    refusal = estimate_excess_of_loss(claims, 150, None)
    assert isinstance(refusal, NotApplicable)
    assert reason in str(refusal)


@pytest.mark.parametrize(("retention", "cover"), [(0, None), (np.nan, None), (150, 0), (150, np.inf)])
def test_an_impossible_layer_is_the_callers_fault(retention, cover):
    with pytest.raises(ValueError, match="above 0"):
        estimate_excess_of_loss(FIVE, retention, cover)


def test_warnings():
    amounts = np.random.default_rng(1).lognormal(0, 1, 1000)
    assert codes(claims_of(amounts), 10) == set()
    assert codes(claims_of(amounts), 1000) == {"no_claim_above_retention"}
    assert "claims_look_truncated" in codes(claims_of(amounts[amounts > 1]), 10)
    assert "claims_look_truncated" in codes(FIVE, 80)
    assert "raw_claims_give_higher_factor" in codes(claims_of([1] * 40 + [100] * 5), 100)
