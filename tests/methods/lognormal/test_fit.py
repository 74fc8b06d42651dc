"""The lognormal fit finds the global minimum, exactly and whatever the batch."""

import runpy
from dataclasses import astuple

import numpy as np
import pytest
from reference import ROOT, history
from scipy.optimize import minimize_scalar

from uspcal.methods.lognormal import search
from uspcal.methods.lognormal.fit import fit_lognormal, local_minima, profile_lognormal

_plain = runpy.run_path(str(ROOT / "validation" / "lognormal_reference.py"))
criterion, grid_and_polish, hard_history = _plain["criterion"], _plain["grid_and_polish"], _plain["hard_history"]

TWO_MINIMA = np.array([[112, 95, 106, 248, 449, 1211, 3093, 5619], [67, 67, 80, 111, 366, 654, 2226, 3554]], float)


@pytest.mark.parametrize("seed", range(40))
def test_never_worse_than_a_dense_grid_with_a_polish(seed):
    x, y = hard_history(np.random.default_rng(seed))
    fit = fit_lognormal(x, y)
    plain = criterion(x, y, fit.delta, fit.gamma)
    assert plain <= grid_and_polish(x, y)[0] + 1e-9
    assert fit.criterion == pytest.approx(plain, rel=1e-8)


def test_the_lower_of_two_minima_wins_however_close_they_are():
    # Bending the last outcome carries the global minimum from one bound to the other.
    x, y = TWO_MINIMA
    outcomes = np.tile(y, (2001, 1))
    outcomes[:, -1] *= np.linspace(0.9, 1.1, len(outcomes))
    free = fit_lognormal(x, outcomes)
    at_zero, at_one = (fit_lognormal(x, outcomes, delta=delta).criterion for delta in (0, 1))
    assert np.any(free.delta == 0) and np.any(free.delta > 0.9)
    assert np.all(free.criterion <= np.minimum(at_zero, at_one) + 1e-12)


def test_both_minima_are_listed():
    # From a separate implementation: the global minimum, and where L-BFGS-B stops from delta 0.5.
    minima = local_minima(*TWO_MINIMA)
    assert minima.delta.tolist() == [1, 0]
    assert minima.sigma_hat == pytest.approx([0.120879, 0.0743], abs=5e-5)


@pytest.mark.parametrize("spread", [1e-6, 0.1, 1.5])
def test_closed_form_when_exposures_are_equal(spread):
    # The ordinary lognormal sample: ln y has the sample's mean and variance.
    log_ratios = spread * np.random.default_rng(1).standard_normal(9)
    fit = fit_lognormal(np.full(9, 250.0), 250 * np.exp(log_ratios))
    mean, variance = log_ratios.mean(), log_ratios.var()
    assert fit.delta == 1
    assert fit.sigma_hat == pytest.approx(np.exp(mean + variance / 2) * np.sqrt(np.expm1(variance)), rel=1e-9)
    assert fit.criterion == pytest.approx(9 + 9 * np.log(variance), abs=1e-8)


@pytest.mark.parametrize("unit", [1e-6, 1234.567, 1e9])
def test_unit_and_order_of_years_change_nothing(unit):
    net = history("medical_liability_net_history").between(2003, 2012)
    fit, other = (
        fit_lognormal(net.exposure, net.outcome),
        fit_lognormal(unit * net.exposure[::-1], unit * net.outcome[::-1]),
    )
    assert 0 < fit.delta < 1
    assert np.array(astuple(other)) == pytest.approx(np.array(astuple(fit)), abs=1e-11)


def test_a_sample_fits_alike_alone_and_in_a_mixed_batch():
    rng = np.random.default_rng(2)
    x = np.geomspace(1, 300, 10)
    outcomes = x * np.exp(rng.choice([1e-6, 0.1, 2], (6000, 1)) * rng.standard_normal((6000, 10)) * x**-0.2)
    batch = fit_lognormal(x, outcomes)
    for row in range(0, 6000, 97):
        alone = fit_lognormal(x, outcomes[row])
        assert (alone.delta, alone.gamma) == pytest.approx((batch.delta[row], batch.gamma[row]), abs=1e-10)


def test_fixed_delta_and_profile_agree_with_brent():
    x, y = TWO_MINIMA
    deltas = [0, 0.3, 0.97, 1]
    profile = profile_lognormal(x, y, deltas)
    for index, delta in enumerate(deltas):
        brent = minimize_scalar(lambda gamma, delta=delta: criterion(x, y, delta, gamma), (-3, -1), tol=1e-12)
        for gamma, value in [
            (profile.gamma[index], profile.criterion[index]),
            ((fit := fit_lognormal(x, y, delta=delta)).gamma, fit.criterion),
        ]:
            assert (gamma, value) == pytest.approx((brent.x, brent.fun), abs=1e-7)


def test_derivatives_agree_with_finite_differences():
    rng = np.random.default_rng(3)
    log_ratios, smallness = rng.standard_normal((7, 20)), np.linspace(0, 1, 7)
    tilt, level, step = rng.uniform(0, 4, 20), rng.uniform(-3, 1.5, 20), 1e-5

    def difference(tilt_step, level_step):
        up, down = (
            search.derivatives(log_ratios, smallness, tilt + s * tilt_step, level + s * level_step) for s in (1, -1)
        )
        return (np.array([up[0], *up[1]]) - np.array([down[0], *down[1]])) / (2 * step)

    _, (by_tilt, by_level), (by_tilt2, by_both, by_level2) = search.derivatives(log_ratios, smallness, tilt, level)
    np.testing.assert_allclose(difference(step, 0), [by_tilt, by_tilt2, by_both], atol=1e-6)
    np.testing.assert_allclose(difference(0, step), [by_level, by_both, by_level2], atol=1e-6)


@pytest.mark.parametrize(
    ("exposure", "outcome", "delta", "cause"),
    [
        ([1, 2, 0], [1, 2, 3], None, "exposure"),
        ([1, 2, 3], [1, 2], None, "one outcome for each"),
        ([1, 2, 3], [1, np.nan, 3], None, "positive"),
        ([1, 2, 3], [2, 4, 6], None, "no maximum"),
        ([1, 2, 3], [2, 3, 6], 1.1, "between 0 and 1"),
    ],
)
def test_unusable_arguments_are_refused(exposure, outcome, delta, cause):
    with pytest.raises(ValueError, match=cause):
        fit_lognormal(exposure, outcome, delta=delta)
