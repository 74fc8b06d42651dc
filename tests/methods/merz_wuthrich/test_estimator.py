import numpy as np
import pytest
from reference import triangle

from uspcal.data import Triangle
from uspcal.findings import NotApplicable
from uspcal.methods.merz_wuthrich.estimator import estimate_merz_wuthrich

NET = triangle("medical_liability_net_paid")
MOTOR = triangle("motor_damage_paid")  # 2004 to 2009


def with_cells(paid, *changes):
    values = paid.values.copy()
    for place, amount in changes:
        values[place] = amount
    return Triangle(paid.origins, values, paid.closing_year)


def first_columns(paid, count):
    return Triangle(paid.origins, paid.values[:, :count], paid.closing_year)


def codes(fit):
    return {finding.code for finding in fit.findings}


# The errors are R ChainLadder 0.2.21's, save the medical net line's. Those, the reserves and the estimates come from an
# independent implementation of Annex XVII D.
@pytest.mark.parametrize(
    ("name", "reserve", "mack", "one_year", "last_digit", "estimate", "estimate_digit"),
    [
        ("medical_liability_gross_paid", 128_457_314, 16_475_168, 7_455_159, 1, 0.05804, 1e-5),
        ("medical_liability_net_paid", 118_137_086, 12_107_273, 5_813_274, 1, 0.049208, 1e-6),
        ("construction_line_paid", 313_480, 116_414, 106_392, 1, 0.339389, 1e-6),
        ("motor_damage_paid", 3_664.40, 1_508.42, 1_210.45, 0.01, 0.330327, 1e-6),
    ],
)
def test_reference_triangles(name, reserve, mack, one_year, last_digit, estimate, estimate_digit):
    fit = estimate_merz_wuthrich(triangle(name))
    found = fit.reserve, fit.ultimate_standard_error, fit.one_year_standard_error
    assert found == pytest.approx((reserve, mack, one_year), abs=last_digit / 2)
    assert fit.estimate == pytest.approx(estimate, abs=estimate_digit / 2)
    assert fit.direct_last_variance is None


# As printed in the sources that configs/data/README.md credits, which worked on unrounded triangles.
@pytest.mark.parametrize(
    ("name", "figure", "published", "tolerance"),
    [
        ("medical_liability_gross_paid", "reserve", 128_457_335, 1e-6),
        ("medical_liability_gross_paid", "one_year_standard_error", 7_455_160, 1e-6),
        ("medical_liability_net_paid", "reserve", 118_137_102, 1e-6),
        ("construction_line_paid", "reserve", 313_470, 1e-4),
        ("construction_line_paid", "ultimate_standard_error", 116_405, 1e-4),
        ("construction_line_paid", "one_year_standard_error", 106_382, 1e-4),
    ],
)
def test_published_figures(name, figure, published, tolerance):
    assert getattr(estimate_merz_wuthrich(triangle(name)), figure) == pytest.approx(published, rel=tolerance)


def test_a_trapezoid_keeps_the_minimum_rule_and_shows_the_direct_variance_beside_it():
    fit = estimate_merz_wuthrich(first_columns(NET, 15))
    found = fit.reserve, fit.one_year_standard_error, fit.direct_last_variance.one_year_standard_error
    assert found == pytest.approx((85_647_499, 4_442_264, 4_450_691), abs=0.5)  # independent implementation
    assert [(year.reserve, year.msep) for year in fit.origins[:9]] == [(0, 0)] * 9
    assert codes(fit) == {"trapezoid"}


@pytest.mark.parametrize("paid", [NET, first_columns(NET, 15), triangle("construction_line_paid")])
def test_a_reader_can_redo_each_step_from_the_figures_shown(paid):
    fit = estimate_merz_wuthrich(paid)
    steps, last_year, total = fit.steps, len(fit.origins) - 1, 0.0
    for j, step in enumerate(steps):
        pairs = [(row[j], row[j + 1]) for row in fit.cells if row[j + 1] is not None]
        assert (step.ratios, step.volume) == (len(pairs), pytest.approx(sum(c for c, _ in pairs)))
        assert step.volume_with_diagonal == pytest.approx(step.volume + fit.cells[last_year - j][j])
        assert step.factor == pytest.approx(sum(d for _, d in pairs) / step.volume)
        if step.by_minimum_rule:
            a, b = steps[-2].variance, steps[-3].variance
            assert step.variance == pytest.approx(min(a, b, a * a / b))
        else:
            assert step.variance * (len(pairs) - 1) == pytest.approx(
                sum(c * (d / c - step.factor) ** 2 for c, d in pairs)
            )
        assert step.relative_variance == pytest.approx(step.variance / step.factor**2)
    for i, year in enumerate(fit.origins):
        if ahead := steps[year.development :]:
            d = ahead[0].relative_variance / ahead[0].volume + sum(
                (1 - s.volume / s.volume_with_diagonal) * s.relative_variance / s.volume for s in ahead[1:]
            )
            own = year.ultimate**2 * (ahead[0].relative_variance / year.latest + d)
            assert (year.estimation_error, year.msep) == pytest.approx((d, own))
            total += own + 2 * year.ultimate * d * sum(younger.ultimate for younger in fit.origins[i + 1 :])
    assert fit.msep == pytest.approx(total) == fit.own_msep + fit.covariance


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_changes_nothing(unit):
    fit = estimate_merz_wuthrich(Triangle.of(NET.values * unit))
    assert fit.estimate == pytest.approx(estimate_merz_wuthrich(NET).estimate, rel=1e-12)


