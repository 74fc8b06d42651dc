"""File names that are not UTF-8, and characters that the dossier's fonts lack."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from studies import NET, uspcal_command, write_study

import uspcal
from uspcal.pipeline.application.characters import SURELY_DRAWN
from uspcal.reporting.pdf.fonts import spelt_out

LATIN_1 = "soci\udce9t\udce9"
SHOWN = r"soci\xe9t\xe9"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")


def premium(history, **keys):
    return {"premium": {"lognormal_net": {"history": history}, **keys}}


@on_linux
@pytest.mark.parametrize("command", ["check", "run"])
def test_a_study_whose_name_is_not_utf_8_is_asked_to_be_renamed(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    run = uspcal_command(command, write_study(tmp_path, name=LATIN_1))
    assert run.exit_code == 2 and f"{SHOWN}.yaml" in run.stderr and "Rename the file" in run.stderr


@on_linux
def test_a_data_file_whose_name_is_not_utf_8_is_pointed_out(tmp_path):
    shutil.copy(NET, tmp_path / f"{LATIN_1}.csv")
    with pytest.raises(uspcal.InputError) as refusal:
        uspcal.check_study(write_study(tmp_path, premium("société.csv")))
    assert f"Did you mean '{SHOWN}.csv'? That name is not UTF-8" in str(refusal.value)


@on_linux
def test_folders_may_have_such_names_in_every_command_and_a_batch_keeps_its_summary(tmp_path):
    folder, out = tmp_path / LATIN_1, tmp_path / f"out {LATIN_1}"
    assert SHOWN in uspcal_command("init", folder).stdout
    shutil.copy(NET, folder / "net.csv")
    study = write_study(folder, premium("net.csv"))
    write_study(folder, name=LATIN_1)
    write_study(folder, name="typo", unitt=1)
    assert uspcal_command("check", study).exit_code == 0
    assert uspcal_command("run", folder, "--out", out, "--jobs", 1).exit_code == 2
    rows = openpyxl.load_workbook(out / "summary.xlsx")["Studies"].iter_rows(min_row=2, values_only=True)
    assert [row[:2] for row in rows] == [(SHOWN, "bad input"), ("study", "done"), ("typo", "bad input")]
    assert uspcal_command("verify", out / "study").exit_code == 0
    (out / "study" / LATIN_1).touch()
    run = uspcal_command("verify", out / "study")
    assert run.exit_code == 1 and f"differs {SHOWN}" in run.stdout


def test_check_and_run_name_each_place_whose_characters_the_fonts_lack(tmp_path):
    (tmp_path / "表.csv").write_text("題\n" + Path(NET).read_text(encoding="utf-8"), encoding="utf-8")
    (tmp_path / "scope.md").write_text("All **שם** lines.", encoding="utf-8")
    study = write_study(
        tmp_path,
        premium("表.csv", use="lognormal_net", because="Best 🙂"),
        name="研",
        undertaking={"name": "中国 Łódź Ελλάς Москва"},
        application={"scope": {"file": "scope.md"}},
        scenarios={"案": {"segments": {"general_liability": {"volume": {"premium": 40_000_000}}}}},
    )
    expected = {
        "研.yaml": "研",
        "undertaking.name": "中 国",
        "segments.general_liability.premium.because": "🙂",
        "segments.general_liability.premium.lognormal_net.history.file": "表",
        "scenarios.案": "案",
        "scope.md": "ש ם",
        "表.csv": "題",
    }
    for outcome in (uspcal.check_study(study), uspcal.run_study(study)):
        found = [dict(each.message.values) for each in outcome.findings if each.code == "characters_not_printed"]
        assert {each["place"]: each["characters"] for each in found} == expected
    assert "中 国" in " ".join(uspcal_command("check", study).stdout.split())


def test_the_fonts_have_every_character_that_is_taken_for_granted():
    assert spelt_out("".join(SURELY_DRAWN.findall("".join(map(chr, range(0x3100))))) + "中") == ["中"]


def test_checking_a_european_study_loads_no_font(tmp_path):
    study = write_study(tmp_path, premium(NET), undertaking={"name": "Société d\u2019Łódź"})
    script = "import sys, uspcal; uspcal.check_study(sys.argv[1]); assert 'reportlab' not in sys.modules"
    subprocess.run([sys.executable, "-c", script, os.fspath(study)], check=True)
