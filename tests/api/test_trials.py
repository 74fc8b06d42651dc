"""The expected figures are those of a whole run of the study, edited by hand."""

import shutil

import pytest
import yaml
from reference import CONFIGS

import uspcal
from uspcal.api.trials import Trials
from uspcal.reading import sources

CHANGES = {
    "motor_liability": {"premium": {"use": "lognormal_gross"}, "reserve": {"lognormal": {"years": ["2017", "2025"]}}},
    "marine_aviation_transport": {"preparation": {"indexation": {"claims": "6%"}}},
    "general_liability": {"premium": {"excess_of_loss": {"retention": "1200"}}},
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = shutil.copytree(CONFIGS, tmp_path_factory.mktemp("trials") / "configs") / "composite.yaml"
    path.write_text(path.read_text(encoding="utf-8") + "simulations: 199\n", encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def edited_run(path):
    study = yaml.safe_load(path.read_text(encoding="utf-8"))
    segments = study["segments"]
    segments["motor_liability"]["premium"]["use"] = "lognormal_gross"
    segments["motor_liability"]["reserve"]["lognormal"]["years"] = [2017, 2025]
    segments["marine_aviation_transport"]["preparation"]["indexation"]["claims"] = 0.06
    segments["general_liability"]["premium"]["excess_of_loss"]["retention"] = 1200
    del study["scenarios"], study["application"]
    (edited := path.with_name("edited.yaml")).write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    return uspcal.run_study(edited)


def parameters(figures):
    return {
        (key, risk): (each.used, each.sigma, [(m.years, m.estimate, m.usp) for m in each.methods.values()])
        for key, segment in figures.segments.items()
        for risk, each in segment.parameters.items()
    }


def test_a_trial_has_the_figures_of_a_run_of_the_changed_study(path, edited_run):
    trials = Trials(path)
    tried = trials.figures(CHANGES)
    assert parameters(tried) == parameters(edited_run)
    assert tried.solvency == edited_run.solvency
    assert [each.usp for each in tried.scr.modules.values()] == [each.usp for each in edited_run.scr.modules.values()]
    assert {key for (key, risk), each in parameters(tried).items() if each != parameters(trials.own)[key, risk]} == set(
        CHANGES
    )


@pytest.mark.parametrize("key", CHANGES)
def test_a_segment_alone_has_the_evidence_of_the_whole_run(path, edited_run, key):
    def evidence(results):
        methods = (m for each in results.segments[key].parameters.values() for m in each.methods.values())
        return [(m.interval, [test.p_value for test in m.tests], m.assessment) for m in methods]

    assert evidence(Trials(path).evidence(CHANGES, key)) == evidence(edited_run)


def test_revision_risk_alone_has_the_evidence_of_the_whole_run(path, edited_run):
    alone, whole = (each.revision["health"] for each in (Trials(path).evidence({}, None), edited_run))
    assert (alone.usp, alone.overall_p_value, alone.assessment) == (whole.usp, whole.overall_p_value, whole.assessment)


def test_a_trial_reads_no_table_again(path, monkeypatch):
    trials = Trials(path)
    monkeypatch.delattr(sources, "grid_of")
    assert trials.figures(CHANGES).solvency != trials.own.solvency


def test_a_bad_change_is_refused_at_its_key(path):
    with pytest.raises(uspcal.InputError) as refusal:
        Trials(path).figures({"general_liability": {"premium": {"excess_of_loss": {"retention": "-5"}}}})
    assert refusal.value.problems[0].key == "segments.general_liability.premium.excess_of_loss.retention"


def test_a_table_that_changes_is_noticed(path):
    trials, table = Trials(path), path.parent / "data/composite/liability_claims.csv"
    assert trials.is_current
    table.write_bytes(table.read_bytes() + b"\n")
    assert not trials.is_current
