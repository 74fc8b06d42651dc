import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import yaml
from packs import files_in
from reference import CONFIGS
from studies import NET, RUNOFF, VOLUME, uspcal_command, write_study, write_table

SEGMENT = {"premium": {"lognormal_net": {"history": NET}}}


def test_run_shows_the_answer_and_writes_the_pack(tmp_path):
    run = uspcal_command("run", write_study(tmp_path, SEGMENT), "--out", tmp_path / "out")
    assert run.exit_code == 0
    for shown in ["11.2%", "32.2%", "46,306,793", str(tmp_path / "out" / "study" / "dossier.pdf")]:
        assert shown in run.stdout
    manifest = json.loads((tmp_path / "out" / "study" / "manifest.json").read_text(encoding="utf-8"))
    assert f"Seal: {manifest['sha256']}" in run.stdout
    assert {"study/results.json", "study/dossier.pdf"} <= files_in(tmp_path / "out").keys()


def test_run_shows_the_move_since_the_previous_pack(tmp_path):
    uspcal_command("run", write_study(tmp_path, SEGMENT), "--out", tmp_path)
    doubled = SEGMENT | {"volume": {key: 2 * amount for key, amount in VOLUME.items()}}
    study = write_study(tmp_path, doubled, "next", previous="study", reference_date="2013-12-31")
    run = uspcal_command("run", study, "--out", tmp_path, "--only", "results")
    scr = json.loads((tmp_path / "study" / "results.json").read_text(encoding="utf-8"))["scr"]["non_life"]["usp"]
    assert f"since the pack of 2012-12-31: {scr:,.0f} to {2 * scr:,.0f}" in run.stdout
    assert "Seal" not in run.stdout


def test_a_parameter_that_cannot_be_calibrated_gives_status_1_and_a_pack(tmp_path):
    study = write_study(tmp_path, {"reserve": {"lognormal": {"history": RUNOFF, "years": [2010, 2012]}}})
    assert uspcal_command("run", study, "--out", tmp_path).exit_code == 1
    assert (tmp_path / "study" / "dossier.pdf").exists()
    check = uspcal_command("check", study)
    assert check.exit_code == 1 and "not applicable" in check.stdout


def test_bad_input_gives_status_2_and_writes_nothing(tmp_path):
    command = [sys.executable, "-m", "uspcal", "run", write_study(tmp_path, unitt=1000)]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 2 and "Did you mean 'unit'?" in run.stderr and "Traceback" not in run.stderr
    assert list(files_in(tmp_path)) == ["study.yaml"] and not (tmp_path / "reports").exists()


def test_one_bad_study_does_not_stop_the_others(tmp_path):
    run = uspcal_command("run", tmp_path / "absent.yaml", write_study(tmp_path), "--out", tmp_path, "--only", "results")
    assert run.exit_code == 2 and list(files_in(tmp_path / "study")) == ["results.json"]


def test_two_studies_may_not_share_a_pack(tmp_path):
    (tmp_path / "other").mkdir()
    run = uspcal_command("run", write_study(tmp_path), write_study(tmp_path / "other"), "--out", tmp_path / "out")
    assert run.exit_code == 2 and not (tmp_path / "out").exists()


def test_results_alone_never_go_into_a_full_pack(tmp_path):
    uspcal_command("run", write_study(tmp_path), "--out", tmp_path)
    before = files_in(tmp_path / "study")
    assert uspcal_command("run", write_study(tmp_path, SEGMENT), "--out", tmp_path, "--only", "results").exit_code == 2
    assert files_in(tmp_path / "study") == before


def test_nothing_is_written_into_a_sealed_pack(tmp_path):
    study = write_study(tmp_path)
    uspcal_command("run", study, "--out", tmp_path)
    before = files_in(tmp_path / "study")
    for out in (tmp_path / "study", tmp_path / "study" / "inputs" / "reports"):
        run = uspcal_command("run", study, "--out", out)
        assert run.exit_code == 2 and "would break its seal" in run.stderr
    assert files_in(tmp_path / "study") == before


def test_a_folder_that_is_no_pack_is_never_replaced(tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "claims.csv").write_text("precious", encoding="utf-8")
    run = uspcal_command("run", write_study(tmp_path), "--out", tmp_path)
    assert run.exit_code == 2 and files_in(tmp_path / "study") == {"claims.csv": b"precious"}


def test_a_failed_swap_leaves_the_previous_pack(tmp_path, monkeypatch):
    uspcal_command("run", write_study(tmp_path), "--out", tmp_path / "out")
    before, rename = files_in(tmp_path / "out"), Path.rename

    def refuse_the_new_pack(source, target):
        if source.suffix == ".new":
            raise PermissionError(13, "Permission denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", refuse_the_new_pack)
    run = uspcal_command("run", write_study(tmp_path, SEGMENT), "--out", tmp_path / "out")
    assert run.exit_code == 2 and files_in(tmp_path / "out") == before


def test_check_shows_years_totals_and_layout():
    check = uspcal_command("check", CONFIGS / "medical_liability.yaml")
    assert check.exit_code == 0
    # 417,447,872 is the sum of the gross history's premium column.
    for shown in ["1992 to 2012", "417,447,872", "wide, cumulative", "merz_wuthrich"]:
        assert shown in check.stdout
    assert "general_liability.reserve.merz_wuthrich.paid" in check.stdout


def test_run_says_once_what_holds_for_several_segments_and_only_counts_the_guesses(tmp_path):
    segments = dict.fromkeys(("motor_liability", "general_liability"), SEGMENT)
    study = write_study(tmp_path, segments=segments, unconfirmed={"unit": "No table states it."})
    shown = " ".join(uspcal_command("run", study, "--out", tmp_path, "--only", "results").stdout.split())
    assert "motor_liability, general_liability: The undertaking names no method" in shown
    assert shown.count("names no method") == 1
    assert "under 'unconfirmed'" in shown and "No table states it." not in shown
    assert "No table states it." in " ".join(uspcal_command("check", study).stdout.split())


def test_users_text_is_no_terminal_markup(tmp_path):
    check = uspcal_command("check", write_study(tmp_path, undertaking={"name": "[bold]P&C[/x] \x1b[2J"}))
    assert "[bold]P&C[/x] ?[2J" in check.stdout


@pytest.mark.parametrize("study", sorted(CONFIGS.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_schema_accepts_the_examples_and_refuses_a_typo(study):
    schema = json.loads(uspcal_command("schema").stdout)
    content = json.loads(json.dumps(yaml.safe_load(study.read_text(encoding="utf-8")), default=str))
    jsonschema.validate(content, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(content | {"segments": {"motor": {}}}, schema)


def test_run_says_why_a_requirement_is_in_doubt(tmp_path):
    losses = [(100, 71), (104, 77), (111, 76), (230, 152), (236, 172), (241, 183), (250, 175)]
    rows = [(year, *each) for year, each in enumerate(losses, 2006)]
    segment = {"premium": {"lognormal_net": {"history": write_table(tmp_path, "h.csv", "year,premium,loss", rows)}}}
    run = uspcal_command(
        "run",
        write_study(tmp_path, segment | {"volume": {"premium": 250, "reserve": 1}}),
        "--out",
        tmp_path,
        "--only",
        "results",
    )
    assert "calls for an explanation (breaks in volume)" in " ".join(run.stdout.split())
