"""Scenarios, the tornado, and the comparison that supports the choice of a method."""

from math import sqrt

import pytest
from reference import CONFIGS
from studies import NET, PAID, RUNOFF, VOLUME, codes, write_study

import uspcal
from uspcal.pipeline.calibrating.comparison import compare

BOTH = {"lognormal": {"history": RUNOFF}, "merz_wuthrich": {"paid": PAID}}
SEGMENT = {"premium": {"lognormal_net": {"history": NET}}, "reserve": BOTH}


def scr(premium_sigma, reserve_sigma):
    """Articles 115 and 117, for one segment."""
    premium, reserve = premium_sigma * VOLUME["premium"], reserve_sigma * VOLUME["reserve"]
    return 3 * sqrt(premium**2 + premium * reserve + reserve**2)


def scenario(**keys):
    return {"segments": {"general_liability": keys}}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    scenarios = {
        "Short": scenario(premium={"lognormal_net": {"years": [2003, 2012]}}),
        "Removed": scenario(reserve={"lognormal": None}),
        "Too short": scenario(premium={"lognormal_net": {"years": [2010, 2012]}}),
    }
    return uspcal.run_study(write_study(tmp_path_factory.mktemp("what_if"), SEGMENT, scenarios=scenarios))


def test_a_scenario_gives_what_the_changed_study_gives(results, tmp_path):
    changed = SEGMENT | {"premium": {"lognormal_net": {"history": NET, "years": [2003, 2012]}}}
    alone = uspcal.run_study(write_study(tmp_path, changed)).scr.non_life.usp
    short, removed, too_short = results.scenarios
    assert short.scr == {"non_life": pytest.approx(alone)}
    assert short.scr_change == {"non_life": pytest.approx(alone - results.scr.non_life.usp)}
    assert [(change.risk, change.used) for change in removed.parameters] == [("reserve", "merz_wuthrich")]
    assert [change.sigma for change in too_short.parameters] == [pytest.approx(0.112)]
    assert "not applicable" in str(too_short.remarks[0])
    assert results.complete


def test_a_fault_in_a_scenario_names_it_and_its_line(tmp_path):
    study = write_study(tmp_path, SEGMENT, scenarios={"Typo": scenario(premium={"lognormal_net": {"yaers": 1}})})
    line = next(n for n, text in enumerate(study.read_text(encoding="utf-8").splitlines(), 1) if "yaers" in text)
    with pytest.raises(uspcal.InputError, match=rf"line {line} \(.*in the scenario 'Typo'\).*Did you mean 'years'"):
        uspcal.check_study(study)


def test_tornado_bars_are_the_scr_at_the_ends_of_each_range_the_widest_first(results):
    segment = results.segments["general_liability"]
    bars = {(bar.risk, str(bar.title)): (bar.low, bar.high) for bar in results.tornado}
    premium, (lognormal, merz_wuthrich) = segment.premium.sigma, segment.reserve.methods.values()
    ends = {
        "Choice of method": (merz_wuthrich.sigma, lognormal.sigma),
        "90% interval": lognormal.interval,
        "One year left out": [f(v.sigma for v in lognormal.sensitivities[0].variants) for f in (min, max)],
    }
    for title, sigmas in ends.items():
        assert bars["reserve", title] == pytest.approx([scr(premium, sigma) for sigma in sigmas])
    assert results.scenarios[0].scr["non_life"] == pytest.approx(bars[None, "Scenario: Short"][0])
    widths = [high - low for low, high in bars.values()]
    assert widths == sorted(widths, reverse=True)


def test_where_both_methods_are_rejected_the_more_conservative_is_called_for(results):
    comparison = results.segments["general_liability"].reserve.comparison
    assert (comparison.favoured, comparison.most_conservative) == (None, "lognormal")
    assert "Article 220(2)" in str(comparison.conclusion)
    assert not {"less_conservative_choice", "choice_against_evidence", "selective_use"} & set(codes(results))


CHOICE = {"less_conservative_choice", "choice_against_evidence"}


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ({"use": "lognormal"}, set()),
        ({"use": "merz_wuthrich"}, CHOICE),
        ({"use": "merz_wuthrich", "because": "It is lower."}, {"choice_against_evidence"}),
    ],
)
def test_the_less_conservative_method_needs_a_reason_and_evidence(tmp_path, choice, expected):
    assert CHOICE & set(codes(uspcal.run_study(write_study(tmp_path, {"reserve": BOTH | choice})))) == expected


def test_a_rejected_method_chosen_over_a_sound_one_is_against_the_evidence(tmp_path):
    sound = CONFIGS / "data" / "composite" / "motor_runoff.csv"
    rows = [line.split(",") for line in sound.read_text(encoding="utf-8").splitlines()[1:]]
    lines = ["year,opening,closing_plus_paid", *(f"{int(year) - 13},{x},{y}" for year, x, y in rows)]
    (tmp_path / "sound.csv").write_text("\n".join(lines), encoding="utf-8")
    reserve = BOTH | {"lognormal": {"history": "sound.csv"}, "use": "merz_wuthrich", "because": "Habit."}
    results = uspcal.run_study(write_study(tmp_path, {"reserve": reserve}))
    assert results.segments["general_liability"].reserve.comparison.favoured == "lognormal"
    assert any("the evidence favours reserve risk method 1" in str(finding.message) for finding in results.findings)
    methods = results.segments["general_liability"].reserve.methods
    rejected_overall = methods["lognormal"].model_copy(update={"overall_p_value": 0.01})
    assert compare(methods | {"lognormal": rejected_overall}).favoured is None


@pytest.mark.parametrize(
    ("premium", "selective"),
    [({}, True), (SEGMENT["premium"] | {"use": "standard"}, True), (SEGMENT["premium"], False)],
)
def test_usps_sought_only_where_they_lower_capital_are_flagged(tmp_path, premium, selective):
    study = write_study(tmp_path, {"premium": premium, "reserve": {"merz_wuthrich": {"paid": PAID}}})
    assert ("selective_use" in codes(uspcal.run_study(study), "warning")) is selective


def test_a_short_window_earns_no_favour_by_escaping_the_tests(tmp_path):
    reserve = BOTH | {
        "merz_wuthrich": {"paid": PAID, "years": [2008, 2012]},
        "use": "merz_wuthrich",
        "because": "Lower.",
    }
    results = uspcal.run_study(write_study(tmp_path, {"reserve": reserve}))
    parameter = results.segments["general_liability"].reserve
    assert not parameter.method.rejected and parameter.comparison.favoured is None
    assert "choice_against_evidence" in codes(results)


def test_a_lower_deviation_that_raises_capital_is_not_selective(tmp_path):
    regions = dict.fromkeys(["northern_europe", "western_europe", "eastern_europe", "southern_europe"], 25)
    segment = {
        "volume": {"premium": 99, "reserve": 1, "regions": regions},
        "reserve": {"merz_wuthrich": {"paid": PAID}},
    }
    results = uspcal.run_study(write_study(tmp_path, segment))
    assert results.scr.non_life.change > 0 and "selective_use" not in codes(results)


def test_a_scenario_that_adds_a_module_shows_its_capital(tmp_path):
    added = {"segments": {"medical_expense": {"volume": {"premium": 1000, "reserve": 0}}}}
    (result,) = uspcal.run_study(write_study(tmp_path, scenarios={"Health": added})).scenarios
    assert result.scr_change == pytest.approx({"non_life": 0, "health": 3 * 0.05 * 1000})
