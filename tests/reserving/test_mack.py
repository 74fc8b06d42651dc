"""The array functions behind the Merz-Wüthrich method. "Medical source" is Lagier (2013), credited in configs/data."""

import numpy as np
import pytest
from reference import triangle

from uspcal.reserving.chain_ladder import chain_ladder, step_amounts
from uspcal.reserving.mack import direct_variances, mack_variances, one_year_error, ultimate_error
from uspcal.reserving.simulation import MackModel, StepLaw
from uspcal.reserving.tail import fit_exponential_tail

GROSS = triangle("medical_liability_gross_paid").values
NET = triangle("medical_liability_net_paid").values


def errors(cells):
    ladder = chain_ladder(cells)
    variances = mack_variances(ladder)
    return one_year_error(ladder, variances), ultimate_error(ladder, variances)


def test_a_year_that_starts_at_zero_stays_in_the_first_factor_but_has_no_variance():
    ladder = chain_ladder(triangle("parametric_line_paid").values)
    assert ladder.reserves.sum() == pytest.approx(462_683, abs=0.5)  # independent calculation
    assert np.isnan(direct_variances(ladder)[0])


def test_mack_error_of_the_youngest_year():
    assert np.sqrt(errors(GROSS)[1].own[-1]) == pytest.approx(5_396_166, rel=1e-6)  # medical source


def test_a_year_with_one_step_left_has_the_same_error_over_one_year_as_to_ultimate():
    one_year, to_ultimate = errors(NET)
    assert one_year.own[1] == pytest.approx(to_ultimate.own[1])
    assert np.all(one_year.own[2:] < to_ultimate.own[2:])


def test_a_stack_gives_what_each_triangle_gives_alone():
    stack = np.array([[GROSS, NET], [NET, 3 * GROSS], [NET / 7, NET]])
    stacked, tails = errors(stack), fit_exponential_tail(chain_ladder(stack).factors).factor(22, 40)
    for place in np.ndindex(3, 2):
        assert [error.msep[place] for error in stacked] == pytest.approx([float(e.msep) for e in errors(stack[place])])
        assert tails[place] == pytest.approx(fit_exponential_tail(chain_ladder(stack[place]).factors).factor(22, 40))


def test_future_cells_are_never_read():
    assert errors(np.nan_to_num(NET, nan=5.0))[0].msep == errors(NET)[0].msep


def test_more_development_years_than_accident_years_are_refused():
    with pytest.raises(ValueError, match="at least as many"):
        chain_ladder(NET[:5])


@pytest.mark.parametrize(
    ("cells", "intercept", "decay", "reserve"),
    [(GROSS, -0.7182, 0.2163, 134_438_445), (NET, -0.7783, 0.2140, 123_715_418)],  # medical source
)
def test_exponential_tail(cells, intercept, decay, reserve):
    ladder = chain_ladder(cells)
    tail = fit_exponential_tail(ladder.factors)
    assert (tail.intercept, tail.decay) == pytest.approx((intercept, decay), abs=5e-5)
    assert ladder.ultimates.sum() * tail.factor(22, 40) - ladder.latest.sum() == pytest.approx(reserve, rel=1e-4)


def test_the_tail_skips_factors_of_one_or_less_and_needs_two_others():
    factors = 1 + np.exp(-0.5 - 0.3 * np.arange(6))
    factors[[2, 5]] = 1.0, 0.98
    tail = fit_exponential_tail(factors)
    assert (tail.intercept, tail.decay) == pytest.approx((-0.5, 0.3))
    assert np.isnan(fit_exponential_tail(np.array([1.5, 1.0, 0.9])).decay)


def test_simulated_triangles_have_the_fitted_means_and_variances():
    cells = triangle("construction_line_paid").values  # some of its amounts fall
    ladder = chain_ladder(cells)
    simulated = MackModel.fitted_to(cells).simulate(20_000, np.random.default_rng(1))
    assert np.array_equal(np.isnan(simulated[0]), np.isnan(cells))
    for (before, after), factor, variance in zip(
        step_amounts(simulated), ladder.factors, mack_variances(ladder), strict=True
    ):
        shocks = (after - factor * before) / np.sqrt(before)
        assert abs(shocks.mean()) <= 4 * np.sqrt(variance / shocks.size) + 1e-9
        assert (shocks**2).mean() == pytest.approx(variance, rel=0.1)


def test_the_one_year_error_is_that_of_simulated_re_reserving():
    """An independent route: draw the true factors and the next diagonal, then run the chain ladder again."""
    cells, rng, draws = NET[:, :8], np.random.default_rng(2), 20_000
    ladder = chain_ladder(cells)
    variances = mack_variances(ladder)
    later = np.full((draws, 24, 8), np.nan)
    later[:, :23] = cells
    for j in range(7):
        factor = rng.normal(ladder.factors[j], np.sqrt(variances[j] / ladder.volumes[j]), draws)
        later[:, 22 - j, j + 1] = rng.normal(factor * cells[22 - j, j], np.sqrt(variances[j] * cells[22 - j, j]))
    results = chain_ladder(later).ultimates[:, :23].sum(axis=1) - ladder.ultimates.sum()
    assert np.sqrt((results**2).mean()) == pytest.approx(np.sqrt(one_year_error(ladder, variances).msep), rel=0.02)


def test_a_trapezoids_last_step_is_simulated_with_its_own_scatter():
    cells = NET[:, :15]
    assert MackModel.fitted_to(cells).steps[-1].variance == pytest.approx(mack_variances(chain_ladder(NET))[13])


def test_a_step_without_variance_is_certain():
    drawn = StepLaw(factor=1.5, variance=0.0).draw(np.full((2, 3), 10.0), np.random.default_rng(0))
    assert np.all(drawn == 15.0)
