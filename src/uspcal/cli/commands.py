"""What each command does, and its exit status."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from uspcal.api.running import load, run
from uspcal.api.studies import check_study, export_pack, verify_pack
from uspcal.batch.planning import SUMMARY, Job, plan
from uspcal.cli import display
from uspcal.cli.checking import show_check
from uspcal.cli.disclosure import show_disclosures, show_reduced
from uspcal.cli.exported import show_export
from uspcal.cli.moved import show_moved_aside
from uspcal.cli.statuses import BAD_INPUT, DONE, INCOMPLETE
from uspcal.findings import InputError
from uspcal.pack.destination import check_out
from uspcal.pack.layout import MANIFEST
from uspcal.pack.manifest import Manifest
from uspcal.progress import watching


def init_command(folder: Path, files: list[Path]) -> int:
    def work() -> bool:
        if files:
            from uspcal.api.drafts import draft_study
            from uspcal.cli.drafts import show_draft

            show_draft(draft_study(folder, files))
        else:
            from uspcal.starter.writing import write_starter

            display.show_starter(*write_starter(folder))
        return True

    return _status_of(work)


def check_command(study: Path) -> int:
    def work() -> bool:
        checked = check_study(study)
        show_check(checked)
        return checked.complete

    return _status_of(work)


def run_command(
    named: list[Path],
    out: Path,
    *,
    results_only: bool,
    resume: bool,
    workers: int | None,
    scheduler: str | None,
    force: bool,
    reduced: bool,
) -> int:
    try:
        if workers and scheduler:
            raise InputError.at("--jobs", "A cluster has its own workers.", "Give --jobs or --scheduler, not both.")
        check_out(out)
        jobs = plan(named, out, results_only=results_only, resume=resume, force=force, reduced=reduced)
        if len(jobs) == 1 and not (scheduler or resume or jobs[0].study != named[0]):
            return _status_of(partial(_run, jobs[0]))
        from uspcal.batch.forcing import check_batch
        from uspcal.cli.batch import run_batch

        check_batch(jobs, out / SUMMARY, force=force)
        return run_batch(jobs, out, workers, scheduler)
    except InputError as error:
        display.show_problems(error.problems)
        return BAD_INPUT


def verify_command(pack: Path, seal: str | None) -> int:
    def work() -> bool:
        from uspcal.cli.verification import show_verification

        with display.progress_bar() as show:
            outcome = verify_pack(pack, seal=seal, progress=show)
        show_verification(outcome, pack)
        return outcome.passed

    return _status_of(work)


def export_command(pack: Path, out: Path | None, *, force: bool) -> int:
    def work() -> bool:
        with display.progress_bar() as show:
            exported = export_pack(pack, out=out, force=force, progress=show)
        show_export(exported)
        return True

    return _status_of(work)


def _status_of(work: Callable[[], bool]) -> int:
    try:
        return DONE if work() else INCOMPLETE
    except InputError as error:
        display.show_problems(error.problems)
        return BAD_INPUT


def _run(job: Job) -> bool:
    folder, results_only = job.folder, job.results_only
    with display.progress_bar() as show, watching(show):
        ended = run(load(job.study), folder, results_only=results_only, force=job.force, reduced=job.reduced)
    display.show_results(ended.results)
    show_disclosures(ended.disclosures)
    if job.reduced:
        show_reduced()
    show_moved_aside([ended.moved_aside])
    display.show_pack(folder, None if results_only else Manifest.from_bytes((folder / MANIFEST).read_bytes()).seal)
    return ended.results.complete
