"""`uspcal export`, on the pack of the first release."""

import json
import re
import shutil
from pathlib import Path

import docx
import openpyxl
import pytest
from libreoffice import convert, needs_libreoffice
from packs import files_in, reseal
from PIL import Image
from pypdf import PdfReader
from typer.testing import CliRunner

import uspcal
from uspcal.cli.app import app
from uspcal.reporting import exports

RELEASED = Path(__file__).parents[1] / "released" / "format_1"
SEALED = json.loads((RELEASED / "results.json").read_text(encoding="utf-8"))
SEAL = json.loads((RELEASED / "manifest.json").read_text(encoding="utf-8"))["sha256"]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    return uspcal.export_pack(RELEASED, out=tmp_path_factory.mktemp("export")).folder


@pytest.fixture
def pack(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "study")


@pytest.fixture
def rendered(monkeypatch):
    """Stands for the documents, where only their writing is tested."""
    contents = {"dossier.docx": b"first", "charts/01-a.svg": b"chart"}
    monkeypatch.setattr(exports, "render_exports", lambda *_arguments: dict(contents))
    return contents


@needs_libreoffice
def test_libreoffice_shows_the_sealed_figures_and_a_true_table_of_contents(exported, tmp_path):
    converted = convert(tmp_path, [exported / "dossier.docx"], "pdf") / "dossier.pdf"
    pages = [page.extract_text() for page in PdfReader(converted).pages]
    summary = " ".join(pages[2:5])
    for basis in ("standard", "usp"):
        assert f"{SEALED['solvency'][basis]['scr']:,.0f}" in summary
        assert re.search(rf"{100 * SEALED['solvency'][basis]['ratio']:.1f}\s?%", summary)
    assert all(SEAL in "".join(page.split()) for page in pages)
    entries = re.findall(r"^([\dA-Z](?:\.\d+)?)\s+(\w+).*?\.{3,}\s*(\d+)\s*$", pages[1], re.MULTILINE)
    assert len(entries) > 10
    for number, word, page in entries:
        assert re.search(rf"^{number}\s*{word}", pages[int(page) - 1], re.MULTILINE), (number, word, page)


def test_every_file_says_that_it_is_not_sealed(exported):
    caveat = f"This export is not the sealed document. Seal of the original: {SEAL}"
    for name in ("dossier.docx", "checklist.docx"):
        assert docx.Document(exported / name).sections[0].footer.paragraphs[-1].text == caveat
    assert all(caveat in sheet["A2"].value for sheet in openpyxl.load_workbook(exported / "tables.xlsx"))
    charts = sorted((exported / "charts").glob("*.svg"))
    assert len(charts) == len(docx.Document(exported / "dossier.docx").inline_shapes) > 0
    for chart in charts:
        assert f"{caveat}</text>" in chart.read_text(encoding="utf-8")
        with Image.open(chart.with_suffix(".png")) as image:
            assert image.info["Description"] == caveat


def test_the_figures_are_the_sealed_ones_and_not_a_fresh_runs(pack, monkeypatch):
    results = json.loads((pack / "results.json").read_text(encoding="utf-8"))
    results["solvency"]["usp"]["scr"] = 123456.789
    (pack / "results.json").write_text(json.dumps(results), encoding="utf-8")
    with pytest.raises(uspcal.InputError, match=r"results\.json: It has changed since the pack was sealed"):
        uspcal.export_pack(pack)
    assert list(pack.parent.iterdir()) == [pack]

    reseal(pack)
    monkeypatch.setattr(exports, "render_word", lambda *_arguments: b"")
    monkeypatch.setattr(exports, "_charts", lambda *_arguments: ())
    book = openpyxl.load_workbook(uspcal.export_pack(pack).folder / "tables.xlsx")
    assert any(123456.789 in row for sheet in book for row in sheet.values)


@pytest.mark.parametrize("out", [".", "inputs", "new/folder"])
def test_nothing_is_written_into_the_pack(pack, rendered, out):
    with pytest.raises(uspcal.InputError, match="would break its seal"):
        uspcal.export_pack(pack, out=pack / out, force=True)
    assert files_in(pack) == files_in(RELEASED)


def test_a_later_export_replaces_only_its_own_files(pack, rendered):
    folder = uspcal.export_pack(pack).folder
    (folder / "charts" / "mine.svg").write_bytes(b"mine")
    rendered["dossier.docx"] = b"second"
    del rendered["charts/01-a.svg"]
    uspcal.export_pack(pack)
    shown = {name: content for name, content in files_in(folder).items() if not name.startswith(".")}
    assert shown == {"dossier.docx": b"second", "charts/mine.svg": b"mine"}


def test_an_edited_file_is_never_lost(pack, rendered):
    command, folder = ["export", str(pack)], pack.with_name("study-export")
    assert CliRunner().invoke(app, command).exit_code == 0
    (folder / "dossier.docx").write_bytes(b"a week of work")
    before = files_in(folder)
    refused = CliRunner().invoke(app, command)
    assert (refused.exit_code, files_in(folder)) == (2, before)
    assert "dossier.docx" in refused.output

    forced = CliRunner().invoke(app, [*command, "--force"])
    (kept,) = folder.glob("dossier.kept-*.docx")
    assert (kept.read_bytes(), (folder / "dossier.docx").read_bytes()) == (b"a week of work", b"first")
    assert kept.name in forced.output
