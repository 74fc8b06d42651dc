import json
import re

import yaml
from studies import uspcal_command


def test_the_starter_runs_as_it_is_with_every_method_and_no_fault_in_its_data(tmp_path):
    assert uspcal_command("init", tmp_path / "new").exit_code == 0
    assert uspcal_command("run", tmp_path / "new" / "study.yaml", "--out", tmp_path, "--only", "results").exit_code == 0
    results = json.loads((tmp_path / "study" / "results.json").read_text(encoding="utf-8"))
    segment = results["segments"]["motor_liability"]
    assert [m["status"] for risk in ("premium", "reserve") for m in segment[risk]["methods"].values()] == ["ok"] * 4
    assert results["study"]["made_up"]
    # Its two USPs lower capital and its second segment has none, which an application must justify.
    assert [finding["code"] for finding in results["findings"] if finding["severity"] != "note"] == [
        "selective_use",
        "draft",
    ]


def test_the_starter_has_a_blank_for_each_statement_and_its_prompts_are_no_statements(tmp_path):
    uspcal_command("init", tmp_path)
    study = tmp_path / "study.yaml"
    assert "DRAFT" in uspcal_command("check", study).output
    content = yaml.safe_load(study.read_text(encoding="utf-8"))
    assert not any(content["application"].values())
    answers = {"start_date": "2026-12-31", "signatories": ["Chief executive"]}
    content["application"] = {key: answers.get(key, "Stated.") for key in content["application"]}
    study.write_text(yaml.safe_dump(content), encoding="utf-8")
    checked = uspcal_command("check", study)
    assert checked.exit_code == 0
    assert "DRAFT" not in checked.output


def test_the_starters_cross_checks_apply(tmp_path):
    uspcal_command("init", tmp_path)
    study = tmp_path / "study.yaml"
    study.write_text(study.read_text(encoding="utf-8").replace("# cross_checks:", "cross_checks:"), encoding="utf-8")
    assert len(re.findall(r"cross_checks\.\w+ +2014-2025 +applicable", uspcal_command("check", study).output)) >= 3


def test_the_workbook_in_place_of_the_study_is_told_apart(tmp_path):
    uspcal_command("init", tmp_path)
    checked = uspcal_command("check", tmp_path / "data.xlsx")
    assert checked.exit_code == 2 and "This is a workbook" in checked.stderr


def test_init_never_replaces_a_file(tmp_path):
    (tmp_path / "data.xlsx").write_text("precious")
    assert uspcal_command("init", tmp_path).exit_code == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("data.xlsx", "precious")]
