"""Scenarios, the tornado, and the comparison that supports the choice of a method."""

from math import sqrt

import pytest
import yaml
from reference import CONFIGS
from studies import GROSS, NET, PAID, RUNOFF, VOLUME, codes, write_study

import uspcal
from uspcal.pack.plain_inputs import plain_inputs
from uspcal.pipeline.calibrating.comparison import compare
from uspcal.pipeline.load import load_study
from uspcal.reporting.chapters.what_if.evidence import write_scenario
from uspcal.reporting.document import Document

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


def whole_study(folder, name, others, **keys):
    """General liability with a USP and these other segments, each with its figures for the risk margin and the MCR."""
    segments = {
        "general_liability": {
            "volume": VOLUME,
            "non_proportional_cover": True,
            "reserve": {"lognormal": {"history": RUNOFF}},
        }
    } | others
    margin = {
        "curve": "2%",
        "run_off": {key: [1, 0.6, 0.2] for key in segments},
        "other_risks": {"unexpired_premium": dict.fromkeys(segments, 1e6)},
    }
    mcr = {"floor": 4e6, "segments": {key: {"provisions": 5e7, "written_premium": 3e7} for key in segments}}
    keys = {"other_modules": {"market": 2e7}, "own_funds": 1e8, "risk_margin": margin, "mcr": mcr} | keys
    return write_study(folder, name=name, segments=segments, **keys)


@pytest.mark.parametrize(
    ("before", "after"), [({"assistance": {"volume": VOLUME}}, {}), ({}, {"assistance": {"volume": VOLUME}})]
)
def test_a_scenario_removes_or_adds_a_segment_beside_a_risk_margin_and_an_mcr(tmp_path, before, after):
    """Against the study that adopts the change, with no run-off for a segment that it adds."""
    scenarios = {"Changed": {"segments": dict.fromkeys(before) | after}}
    path = whole_study(tmp_path, "study", before, scenarios=scenarios)
    (result,) = uspcal.run_study(path).scenarios
    margin = {
        "curve": "2%",
        "run_off": {"general_liability": [1, 0.6, 0.2]},
        "other_risks": {"unexpired_premium": {"general_liability": 1e6}},
    }
    adopted = uspcal.run_study(whole_study(tmp_path, "adopted", after, risk_margin=margin))
    assert result.margin_released == pytest.approx(adopted.risk_margin.released)
    assert [result.position.scr, result.position.ratio] == pytest.approx(
        [adopted.solvency.usp.scr, adopted.solvency.usp.ratio]
    )
    assert ["Assistance: The risk margin leaves out" in str(each) for each in result.remarks] == [True] * len(after)
    assert result.position.mcr == (None if after else adopted.solvency.usp.mcr)
    reduced = yaml.safe_load(plain_inputs(load_study(path))["inputs/study.yaml"])
    assert reduced["scenarios"] == scenarios


def test_a_scenario_that_names_a_table_reads_it_in_place_of_the_file(tmp_path):
    """Against the study that names the table's file."""
    tabled = {"Other": scenario(premium={"lognormal_net": {"history": {"table": "other"}}})}
    segment = {"premium": {"lognormal_net": {"history": {"file": NET}}}}
    path = write_study(tmp_path, segment, tables={"other": GROSS}, scenarios=tabled)
    adopted = uspcal.run_study(write_study(tmp_path, {"premium": {"lognormal_net": {"history": GROSS}}}, "adopted"))
    (change,) = uspcal.run_study(path).scenarios[0].parameters
    assert change.sigma == pytest.approx(adopted.segments["general_liability"].premium.sigma)


def test_a_scenario_remarks_on_its_own_faults_and_not_on_the_studys(tmp_path):
    too_short = {"premium": {"lognormal_net": {"history": NET, "years": [2010, 2012]}}}
    scenarios = {
        "Growth": scenario(volume={"premium": 4e7}),
        "Shorter": scenario(premium={"lognormal_net": {"years": [2011, 2012]}}),
        "Slip of unit": scenario(
            premium={"lognormal_net": {"years": None, "history": {"file": NET, "unit": {"loss": 0.001}}}}
        ),
        "No volume": scenario(volume=None),
    }
    results = uspcal.run_study(write_study(tmp_path, too_short, scenarios=scenarios))
    growth, shorter, slip, no_volume = (" ".join(map(str, each.remarks)) for each in results.scenarios)
    assert growth == ""
    assert shorter.startswith("For general liability, the net premium risk method (lognormal) is not applicable")
    assert "implausibly low" in slip
    assert no_volume.startswith("No SCR is calculated")


def test_a_reply_gives_the_ratio_of_a_scenario_that_moves_only_the_risk_margin(tmp_path):
    """The later law lowers the cost of capital, and no parameter of this segment."""
    results = uspcal.run_study(whole_study(tmp_path, "study", {}, scenarios={"Review": {"law_date": "2027-12-31"}}))
    write_scenario(doc := Document(), results, results.scenarios[0])
    assert "The SCR does not change. With the effect of the USPs on the risk margin" in repr(doc.blocks)
