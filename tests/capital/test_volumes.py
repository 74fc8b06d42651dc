"""What Article 116(3) and Annex III ask of a segment's volumes."""

import pytest
from studies import GROSS, NET, RUNOFF, VOLUME, codes, uspcal_command, write_study

import uspcal

GROSS_USP = {"premium": {"lognormal_gross": {"history": GROSS}}}


# Annual policies that renew evenly earn half of their premium after next year; none of it counts.
@pytest.mark.parametrize(("future_new", "warns"), [(0, False), (80, False), (250, True), (500, True)])
def test_the_premium_that_annual_policies_earn_after_next_year_is_pointed_out(tmp_path, future_new, warns):
    premium = {"next_year": 1000, "last_year": 950, "future_new": future_new}
    path = write_study(tmp_path, {"volume": {"premium": premium, "reserve": 700}})
    assert ("future_new_overstated" in codes(uspcal.run_study(path), "warning")) == warns
    assert ("future_new" in uspcal_command("check", path).output) == warns


@pytest.mark.parametrize(
    ("key", "methods", "marked"),
    [
        ("general_liability", GROSS_USP, True),
        ("general_liability", {"premium": {"lognormal_net": {"history": NET}}}, False),
        ("general_liability", {"reserve": {"lognormal": {"history": RUNOFF}}}, False),
        ("credit_suretyship", GROSS_USP, False),  # it never diversifies
    ],
)
def test_that_a_gross_deviation_ends_diversification_is_our_reading(tmp_path, key, methods, marked):
    volume = VOLUME | {"regions": {"western_europe": 100e6, "oceania": 54e6}}
    results = uspcal.run_study(write_study(tmp_path, segments={key: {"volume": volume, **methods}}))
    assert results.scr.non_life.with_usp.segments[key].diversification == 1
    unchecked = [value.key for value in results.law.values if value.certainty != "checked"]
    assert unchecked == (["gross_deviation_ends_diversification"] if marked else [])
