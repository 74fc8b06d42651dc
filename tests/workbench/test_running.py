import json
import stat
from io import BytesIO
from threading import Event
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import pytest

import uspcal
from uspcal.progress import checkpoint
from uspcal.workbench import archives, packs
from uspcal.workbench.examples import EXAMPLES

OF = "?study=study.yaml"


@pytest.fixture
def pack(client, folder, small, ended):
    assert client.post(f"/api/run{OF}").status_code == 202
    assert ended().json()["state"] == "done"
    return folder / "reports" / "study"


@pytest.fixture
def endless(monkeypatch):
    """Runs go on until they are stopped."""

    def run(*_, **__):
        while not Event().wait(0.01):
            checkpoint()

    monkeypatch.setattr(packs, "run", run)


def archive_of(members):
    with ZipFile(content := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def verdict(client, content, seal=""):
    answer = client.post("/verify", files={"archive": ("sent.zip", content)}, data={"seal": seal})
    if job := client.app.state.jobs.of(answer.url.params.get("sent", "")):
        assert job.ended.wait(60)
        return client.get(answer.url).text
    return answer.text


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_is_copied_whole_and_never_over_another(client, folder, example):
    (folder / example).mkdir()
    answer = client.post("/examples", data={"example": example}, follow_redirects=False)
    (study,) = (folder / f"{example}-2").glob("*.yaml")
    assert answer.headers["location"] == f"/data?study={example}-2/{study.name}"
    assert uspcal.check_study(study).complete


def test_home_lists_faulty_studies_but_not_copies_or_other_yaml(client, folder, pack):
    (folder / "broken.yaml").write_text("segments: [", encoding="utf-8")
    (folder / "other.yml").write_text("services: {}", encoding="utf-8")
    home = client.get("/").text
    assert "broken.yaml" in home and "Written on" in home and "other.yml" not in home and "inputs" not in home


def test_the_routes_give_the_sealed_pack(client, pack):
    assert client.post(f"/api/check{OF}").json()["complete"]
    assert client.get(f"/api/results{OF}").content == (pack / "results.json").read_bytes()
    listed = client.get(f"/api/files{OF}").json()
    assert listed["seal"] == json.loads((pack / "manifest.json").read_text(encoding="utf-8"))["sha256"]
    assert "inputs/study.yaml" in listed["files"]
    for name in listed["files"]:
        answer = client.get(f"/api/files/{name}{OF}")
        assert answer.content == (pack / name).read_bytes() and "attachment" in answer.headers["content-disposition"]
    assert client.get(f"/api/files/..%2F..%2Fstudy.yaml{OF}").status_code == 404


def test_check_gives_methods_and_findings_as_the_description_says(client, sample):
    from jsonschema import validate

    checked, description = client.post(f"/api/check{OF}").json(), client.get("/api/openapi.json").json()
    validate(checked, description | {"$ref": "#/components/schemas/Check"})
    assert [each["method"] for each in checked["methods"]] == [
        each.method for each in uspcal.check_study(sample).methods
    ]
    assert "http://" not in json.dumps(description) and "https://" not in json.dumps(description)


def test_a_changed_pack_is_neither_handed_out_nor_replaced_unasked(client, pack, ended):
    (pack / "notes.txt").write_text("mine", encoding="utf-8")
    assert client.get(f"/run/pack.zip{OF}").status_code == 422
    client.post(f"/run{OF}")
    assert ended().json()["state"] == "failed" and (pack / "notes.txt").exists()
    assert 'name="force"' in client.get(f"/run{OF}").text
    client.post(f"/run{OF}", data={"force": "on", "reduced": "on"})
    assert ended().json()["state"] == "done"
    (kept,) = pack.parent.glob("*/notes.txt")
    assert kept.parent != pack and kept.parent.name in client.get(f"/run{OF}").text


def test_a_pack_is_out_of_date_once_its_study_changes(client, small, pack):
    assert "Up to date" in client.get(f"/run{OF}").text
    small.write_text(small.read_text(encoding="utf-8").replace("120", "130"), encoding="utf-8")
    assert "Out of date" in client.get(f"/run{OF}").text


def test_a_failed_or_stopped_run_leaves_it_serving(client, small, ended, endless, monkeypatch):
    client.post(f"/api/run{OF}")
    assert client.post(f"/api/run{OF}").status_code == 409
    client.delete(f"/api/run{OF}")
    assert ended().json()["state"] == "stopped"
    monkeypatch.setattr(packs, "run", lambda *_, **__: 1 / 0)
    client.post(f"/api/run{OF}")
    assert "ZeroDivisionError" in ended().json()["problems"][0]["cause"]
    monkeypatch.undo()
    client.post(f"/api/run{OF}")
    assert ended().json()["state"] == "done"


def test_a_reload_finds_the_run_and_stop_ends_it(page, folder, small, endless):
    page.goto(f"/run{OF}")
    page.get_by_role("button", name="Run the study").click()
    page.get_by_role("progressbar").wait_for()
    page.reload()
    page.get_by_text("Reading the data").wait_for()
    page.get_by_role("button", name="Stop").press("Enter")
    page.get_by_text("The work was stopped").wait_for()
    assert not (folder / "reports").exists()


def test_exports_are_downloaded_and_an_edited_one_is_kept(client, pack, ended):
    client.post(f"/run/export{OF}")
    ended()
    assert "study-export/dossier.docx" in ZipFile(BytesIO(client.get(f"/run/exports.zip{OF}").content)).namelist()
    word = pack.with_name("study-export") / "dossier.docx"
    assert client.get(f"/run/exports/dossier.docx{OF}").content == word.read_bytes()
    word.write_text("edited", encoding="utf-8")
    client.post(f"/run/export{OF}")
    ended()
    assert word.read_text(encoding="utf-8") == "edited" and 'name="force"' in client.get(f"/run{OF}").text


def test_a_sent_pack_is_verified_unless_it_was_changed_or_has_another_seal(client, folder, pack):
    content, seal = client.get(f"/run/pack.zip{OF}").content, client.get(f"/api/files{OF}").json()["seal"]
    assert ">Verified<" in verdict(client, content, seal)
    assert "It is another pack" in verdict(client, content, "0" * 64)
    assert "A seal is 64 digits" in verdict(client, content, "abc")
    members = {name: ZipFile(BytesIO(content)).read(name) for name in ZipFile(BytesIO(content)).namelist()}
    assert ">Not verified<" in verdict(client, archive_of(members | {"study/dossier.pdf": b"other"}))
    assert sorted(path.name for path in folder.iterdir()) == ["reports", "study.yaml"]


def link(name):
    member = ZipInfo(name)
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    return member


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"manifest.json": "", "../../escaped": ""}, "leaves the archive"),
        ({"manifest.json": "", "..\\..\\escaped": ""}, "leaves the archive"),
        ({"manifest.json": "", link("inputs"): ".."}, "is a link"),
        ({"manifest.json": "0" * 2000}, "holds more than"),
        ({"a/manifest.json": "", "b/manifest.json": ""}, "several packs"),
        ({"a/manifest.json": "", "dossier.pdf": ""}, "beside the pack"),
        ({"dossier.pdf": ""}, "no sealed pack"),
        ({"manifest.json": "", "manifest.json/a": ""}, "cannot be unpacked"),
        (None, "not a zip archive"),
    ],
)
def test_an_unsound_archive_is_refused_and_leaves_nothing(client, folder, monkeypatch, members, cause):
    monkeypatch.setattr(archives, "UNPACKED_BYTES", 1000)
    assert cause in verdict(client, archive_of(members) if members else b"%PDF")
    assert list(folder.parent.rglob("*")) == [folder]
