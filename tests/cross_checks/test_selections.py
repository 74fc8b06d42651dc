"""What the actuary chooses in the methods on premiums: groups, weights, factors and settled years."""

from functools import partial
from io import BytesIO

import numpy as np
import pytest
from pypdf import PdfReader
from reference import data_file, table, triangle
from scipy.stats import linregress
from studies import write_study

import uspcal
from uspcal.cross_checks import benktander, bornhuetter_ferguson, cape_cod, chain_ladder, craighead
from uspcal.data import Series, Triangle
from uspcal.findings import InputError
from uspcal.reporting.dossier import render_dossier

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

N = np.nan
# Made up. The factors are 2 and 1.25, the shares known 1, 0.8 and 0.4, and the loss ratios 1, 1 and 0.375.
SMALL = Triangle.of([[50, 80, 100], [70, 160, N], [60, N, N]], 2001), Series([2001, 2002, 2003], [100, 200, 400])
HOUSEHOLD = triangle("household_paid"), Series(*table("household_premium").T)
MEDICAL = triangle("medical_liability_net_paid"), Series(*table("medical_liability_premium")[:, [0, 3]].T)
each_method = pytest.mark.parametrize(
    "method", [partial(bornhuetter_ferguson, loss_ratios=0.8), partial(benktander, loss_ratios=0.8), cape_cod]
)


def severities(result):
    return {finding.code: finding.severity for finding in result.findings}


def test_cape_cod_in_two_classes_has_the_reference_value():
    reserve = cape_cod(*MEDICAL, classes=2).reserve
    assert reserve == pytest.approx(120_143_231, abs=1)  # recomputed
    assert reserve == pytest.approx(120_143_250, rel=1e-6)  # published


def test_one_class_is_plain_cape_cod_and_one_for_each_year_the_chain_ladder():
    assert cape_cod(*MEDICAL, classes=1) == cape_cod(*MEDICAL)
    assert cape_cod(*MEDICAL, classes=23).reserve == pytest.approx(chain_ladder(MEDICAL[0]).reserve)


def test_a_group_may_hold_years_that_are_apart():
    result = cape_cod(*SMALL, groups={"odd": [2001, 2003], "even": [2002]})
    assert result.reserve == pytest.approx(0.2 * 200 + 0.6 * 400 * (100 + 60) / (100 + 0.4 * 400))
    assert "61.5% for 2001 and 2003" in str(result.description)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"groups": {"all": [2001, 2003]}}, "No group holds 2002.*lists all its years"),
        ({"groups": {"a": [2001, 2002], "b": [2002, 2003]}}, "More than one group holds 2002"),
        ({"groups": {"a": [2001, 2002, 2003, 2030]}}, "no accident year 2030"),
        ({"groups": {"a": 2001}}, "not a list of years"),
        ({"groups": [(2001, 2003)], "classes": 2}, "Keep one of the two"),
        ({"classes": 4}, "from 1 to 3"),
        ({"classes": 1.5}, "from 1 to 3"),
    ],
)
def test_a_wrong_grouping_is_refused(options, complaint):
    with pytest.raises(InputError, match=f"(?s){complaint}"):
        cape_cod(*SMALL, **options)


@each_method
@pytest.mark.parametrize(("alpha", "first"), [(0, (80 / 50 + 160 / 70) / 2), (2, (50 * 80 + 70 * 160) / 7400)])
def test_alpha_weights_the_ratios(method, alpha, first):
    result = method(*SMALL, alpha=alpha)
    assert result.details["factors"].value == pytest.approx((first, 1.25))
    assert result.ultimates == pytest.approx(method(*SMALL, factors=[first, 1.25]).ultimates)
    assert "The development factors are" in str(result.description)


