"""The rules of the assessment, as docs/methods/assessment.md states them."""

import json
from dataclasses import replace

import numpy as np
import pytest
from case_studies import case_study
from studies import GROSS, RUNOFF, uspcal_command, write_study

import uspcal
from uspcal.batch.outcome import outcome_of
from uspcal.findings import Finding, Message
from uspcal.pack.figures import figures_of, unequal_figures, within_simulation_noise
from uspcal.pipeline.application.assessment import assessed
from uspcal.pipeline.application.requirements import method_requirements
from uspcal.results import Variant
from uspcal.statistics.verdicts import judge

WORDS = Message.verbatim("Words.")
RESERVE = {"reserve": {"lognormal": {"history": RUNOFF}}}


def premium(ratios):
    premiums = 100 * 1.05 ** np.arange(len(ratios))
    history = {"year": range(2026 - len(ratios), 2026), "premium": premiums, "loss": premiums * np.array(ratios)}
    return uspcal.lognormal_premium(history, basis="net", segment="assistance", law_date="2026-12-31", simulations=999)


@pytest.fixture(scope="module")
def sound():
    return premium([0.70, 0.74, 0.66, 0.68, 0.77, 0.71, 0.63, 0.72, 0.75, 0.69])


def outcome(method, **changes):
    assessment = assessed("lognormal_net", method.model_copy(update=changes)).assessment
    return assessment.status, [reason.code for reason in assessment.reasons]


def with_first(method, **changes):
    return judge([replace(method.tests[0], **changes), *method.tests[1:]])


def test_a_sound_history_is_supported_and_a_drifting_one_is_not(sound):
    assert (sound.assessment.status, sound.assessment.reasons) == ("supported", ())
    drifting = premium([0.50, 0.55, 0.57, 0.63, 0.66, 0.72, 0.74, 0.81, 0.83, 0.90])
    assert drifting.overall_p_value < 0.01
    assert (drifting.assessment.status, drifting.assessment.reasons[0].code) == (
        "not_supported",
        "overall_test_rejects",
    )


def test_the_tests_decide_at_five_percent(sound):
    assert outcome(sound, overall_p_value=0.05) == ("not_supported", ["overall_test_rejects"])
    assert outcome(sound, overall_p_value=0.051) == ("supported", [])
    assert outcome(sound, tests=with_first(sound, p_value=0.05)) == ("with_reservations", ["single_test_rejects"])
    assert outcome(sound, tests=(), overall_p_value=None) == ("with_reservations", ["nothing_testable"])


@pytest.mark.parametrize(
    ("overall", "status", "standing"), [(0.05, "not_supported", "not_met"), (0.06, "with_reservations", "in_doubt")]
)
def test_the_overall_test_decides_what_a_rejection_by_holm_leads_to(sound, overall, status, standing):
    method = sound.model_copy(update={"tests": with_first(sound, p_value=0.01), "overall_p_value": overall})
    found, codes = outcome(method)
    assert (found, codes[-1]) == (status, "assumption_rejected")
    rows = {row.id: row.standing for row in method_requirements("lognormal_net", method, {}, None, ())}
    assert rows["proportional_mean"] == standing


def test_the_medical_gross_history_fails_four_tests_mildly_and_is_not_supported(tmp_path):
    study = write_study(tmp_path, {"premium": {"lognormal_gross": {"history": GROSS}}}, simulations=9_999)
    found = uspcal.run_study(study).segments["general_liability"].premium.method.assessment
    assert (found.status, found.rejected, found.rejected_unadjusted) == ("not_supported", 0, 4)


def test_rejections_are_counted_both_ways(sound):
    tests = judge(
        [replace(test, p_value=p) for test, p in zip(sound.tests, (0.001, 0.02, 0.04, 0.5, None), strict=True)]
    )
    found = assessed("lognormal_net", sound.model_copy(update={"tests": tests})).assessment
    assert (found.tested, found.rejected, found.rejected_unadjusted) == (4, 1, 3)


