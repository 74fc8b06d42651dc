"""A pack is sealed, survives accidents, and `verify` names whatever changed."""

import errno
import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from packs import METHOD, edit_results, files_in, places, reseal
from studies import NET, RUNOFF, uspcal_command, write_study

import uspcal
from uspcal.pack import verifying
from uspcal.pack.explaining import Correction
from uspcal.pack.manifest import Manifest
from uspcal.study.paths import sealed_name


def study_in(folder, **keys):
    """One table under the study's folder, and one outside it."""
    (folder / "data").mkdir(exist_ok=True)
    shutil.copy(NET, folder / "data" / "net.csv")
    segment = {"premium": {"lognormal_net": {"history": "data/net.csv"}}, "reserve": {"lognormal": {"history": RUNOFF}}}
    return write_study(folder, segment, **keys)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    uspcal.run_study(study_in(folder), out=folder / "out")
    shutil.rmtree(folder / "data")
    return folder / "out" / "study"


@pytest.fixture
def pack(original, tmp_path):
    return shutil.copytree(original, tmp_path / "moved")


def test_the_manifest_has_every_files_digest_and_its_own(original):
    files = files_in(original)
    manifest = json.loads(files.pop("manifest.json"))
    assert manifest["files"] == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert {"dossier.pdf", "workbook.xlsx", "results.json", "inputs/study.yaml", "inputs/data/net.csv"} < files.keys()
    assert files[manifest["inputs"][sealed_name(RUNOFF)]] == Path(RUNOFF).read_bytes()
    own = manifest.pop("sha256")
    assert own == hashlib.sha256((json.dumps(manifest, indent=1) + "\n").encode()).hexdigest()
    assert manifest["seed"] == 1 and {"uspcal", "python", "numpy"} <= manifest["versions"].keys()


def test_the_same_study_gives_the_same_bytes_in_another_process(original, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "uspcal", "run", study_in(tmp_path)], cwd=tmp_path, check=True, capture_output=True
    )
    assert files_in(tmp_path / "reports" / "study") == files_in(original)


def test_a_moved_pack_verifies_from_its_own_inputs(pack):
    (pack / "Thumbs.db").write_bytes(b"left by a file manager")
    run = uspcal_command("verify", pack)
    assert run.exit_code == 0 and "byte for byte" in run.stdout