def test_selected_factors_are_applied_and_shown_beside_the_estimates():
    result = bornhuetter_ferguson(*SMALL, loss_ratios=0.8, factors={0: 3.2})
    assert result.reserve == pytest.approx(0.8 * (0.2 * 200 + 0.75 * 400))
    assert (result.details["factors"].value, result.details["estimated_factors"].value) == ((3.2, 1.25), (2, 1.25))
    assert "is 220 with the selected factors and 130 with" in str(result.findings[0].message)
    assert severities(result) == {"factors_selected": "warning"}
    assert severities(cape_cod(*SMALL, factors=[2.05, 1.25])) == {"factors_selected": "note"}


def test_a_selection_stands_in_for_a_factor_that_the_data_do_not_give():
    paid = Triangle.of([[0, 80, 100], [0, 160, N], [60, N, N]], 2001)
    assert cape_cod(paid, SMALL[1]).reason
    result = cape_cod(paid, SMALL[1], factors={0: 2})
    assert result.reserve == pytest.approx(cape_cod(*SMALL).reserve)
    assert result.details["estimated_factors"].value == (None, 1.25)


MISTAKES = {
    "cumulative": (lambda f: np.cumprod(f[::-1])[::-1], "factors to ultimate"),
    "cumulative with a tail": (lambda f: 1.03 * np.cumprod(f[::-1])[::-1], "factors to ultimate"),
    "percentages": (lambda f: 100 * f, "not a percentage"),
    "rises in percent": (lambda f: 100 * (f - 1), "not a percentage"),
    "rises": (lambda f: f - 1, "not a percentage"),
    "shares paid": (lambda f: 1 / np.cumprod(f[::-1])[::-1], "not a percentage"),
    "with the tail": (lambda f: [*f, 1.01], "goes in 'tail'"),
    "too few": (lambda f: f[:-1], "one factor for each step"),
    "one number": (lambda f: 1.7, "one factor for each step"),
    "counted from 1": (lambda f: {len(f): 1.01}, "has no step"),
    "not a number": (lambda f: {0: np.nan}, "not a plausible factor"),
}


@pytest.mark.parametrize("data", [HOUSEHOLD, MEDICAL], ids=["household", "medical"])
@pytest.mark.parametrize(("mistake", "complaint"), MISTAKES.values(), ids=MISTAKES)
def test_likely_mistakes_in_the_factors_are_refused(data, mistake, complaint):
    factors = np.array(chain_ladder(data[0]).details["factors"].value)
    with pytest.raises(InputError, match=complaint):
        cape_cod(*data, factors=mistake(factors))


@pytest.mark.parametrize("data", [HOUSEHOLD, MEDICAL], ids=["household", "medical"])
def test_rounded_or_prudent_factors_are_no_mistake(data):
    factors = np.array(chain_ladder(data[0]).details["factors"].value)
    for selected in (factors.round(2), 1 + 1.2 * (factors - 1)):
        assert cape_cod(*data, factors=selected).details["factors"].value == pytest.approx(selected)


def test_craighead_from_the_settled_years_against_a_plain_regression():
    paid = HOUSEHOLD[0]
    totals = paid.values[:4].sum(axis=0)
    line = linregress(np.log([1, 2, 3, 4]), np.log(-np.log(1 - totals[:4] / totals[4])))
    shares = 1 - np.exp(-np.exp(line.intercept) * np.array([5, 4, 3, 2, 1]) ** line.slope)
    result = craighead(*HOUSEHOLD, settled_until=1998)
    assert list(result.ultimates.values()) == pytest.approx([*paid.latest[:4], *paid.latest[4:] / shares])
    assert not result.findings
    assert not result.variants


def test_the_settled_years_give_back_a_true_weibull_curve():
    sizes, years = np.linspace(100, 200, 14), np.arange(2001, 2015)
    square = np.outer(sizes, 1 - np.exp(-((np.arange(1, 9) / 2) ** 1.5)))
    square[:, -1] = sizes
    paid = Triangle.of(np.where(years[:, None] + np.arange(8) <= 2014, square, N), 2001)
    result = craighead(paid, Series(years, np.full(14, 250.0)), settled_until=2005)
    assert (result.details["scale"].value, result.details["shape"].value) == pytest.approx((2, 1.5))
    assert list(result.ultimates.values())[7:] == pytest.approx(sizes[7:])


