"""Munich, Munich with counts and recoveries. The simulated triangles are made up, from known parameters."""

import tracemalloc

import numpy as np
import pytest
from reference import triangle

from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.cross_checks.analytic.mack import mack
from uspcal.cross_checks.joint.munich import munich
from uspcal.cross_checks.joint.munich_counts import munich_counts
from uspcal.cross_checks.joint.recoveries import recoveries
from uspcal.data import Triangle
from uspcal.findings import InputError

pytestmark = pytest.mark.filterwarnings("error")

PAID, INCURRED, COUNTS = (triangle(f"household_{name}") for name in ("paid", "incurred", "counts"))


def like(model, values):
    return Triangle(model.origins, values, model.closing_year)


def with_cell(model, row, column, value):
    values = model.values.copy()
    values[row, column] = value
    return like(model, values)


def cut(square):
    rows, columns = np.indices(square.shape)
    return Triangle.of(np.where(rows + columns < len(square), square, np.nan))


def codes(result):
    return {finding.code for finding in result.findings}


def squares_with_recoveries(years, steps, correlation, seed=1, from_zero=False):
    generator = np.random.default_rng(seed)
    paid = [generator.uniform(800, 1200, years)]
    recovered = [np.zeros(years) if from_zero else generator.uniform(200, 300, years)]
    for step in range(steps):
        first, second = generator.standard_normal((2, years)) * 0.7**step
        rho = np.broadcast_to(correlation, steps)[step]
        second = rho * first + (1 - rho**2) ** 0.5 * second
        volume = paid[-1] if from_zero and step == 0 else recovered[-1]
        recovered.append(recovered[-1] + 0.4 * 0.6**step * volume + second * volume**0.5)
        paid.append(paid[-1] * (1 + 0.5 * 0.6**step) + 1.5 * first * paid[-1] ** 0.5)
    return np.column_stack(paid), np.column_stack(recovered)


def with_recoveries(*shape, **options):
    return tuple(map(cut, squares_with_recoveries(*shape, **options)))


def plain_munich(paid, incurred):
    """Quarg and Mack's recursion cell by cell, for a trapezoid with two ratios or more in each step."""
    cells, fits = [paid.values.copy(), incurred.values.copy()], []

    def fit(above, below):
        rows = ~np.isnan(above)
        mean = above[rows].sum() / below[rows].sum()
        gaps = (above / below - mean) * below**0.5
        deviation = (np.nansum(gaps**2) / (rows.sum() - 1)) ** 0.5
        return mean, deviation, gaps / deviation

    steps = range(paid.values.shape[1] - 1)
    for own, other in (cells, cells[::-1]):
        factors, ratios = [fit(own[:, j + 1], own[:, j]) for j in steps], [fit(other[:, j], own[:, j]) for j in steps]
        y, x = (np.concatenate([each[2] for each in fitted]) for fitted in (factors, ratios))
        fits.append((own, other, factors, ratios, np.nansum(x * y) / (x[~np.isnan(y)] ** 2).sum()))
    for j in steps:
        for own, other, factors, ratios, slope in fits:
            for i in np.flatnonzero(np.isnan(own[:, j + 1])):
                shift = slope * factors[j][1] / ratios[j][1] * (other[i, j] / own[i, j] - ratios[j][0])
                own[i, j + 1] = own[i, j] * (factors[j][0] + shift)
    return cells[0][:, -1], cells[1][:, -1]


def test_munich_equals_a_plain_implementation_on_a_trapezoid_that_lacks_a_year():
    result, (paid, incurred) = munich(PAID, INCURRED), plain_munich(PAID, INCURRED)
    assert list(result.ultimates.values()) == pytest.approx(paid)
    assert result.variants["incurred"].reserve == pytest.approx(incurred.sum() - PAID.latest.sum())
    assert result.forecasts[2001] == pytest.approx(paid[5])


def test_munich_is_the_chain_ladder_when_incurred_is_a_multiple_of_paid():
    result = munich(PAID, like(PAID, PAID.values * 1.1))
    assert result.ultimates == pytest.approx(chain_ladder(PAID).ultimates)
    assert "munich_no_correction" in codes(result)


def test_munich_projects_payments_from_zero_by_the_incurred_amount():
    assert munich(with_cell(PAID, -1, 0, 0), INCURRED).ultimates[2004] > 0


@pytest.mark.parametrize("smooth", [False, True])
def test_counts_that_repeat_the_payments_add_nothing_to_munich(smooth):
    result = munich_counts(PAID, INCURRED, like(PAID, PAID.values / 7), smooth=smooth)
    plain = munich(PAID, INCURRED, smooth=smooth)
    assert result.ultimates == pytest.approx(plain.ultimates)
    assert result.variants["incurred"].ultimates == pytest.approx(plain.variants["incurred"].ultimates)
    assert result.details["correlation_paid"].value == pytest.approx(1)
    assert "munich_covariate_left_out" in codes(result)