@pytest.mark.parametrize("name", ["dossier.pdf", "workbook.xlsx", "results.json", "inputs/study.yaml", "manifest.json"])
def test_one_changed_byte_fails_and_the_file_is_named(pack, name):
    content = bytearray((pack / name).read_bytes())
    content[len(content) // 2] ^= 1
    (pack / name).write_bytes(content)
    run = uspcal_command("verify", pack)
    assert run.exit_code == 1 and f"differs {name}" in run.stdout


def test_no_byte_of_the_manifest_can_change_unseen(original):
    content = (original / "manifest.json").read_bytes()
    for position in range(len(content)):
        with pytest.raises(ValueError, match="digest"):
            Manifest.from_bytes(
                content[:position] + (b"\t" if content[position] == 32 else b" ") + content[position + 1 :]
            )


def test_missing_and_added_files_are_named(pack):
    (pack / "inputs" / "data" / "net.csv").rename(pack / "inputs" / "other.csv")
    assert places(pack) == ["inputs/data/net.csv", "inputs/other.csv"]


def test_python_writes_nothing_into_a_sealed_pack(pack, tmp_path):
    with pytest.raises(uspcal.InputError, match="would break its seal"):
        uspcal.run_study(write_study(tmp_path), out=pack)


def test_a_folder_that_is_no_pack_is_bad_input(tmp_path):
    run = uspcal_command("verify", tmp_path)
    assert run.exit_code == 2 and "not a sealed pack" in run.stderr


def test_a_changed_input_names_the_figures_that_it_moves(pack):
    table = pack / "inputs" / "data" / "net.csv"
    table.write_text(table.read_text(encoding="utf-8").replace("18705346", "18805346"), encoding="utf-8")
    assert {"inputs/data/net.csv", f"{METHOD}.estimate", "scr.non_life.usp"} <= set(places(pack))


def test_a_resealed_dossier_is_caught_by_making_it_again(pack):
    (pack / "dossier.pdf").write_bytes(b"%PDF another")
    reseal(pack)
    assert places(pack) == ["dossier.pdf"]


def test_a_pack_reads_nothing_outside_itself(pack):
    reseal(pack, inputs={"data/net.csv": "inputs/data/net.csv"})
    (difference,) = uspcal.verify_pack(pack).differences
    assert "holds no copy" in difference.description
    reseal(pack, files={"../outside": ""})
    assert places(pack) == ["manifest.json"]


def test_other_random_numbers_pass_but_a_moved_figure_does_not(pack, tmp_path):
    """As from a library whose generator has changed: the pack's simulations come from another stream."""
    other = json.loads(uspcal.run_study(study_in(tmp_path, seed=1000)).to_json())
    other["study"]["seed"] = 1
    (pack / "results.json").write_text(json.dumps(other), encoding="utf-8")

    def change(method):
        method["usp"] *= 1 + 1e-10
        method["estimate"] *= 1 + 1e-6
        method["interval"][1] *= 1.5
        method["tests"][1]["p_value"] = 0.9

    edit_results(pack, change)
    reseal(pack, versions={"numpy": "1.0"})
    outcome = uspcal.verify_pack(pack)
    moved = {"estimate", "interval[2]", "tests[variance_structure].p_value"}
    assert {difference.place for difference in outcome.differences} == {f"{METHOD}.{figure}" for figure in moved}
    assert outcome.simulated > 50 and not outcome.documents_rebuilt


def test_a_known_correction_is_reported_as_such_for_older_packs_alone(pack, monkeypatch):
    monkeypatch.setattr(verifying, "OTHER_SEEDS", 2)
    mended = Correction("c1", "The factor was misplaced.", when=bool, figures=("segments.*.lognormal_net.estimate",))
    monkeypatch.setattr(verifying, "CORRECTIONS", [mended])
    edit_results(pack, lambda method: method.update(estimate=0.3))
    run = uspcal_command("verify", pack)
    assert run.exit_code == 1 and f"corrected {METHOD}.estimate" in run.stdout and "misplaced" in run.stdout
    reseal(pack, corrections=("c1",))
    assert uspcal.verify_pack(pack).differences[0].correction is None


@pytest.mark.parametrize("moved", [{"usp": 0.2}, {"usp": 0.2, "estimate": 0.3}])
def test_a_correction_explains_its_consequences_only_where_its_own_figure_has_moved(pack, monkeypatch, moved):
    monkeypatch.setattr(verifying, "OTHER_SEEDS", 2)
    mended = Correction("c1", "Misplaced.", when=bool, figures=(f"{METHOD}.estimate",), consequences=(f"{METHOD}.usp",))
    monkeypatch.setattr(verifying, "CORRECTIONS", [mended])
    edit_results(pack, lambda method: method.update(moved))
    explained = {each.place: each.correction for each in uspcal.verify_pack(pack).differences}
    assert explained[f"{METHOD}.usp"] == ("Misplaced." if "estimate" in moved else None)


@pytest.fixture
def rerun(original, tmp_path):
    """A changed study, about to replace its pack."""
    shutil.copytree(original, tmp_path / "out" / "study")
    return "run", study_in(tmp_path, seed=2), "--out", tmp_path / "out"


def test_a_full_disk_leaves_the_old_pack(rerun, original, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    run = uspcal_command(*rerun)
    assert run.exit_code == 2 and "Free some space" in run.stderr
    assert files_in(tmp_path / "out") == files_in(original.parent)


def test_a_dossier_held_open_leaves_the_old_pack(rerun, original, tmp_path, monkeypatch):
    def held(source, target):  # as Windows refuses to rename a folder with an open file
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "rename", held)
    run = uspcal_command(*rerun)
    assert run.exit_code == 2 and "Close its dossier" in run.stderr
    assert files_in(tmp_path / "out") == files_in(original.parent)


@pytest.mark.parametrize("dies_in", ["os.fsync = die", "Path.rename = lambda *paths: (os.rename(*paths), die())"])
def test_a_killed_run_loses_nothing(rerun, original, tmp_path, dies_in):
    code = f"import os; from pathlib import Path; die = lambda *_: os._exit(9); {dies_in}; "
    code += "from uspcal.cli.app import main; main()"
    assert subprocess.run([sys.executable, "-c", code, *rerun], capture_output=True).returncode == 9
    assert uspcal_command("verify", tmp_path / "out" / "study").exit_code == 0
    assert files_in(tmp_path / "out" / "study") == files_in(original)


def test_an_input_that_changes_during_the_run_is_refused(rerun, tmp_path, monkeypatch):
    to_json = uspcal.Results.to_json

    def meanwhile(results):
        (tmp_path / "data" / "net.csv").write_text("saved again", encoding="utf-8")
        return to_json(results)

    monkeypatch.setattr(uspcal.Results, "to_json", meanwhile)
    run = uspcal_command(*rerun)
    assert run.exit_code == 2 and "changed while the study ran" in run.stderr


def test_a_pack_is_replaced_unless_that_would_lose_a_file(rerun, tmp_path):
    pack = tmp_path / "out" / "study"
    assert "from which the study reads" in uspcal_command("run", pack / "inputs" / "study.yaml", *rerun[2:]).stderr
    (pack / "inputs" / "notes.txt").write_text("precious", encoding="utf-8")
    assert "inputs/notes.txt" in uspcal_command(*rerun).stderr
    (pack / "inputs" / "notes.txt").unlink()
    assert uspcal_command(*rerun).exit_code == 0
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["study"]
    assert json.loads((pack / "manifest.json").read_text(encoding="utf-8"))["seed"] == 2
