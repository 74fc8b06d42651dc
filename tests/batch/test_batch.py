"""Many studies in one run, on local workers and on a real Dask cluster, against the same studies run one by one."""

import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack

import openpyxl
import pytest
from packs import files_in
from studies import NET, PAID, RUNOFF, uspcal_command, write_study

import uspcal
from uspcal.batch import cluster, one_study
from uspcal.batch.local import run_locally
from uspcal.batch.one_study import run_job
from uspcal.batch.planning import plan
from uspcal.pack import resuming
from uspcal.reading.formats import grids

GOOD = ["a", "b", "c", "d"]


def packs_in(folder):
    return {name: content for name, content in files_in(folder).items() if name != "summary.xlsx"}


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    shutil.copy(NET, folder / "shared.csv")
    for seed, name in enumerate(GOOD):
        segment = {"premium": {"lognormal_net": {"history": "shared.csv", "years": [2000 + seed, 2012]}}}
        checks = (
            {"cross_checks": {"paid": PAID, "methods": {"bootstrap": {"simulations": 8000}}}} if name == "a" else {}
        )
        write_study(folder, segment | checks, name, seed=seed, undertaking={"name": "{=1+1}"})
    write_study(folder, {"reserve": {"lognormal": {"history": RUNOFF, "years": [2010, 2012]}}}, "short")
    write_study(folder, name="typo", unitt=1)
    return folder


@pytest.fixture(scope="module")
def serial(studies, tmp_path_factory):
    out = tmp_path_factory.mktemp("serial")
    for name in [*GOOD, "short"]:
        uspcal.run_study(studies / f"{name}.yaml", out=out)
    return out


def test_a_folder_on_two_workers_gives_the_serial_packs_a_summary_and_the_worst_status(studies, serial, tmp_path):
    run = uspcal_command("run", studies, "--out", tmp_path, "--jobs", 2)
    assert (
        run.exit_code == 2 and "Did you mean 'unit'" in run.stderr and "done 4, incomplete 1, bad input 1" in run.stdout
    )
    assert packs_in(tmp_path) == files_in(serial)
    book = openpyxl.load_workbook(tmp_path / "summary.xlsx")
    rows = {row[0]: row for row in book["Studies"].iter_rows(min_row=2, values_only=True)}
    assert [row[1] for row in rows.values()] == ["done"] * 4 + ["incomplete", "bad input"]
    scr = json.loads((serial / "b" / "results.json").read_text(encoding="utf-8"))["scr"]["non_life"]
    assert rows["b"][5:7] == pytest.approx((scr["standard"], scr["usp"]))
    assert "not applicable, because" in rows["short"][-1] and "unitt" in rows["typo"][-1]
    assert book["Studies"]["C2"].data_type == "s" and book["Parameters"].max_row == 11


def test_a_killed_worker_stops_nothing(studies, serial, tmp_path):
    jobs = plan([studies / f"{name}.yaml" for name in GOOD], tmp_path, results_only=False, resume=False)
    batch = run_locally(jobs, 2)
    states = [next(batch).state]
    for worker in multiprocessing.active_children():
        worker.kill()
    assert states + [outcome.state for outcome in batch] == ["done"] * 4
    assert all(files_in(tmp_path / name) == files_in(serial / name) for name in GOOD)


class Fatal(str):
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (9,)


def test_a_study_that_kills_every_worker_fails_alone(studies, tmp_path):
    deadly, sound = plan([studies / "b.yaml", studies / "c.yaml"], tmp_path, results_only=True, resume=False)
    outcomes = list(run_locally([type(deadly)(deadly.study, Fatal()), sound], 1))
    assert [outcome.state for outcome in outcomes] == ["failed", "done"] and "killed" in outcomes[0].reason


def test_a_worker_reads_a_shared_table_once_until_it_changes(studies, tmp_path, monkeypatch):
    folder, read, reads = shutil.copytree(studies, tmp_path / "studies"), grids.read_delimited, []
    monkeypatch.setattr(grids, "read_delimited", lambda path, *options: reads.append(path.name) or read(path, *options))
    first, second = plan([folder / "b.yaml", folder / "c.yaml"], tmp_path, results_only=True, resume=False)
    before = [run_job(first), run_job(second)]
    assert reads == ["shared.csv"] and before[0].scr != before[1].scr
    (folder / "shared.csv").write_text(
        (folder / "shared.csv").read_text(encoding="utf-8").replace("18705346", "9705346"), encoding="utf-8"
    )
    assert run_job(first).scr != before[0].scr