def test_columns_that_no_year_has_reached_are_ignored():
    padded = Triangle.of(np.pad(MOTOR.values, ((0, 0), (0, 3)), constant_values=np.nan), 2004)
    assert estimate_merz_wuthrich(padded) == estimate_merz_wuthrich(MOTOR)


@pytest.mark.parametrize(
    ("paid", "reason"),
    [
        (MOTOR.between(2006, 2009), "at least 5 years and the data hold 4"),
        (first_columns(NET, 4), "at least 5 development years and the triangle holds 4"),
        (Triangle(np.delete(NET.origins, 9), np.delete(NET.values, 9, axis=0), 2012), "lack 1999"),
        (NET.between(1990, 2010), "stop at 2010 while the payments run to 2012"),
        (with_cells(MOTOR, ((1, 2), np.nan)), "accident year 2005 at the end of 2007 is missing"),
        (with_cells(MOTOR, ((5, 0), np.nan)), "accident year 2009 at the end of 2009 is missing"),
        (with_cells(MOTOR, ((3, 2), -1.0)), "accident year 2007 at the end of 2009 is negative"),
        (triangle("parametric_line_paid"), "accident year 2016 at the end of 2016 is 0 and a payment follows"),
        (with_cells(MOTOR, (np.s_[4, :2], 0.0)), "accident year 2008 at the end of 2008 is 0 and stays 0"),
        (Triangle.of(MOTOR.values * 0 + 7, 2004), "reserve at the end of 2009 is 0,"),
        (with_cells(MOTOR, ((0, 5), 0.0)), "reserve at the end of 2009 is −"),
    ],
)
def test_not_applicable(paid, reason):
    refusal = estimate_merz_wuthrich(paid)
    assert isinstance(refusal, NotApplicable)
    assert reason in str(refusal)


def test_a_youngest_year_at_zero_has_no_reserve_and_no_error():
    fit = estimate_merz_wuthrich(with_cells(MOTOR, ((5, 0), 0.0)))
    youngest = fit.origins[-1]
    assert (youngest.reserve, youngest.msep, youngest.ultimate_standard_error) == (0, 0, 0)
    assert fit.msep == pytest.approx(estimate_merz_wuthrich(with_cells(MOTOR, ((5, 0), 1e-9))).msep)
    assert codes(fit) == {"nothing_paid"}
    assert "2009" in str(fit.findings[0].message)


def test_motionless_columns_have_a_variance_of_zero():
    values = NET.values.copy()
    values[:, 18:] = values[:, 18:] * 0 + values[:, 17:18]
    fit = estimate_merz_wuthrich(Triangle.of(values))
    assert {(step.factor, step.variance) for step in fit.steps[17:]} == {(1.0, 0.0)}
    # The same triangle without those columns, whose last variance is then estimated like the others.
    shorter = estimate_merz_wuthrich(first_columns(NET, 18))
    assert fit.estimate == pytest.approx(shorter.direct_last_variance.estimate)


def test_negative_increments_stay_and_are_reported():
    paid = triangle("construction_line_paid")
    fit = estimate_merz_wuthrich(paid)
    assert fit.cells[0] == tuple(paid.values[0])
    assert codes(fit) == {"negative_increments", "negative_reserve"}


def test_a_pure_pattern_is_reported():
    pattern = np.outer([100, 110, 120, 130, 140, 150], [0.3, 0.6, 0.8, 0.9, 0.95, 1]) + MOTOR.values * 0
    fit = estimate_merz_wuthrich(Triangle.of(pattern))
    assert fit.estimate == pytest.approx(0, abs=1e-12)
    assert codes(fit) == {"no_scatter"}
