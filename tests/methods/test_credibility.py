"""Credibility and the choice among methods. Six-digit values come from an independent implementation of Annex XVII."""

import json
import subprocess
import sys

import pytest
from reference import CONFIGS, data_file
from studies import GROSS, NET, PAID, RUNOFF, VOLUME, codes, write_study, write_table

import uspcal

RECENT = {"years": [2003, 2012]}
BOTH_RESERVE_METHODS = {"lognormal": {"history": RUNOFF}, "merz_wuthrich": {"paid": PAID}}
TOO_SHORT = {"history": RUNOFF, "years": [2010, 2012]}


def parameter(tmp_path, risk, section, **keys):
    results = uspcal.run_study(write_study(tmp_path, {risk: section}, **keys))
    return results, results.segments["general_liability"].parameters[risk]


@pytest.fixture
def claims(tmp_path):
    return write_table(
        tmp_path, "claims.csv", "year,amount", zip(range(2008, 2013), [40, 90, 130, 260, 480], strict=True)
    )


@pytest.mark.parametrize(
    ("risk", "name", "section", "credibility", "standard", "usp", "multiplier"),
    [
        ("premium", "lognormal_gross", {"history": GROSS}, 1, 0.14, 0.293399, 0.8),
        ("premium", "lognormal_gross", {"history": GROSS, **RECENT}, 0.74, 0.14, 0.214591, 0.8),
        ("premium", "lognormal_net", {"history": NET}, 1, 0.112, 0.321707, 1),
        ("premium", "lognormal_net", {"history": NET, **RECENT}, 0.74, 0.112, 0.243619, 1),
        ("reserve", "lognormal", {"history": RUNOFF}, 1, 0.11, 0.157028, 1),
        ("reserve", "merz_wuthrich", {"paid": PAID}, 1, 0.11, 0.049208, 1),
    ],
)
def test_medical_usps(tmp_path, risk, name, section, credibility, standard, usp, multiplier):
    _, result = parameter(tmp_path, risk, {name: section})
    method = result.methods[name]
    assert (method.credibility, method.standard) == pytest.approx((credibility, standard))
    assert method.usp == pytest.approx(usp, abs=5e-7)
    assert result.sigma == pytest.approx(method.usp * multiplier)


@pytest.mark.parametrize(
    ("name", "segment", "year", "usp"),
    [
        ("construction_line_paid", "general_liability", 2020, 0.279748),
        ("motor_damage_paid", "motor_liability", 2009, 0.193341),
    ],
)
def test_short_triangles_blend_with_the_standard_parameter(tmp_path, name, segment, year, usp):
    segments = {segment: {"reserve": {"merz_wuthrich": {"paid": str(data_file(name))}}}}
    results = uspcal.run_study(write_study(tmp_path, segments=segments, reference_date=f"{year}-12-31"))
    assert results.segments[segment].reserve.sigma == pytest.approx(usp, abs=5e-7)


def test_the_factor_blends_with_the_standard_factor_and_multiplies_the_standard_deviation(tmp_path, claims):
    _, result = parameter(tmp_path, "premium", {"excess_of_loss": {"claims": claims, "retention": 150}})
    assert result.sigma == pytest.approx(0.14 * (0.34 * 0.504834 + 0.66 * 0.8), abs=1e-7)


def test_risk_groups_are_weighted_by_premium_and_tested_as_one_family(tmp_path, claims):
    groups = {
        "a": {"claims": claims, "premium": 1},
        "b": {"claims": claims, "premium": 3, "retention": 150, "cover": 250},
    }
    _, result = parameter(tmp_path, "premium", {"excess_of_loss": {"groups": groups, "retention": 150}})
    assert result.method.estimate == pytest.approx(0.25 * 0.504834 + 0.75 * 0.656450, abs=5e-7)
    assert [test.group for test in result.method.tests] == ["a", "a", "b", "b"]
    smallest = min(result.method.tests, key=lambda test: test.p_value)
    assert smallest.adjusted_p_value == pytest.approx(min(1, 4 * smallest.p_value))


def test_a_doubtful_treaty_and_an_understated_premium_risk_are_warnings(tmp_path, claims):
    treaty = {"claims": claims, "retention": 150, "share": "90%"}
    section = {"excess_of_loss": treaty, "lognormal_gross": {"history": GROSS}, "use": "excess_of_loss"}
    results, _ = parameter(tmp_path, "premium", section)
    assert {"treaty_recognition", "premium_risk_understated"} <= set(codes(results, "warning"))


