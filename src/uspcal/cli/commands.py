"""What each command does, and its exit status."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from uspcal.batch.planning import SUMMARY, Job, plan
from uspcal.cli import display
from uspcal.cli.checking import show_check
from uspcal.cli.disclosure import show_disclosures, show_reduced
from uspcal.cli.moved import show_moved_aside
from uspcal.cli.statuses import BAD_INPUT, DONE, INCOMPLETE
from uspcal.findings import InputError
from uspcal.pack.destination import check_destination, check_out
from uspcal.pack.layout import MANIFEST
from uspcal.pack.manifest import Manifest
from uspcal.pack.writing import write_pack
from uspcal.pipeline.check import check
from uspcal.pipeline.disclosure import disclosures
from uspcal.pipeline.load import load_study
from uspcal.pipeline.run import compute_results, step_count


def init_command(folder: Path) -> int:
    def work() -> bool:
        from uspcal.starter.writing import write_starter

        display.show_starter(*write_starter(folder))
        return True

    return _status_of(work)


def check_command(study: Path) -> int:
    def work() -> bool:
        loaded = load_study(study)
        checked = check(loaded)
        show_check(loaded, checked)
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
        from uspcal.pack.verifying import verify

        with display.progress_bar(None) as progress:
            outcome = verify(pack, progress, seal=seal)
        show_verification(outcome, pack)
        return outcome.passed

    return _status_of(work)


def _status_of(work: Callable[[], bool]) -> int:
    try:
        return DONE if work() else INCOMPLETE
    except InputError as error:
        display.show_problems(error.problems)
        return BAD_INPUT


def _run(job: Job) -> bool:
    loaded, folder, results_only = load_study(job.study), job.folder, job.results_only
    check_destination(loaded, folder, results_only=results_only, force=job.force)
    with display.progress_bar(step_count(loaded) + 1) as progress:
        results = compute_results(loaded, progress)
        progress("writing the pack")
        kept_as = write_pack(results, loaded, folder, results_only=results_only, force=job.force, reduced=job.reduced)
    display.show_results(results)
    if job.copies_inputs:
        show_disclosures(disclosures(loaded))
    elif job.reduced:
        show_reduced()
    show_moved_aside([kept_as])
    display.show_pack(folder, None if results_only else Manifest.from_bytes((folder / MANIFEST).read_bytes()).seal)
    return results.complete
