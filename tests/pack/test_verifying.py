"""`verify` passes an honest pack wherever it has been, and nothing else."""

import json
import os
import re
import shutil
import unicodedata
import zlib
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from packs import METHOD, edit_results, places, reseal
from studies import NET, RUNOFF, uspcal_command, write_study

import uspcal
from uspcal.pack import verifying
from uspcal.pack.figures import unequal_figures
from uspcal.pack.likeness import same_document
from uspcal.pack.manifest import current_versions
from uspcal.pack.writing import documents
from uspcal.pipeline.load import load_study

OLDER = current_versions() | {"uspcal build": "older"}
RELEASED = Path(__file__).parents[1] / "released" / "format_1"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    names = {"Data/réel.csv": NET, "data/runoff.csv": RUNOFF}
    for name, source in names.items():
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(source, folder / name)
    net, runoff = ({"history": name} for name in names)
    study = write_study(folder, {"premium": {"lognormal_net": net}, "reserve": {"lognormal": runoff}})
    uspcal.run_study(study, out=folder / "out")
    return folder / "out" / "study"


@pytest.fixture
def pack(original, tmp_path, monkeypatch):
    monkeypatch.setattr(verifying, "OTHER_SEEDS", 2)
    return shutil.copytree(original, tmp_path / "pack")


def test_a_false_dossier_is_caught_though_the_results_differ_by_a_newline(pack):
    with (pack / "results.json").open("a", encoding="utf-8") as file:
        file.write("\n")
    (pack / "dossier.pdf").write_text("not a dossier", encoding="utf-8")
    reseal(pack)
    assert places(pack) == ["dossier.pdf"]


def test_documents_are_made_from_the_filed_figures_as_on_another_processor(pack):
    edit_results(pack, lambda method: method.update(estimate=method["estimate"] * (1 + 1e-9)))
    filed = uspcal.Results.model_validate_json((pack / "results.json").read_bytes())
    for name, content in documents(filed, load_study(pack / "inputs" / "study.yaml")).items():
        (pack / name).write_bytes(content)
    reseal(pack)
    outcome = uspcal.verify_pack(pack)
    assert outcome.passed and outcome.documents_identical


def test_the_same_versions_give_the_same_sentences(pack):
    results = json.loads((pack / "results.json").read_bytes())
    results["findings"][0]["message"] = "All is well."
    (pack / "results.json").write_text(json.dumps(results), encoding="utf-8")
    reseal(pack)
    assert places(pack) == ["findings[general_liability].message"]


def test_documents_compressed_otherwise_hold_the_same(original):
    pdf, workbook = ((original / name).read_bytes() for name in ("dossier.pdf", "workbook.xlsx"))

    def repacked_pdf(added):
        def stream(found):
            return zlib.compress(zlib.decompress(found[0]) + added, 1)

        return re.sub(rb"(?s)(?<=\nstream\n).*?(?=endstream)", stream, pdf)

    def repacked_workbook(factor):
        def cell(found):
            return b"%.17g" % (float(found[0]) * factor)

        with ZipFile(BytesIO(workbook)) as source, ZipFile(content := BytesIO(), "w") as target:
            for name in source.namelist():
                target.writestr(name, re.sub(rb"(?<=<v>)\d\.\d{9,}(?=</v>)", cell, source.read(name)))
        return content.getvalue()

    assert repacked_pdf(b"") != pdf and same_document(repacked_pdf(b""), pdf)
    assert not same_document(repacked_pdf(b"q"), pdf) and not same_document(pdf + b"more", pdf)
    assert same_document(repacked_workbook(1 + 1e-12), workbook)
    assert not same_document(repacked_workbook(1.0001), workbook) and not same_document(b"text", workbook)


@pytest.mark.parametrize("claims", [{}, {"versions": {}}, {"versions": OLDER, "corrections": ()}])
def test_empty_results_fail_whatever_the_manifest_claims(pack, claims):
    (pack / "results.json").write_text("{}", encoding="utf-8")
    reseal(pack, **claims)
    assert {"scr.non_life.usp", f"{METHOD}.estimate"} <= set(places(pack))


def test_an_older_pack_may_lack_only_what_was_added_since():
    fresh = {f"{METHOD}.{name}": 1.0 for name in ("usp", "tests[lognormality].p_value", "new", "tests[new].p_value")}
    assert unequal_figures({}, fresh, same_versions=False) == list(fresh)[:2]
    assert unequal_figures({}, fresh, same_versions=True) == list(fresh)


def test_the_last_line_says_when_only_digests_were_checked(pack):
    reseal(pack, versions=OLDER)
    run = uspcal_command("verify", pack)
    assert run.exit_code == 0 and "by their digests alone" in run.stdout.splitlines()[-1]


def test_a_dossier_cannot_be_struck_from_the_manifest(pack):
    files = json.loads((pack / "manifest.json").read_bytes())["files"]
    del files["dossier.pdf"]
    reseal(pack, files=files, versions=OLDER)
    (pack / "dossier.pdf").unlink()
    assert places(pack) == ["dossier.pdf"]


