"""A run replaces only what uspcal wrote and nobody has changed."""

import errno
import os
import shutil
import stat
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
from packs import files_in
from studies import NET, uspcal_command, write_study

import uspcal
from uspcal.api import running
from uspcal.batch.one_study import run_job
from uspcal.batch.planning import Job
from uspcal.batch.summary import write_summary
from uspcal.pack import swapping, writing
from uspcal.pack.ownership import results_record

RELEASED = Path(__file__).parents[1] / "released" / "format_1"
RUN, ONLY = ("run", "study.yaml"), ("--only", "results")
PACK = Path("reports/study")
posix = pytest.mark.skipif(os.name == "nt", reason="needs mode bits and links")


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(writing, "documents", lambda *_: {"dossier.pdf": b"dossier", "workbook.xlsx": b"workbook"})
    monkeypatch.setattr(swapping, "_PAUSES_IN_SECONDS", (0, 0))
    return write_study(tmp_path)


@pytest.fixture
def pack():
    return shutil.copytree(RELEASED, PACK)


def refused(*arguments):
    """The message. Nothing was computed, and no file has changed."""
    before = files_in(Path())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(running, "compute_results", None)
        run = uspcal_command(*arguments)
    assert run.exit_code == 2 and files_in(Path()) == before
    return " ".join(run.stderr.split())


def forced(*arguments):
    """Where the command says that it moved something."""
    run = uspcal_command(*arguments, "--force")
    assert run.exit_code == 0
    return [Path(line.split(": ")[1]) for line in run.stdout.splitlines() if line.startswith("Moved aside")]


def test_an_unchanged_pack_of_the_first_release_is_replaced(pack):
    assert forced(*RUN) == [] and list(pack.parent.iterdir()) == [pack]
    assert (pack / "dossier.pdf").read_bytes() == b"dossier"


@pytest.mark.parametrize("name", ["dossier.pdf", "workbook.xlsx", "results.json", "manifest.json", "notes.txt"])
def test_a_changed_pack_is_refused_and_force_keeps_each_one_whole(pack, name):
    kept = {}
    for mark in (b"signed", b"signed again"):
        with (pack / name).open("ab") as file:
            file.write(mark)
        assert name in (message := refused(*RUN)) and "--force" in message
        before, (place,) = files_in(pack), forced(*RUN)
        kept[place] = before
    assert len(kept) == 2 and all(files_in(place) == files for place, files in kept.items())


def test_resume_spares_a_signed_dossier(pack, study):
    (pack / "dossier.pdf").write_bytes(b"signed")
    assert "dossier.pdf (changed)" in run_job(Job(study, pack, resume=True)).reason
    assert (run_job(Job(study, pack, resume=True, force=True)).moved_aside / "dossier.pdf").read_bytes() == b"signed"


def test_run_study_refuses_a_signed_dossier_and_says_where_force_put_it(pack, study):
    (pack / "dossier.pdf").write_bytes(b"signed")
    with pytest.raises(uspcal.InputError, match="changed"):
        uspcal.run_study(study, out="reports")
    with pytest.warns(UserWarning, match="moved aside") as warned:
        uspcal.run_study(study, out="reports", force=True)
    (kept,) = pack.parent.glob("study.kept-*")
    assert str(kept) in str(warned[0].message) and (kept / "dossier.pdf").read_bytes() == b"signed"


def test_a_dossier_signed_while_the_new_pack_is_written_is_spared(pack, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (pack / "dossier.pdf").write_bytes(b"signed"))
    assert uspcal_command(*RUN).exit_code == 2
    assert (pack / "dossier.pdf").read_bytes() == b"signed" and list(pack.parent.iterdir()) == [pack]


@pytest.mark.parametrize(("name", "options"), [("workbook.xlsx", ()), ("results.json", ()), ("results.json", ONLY)])
def test_a_folder_that_never_was_a_pack_keeps_its_files(name, options):
    Path("study").mkdir()
    Path("study", name).write_text('{"mine": 1}', encoding="utf-8")
    assert name in refused(*RUN, "--out", ".", *options)
    (place,) = forced(*RUN, "--out", ".", *options)
    assert (place if options else place / name).read_text(encoding="utf-8") == '{"mine": 1}'


def test_results_alone_are_replaced_until_a_figure_is_edited():
    PACK.mkdir(parents=True)
    results = Path(shutil.copy(RELEASED / "results.json", PACK))
    assert [uspcal_command(*RUN, *ONLY).exit_code for _ in range(2)] == [0, 0]
    written = results.read_bytes()
    results.write_bytes(written.replace(b'"seed": 1', b'"seed": 2'))
    assert "not as uspcal wrote it" in refused(*RUN, *ONLY) and "results.json" in refused(*RUN)
    results.write_bytes(written)
    assert uspcal_command(*RUN).exit_code == 0 and not results_record(PACK).exists()


def test_force_never_moves_the_study_its_data_or_the_working_directory(tmp_path, monkeypatch):
    Path("study").mkdir()
    shutil.copy(NET, "study/net.csv")
    reads_it = {"premium": {"lognormal_net": {"history": "study/net.csv"}}}
    write_study(tmp_path, reads_it, "other")
    assert "needs net.csv" in refused(*RUN, "other.yaml", "--out", ".", "--force")
    assert "reads study.yaml" in refused("run", write_study(tmp_path / "study"), "--out", ".", "--force")
    monkeypatch.chdir("study")
    assert "working directory" in refused("run", "../study.yaml", "--out", "..", "--force")
    assert "reads net.csv" in refused("run", write_study(tmp_path, reads_it), "--out", "..", "--force")


