"""What a segment's cross-checks conclude. The reserves quoted are those of the medical triangle."""

import numpy as np
import pandas as pd
import pytest
from reference import data_file
from studies import PAID, codes, write_study

import uspcal

CHAIN_LADDER = 118_137_086
MERZ_WUTHRICH = {"merz_wuthrich": {"paid": PAID}}


def concluded(folder, methods, booked=CHAIN_LADDER, **segment):
    checks = {"paid": PAID, "methods": methods, "booked_reserve": booked}
    results = uspcal.run_study(write_study(folder, {"cross_checks": checks, **segment}))
    return results.segments["general_liability"].cross_check_summary.conclusion, results


def test_the_chain_ladder_and_mack_do_not_corroborate_themselves(tmp_path):
    methods = {"chain_ladder": None, "mack": None, "mack_bootstrap": {"simulations": 1000}}
    conclusion, results = concluded(tmp_path, methods, reserve=MERZ_WUTHRICH)
    assert (conclusion.reserve.verdict, conclusion.deviation.verdict) == ("no_evidence", "no_evidence")
    assert conclusion.deviation.not_independent == ("mack", "mack_bootstrap")
    assert "rebuilt from the triangle" in " ".join(map(str, conclusion.basis))
    assert "challenger_above_usp" not in codes(results)


def test_the_chain_ladder_counts_once_against_a_booked_reserve(tmp_path):
    conclusion, _results = concluded(tmp_path, ["chain_ladder", "mack"], booked=1e8)
    assert (conclusion.reserve.above, conclusion.reserve.not_independent) == (("chain_ladder",), ("mack",))
    assert str(conclusion.departures["chain_ladder"][0]) == "Its reserve is 18% higher."


# De Vylder gives 110 million, and the London chain 56.
@pytest.mark.parametrize(
    ("methods", "verdict"),
    [
        (["de_vylder"], "corroborated"),
        (["de_vylder", "london_chain"], "partly_corroborated"),
        (["london_chain"], "not_corroborated"),
    ],
)
def test_the_verdict_follows_the_estimates_within_a_tenth(tmp_path, methods, verdict):
    conclusion, _results = concluded(tmp_path, methods)
    assert conclusion.reserve.verdict == verdict
    assert list(conclusion.departures) == [name for name in methods if name == "london_chain"]


def test_a_higher_standard_deviation_says_that_the_parameter_may_be_too_low(tmp_path):
    conclusion, _results = concluded(tmp_path, {"bootstrap": {"simulations": 2000}}, reserve=MERZ_WUTHRICH)
    assert conclusion.deviation.above == ("bootstrap",)  # about 8.2%, against 4.9%
    assert "may therefore understate" in str(conclusion.statement[1])


def test_mack_still_challenges_a_lower_parameter_that_is_not_his_own(tmp_path):
    paid = str(data_file("construction_line_paid"))  # Merz-Wüthrich gives 33.9%, and the standard parameter is 11%
    segment = {
        "reserve": {"merz_wuthrich": {"paid": paid}, "use": "standard"},
        "cross_checks": {"methods": ["mack"]},
    }
    results = uspcal.run_study(write_study(tmp_path, segment, reference_date="2020-12-31"))
    conclusion = results.segments["general_liability"].cross_check_summary.conclusion
    assert "gives 33.9%, so the parameter may understate" in str(conclusion.statement[1])


def test_a_figure_of_brauns_model_is_not_given_as_macks(tmp_path):
    gross = pd.read_csv(data_file("construction_line_paid"), index_col=0)
    recovered = gross * np.linspace(0.05, 0.1, gross.shape[1]) * np.resize([1, 2], len(gross))[:, None]  # made up
    segment = {
        "reserve": {"merz_wuthrich": {"paid": gross - recovered}, "use": "standard"},
        "cross_checks": {"paid": gross, "recoveries": recovered, "methods": {"recoveries": {"simulations": 1000}}},
    }
    facts = {"format": 1, "undertaking": {"name": "M"}, "reference_date": "2020-12-31", "currency": "EUR"}
    results = uspcal.run_study(facts | {"simulations": 199, "segments": {"general_liability": segment}})
    summary = results.segments["general_liability"].cross_check_summary
    net = results.segments["general_liability"].reserve.methods["merz_wuthrich"].estimate
    assert summary.recoveries.verdict == "neutral" and f"{summary.recoveries.braun:.1%}" != f"{net:.1%}"
    assert f"gives {net:.1%}, so the parameter may understate" in str(summary.conclusion.statement[1])