def test_resume_keeps_only_packs_whose_inputs_and_versions_are_unchanged(studies, serial, tmp_path, monkeypatch):
    folder, out = shutil.copytree(studies, tmp_path / "studies"), shutil.copytree(serial, tmp_path / "out")

    def current():
        return [name for name in [*GOOD, "short"] if resuming.is_current(out / name, folder / f"{name}.yaml")]

    assert current() == [*GOOD, "short"]
    with (folder / "b.yaml").open("a", encoding="utf-8") as study:
        study.write("# edited\n")
    (out / "c" / "dossier.pdf").write_bytes(b"damaged")
    assert current() == ["a", "d", "short"]
    run = uspcal_command(
        "run",
        *(folder / f"{name}.yaml" for name in ("a", "c", "short")),
        "--out",
        out,
        "--resume",
        "--jobs",
        1,
        "--force",
    )
    assert run.exit_code == 1 and "kept as they were: 2" in run.stdout and files_in(out / "c") == files_in(serial / "c")
    with (folder / "shared.csv").open("a", encoding="utf-8") as table:
        table.write("\n")
    assert current() == ["short"]
    monkeypatch.setattr(resuming, "current_versions", lambda: {"uspcal": "later"})
    assert current() == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--resume", "--only", "results"], "no seal"),
        (["--jobs", 2, "--scheduler", "somewhere"], "not both"),
        (["empty"], "holds no .yaml"),
    ],
)
def test_a_batch_that_cannot_be_run_is_refused_before_any_work(studies, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    run = uspcal_command("run", studies, *options)
    assert run.exit_code == 2 and message in run.stderr and not (tmp_path / "reports").exists()


def until(condition):
    for _ in range(2400):
        if found := condition():
            return found
        time.sleep(0.05)
    raise TimeoutError


@pytest.fixture
def dask_cluster(tmp_path):
    """A scheduler and two workers on loopback, in a folder from which the studies' relative paths lead nowhere."""
    home = tmp_path / "cluster"
    home.mkdir()
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
            process = stack.enter_context(
                subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL, env=os.environ | {"TMPDIR": str(home)})
            )
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
        address = json.loads(
            until(lambda: (home / "scheduler.json").exists() and (home / "scheduler.json").read_text(encoding="utf-8"))
        )["address"]
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers, scheduler


def test_a_cluster_that_loses_a_worker_gives_the_serial_packs(studies, serial, tmp_path, dask_cluster, monkeypatch):
    (address, workers, _scheduler), write = dask_cluster, one_study.write_contents
    monkeypatch.chdir(studies)
    monkeypatch.setattr(
        one_study, "write_contents", lambda *given, **options: workers[0].kill() or write(*given, **options)
    )
    run = uspcal_command("run", ".", "--out", tmp_path / "out", "--scheduler", address)
    assert run.exit_code == 2 and "done 4, incomplete 1, bad input 1" in run.stdout
    assert workers[0].poll() is not None and packs_in(tmp_path / "out") == files_in(serial)

    monkeypatch.setattr(cluster, "current_versions", lambda: {"numpy": "0.1"})
    run = uspcal_command("run", "b.yaml", "--out", tmp_path / "other", "--scheduler", address)
    assert run.exit_code == 2 and "another version" in run.stderr and not (tmp_path / "other" / "b").exists()


def states_in(out):
    rows = openpyxl.load_workbook(out / "summary.xlsx")["Studies"].iter_rows(min_row=2, values_only=True)
    return {row[0]: row[1] for row in rows}


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_a_lost_scheduler_leaves_the_finished_packs_a_summary_and_no_input(
    studies, serial, tmp_path, dask_cluster, monkeypatch, ending
):
    (address, workers, scheduler), write, out = dask_cluster, one_study.write_contents, tmp_path / "out"

    def write_and_lose(*arguments, **options):
        getattr(scheduler, ending)()
        scheduler.wait()
        return write(*arguments, **options)

    monkeypatch.setattr(one_study, "write_contents", write_and_lose)
    run = uspcal_command("run", *(studies / f"{name}.yaml" for name in GOOD), "--out", out, "--scheduler", address)
    assert run.exit_code == 2 and run.stderr.count("connection to the scheduler was lost") == 1
    assert sorted(states_in(out).values()) == ["done", "failed", "failed", "failed"]
    (done,) = (name for name, state in states_in(out).items() if state == "done")
    assert files_in(out / done) == files_in(serial / done)
    until(lambda: all(worker.poll() is not None for worker in workers))
    assert not list((tmp_path / "cluster").glob("uspcal-*"))


def test_a_scheduler_of_another_version_is_sent_nothing(studies, serial, tmp_path, monkeypatch):
    import distributed

    versions = distributed.Client.get_versions

    def older(client):
        found = versions(client)
        return found | {"scheduler": {"packages": found["client"]["packages"] | {"distributed": "2023.1.0"}}}

    monkeypatch.setattr(distributed.Client, "get_versions", older)
    monkeypatch.setattr(distributed.Client, "submit", lambda *_, **__: pytest.fail("a file was sent"))
    shutil.copytree(serial / "c", tmp_path / "c")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, processes=False, **options) as local:
        named = [studies / "b.yaml", studies / "c.yaml"]
        run = uspcal_command("run", *named, "--out", tmp_path, "--resume", "--scheduler", local.scheduler_address)
    assert run.exit_code == 2 and "The scheduler has another version of distributed: 2023.1.0" in run.stderr
    assert states_in(tmp_path) == {"b": "failed", "c": "done"}


def test_a_cluster_gives_the_reduced_packs_of_a_single_run(studies, dask_cluster, tmp_path):
    named = [studies / f"{name}.yaml" for name in GOOD][:2]
    run = uspcal_command("run", *named, "--reduced", "--out", tmp_path / "out", "--scheduler", dask_cluster[0])
    assert run.exit_code == 0, run.output
    uspcal.run_study(named[0], out=tmp_path / "alone", reduced=True)
    sent, alone = ((tmp_path / out / named[0].stem / "manifest.json").read_bytes() for out in ("out", "alone"))
    assert sent == alone and b"originals" in sent
