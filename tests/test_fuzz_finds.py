"""One case of each kind of fault that validation/fuzz.py found."""

import subprocess
import sys
from pathlib import Path

import pytest
from studies import write_study
from tables import HISTORY, history_rows, read, refusal

import uspcal
from uspcal.language.formats import format_value
from uspcal.reading.formats import delimited
from uspcal.starter.writing import write_starter


@pytest.mark.skipif(sys.platform == "win32", reason="its limit on processor time needs POSIX")
def test_the_fuzzer_runs_on_the_examples_as_they_are():
    script = Path(__file__).parents[1] / "validation" / "fuzz.py"
    done = subprocess.run([sys.executable, script, "--cases", "10", "--run-share", "0"], capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.startswith("10 cases"), done.stdout + done.stderr


def test_a_number_of_any_size_can_be_written():
    assert format_value(1e30, "amount") == "1" + ",000" * 10
    assert format_value(1e28, "pct1") == "1" + ",000" * 10 + ".0%"
    assert format_value(1e300) == "1" + ",000" * 100


@pytest.mark.parametrize("large_from", [0, delimited.LARGE_BYTES])
def test_a_cell_whose_square_would_vanish_is_refused_and_a_rounding_residue_is_not(tmp_path, monkeypatch, large_from):
    monkeypatch.setattr(delimited, "LARGE_BYTES", large_from)
    said = refusal(read, tmp_path / "history.csv", HISTORY.replace("800", "1e-300"))
    assert "line 2" in said and "too close to 0" in said
    assert history_rows(read(tmp_path / "history.csv", HISTORY.replace("800", "5.5e-17")))[0][2] == 5.5e-17


def test_so_is_such_an_amount_in_the_study(tmp_path):
    study = write_study(tmp_path, {"volume": {"premium": 1e-300, "reserve": 0}})
    assert "volume.premium): 1e-300 is too close to 0" in refusal(uspcal.check_study, study)


@pytest.mark.parametrize("currency", ["EUR.", "EUR,", "ＥＵＲ"])
def test_a_mistyped_currency_code_is_refused(tmp_path, currency):
    assert "Write EUR." in refusal(uspcal.check_study, write_study(tmp_path, currency=currency))


@pytest.mark.parametrize("currency", ["kr.", "Fr.", "€", "zł", "円", "scaled units", "kEUR"])
def test_other_names_of_money_are_taken_as_written(tmp_path, currency):
    assert uspcal.run_study(write_study(tmp_path, currency=currency)).study.currency == currency


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("currency: ", "currency:\u00a0", 6),
        ("currency: ", "currency\u202f: ", 6),
        ("format: ", "format:\u00a0", 1),
        ("  name: ", "  name:\u00a0", 2),
        ("  name: ", "\u00a0\u00a0name: ", 3),
        ("undertaking:", "undertaking:\u00a0", 2),
        ("\n  name: Test Mutual", " {name:\u00a0Mutual}", 2),
    ],
)
def test_a_no_break_space_beside_a_key_is_named(tmp_path, old, new, line):
    study = write_study(tmp_path)
    study.write_text(study.read_text().replace(old, new, 1), encoding="utf-8")
    faults = refusal(uspcal.check_study, study).splitlines()
    assert any(f"line {line}" in fault and "A no-break space" in fault for fault in faults), faults


def test_a_no_break_space_in_text_is_kept(tmp_path):
    name = "Mutuelle\u00a0: Nord"
    assert uspcal.run_study(write_study(tmp_path, undertaking={"name": name})).study.undertaking == name


def test_a_finding_on_a_workbook_names_the_sheet(tmp_path):
    study, _ = write_starter(tmp_path)
    study.write_text(study.read_text().replace("reference_date: 2025", "reference_date: 2026"))
    early = [str(found.message) for found in uspcal.check_study(study).findings if found.code == "data_end_early"]
    assert len(set(early)) == 4 and any(said.startswith("data.xlsx (sheet 'Net paid'). ") for said in early)


@pytest.mark.parametrize("line", ['"a\\ud800": 1', 'law_date: "\\udfff"'])
def test_half_a_character_is_refused(tmp_path, line):
    study = write_study(tmp_path)
    study.write_text(f"{line}\n{study.read_text()}")
    assert "line 1: An escape" in refusal(uspcal.check_study, study)


@pytest.mark.parametrize("key", ["reference_date", "law_date"])
@pytest.mark.parametrize("day", ["9999-12-31", "0001-01-01"])
def test_a_date_at_the_end_of_the_calendar_is_refused(tmp_path, key, day):
    assert f"{key}): {day} is not between 1900 and 2200" in refusal(
        uspcal.check_study, write_study(tmp_path, **{key: day})
    )
