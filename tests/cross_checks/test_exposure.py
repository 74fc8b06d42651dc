"""The cross-checks that start from premiums or counts. `configs/data/README.md` credits the publications."""

import json
from functools import partial

import numpy as np
import pytest
from reference import data_file, table, triangle

import uspcal
from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.cross_checks.exposure.average_cost import average_cost
from uspcal.cross_checks.exposure.benktander import benktander
from uspcal.cross_checks.exposure.bornhuetter_ferguson import bornhuetter_ferguson
from uspcal.cross_checks.exposure.cape_cod import cape_cod
from uspcal.cross_checks.exposure.complementary_loss_ratio import complementary_loss_ratio
from uspcal.cross_checks.exposure.credibility_blend import credibility_blend
from uspcal.cross_checks.exposure.loss_ratio import loss_ratio
from uspcal.data import Series, Triangle
from uspcal.findings import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

N = np.nan
# The factors are 2 and 1.25, so the shares known are 1, 0.8 and 0.4, and the chain ladder gives 100, 200 and 150.
SMALL = Triangle.of([[50, 80, 100], [70, 160, N], [60, N, N]], 2001)
PREMIUMS = Series([2001, 2002, 2003], [100, 200, 400])
COUNTS = Triangle.of([[5, 8, 10], [10, 10, N], [20, N, N]], 2001)

METHODS = {
    "loss_ratio": partial(loss_ratio, loss_ratios=0.8),
    "complementary": complementary_loss_ratio,
    "bornhuetter_ferguson": partial(bornhuetter_ferguson, loss_ratios=0.8),
    "benktander": partial(benktander, loss_ratios=0.8),
    "cape_cod": cape_cod,
    "blend": partial(credibility_blend, loss_ratios=0.8, deviations=0.05),
}


def premiums(line, column=1):
    return Series(*table(f"{line}_premium")[:, [0, column]].T)


def ultimates(result):
    return np.array(list(result.ultimates.values()))


def detail(result, name):
    return np.array(result.details[name].value, float)


def codes(result):
    return [finding.code for finding in result.findings]


HOUSEHOLD = triangle("household_paid"), premiums("household")


@pytest.mark.parametrize(
    ("line", "kind", "priors", "method", "published"),
    [
        ("household", "paid", {2003: 0.75, 2004: 0.70}, bornhuetter_ferguson, (75.4, 65.1)),
        ("household", "paid", {2003: 0.75, 2004: 0.70}, benktander, (75.5, 62.9)),
        ("motor_quota_share", "incurred", 0.8, bornhuetter_ferguson, (74.4, 62.5)),
        ("motor_quota_share", "incurred", 0.8, benktander, (72.8, 49.0)),
    ],
)
def test_published_loss_ratios(line, kind, priors, method, published):
    result = method(triangle(f"{line}_{kind}"), premiums(line), loss_ratios=priors)
    assert 100 * detail(result, "loss_ratios")[-2:] == pytest.approx(published, abs=0.05)


def test_given_ratios_by_hand():
    result = loss_ratio(SMALL, PREMIUMS, loss_ratios=0.9)
    assert ultimates(result) == pytest.approx([90, 180, 360])
    assert "for 2001, which lowers the reserve by 10." in str(result.findings[0].message)


def test_older_years_keep_the_chain_ladder_and_need_no_premium():
    for method, youngest in ((loss_ratio, 200), (bornhuetter_ferguson, 180), (benktander, 168)):
        result = method(SMALL, Series([2003], [400]), loss_ratios={2003: 0.5})
        assert ultimates(result) == pytest.approx([100, 200, youngest])
        assert "before 2003 are projected by the chain ladder" in str(result.description)


def test_complementary_loss_ratio_by_hand():
    result = complementary_loss_ratio(SMALL, PREMIUMS)
    assert detail(result, "shares") == pytest.approx([180 / 700, 120 / 300, 20 / 100])
    assert ultimates(result) == pytest.approx([100, 200, 300])
    assert result.forecasts == pytest.approx({2001: 100, 2002: 200, 2003: 220})


@pytest.mark.parametrize(
    ("method", "weights", "forecast"), [(bornhuetter_ferguson, [1, 0.8, 0.4], 140), (benktander, [1, 0.96, 0.64], 132)]
)
def test_weights_and_forecasts_by_hand(method, weights, forecast):
    result = method(SMALL, PREMIUMS, loss_ratios=0.5)
    assert detail(result, "weights") == pytest.approx(weights)
    assert result.forecasts[2003] == pytest.approx(forecast)


@pytest.mark.parametrize("name", ["bornhuetter_ferguson", "benktander", "cape_cod", "blend"])
def test_the_weight_shown_gives_the_ultimate(name):
    result = METHODS[name](*HOUSEHOLD)
    weights, prior = detail(result, "weights"), detail(result, "prior_ratios") * HOUSEHOLD[1].values
    assert ultimates(result) == pytest.approx(weights * ultimates(chain_ladder(HOUSEHOLD[0])) + (1 - weights) * prior)


