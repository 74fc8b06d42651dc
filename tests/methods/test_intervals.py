"""The 90% intervals. validation/coverage.py measures their coverage at length."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from reference import history, triangle
from scipy import optimize, stats

import uspcal
from uspcal.data import Claims, History, Triangle
from uspcal.methods.excess_of_loss.case import ExcessOfLossCase
from uspcal.methods.excess_of_loss.covered_claims import CoveredClaims
from uspcal.methods.excess_of_loss.estimator import excess_of_loss_factor
from uspcal.methods.excess_of_loss.interval import matching_laws
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.methods.merz_wuthrich.case import MerzWuthrichCase
from uspcal.methods.merz_wuthrich.interval import true_deviation
from uspcal.reserving.chain_ladder import chain_ladder
from uspcal.reserving.simulation import MackModel, StepLaw
from uspcal.statistics.intervals import central_limits
from uspcal.statistics.streams import Simulation

SIMULATION = Simulation(draws=9_999, seed=1)
FEW_DRAWS = Simulation(draws=199, seed=1)


def limits(case, simulation=SIMULATION):
    return np.array(astuple(case.interval(simulation))[:2])


def averaged_limits(case):
    """Over five seeds, which more than halves the simulation's noise."""
    return np.mean([limits(case, replace(SIMULATION, seed=seed)) for seed in range(5)], axis=0)


def lognormal_case(exposure, ratios):
    return LognormalCase(History(np.arange(len(ratios)), exposure, np.multiply(exposure, ratios)))


def triangle_case(cells):
    return MerzWuthrichCase(Triangle.of(cells), tail_threshold=0.05)


def covered(amounts, retention, cover=None, **keys):
    return CoveredClaims(Claims(np.arange(len(amounts)) % 5, amounts), retention, cover, **keys)


def claims_case(*groups):
    return ExcessOfLossCase(groups)


def made_up_claims(count, eta=1.5, seed=0):
    return np.random.default_rng(seed).lognormal(0.0, eta, count)


def test_limits_are_the_order_statistics_that_enclose_90_percent():
    candidates = np.arange(1.0, 200)
    assert astuple(central_limits(candidates, estimate=100)) == pytest.approx((10, 190, 199, 0))
    assert central_limits(candidates, estimate=3).low == 3
    assert central_limits(candidates, estimate=195).high == 195


@pytest.mark.parametrize("years", [5, 10, 15])
def test_equal_exposures_and_a_small_sigma_give_the_chi_square_interval(years):
    ratios = 0.7 + 0.001 * np.random.default_rng(years).standard_normal(years)
    expected = np.sqrt(years * ratios.var() / stats.chi2.ppf([0.95, 0.05], years - 1))
    assert averaged_limits(lognormal_case(np.full(years, 500.0), ratios)) == pytest.approx(expected, rel=0.03)


def test_one_uncertain_step_of_a_triangle_gives_the_chi_square_interval():
    """The estimate is then a multiple of that step's deviation, which rests on nine nearly normal ratios."""
    cells = np.outer(np.full(10, 1000.0), [1, 2, 2.5, 2.75, 3])
    cells[:, 1:] *= 1 + 0.001 * np.random.default_rng(1).standard_normal((10, 1))
    cells[np.add.outer(np.arange(10), np.arange(5)) > 9] = np.nan
    case = triangle_case(cells)
    expected = case.estimate() * np.sqrt(8 / stats.chi2.ppf([0.95, 0.05], 8))
    assert averaged_limits(case) == pytest.approx(expected, rel=0.03)


def test_the_true_deviation_takes_its_parameters_from_the_model():
    """By hand: only the youngest year is open. Its 100 grow by 50, with an MSEP of 4 * 100 + 4 * 100² / 400."""
    cells = np.array([[100, 170], [300, 390], [100, np.nan]])
    model = MackModel(cells[:, 0], (StepLaw(factor=1.5, variance=4.0),))
    assert true_deviation(chain_ladder(cells), model) == pytest.approx(np.sqrt(500) / 50)


