"""The chain ladder's variants and tails. `configs/data/README.md` credits the publications."""

import numpy as np
import pytest
from reference import table, triangle

from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.data import Triangle
from uspcal.findings import InputError
from uspcal.reserving.tail import fit_exponential_tail

N = np.nan
# The first step's ratios are 2, 1.5 and 3; the second's 1.1 and 1.2; the third's 1.05.
SMALL = Triangle.of([[100, 200, 220, 231], [200, 300, 360, N], [100, 300, N, N], [50, N, N, N]], 2001)


def factors(result):
    return result.details["factors"].value


@pytest.mark.parametrize(
    ("line", "kind", "alpha", "published"),
    [
        ("household", "paid", 0, (75.5, 61.4)),
        ("household", "paid", 1, (75.5, 61.2)),
        ("household", "paid", 2, (75.5, 61.0)),
        ("motor_quota_share", "incurred", 0, (73.5, 5.6)),
        ("motor_quota_share", "incurred", 1, (72.2, 4.8)),
        ("motor_quota_share", "incurred", 2, (73.0, 4.7)),
    ],
)
def test_published_loss_ratios(line, kind, alpha, published):
    ultimates = list(chain_ladder(triangle(f"{line}_{kind}"), alpha=alpha).ultimates.values())
    assert 100 * (ultimates / table(f"{line}_premium")[:, 1])[-2:] == pytest.approx(published, abs=0.05)


@pytest.mark.parametrize(
    ("basis", "plain", "curve", "with_tail"),
    [("gross", 128_457_335, (-0.7182, 0.2163), 134_438_445), ("net", 118_137_102, (-0.7783, 0.2140), 123_715_418)],
)
def test_published_exponential_tail(basis, plain, curve, with_tail):
    paid = triangle(f"medical_liability_{basis}_paid")
    result = chain_ladder(paid)
    fit = fit_exponential_tail(np.array(factors(result)))
    assert result.reserve == pytest.approx(plain, rel=1e-6)
    assert (fit.intercept, fit.decay) == pytest.approx(curve, abs=5e-5)
    assert chain_ladder(paid, tail="exponential").reserve == pytest.approx(with_tail, rel=1e-4)


def test_a_row_that_starts_at_zero_stays_in_the_first_factor():
    paid = triangle("parametric_line_paid")
    assert chain_ladder(paid).reserve == pytest.approx(462_683, abs=0.5)  # recomputed independently
    mean = chain_ladder(paid, alpha=0)
    assert factors(mean)[0] == pytest.approx((37345 / 6709 + 39736 / 5799 + 97375 / 55844) / 3)
    assert [finding.code for finding in mean.findings] == ["ratios_from_zero"]


@pytest.mark.parametrize(
    ("options", "by_hand"),
    [
        ({}, (800 / 400, 580 / 500, 1.05)),
        ({"alpha": 0}, (6.5 / 3, 1.15, 1.05)),
        ({"alpha": 2}, (11 / 6, 15.2 / 13, 1.05)),
        ({"last_years": 1}, (3, 1.2, 1.05)),
        ({"last_years": 2}, (600 / 300, 580 / 500, 1.05)),
        ({"exclude": [(2003, 0), (2001, 1)]}, (500 / 300, 1.2, 1.05)),
        ({"last_years": 2, "exclude": [(2003, 0)]}, (1.5, 580 / 500, 1.05)),
    ],
)
def test_factors_by_hand(options, by_hand):
    result = chain_ladder(SMALL, **options)
    assert factors(result) == pytest.approx(by_hand)
    assert result.ultimates[2004] == pytest.approx(50 * np.prod(by_hand))
    assert result.forecasts[2004] == pytest.approx(50 * by_hand[0])


def test_a_window_and_an_exclusion_step_over_a_missing_year():
    paid = triangle("household_paid")
    assert factors(chain_ladder(paid, last_years=2))[3] == pytest.approx((1622 + 1542) / (1608 + 1533))
    without_2000 = chain_ladder(paid, last_years=2, exclude=[(2000, 3)])
    assert factors(without_2000)[3] == pytest.approx(1622 / 1608)


def test_a_given_tail_raises_every_year():
    plain = chain_ladder(SMALL).ultimates
    assert chain_ladder(SMALL, tail=1.1).ultimates == pytest.approx({year: 1.1 * u for year, u in plain.items()})


@pytest.mark.parametrize(
    ("tail", "curve"), [("exponential", lambda j: 1 + 0.8 * 0.5**j), ("sherman", lambda j: 1 + 0.8 / (j + 1) ** 2)]
)
def test_a_fitted_tail_continues_an_exact_curve(tail, curve):
    row = np.cumprod([100, *curve(np.arange(4))])
    paid = Triangle.of(np.where(np.add.outer(range(5), range(5)) < 5, row, N))
    result = chain_ladder(paid, tail=tail, tail_horizon=9)
    assert result.details["tail"].value == pytest.approx(curve(np.arange(4, 10)).prod())


def test_a_step_with_no_ratio_left_is_a_reason():
    assert str(chain_ladder(SMALL, exclude=[(2001, 2)]).reason) == "no ratio is left after development year 2"


@pytest.mark.parametrize(
    "options",
    [{"alpha": 3}, {"last_years": 0}, {"exclude": [(2004, 0)]}, {"tail": 0.9}, {"tail": "x"}, {"tail_horizon": 9}],
)
def test_a_wrong_option_is_named(options):
    with pytest.raises(InputError) as error:
        chain_ladder(SMALL, **options)
    assert [problem.place for problem in error.value.problems] == list(options)


@pytest.mark.parametrize(
    "options",
    [
        {"alpha": 1.0},
        {"exclude": (2003, 0)},
        {"last_years": 1.5},
        {"tail": True},
        {"tail_horizon": 30.5, "tail": "sherman"},
    ],
)
def test_an_option_of_the_wrong_kind_is_named(options):
    with pytest.raises(InputError, match=f"^{next(iter(options))}:"):
        chain_ladder(triangle("medical_liability_net_paid"), **options)


def test_a_large_fitted_tail_is_a_warning():
    paid = triangle("medical_liability_net_paid")
    assert [each.code for each in chain_ladder(paid.between(2008, 2012), tail="sherman").findings] == ["large_tail"]
    assert chain_ladder(paid, tail="exponential").findings == ()