@pytest.mark.parametrize("slope", [0.0, 0.6])
def test_the_slope_on_incurred_per_claim_is_recovered(slope):
    """2,000 residuals give a slope a standard error of about 0.02."""
    own, per_claim, noise, other = np.random.default_rng(1).standard_normal((4, 2000))
    paid = np.full(2000, 1000.0)
    incurred = paid * (2 + 0.05 * own)
    counts = incurred / (10 + 0.3 * per_claim)
    later = 1.8 * paid + 30 * (0.5 * own + slope * per_claim + (0.75 - slope**2) ** 0.5 * noise)
    data = [cut(np.column_stack(each)) for each in ((paid, later), (incurred, incurred + 20 * other), (counts, counts))]
    result = munich_counts(*data)
    assert result.details["lambda_paid"].value == pytest.approx(0.5, abs=0.06)
    assert result.details["lambda_paid_per_claim"].value == pytest.approx(slope, abs=0.06)
    true_reserve = 800 + 30 * (0.5 * own[-1] + slope * per_claim[-1])
    assert result.reserve == pytest.approx(true_reserve, abs=3)
    assert result.variants["alone"].reserve == pytest.approx(true_reserve - 15 * own[-1], abs=3)


def test_smoothing_tames_a_late_ratio_that_hardly_varies():
    paid, incurred = PAID.between(1998, 2004), INCURRED.between(1998, 2004)
    values = incurred.values.copy()
    values[:3, 3] = paid.values[:3, 3] * [1.0100, 1.0101, 1.0102]
    raw, smoothed = (munich(paid, like(paid, values), smooth=each) for each in (False, True))
    assert "munich_diverges" in codes(raw)
    assert "munich_diverges" not in codes(smoothed)


def test_braun_at_zero_correlation_is_two_mack_runs():
    paid, recovered = with_recoveries(10, 9, 0.5)
    result, first, second = recoveries(paid, recovered, correlation=0, simulations=1000), mack(paid), mack(recovered)
    assert result.reserve == pytest.approx(first.reserve - second.reserve)
    for name in ("standard_error", "process_error", "parameter_error"):
        assert getattr(result, name) == pytest.approx(np.hypot(getattr(first, name), getattr(second, name)))
    assert result.standard_errors[7] == pytest.approx(np.hypot(first.standard_errors[7], second.standard_errors[7]))
    one_year = first.one_year_standard_error, second.one_year_standard_error
    assert result.one_year_standard_error == pytest.approx(np.hypot(*one_year))
    assert result.details["one_year_error_before_recoveries"].value == pytest.approx(one_year[0])
    assert result.details["one_year_error_of_recoveries"].value == pytest.approx(one_year[1])
    assert result.details["one_year_correlation"].value == pytest.approx(0, abs=1e-12)
    assert result.details["error_of_recoveries"].value == pytest.approx(second.standard_error)


@pytest.mark.parametrize("paid", [PAID, with_recoveries(10, 9, 0.0)[0]])
def test_flat_recoveries_of_a_tenth_leave_nine_tenths_of_macks_error(paid):
    result, gross = recoveries(paid, like(paid, paid.values / 10)), mack(paid)
    for each in (result, result.variants["net_mack"]):
        assert (each.reserve, each.standard_error) == pytest.approx((0.9 * gross.reserve, 0.9 * gross.standard_error))
    assert result.variants["bootstrap"].standard_error == pytest.approx(0.9 * gross.standard_error, rel=0.03)
    assert result.details["recovery_rate"].value == pytest.approx(0.1)
    assert result.forecasts == pytest.approx({year: 0.9 * each for year, each in chain_ladder(paid).forecasts.items()})


@pytest.mark.parametrize("from_zero", [False, True])
def test_the_correlation_is_recovered_and_the_bootstrap_agrees_with_braun(from_zero):
    result = recoveries(*with_recoveries(200, 4, 0.6, from_zero=from_zero), simulations=4000)
    assert result.details["correlation"].value == pytest.approx(0.6, abs=0.07)
    assert ("recoveries_from_zero" in codes(result)) == from_zero
    drawn = result.variants["bootstrap"]
    assert drawn.reserve == pytest.approx(result.reserve, abs=4 * drawn.distribution.mean_error)
    assert drawn.standard_error == pytest.approx(result.standard_error, rel=0.05)
    assert drawn.one_year_standard_error == pytest.approx(result.one_year_standard_error, rel=0.05)