def test_a_batch_is_refused_before_it_would_overwrite_an_annotated_summary():
    write_summary([], summary := Path("summary.xlsx"))
    assert write_summary([], summary) is None
    book = openpyxl.load_workbook(summary)
    book["Studies"]["A2"] = "Seen"
    book.save(summary)
    assert "summary.xlsx" in refused("run", ".", "--out", ".")
    assert openpyxl.load_workbook(write_summary([], summary, force=True))["Studies"]["A2"].value == "Seen"


def test_a_forced_batch_says_where_a_locked_signed_dossier_and_a_summary_went(pack):
    (pack / "dossier.pdf").write_bytes(b"signed")
    (pack / "dossier.pdf").chmod(0o444)
    Path("reports/summary.xlsx").write_bytes(b"mine")
    folder, summary = forced("run", ".", "--jobs", 1)
    assert (folder / "dossier.pdf").read_bytes() == b"signed" and summary.read_bytes() == b"mine"
    assert forced(*RUN) == []


def test_a_summary_without_a_digest_as_the_first_release_wrote_is_replaced():
    write_summary([], summary := Path("summary.xlsx"))
    written = summary.read_bytes()
    with ZipFile(summary, "a") as book:
        book.comment = b""
    assert summary.read_bytes() != written and write_summary([], summary) is None and summary.read_bytes() == written


@posix
def test_a_pipe_in_place_of_a_sealed_file_is_refused_and_not_waited_for(pack):
    (pack / "dossier.pdf").unlink()
    os.mkfifo(pack / "dossier.pdf")
    with pytest.raises(uspcal.InputError, match=r"dossier.pdf \(a special file\)"):
        uspcal.run_study("study.yaml", out="reports")


@posix
def test_permissions_and_a_link_outlast_the_pack(pack):
    real = pack.rename("archive")
    pack.symlink_to(real.absolute())
    modes = {real: 0o2750, real / "inputs": 0o700, real / "dossier.pdf": 0o600}
    for path, mode in modes.items():
        path.chmod(mode)
    assert uspcal_command(*RUN).exit_code == 0
    assert pack.is_symlink() and (real / "dossier.pdf").read_bytes() == b"dossier"
    assert {path: stat.S_IMODE(path.stat().st_mode) for path in modes} == modes
    (real / "minutes").symlink_to(Path.cwd() / "elsewhere")
    assert "minutes (a link)" in refused(*RUN)
    shutil.rmtree(real)
    assert "leads nowhere" in refused(*RUN)


@posix
@pytest.mark.parametrize("name", [".", "..", "inputs", "dossier.pdf"])
def test_write_protection_is_respected_even_with_force(pack, name):
    (pack / name).chmod(0o555)
    assert "write-protected" in refused(*RUN, "--force")


def test_leftovers_are_cleared_unless_they_hold_someones_work_or_are_recent(pack):
    names = [".study.0000000a.old", ".study.0000000b.del", ".study.0000000c.new"]
    spared = [".study.0000000d.new", ".study.0000000e.old", ".study.my_notes.del"]
    for name in names + spared:
        shutil.copytree(pack, pack.with_name(name))
        os.utime(pack.with_name(name), None if name == spared[0] else (0, 0))
    (pack.with_name(spared[1]) / "dossier.pdf").write_bytes(b"signed")
    assert uspcal_command(*RUN).exit_code == 0
    assert sorted(path.name for path in pack.parent.iterdir()) == [*spared, "study"]


def test_a_folder_that_a_scanner_holds_for_a_moment_is_replaced(pack, monkeypatch):
    rename, tried = Path.rename, set()

    def held_once(source, target):
        if source not in tried:
            tried.add(source)
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", held_once)
    assert uspcal_command(*RUN).exit_code == 0 and list(pack.parent.iterdir()) == [pack]


@pytest.mark.parametrize(
    ("number", "remedy"),
    [(errno.EROFS, "not read-only"), (errno.EACCES, "right to write"), (errno.EIO, "network connection")],
)
def test_each_failed_write_has_its_own_remedy(pack, study, monkeypatch, number, remedy):
    def fail(_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", fail)
    for write in (lambda: uspcal.run_study(study, out="reports"), lambda: write_summary([], Path("summary.xlsx"))):
        with pytest.raises(uspcal.InputError, match=remedy):
            write()
    assert files_in(pack) == files_in(RELEASED) and list(pack.parent.iterdir()) == [pack]


@pytest.mark.parametrize(
    ("out", "remedy"),
    [
        ("x" * 300, "shorter"),
        ("new/" + "x" * 300, "shorter"),
        (("x" * 200 + "/") * 200, "shorter"),
        ("study.yaml/x", "Move the"),
    ],
    ids=["name", "name in a new folder", "path", "under a file"],
)
def test_an_impossible_out_is_refused_before_computing(out, remedy):
    assert remedy in refused(*RUN, "--out", out)


def test_a_folder_that_cannot_be_read_is_not_taken_for_empty(pack, monkeypatch):
    scandir = os.scandir

    def closed(path):
        if Path(path) == pack / "inputs":
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return scandir(path)

    monkeypatch.setattr(os, "scandir", closed)
    assert "may read it" in refused(*RUN)


def test_a_study_whose_path_cannot_be_examined_is_bad_input():
    assert "cannot be read" in refused("run", "x" * 300 + "/study.yaml")