def test_matching_laws_agree_with_root_finding_on_whole_samples():
    count, eta = 60, 1.3
    samples = np.random.default_rng(2).standard_normal((2000, count))

    def gap(candidate, scores):
        amounts = np.exp(candidate * scores)
        return np.log(np.mean(amounts**2) / amounts.mean() ** 2) - eta**2

    etas = np.array([optimize.brentq(gap, 0.1, 30, args=(scores,), xtol=1e-4) for scores in samples])
    thetas = -np.log(np.exp(etas[:, None] * samples).mean(axis=1))
    for ours, theirs in zip(matching_laws(count, eta, 2000, np.random.default_rng(3)), (thetas, etas), strict=True):
        assert stats.ks_2samp(ours, theirs).pvalue > 0.01


def test_the_factors_interval_covers_the_true_factor():
    truth = excess_of_loss_factor(np.exp(1.5**2 / 2), np.exp(2 * 1.5**2), 20, None)
    found = np.array(
        [
            limits(claims_case(covered(made_up_claims(100, seed=seed), 20)), replace(FEW_DRAWS, seed=seed))
            for seed in range(200)
        ]
    )
    assert stats.binomtest(int(((found[:, 0] <= truth) & (truth <= found[:, 1])).sum()), 200, 0.9).pvalue > 0.01


def test_risk_groups_are_weighted_by_premium_and_independent():
    group = covered(made_up_claims(500), 20, name="a")
    alone = limits(claims_case(group))
    untouched = covered(made_up_claims(500, eta=0.3), 1e6, name="b", premium=3.0)  # its factor is 1
    assert limits(claims_case(group, untouched)) == pytest.approx(alone / 4 + 3 / 4)
    twice = limits(claims_case(group, replace(group, name="b")))
    assert np.ptp(twice) == pytest.approx(np.ptp(alone) / np.sqrt(2), rel=0.1)


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_unit_changes_nothing(unit):
    past, paid = history("medical_liability_gross_history"), triangle("medical_liability_net_paid")
    for case_in in (
        lambda k: lognormal_case(k * past.exposure, past.outcome / past.exposure),
        lambda k: triangle_case(k * paid.values),
        lambda k: claims_case(covered(k * made_up_claims(300), k * 20, k * 200)),
    ):
        assert limits(case_in(unit), FEW_DRAWS) == pytest.approx(limits(case_in(1.0), FEW_DRAWS), rel=1e-6)


def five_years(first, second):
    """A triangle whose first two steps have these ratios, and whose others add 0.1%."""
    cells = np.full((5, 5), np.nan)
    cells[:, 0] = 100
    for j, ratios in enumerate([first, second, [1.001] * 2, [1.001]]):
        cells[: 4 - j, j + 1] = cells[: 4 - j, j] * ratios
    return triangle_case(cells)