def test_years_that_are_not_settled_are_not_taken_for_it():
    assert "2003 to move by more than 5%" in str(craighead(*HOUSEHOLD, settled_until=2003).reason)
    assert "settled_years_moving" in severities(craighead(*SMALL, settled_until=2001))
    for year in (4, 2004):
        with pytest.raises(InputError, match="from 1995 to 2003"):
            craighead(*HOUSEHOLD, settled_until=year)


@pytest.fixture(scope="module")
def household(tmp_path_factory):
    methods = {
        "chain_ladder": None,
        "bornhuetter_ferguson": {"loss_ratios": 0.7, "factors": [1.7, 1.05, 1.015, 1.01]},
        "benktander": {"loss_ratios": 0.7, "alpha": 0, "factors": {0: 1.9}},
        "cape_cod": {"groups": {"dear": [1995, 1997, 2001], "rest": [1996, 1998, 2000, 2002, 2003, 2004]}},
        "craighead": {"settled_until": 1998},
    }
    data = {"paid": str(data_file("household_paid")), "premiums": str(data_file("household_premium"))}
    return uspcal.run_study(write_study(tmp_path_factory.mktemp("h"), {"cross_checks": data | {"methods": methods}}))


def test_a_study_takes_the_choices_and_tests_them_a_year_earlier(household):
    checks = household.segments["general_liability"].cross_checks
    assert [name for name, each in checks.items() if each.stability.change is None] == []
    assert checks["benktander"].reserve == benktander(*HOUSEHOLD, loss_ratios=0.7, alpha=0, factors={0: 1.9}).reserve


def test_the_total_change_hides_that_of_the_last_year(tmp_path):
    checks = {name: str(data_file(f"motor_quota_share_{name}")) for name in ("paid", "incurred")}
    checks |= {"premiums": str(data_file("motor_quota_share_premium"))}
    checks |= {"methods": {"chain_ladder": {"triangle": "incurred"}}}
    results = uspcal.run_study(write_study(tmp_path, {"cross_checks": checks}))
    stability = results.segments["general_liability"].cross_checks["chain_ladder"].stability
    *_, last = stability.changes_over_premium.values()
    assert (stability.change_over_premium, last) == pytest.approx((-0.025, -0.235), abs=5e-4)  # recomputed


def test_the_change_of_a_year_against_a_plain_chain_ladder(household):
    stability = household.segments["general_liability"].cross_checks["chain_ladder"].stability
    cells = HOUSEHOLD[0].values
    then = np.prod([cells[: 7 - j, j + 1].sum() / cells[: 7 - j, j].sum() for j in range(4)])
    now = np.prod([cells[: 8 - j, j + 1].sum() / cells[: 8 - j, j].sum() for j in range(1, 4)])
    assert stability.changes_over_premium[2003] == pytest.approx((1941 * now - 1182 * then) / 2749)
    assert sum(stability.changes.values()) == pytest.approx(stability.change)


def test_the_dossier_discloses_the_selection_and_the_change_by_year(household):
    pages = PdfReader(BytesIO(render_dossier(household))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert "has selected the factors that start in development year 0," in text
    assert "Factor estimated" in text
    assert "Change in ultimates by accident year, as a share of" in text


def test_a_year_earlier_a_triangle_has_no_use_for_its_last_factor(tmp_path):
    factors = chain_ladder(MEDICAL[0]).details["factors"].value
    checks = {
        "paid": str(data_file("medical_liability_net_paid")),
        "premiums": {"file": str(data_file("medical_liability_premium")), "columns": {"premium": "net"}},
        "methods": {"cape_cod": {"classes": 2, "factors": list(factors)}},
    }
    results = uspcal.run_study(write_study(tmp_path, {"cross_checks": checks}))
    result = results.segments["general_liability"].cross_checks["cape_cod"]
    assert result.reserve == pytest.approx(120_143_231, abs=1)
    assert result.stability.change is not None