@pytest.mark.parametrize(
    ("power", "p", "standing"), [(0.099, 0.5, "not_shown"), (0.1, 0.5, "consistent"), (0.5, 0.03, "in_doubt")]
)
def test_a_test_without_power_is_no_evidence(sound, power, p, standing):
    method = sound.model_copy(update={"tests": with_first(sound, p_value=p, power=power, departed_p_values=())})
    rows = {row.id: row.standing for row in method_requirements("lognormal_net", method, {}, None, ())}
    assert rows["proportional_mean"] == standing


def test_an_implausible_figure_counts_until_it_is_accepted(sound):
    warning = Finding("warning", "implausible_loss_ratio", WORDS)
    assert outcome(sound, findings=(warning,)) == ("not_supported", ["implausible_figure"])
    assert outcome(sound, findings=(replace(warning, accepted="It is right."),)) == ("supported", [])


def test_a_mislabelled_table_counts_against_the_method_that_reads_it(tmp_path):
    study = case_study("na-in-future", tmp_path / "study", lambda study: None)
    (table,) = study.parent.glob("*.csv")
    table.write_text("Incurred claims\n" + table.read_text(encoding="utf-8"), encoding="utf-8")
    reasons = uspcal.run_study(study).segments["general_liability"].reserve.method.assessment.reasons
    assert ("implausible_figure", "implausible_label") in [(reason.code, reason.about) for reason in reasons]


def test_a_requirement_in_doubt_is_a_reservation(sound):
    findings = (Finding("warning", "years_left_out", WORDS),)
    assert outcome(sound, findings=findings) == ("with_reservations", ["requirement_in_doubt"])


@pytest.mark.parametrize(
    ("name", "codes"),
    [("year_out", ["year_beyond_interval"]), ("hindsight", ["convention_beyond_interval"]), ("history_length", [])],
)
def test_a_year_or_a_convention_counts_only_beyond_the_interval(sound, name, codes):
    def reasons(estimate):
        variants = (Variant(label=WORDS, reason=WORDS), Variant(label=WORDS, position=2020, estimate=estimate))
        sensitivity = sound.sensitivities[0].model_copy(update={"id": name, "variants": variants})
        return outcome(sound, sensitivities=(sensitivity,))[1]

    low, high = sound.interval
    assert [reasons(each) for each in (low - 1e-4, low, high, high + 1e-4)] == [codes, [], [], codes]


def test_a_method_that_does_not_apply_is_not_supported():
    short = premium([0.70, 0.74, 0.66])
    assert (short.overall_p_value, *outcome(short)) == (None, "not_supported", ["not_applicable"])


def test_statements_do_not_change_it_and_it_does_not_change_the_choice(tmp_path):
    def reserve(folder, **keys):
        folder.mkdir()
        return uspcal.run_study(write_study(folder, RESERVE, **keys)).segments["general_liability"].reserve

    stated = dict.fromkeys(("representativeness", "calibration", "expenses", "reinsurance"), "Our words.")
    bare, full = reserve(tmp_path / "bare"), reserve(tmp_path / "full", application=stated)
    assert bare.method.assessment == full.method.assessment
    assert (bare.used, bare.method.assessment.status) == ("lognormal", "not_supported")


def test_the_terminal_a_batch_and_a_notebook_show_it(tmp_path):
    study = write_study(tmp_path, RESERVE)
    run = uspcal_command("run", study, "--out", tmp_path / "pack", "--only", "results")
    assert "not supported general_liability reserve: Tested together" in " ".join(run.output.split())
    results = uspcal.run_study(study)
    assert outcome_of(study, results.to_json().encode()).assessment == "not_supported"
    assert "not supported" in repr(results)
    assert results.to_frame().loc[("general_liability", "reserve", "lognormal"), "assessment"] == "not_supported"


def test_verify_holds_a_later_version_to_the_status_and_allows_one_draw_of_noise(sound):
    def figures(method):
        return figures_of({"method": json.loads(method.model_dump_json())})

    forged = sound.model_copy(update={"assessment": sound.assessment.model_copy(update={"status": "not_supported"})})
    assert unequal_figures(figures(forged), figures(sound), same_versions=False) == ["method.assessment.status"]
    least, near, far = (figures(sound.model_copy(update={"overall_p_value": p})) for p in (0.001, 0.002, 0.06))
    assert within_simulation_noise("method.overall_p_value", near, [least] * 5)
    assert not within_simulation_noise("method.overall_p_value", far, [least] * 5)