AWKWARD = {
    "ratios a hair apart": lognormal_case([1.0, 2, 3, 4, 5], [1, 1, 1, 1, 1 + 1e-9]),
    "ratios far apart": lognormal_case([1.0] * 5, [1e-6, 1e-6, 1, 9e5, 9e5]),
    "exposures far apart": lognormal_case([1, 1e3, 1e6, 1e9, 1e12], [1e-5, 1e5, 0.5, 0.7, 0.6]),
    "hardly a reserve": five_years([0.5, 1.5, 0.7, 1.31], [0.9, 1.1, 1.02]),
    "one huge ratio": five_years([1e6, 1, 1, 1], [1, 1, 2]),
    "five claims, one huge": claims_case(covered([1, 1, 1, 2, 1e9], 10, 100)),
    "claims a hair apart": claims_case(covered([1, 1, 1, 1, 1.00001], 1)),
    "retention out of reach": claims_case(covered(made_up_claims(50), 1e30)),
    "retention next to nothing": claims_case(covered(made_up_claims(50), 1e-30)),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_give_finite_limits_around_the_estimate(name):
    case = AWKWARD[name]
    low, high = limits(case)
    assert 0 <= low <= case.estimate() <= high <= (1 if isinstance(case, ExcessOfLossCase) else np.inf)
    assert np.isfinite((high * 1e15) ** 2)  # the SCR squares a deviation times its volume


def test_a_triangle_without_scatter_gets_a_warning_and_no_interval():
    examination = five_years([2] * 4, [1.5] * 3).examine(FEW_DRAWS)
    assert examination.interval is None
    assert "no_interval" in [finding.code for finding in examination.findings]


def test_an_interval_says_when_many_triangles_had_no_reserve():
    interval = AWKWARD["hardly a reserve"].interval(SIMULATION)
    assert 500 < interval.draws < 1500
    assert "may be far higher" in str(interval.procedure)
    steady = five_years([2, 2.1, 2.2, 1.9], [1.2, 1.3, 1.25]).interval(SIMULATION)
    assert "may be far higher" not in str(steady.procedure)


def test_only_a_short_triangle_is_said_to_fall_short_of_90_percent():
    paid = MerzWuthrichCase(triangle("medical_liability_net_paid"), tail_threshold=0.05)
    for years, falls_short in [(14, True), (15, False)]:
        interval = paid.between(paid.years[-years], paid.years[-1]).interval(FEW_DRAWS)
        assert ("below 90%" in str(interval.procedure)) == falls_short


def test_large_data_keep_to_the_budget():
    steps = tuple(StepLaw(factor=1 + 0.8**j, variance=0.8**j) for j in range(59))
    cells = MackModel(np.full(60, 1000.0), steps).simulate(1, np.random.default_rng(4))[0]
    assert triangle_case(cells).interval(SIMULATION).draws == 2_000_000 // 60**2
    low, high = limits(claims_case(covered(made_up_claims(200_000, eta=0.5), 2)))
    assert low < excess_of_loss_factor(np.exp(0.5**2 / 2), np.exp(2 * 0.5**2), 2, None) < high < low + 0.005


def test_every_method_reports_its_interval():
    setting = {"segment": "general_liability", "law_date": "2026-12-31", "simulations": 199}
    claims = {"year": 2020 + np.arange(100) % 5, "amount": made_up_claims(100)}
    past = history("medical_liability_gross_history")
    premiums = {"year": past.years, "premium": past.exposure, "loss": past.outcome}
    for result in (
        uspcal.lognormal_premium(premiums, basis="gross", **setting),
        uspcal.merz_wuthrich(triangle("motor_damage_paid").values, **setting),
        uspcal.excess_of_loss(claims, retention=20, **setting),
    ):
        assert result.interval[0] < result.estimate < result.interval[1]
        assert result.uncertainty.usp[0] < result.usp < result.uncertainty.usp[1]
        assert result.uncertainty.draws == 199


def test_the_interval_reaches_into_the_trough_of_a_limited_cover():
    """The true law is near the trough. The central 90% of the candidates would hold its factor in 63% of samples."""
    truth = excess_of_loss_factor(np.exp(1.5**2 / 2), np.exp(2 * 1.5**2), 20, 200)
    cases = [claims_case(covered(made_up_claims(50, seed=seed), 20, 200)) for seed in range(150)]
    found = np.array([limits(case, replace(FEW_DRAWS, seed=seed)) for seed, case in enumerate(cases)])
    assert np.mean((found[:, 0] <= truth) & (truth <= found[:, 1])) > 0.75
    assert "below 90%" in str(cases[0].interval(FEW_DRAWS).procedure)
    assert "below 90%" not in str(claims_case(covered(made_up_claims(50), 20)).interval(FEW_DRAWS).procedure)
