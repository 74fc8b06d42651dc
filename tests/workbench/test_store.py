from difflib import ndiff
from pathlib import Path

import pytest

from uspcal.findings import InputError
from uspcal.workbench.editing.round_trip import edited
from uspcal.workbench.exploring.saving import set_key
from uspcal.workbench.store import Conflict, Store

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("path", [*sorted(ROOT.glob("configs/*.yaml")), ROOT / "src/uspcal/starter/study.yaml"])
def test_an_edit_changes_its_own_line_and_no_other(path):
    text = path.read_text(encoding="utf-8")
    after = edited(text, lambda study: study.update(currency="CHF"))
    changed = [line[:12] for line in ndiff(text.splitlines(), after.splitlines()) if line[0] in "+-"]
    assert changed == ["- currency: ", "+ currency: "]


def test_scalars_keep_their_spelling_and_new_ones_are_plain():
    text = "a: 010\nb: NO  # Norway\nc: 1e6\nd:\ne: 2025-12-31\n"
    after = edited(text, lambda study: study.update(f=1.5, g=True, h="null", i="a: b", j=[1, "2%"]))
    assert after == text + "f: 1.5\ng: true\nh: 'null'\ni: 'a: b'\nj:\n  - 1\n  - 2%\n"


def test_a_save_refuses_a_file_that_was_edited_meanwhile(folder, sample):
    study = Store(folder).study("study.yaml")
    seen = study.read()
    sample.write_text(seen.text + "# from an editor\n", encoding="utf-8")
    with pytest.raises(Conflict):
        set_key(study, ("currency",), "CHF", seen.version)
    with pytest.raises(Conflict):
        study.save("format: 1\n", seen.version)
    assert study.read().text == seen.text + "# from an editor\n"


def test_a_save_keeps_windows_line_ends_and_permissions(folder):
    (path := folder / "a.yaml").write_bytes(b"a: 1\r\nb: 2\r\n")
    path.chmod(0o600)
    study, mode = Store(folder).study("a.yaml"), path.stat().st_mode
    study.save("a: 1\nb: 3\n", study.read().version)
    assert (path.read_bytes(), path.stat().st_mode) == (b"a: 1\r\nb: 3\r\n", mode)


def test_a_write_that_fails_leaves_the_file_as_it_was(folder):
    class FullDisk:
        def read(self, size):
            raise OSError(28, "No space left on device")

    store = Store(folder)
    store.write("a.csv", b"old")
    with pytest.raises(InputError, match="No space"):
        store.write("a.csv", FullDisk(), replace=True)
    with pytest.raises(Conflict):
        store.write("a.csv", b"new")
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {"a.csv": b"old"}


def test_each_screen_opens_in_french(client, sample):
    for screen in ("", "data", "study", "run"):
        answer = client.get(f"/{screen}?study=study.yaml&lang=fr")
        assert (answer.status_code, "Vérifier un" in answer.text) == (200, True)