def test_without_cover_in_2027_the_standard_factor_is_one(tmp_path):
    segment = {"non_proportional_cover": False, "premium": {"lognormal_gross": {"history": GROSS}}}
    premium = (
        uspcal.run_study(write_study(tmp_path, segment, law_date="2027-01-30")).segments["general_liability"].premium
    )
    assert (premium.standard_sigma, premium.sigma) == pytest.approx((0.14, 0.293399), abs=5e-7)


def test_without_use_the_highest_deviation_is_taken_and_never_the_standard(tmp_path):
    results, result = parameter(tmp_path, "reserve", BOTH_RESERVE_METHODS)
    assert result.used == "lognormal" and {"default_choice", "methods_disagree"} <= set(codes(results))
    _, result = parameter(tmp_path, "reserve", {"merz_wuthrich": {"paid": PAID}})
    assert result.used == "merz_wuthrich" and result.sigma < result.standard_sigma


def test_the_less_conservative_reserve_method_needs_a_reason(tmp_path):
    section = BOTH_RESERVE_METHODS | {"use": "merz_wuthrich"}
    assert "less_conservative_choice" in codes(parameter(tmp_path, "reserve", section)[0])
    assert "less_conservative_choice" not in codes(
        parameter(tmp_path, "reserve", section | {"because": "A reason."})[0]
    )


@pytest.mark.parametrize(
    ("section", "used", "complete"),
    [
        ({"lognormal": TOO_SHORT}, "standard", False),
        ({"lognormal": TOO_SHORT, "merz_wuthrich": {"paid": PAID}, "use": "lognormal"}, "standard", False),
        ({"lognormal": TOO_SHORT, "merz_wuthrich": {"paid": PAID}}, "merz_wuthrich", True),
        ({"lognormal": TOO_SHORT, "use": "standard"}, "standard", True),
    ],
)
def test_a_method_that_is_not_applicable(tmp_path, section, used, complete):
    results, result = parameter(tmp_path, "reserve", section)
    assert (result.used, results.complete) == (used, complete)
    assert "at least 5 years" in str(result.methods["lognormal"].reason)
    assert "not_applicable" in codes(results, "warning")
    assert uspcal.check_study(tmp_path / "study.yaml").complete == complete


def test_years_left_out_need_a_reason_and_show_the_full_history(tmp_path):
    results, result = parameter(tmp_path, "premium", {"lognormal_net": {"history": NET, **RECENT}})
    assert "years_left_out" in codes(results, "warning")
    assert result.method.full_history.usp == pytest.approx(0.321707, abs=5e-7)
    assert "net_blend" in [value.key for value in results.law.values]
    results, _ = parameter(tmp_path, "premium", {"lognormal_net": {"history": NET, "because": "A reason.", **RECENT}})
    assert "years_left_out" not in codes(results)


def test_a_segment_gives_the_same_alone_as_in_company_and_the_seed_matters(tmp_path):
    segment = {"volume": VOLUME, "premium": {"lognormal_net": {"history": NET}}}

    def tests(segments, seed=1):
        results = uspcal.run_study(write_study(tmp_path, segments=segments, seed=seed))
        return results.segments["general_liability"].premium.method.tests

    alone = tests({"general_liability": segment})
    assert alone == tests({"motor_liability": segment, "general_liability": segment})
    assert alone != tests({"general_liability": segment}, seed=2)


def test_the_results_file_keeps_its_names(tmp_path):
    results, _ = parameter(tmp_path, "reserve", BOTH_RESERVE_METHODS)
    content = json.loads(results.to_json(), parse_constant=pytest.fail)
    assert content["format"] == 1 and content["scr"]["health"] is None
    assert {"standard", "usp"} <= content["scr"]["non_life"].keys()
    assert content["findings"][0].keys() == {"severity", "code", "message", "segment", "accepted"}
    reserve = content["segments"]["general_liability"]["reserve"]
    assert {"used", "sigma", "standard_sigma"} <= reserve.keys()
    lognormal, merz_wuthrich = reserve["methods"].values()
    names = {"status", "years", "first_year", "last_year", "credibility", "standard", "estimate", "usp", "interval"}
    assert names <= lognormal.keys()
    assert {"delta", "gamma", "sigma_hat", "criterion"} <= lognormal["details"].keys()
    assert {"reserve", "msep"} <= merz_wuthrich["details"].keys()
    assert {"id", "statistic", "p_value", "adjusted_p_value", "verdict"} <= merz_wuthrich["tests"][0].keys()


def test_the_composite_data_are_what_their_generator_draws(tmp_path):
    for generator in ("make_composite.py", "make_annuities.py"):
        subprocess.run([sys.executable, CONFIGS / generator, tmp_path], check=True)
    kept = {path.name: path.read_text(encoding="utf-8") for path in (CONFIGS / "data" / "composite").iterdir()}
    assert {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()} == kept