@pytest.mark.parametrize("paid", [PAID, with_recoveries(10, 9, 0.0)[0], with_recoveries(12, 5, 0.0)[0]])
def test_flat_recoveries_of_a_tenth_leave_nine_tenths_of_merz_wuthrich(paid):
    result, expected = recoveries(paid, like(paid, paid.values / 10)), 0.9 * mack(paid).one_year_standard_error
    assert result.one_year_standard_error == pytest.approx(expected)
    drawn = result.variants["bootstrap"]
    noise = drawn.one_year_distribution.standard_deviation_error
    assert drawn.one_year_standard_error == pytest.approx(expected, abs=3 * noise)
    figures = {"one_year_net_over_gross": 0.9, "implied_correlation": 1, "one_year_correlation": 1}
    assert {name: result.details[name].value for name in figures} == pytest.approx(figures)
    assert result.details["recovery_rates_by_development"].value == pytest.approx([0.1] * paid.values.shape[1])


def test_a_first_step_that_correlates_far_above_the_rest_does_not_split_the_two_methods():
    data = with_recoveries(15, 14, [0.95] + [0.0] * 13)
    result = recoveries(*data)
    drawn = result.variants["bootstrap"]
    assert drawn.standard_error == pytest.approx(result.standard_error, rel=0.02)
    assert drawn.one_year_standard_error == pytest.approx(result.one_year_standard_error, rel=0.02)
    assert "recovery_methods_differ" not in codes(result)
    # One correlation for all steps does split them on these data, and that is told.
    pooled = recoveries(*data, correlation=result.details["correlation"].value)
    assert pooled.variants["bootstrap"] == drawn
    assert pooled.one_year_standard_error > 1.15 * drawn.one_year_standard_error
    assert "recovery_methods_differ" in codes(pooled)


def test_the_error_with_recoveries_from_zero_is_that_of_simulated_outcomes():
    """300 outcomes measure an error to about 4%."""
    misses, variances = [], []
    for seed in range(300):
        paid, recovered = squares_with_recoveries(6, 2, 0.6, seed, from_zero=True)
        result = recoveries(cut(paid), cut(recovered), simulations=1000)
        misses.append((paid - recovered)[:, -1].sum() - sum(result.ultimates.values()))
        variances.append(result.standard_error**2)
    assert np.mean(np.square(misses)) ** 0.5 == pytest.approx(np.mean(variances) ** 0.5, rel=0.12)


def test_the_bootstrap_repeats_with_its_seed_and_keeps_only_the_totals(monkeypatch):
    monkeypatch.setenv("USPCAL_THREADS", "1")
    data = with_recoveries(10, 9, 0.5)
    first, again, other = (recoveries(*data, simulations=1000, seed=seed).variants["bootstrap"] for seed in (1, 1, 2))
    assert first == again != other
    tracemalloc.start()
    recoveries(*data, simulations=100_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000 * 10 * 8  # one number for each draw and accident year


@pytest.mark.parametrize("scale", [1e-6, 1e9])
def test_the_unit_does_not_matter(scale):
    for method, data in ((munich, (PAID, INCURRED)), (recoveries, with_recoveries(10, 9, 0.5, from_zero=True))):
        plain, scaled = method(*data), method(*(like(each, each.values * scale) for each in data))
        assert scaled.reserve / scale == pytest.approx(plain.reserve)
    assert plain.standard_error > 0  # of the recoveries: Munich gives none
    assert scaled.standard_error / scale == pytest.approx(plain.standard_error)
    scaled = munich_counts(like(PAID, PAID.values * scale), like(PAID, INCURRED.values * scale), COUNTS)
    assert scaled.reserve / scale == pytest.approx(munich_counts(PAID, INCURRED, COUNTS).reserve)


@pytest.mark.parametrize(
    ("method", "data", "reason"),
    [
        (munich, (PAID, with_cell(INCURRED, 1, 2, -5)), "1996 in development year 2 is negative"),
        (munich, (PAID, with_cell(INCURRED, 1, 0, 0)), "incurred amounts, the cell of 1996"),
        (munich_counts, (PAID, INCURRED, with_cell(COUNTS, 0, 0, 0)), "has an amount but no claim"),
        (recoveries, (PAID, like(PAID, PAID.values * 0)), "nothing has been recovered"),
        (recoveries, (PAID, like(PAID, PAID.values / -10)), "negative in the triangle of recoveries"),
        (recoveries, (with_cell(PAID, -1, 0, 0), like(PAID, PAID.values / 10)), "recoveries but no payments"),
    ],
)
def test_refusals_name_the_cause(method, data, reason):
    assert reason in str(method(*data).reason)


@pytest.mark.parametrize("option", [{"correlation": 1.5}, {"simulations": 10}, {"seed": -1}])
def test_wrong_options_are_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        recoveries(PAID, like(PAID, PAID.values / 10), **option)