def test_the_seal_that_was_sent_is_checked(pack):
    seal = json.loads((pack / "manifest.json").read_bytes())["sha256"]
    assert uspcal.verify_pack(pack, seal=f"{seal[:32]}\n{seal[32:].upper()}.").passed
    reseal(pack, versions=OLDER)
    assert [each.place for each in uspcal.verify_pack(pack, seal=seal).differences] == ["seal"]
    run = uspcal_command("verify", pack, "--seal", seal[:12])
    assert run.exit_code == 2 and "Give it whole" in run.stderr


@pytest.mark.parametrize("name", ["inputs/Data", "inputs/study.yaml", "results.json", "manifest.json"])
@pytest.mark.skipif(os.name == "nt", reason="making a link needs a privilege")
def test_a_link_is_refused_and_not_read(pack, tmp_path, name):
    (pack / name).symlink_to((pack / name).rename(tmp_path / "outside"))
    outcome = uspcal.verify_pack(pack)
    (difference,) = outcome.differences
    assert difference.place == name and "link" in difference.description and outcome.figures == 0


def test_a_pack_passes_after_a_journey_through_a_mac_and_windows(pack):
    inputs = pack / "inputs"
    (inputs / "data" / "runoff.csv").rename(inputs / "Data" / "runoff.csv")
    (inputs / "Data" / "réel.csv").rename(inputs / "Data" / unicodedata.normalize("NFD", "réel.csv"))
    (pack / "__MACOSX").mkdir()
    for name in ("._dossier.pdf", "__MACOSX/._inputs", "inputs/study.yaml:Zone.Identifier"):
        (pack / name).write_text("added on the way", encoding="utf-8")
    outcome = uspcal.verify_pack(pack)
    assert outcome.passed and outcome.documents_identical


def test_a_second_spelling_of_a_sealed_file_is_an_added_one(pack):
    shutil.copy(pack / "dossier.pdf", pack / "Dossier.pdf")
    assert places(pack) == ["Dossier.pdf"]


@pytest.mark.parametrize("name", ["manifest.json", "inputs/study.yaml"])
def test_changed_line_endings_get_that_hint(pack, name):
    (pack / name).write_bytes((pack / name).read_bytes().replace(b"\n", b"\r\n"))
    (difference,) = uspcal.verify_pack(pack).differences
    assert difference.place == name and "line endings" in difference.description


@pytest.mark.parametrize(("shift", "count"), [(2e-6, 0), (1e-3, 1)])
def test_an_older_pareto_fit_is_allowed_the_error_of_its_search(shift, count):
    band = "segments.motor_liability.preparation.thresholds.shape"
    fresh = {f"{band}.estimate[1]": 0.3, f"{band}.low[1]": 0.2, f"{band}.high[1]": 0.4}
    assert len(unequal_figures(fresh | {f"{band}.estimate[1]": 0.3 + shift}, fresh, same_versions=False)) == count


def test_no_correction_explains_an_altered_figure_in_a_pack_that_it_does_not_concern(pack):
    results = json.loads((pack / "results.json").read_bytes())
    segment = results["segments"]["general_liability"]
    segment["premium"]["methods"]["lognormal_net"].update(status="not_applicable", usp=0.01)
    next(check for check in segment["quality"] if check["id"] == "scale")["status"] = "flagged"
    results["study"]["made_up"] ^= True
    results["application"]["draft"] ^= True
    results["application"]["counts"]["met"] += 1
    results["inputs"][0]["rows"] += 1
    (pack / "results.json").write_text(json.dumps(results), encoding="utf-8")
    reseal(pack, versions=OLDER, corrections=())
    assert [each.correction for each in uspcal.verify_pack(pack).differences] == [None] * 7


def test_differences_that_corrections_explain_need_no_other_seed():
    steps = []
    assert uspcal.verify_pack(RELEASED, progress=steps.append).differences
    assert {step.what for step in steps} == {"running the study again", "done"}


@pytest.mark.parametrize(
    ("method", "shift", "count"), [("craighead", 3e-7, 0), ("craighead", 1e-4, 1), ("mack", 3e-7, 1)]
)
def test_only_a_curve_fitted_by_a_search_may_move_with_the_processor(method, shift, count):
    path = f"segments.motor_liability.cross_checks.{method}.reserve"
    assert len(unequal_figures({path: 1e6 * (1 + shift)}, {path: 1e6}, same_versions=True)) == count


@pytest.mark.parametrize(("label", "count"), [("tied", 0), ("higher", 1)])
def test_either_of_two_tied_variants_may_be_the_lowest(label, count):
    variants = {"lowest": ("first", 0.1), "variants[1]": ("first", 0.1), "variants[2]": ("tied", 0.1 + 1e-16)}
    variants["variants[3]"] = ("higher", 0.2)
    probe = f"{METHOD}.sensitivities[delta]"
    fresh = {f"{probe}.{name}.label": text for name, (text, _) in variants.items()}
    fresh |= {f"{probe}.{name}.sigma": sigma for name, (_, sigma) in variants.items()}
    assert len(unequal_figures(fresh | {f"{probe}.lowest.label": label}, fresh, same_versions=True)) == count