def test_cape_cod_by_hand():
    assert detail(cape_cod(SMALL, PREMIUMS), "prior_ratios") == pytest.approx([320 / 420] * 3)
    grouped = cape_cod(SMALL, PREMIUMS, groups=[(2001, 2001), (2002, 2003)])
    assert detail(grouped, "prior_ratios") == pytest.approx([1, 220 / 320, 220 / 320])
    assert ultimates(cape_cod(SMALL, PREMIUMS, tail=1.25))[0] == pytest.approx(100 + 0.2 * 100 * 320 / 336)


def test_cape_cod_parts_scattered_groups_with_a_semicolon():
    result = cape_cod(SMALL, PREMIUMS, groups={"odd": [2001, 2003], "even": [2002]})
    assert "for 2001 and 2003; " in str(result.description)


def test_cape_cod_year_by_year_is_the_chain_ladder():
    paid, volumes = HOUSEHOLD
    result = cape_cod(paid, volumes, groups=[(year, year) for year in paid.origins], tail="exponential")
    plain = chain_ladder(paid, tail="exponential")
    assert result.ultimates == pytest.approx(plain.ultimates)
    assert result.forecasts == pytest.approx(plain.forecasts)


def test_the_blend_weighs_by_macks_published_error():
    paid, volumes = triangle("medical_liability_gross_paid"), premiums("medical_liability")
    result = credibility_blend(paid, volumes, loss_ratios={2012: 0.6}, deviations=0.1)
    own, prior = 5_396_166**2, (0.1 * volumes.values[-1]) ** 2
    assert detail(result, "chain_ladder_errors")[-1] ** 2 == pytest.approx(own, rel=2e-6)
    assert detail(result, "weights") == pytest.approx([1] * 22 + [prior / (prior + own)], rel=2e-6)
    assert detail(result, "blend_errors")[-1] ** -2 == pytest.approx(1 / own + 1 / prior, rel=2e-6)


def test_a_year_with_nothing_paid_rests_on_its_premium():
    paid, volumes = HOUSEHOLD
    values = paid.values.copy()
    values[-1, 0] = 0
    blank = Triangle(paid.origins, values, paid.closing_year)
    blend = METHODS["blend"](blank, volumes)
    assert (blend.ultimates[2004], codes(blend)) == (pytest.approx(0.8 * 2965), ["prior_alone"])
    assert codes(METHODS["bornhuetter_ferguson"](blank, volumes)) == []


def test_a_falling_pattern_is_pointed_out():
    result = cape_cod(triangle("household_incurred"), HOUSEHOLD[1])
    assert detail(result, "weights")[-1] > 1
    assert codes(result) == ["falling_pattern"]


def test_a_steep_fall_gives_a_warning_or_a_reason():
    def falling(to):
        return bornhuetter_ferguson(Triangle.of([[100, to], [10, N]], 2001), PREMIUMS, loss_ratios=0.5)

    assert falling(80).ultimates[2002] == pytest.approx(10 - 0.25 * 100)
    assert codes(falling(80)) == ["falling_pattern", "negative_ultimate"]
    assert "a fall of more than half in the amounts of 2002" in str(falling(40).reason)


def test_a_share_that_rests_on_a_tiny_premium_is_refused():
    result = complementary_loss_ratio(SMALL, Series([2001, 2002, 2003], [1, 200, 400]))
    assert "2002 and 2003 would be 10 times the premium" in str(result.reason)


def test_average_cost_by_hand():
    # Counts grow by 1.2 and 1.25. The averages are 10, 10, 10; 7, 16; and 3, so they grow by 26 / 17 and 1.
    result = average_cost(SMALL, COUNTS, index=0.1)
    assert ultimates(result) == pytest.approx([100, 12.5 * 16, 30 * 3 * 26 / 17])
    assert result.forecasts[2003] == pytest.approx(24 * 3 * 26 / 17)
    indexed = result.variants["indexed"]
    assert ultimates(indexed) == pytest.approx([100, 12.5 * 11, 30 * 12.1])
    assert "for 2002," in str(indexed.findings[0].message)
    given = average_cost(SMALL, COUNTS, index={2001: 50, 2002: 60, 2003: 75}, first_cost=20)
    assert ultimates(given.variants["indexed"]) == pytest.approx([200, 12.5 * 24, 30 * 30])


def test_an_index_counts_years_and_not_rows():
    indexed = average_cost(HOUSEHOLD[0], triangle("household_counts"), index=0.02).variants["indexed"]
    assert detail(indexed, "average_costs")[-1] == pytest.approx(1547 / 1169 * 1.02**9)


