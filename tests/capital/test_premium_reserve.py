"""Expected values are closed forms of Articles 115 to 117, unless a test names another source."""

from math import sqrt

import pytest
from studies import NET, PAID, RUNOFF, codes, write_study, write_table

import uspcal

REGIONS = {"western_europe": 150, "southern_europe": 50}  # DIV = (150² + 50²) / 200² = 0.625


def run(tmp_path, segments, **keys):
    return uspcal.run_study(write_study(tmp_path, segments=segments, **keys))


@pytest.mark.parametrize(("use", "expected"), [("merz_wuthrich", 46_296_314), ("lognormal", 79_218_011)])
def test_medical_line_against_an_independent_implementation(tmp_path, use, expected):
    reserve = {"lognormal": {"history": RUNOFF}, "merz_wuthrich": {"paid": PAID}, "use": use}
    results = uspcal.run_study(
        write_study(tmp_path, {"premium": {"lognormal_net": {"history": NET}}, "reserve": reserve})
    )
    assert results.scr.non_life.standard == pytest.approx(46_306_793, abs=0.5)
    assert results.scr.non_life.usp == pytest.approx(expected, abs=0.5)
    assert results.scr.health is None
    methods = results.segments["general_liability"].reserve.methods
    assert [round(method.scr) for method in methods.values()] == [79_218_011, 46_296_314]


def test_two_segments_against_an_independent_implementation():
    segments = {
        "motor_liability": {"premium": 1000, "reserve": 2000},
        "fire_property": {"premium": 800, "reserve": 300},
    }
    assert uspcal.premium_reserve_scr(segments, law_date="2026-12-31")["non_life"].scr == pytest.approx(
        773.3887, abs=5e-5
    )


def test_health_is_apart_and_correlates_at_one_half(tmp_path):
    volume = {"volume": {"premium": 100, "reserve": 0}}
    scr = run(tmp_path, dict.fromkeys(["medical_expense", "income_protection", "other_motor"], volume)).scr
    assert scr.health.standard == pytest.approx(3 * sqrt(5**2 + 5 * 8.5 + 8.5**2))
    assert scr.non_life.standard == pytest.approx(3 * 8)


@pytest.mark.parametrize(
    ("law_date", "capped", "expected"),
    [("2019-07-07", False, 110 + 7 + 3 + 20), ("2019-07-08", False, 110 + 7 + 3 + 6), ("2026-12-31", True, 100 + 16)],
)
def test_premium_volume_from_its_parts(tmp_path, law_date, capped, expected):
    parts = {"next_year": 100, "last_year": 110, "future_existing": 7, "future_new": 3, "future_multi_year": 20}
    volume = {"premium": parts | {"capped": capped}, "reserve": -5}
    results = run(tmp_path, {"other_motor": {"volume": volume}}, law_date=law_date)
    assert results.scr.non_life.standard == pytest.approx(3 * 0.08 * expected)
    assert "negative_reserve_volume" in codes(results)


@pytest.mark.parametrize(
    ("segment", "law_date", "kept"),
    [
        ("other_motor", "2026-12-31", 0.75 + 0.25 * 0.625),
        ("credit_suretyship", "2026-12-31", 1),
        ("np_property", "2027-01-29", 1),
        ("np_property", "2027-01-30", 0.75 + 0.25 * 0.625),
    ],
)
def test_geographical_diversification(tmp_path, segment, law_date, kept):
    results = run(
        tmp_path, {segment: {"volume": {"premium": 120, "reserve": 80, "regions": REGIONS}}}, law_date=law_date
    )
    assert results.scr.non_life.with_standard.volume == pytest.approx(200 * kept)


def test_a_usp_deviation_ends_diversification_and_a_usp_factor_does_not(tmp_path):
    claims = write_table(
        tmp_path, "claims.csv", "year,amount", zip(range(2008, 2013), [40, 90, 130, 260, 480], strict=True)
    )
    premium = {"lognormal_net": {"history": NET}, "excess_of_loss": {"claims": claims, "retention": 150}}

    def with_method(use):
        volume = {"premium": 120, "reserve": 80, "regions": REGIONS}
        return run(tmp_path, {"general_liability": {"volume": volume, "premium": premium | {"use": use}}})

    assert with_method("lognormal_net").scr.non_life.with_usp.volume == 200
    factor_only = with_method("excess_of_loss")
    assert factor_only.scr.non_life.with_usp.volume == pytest.approx(181.25)
    assert "factor_keeps_diversification" in [value.key for value in factor_only.law.values]


def test_regions_that_do_not_add_up_are_pointed_out(tmp_path):
    results = run(tmp_path, {"other_motor": {"volume": {"premium": 1200, "reserve": 800, "regions": REGIONS}}})
    assert codes(results) == ["regions_do_not_add_up"]


def test_no_scr_unless_every_segment_has_a_volume(tmp_path):
    results = run(tmp_path, {"other_motor": {"volume": {"premium": 1, "reserve": 1}}, "assistance": None})
    assert results.scr.modules == {} and codes(results) == ["no_scr"]


def test_volumes_of_zero_need_no_capital(tmp_path):
    scr = run(tmp_path, {"other_motor": {"volume": {"premium": 0, "reserve": 0}}}).scr.non_life
    assert (scr.standard, scr.relative_change) == (0, None)