def test_the_average_of_a_few_claims_is_not_shown():
    few = Triangle(COUNTS.origins, COUNTS.values / 4, 2003)
    assert np.isnan(detail(average_cost(SMALL, few), "average_costs")).tolist() == [True, True, False]


def test_data_that_cannot_be_used_give_a_reason():
    no_claim = Triangle.of([[5, 8, 10], [0, 10, N], [20, N, N]], 2001)
    assert "2002 in development year 0 counts no claim" in str(average_cost(SMALL, no_claim).reason)
    blank = Triangle.of([[50, 80, 100], [70, 160, N], [0, N, N]], 2001)
    assert "of 2003 add up to 0" in str(cape_cod(blank, PREMIUMS, groups=[(2001, 2002), (2003, 2003)]).reason)
    for method in METHODS.values():
        assert str(method(SMALL, Series([2001, 2003], [1, 0])).reason).endswith("premium for 2002 and 2003")


@pytest.mark.parametrize("name", METHODS)
def test_the_unit_of_money_does_not_matter(name):
    paid, volumes = HOUSEHOLD
    scaled = Triangle(paid.origins, paid.values * 1e-6, 2004), Series(volumes.years, volumes.values * 1e-6)
    assert METHODS[name](*scaled).reserve * 1e6 == pytest.approx(METHODS[name](paid, volumes).reserve, rel=1e-9)


@pytest.mark.parametrize(
    ("method", "data", "options", "said"),
    [
        (benktander, PREMIUMS, {"loss_ratios": 75}, "loss_ratios: 75 is not"),
        (benktander, PREMIUMS, {"loss_ratios": [0.7, 0.8]}, "loss_ratios: [0.7, 0.8] is not"),
        (benktander, PREMIUMS, {"loss_ratios": {}}, "loss_ratios: No accident year"),
        (loss_ratio, PREMIUMS, {"loss_ratios": {2030: 0.7}}, "no accident year 2030"),
        (loss_ratio, PREMIUMS, {"loss_ratios": {2001: 0.7, 2003: 0.7}}, "Nothing is given for 2002"),
        (credibility_blend, PREMIUMS, {"loss_ratios": 0.7, "deviations": {2003: 0.1}}, "deviations: Nothing is given"),
        (cape_cod, PREMIUMS, {"groups": [(2001, 2002)]}, "No group holds 2003"),
        (cape_cod, PREMIUMS, {"groups": [(2001, 2002), (2002, 2003)]}, "More than one group holds 2002"),
        (cape_cod, PREMIUMS, {"groups": [(2003, 2001)]}, "No accident year lies"),
        (cape_cod, PREMIUMS, {"groups": (2001, 2003)}, "2001 is not a group"),
        (cape_cod, [100, 200, 400], {}, "premiums: The data are not"),
        (average_cost, PREMIUMS, {}, "counts: The data are not"),
        (average_cost, COUNTS, {"index": 3}, "index: 3 is not"),
        (average_cost, COUNTS, {"index": {2001: 100, 2002: 0}}, "level for 2002, 2003"),
        (average_cost, COUNTS, {"first_cost": 9}, "goes with an index"),
        (average_cost, COUNTS, {"first_cost": -9, "index": 0}, "-9 is not a cost"),
    ],
)
def test_a_wrong_option_is_named(method, data, options, said):
    with pytest.raises(InputError) as error:
        method(SMALL, data, **options)
    assert said in str(error.value)


def test_through_a_study_with_options_that_name_the_youngest_year(tmp_path):
    study = tmp_path / "study.yaml"
    study.write_text(
        f"""
format: 1
undertaking: {{name: Example}}
reference_date: 2004-12-31
law_date: 2026-12-31
currency: EUR
segments:
  fire_property:
    cross_checks:
      paid: '{data_file("household_paid")}'
      counts: {{file: '{data_file("household_counts")}', amounts: cumulative}}
      premiums: '{data_file("household_premium")}'
      methods:
        loss_ratio: {{loss_ratios: 75%}}
        complementary_loss_ratio:
        bornhuetter_ferguson: {{loss_ratios: {{2003: 75%, 2004: 70%}}}}
        benktander: {{loss_ratios: 0.7, tail: 1.01}}
        cape_cod: {{groups: [[1995, 2003], [2004, 2004]]}}
        credibility_blend: {{loss_ratios: {{2003: 75%, 2004: 70%}}, deviations: 5%}}
        average_cost: {{index: 2%}}
""",
        encoding="utf-8",
    )
    results = json.loads(uspcal.run_study(study).model_dump_json())
    checks = results["segments"]["fire_property"]["cross_checks"]
    assert len(checks) == 7
    assert [name for name, each in checks.items() if each["stability"]["change"] is None] == []
    assert checks["bornhuetter_ferguson"]["ultimates"]["2004"] / 2965 == pytest.approx(0.651, abs=5e-4)  # published
    assert checks["average_cost"]["variants"]["indexed"]["status"] == "ok"
