"""What each command does, and its exit status."""

from pathlib import Path

from uspcal.api.running import load, run
from uspcal.api.studies import check_study, export_pack, verify_pack
from uspcal.batch.planning import SUMMARY, Job, plan
from uspcal.cli import display
from uspcal.cli.checking import show_check
from uspcal.cli.disclosure import show_disclosures, show_reduced
from uspcal.cli.exported import show_export
from uspcal.cli.results import show_pack, show_results
from uspcal.cli.statuses import DONE, INCOMPLETE, showing_bad_input
from uspcal.findings import InputError
from uspcal.pack.destination import check_out
from uspcal.pack.layout import MANIFEST
from uspcal.pack.manifest import Manifest
from uspcal.progress import watching


@showing_bad_input
def init_command(folder: Path, files: list[Path]) -> int:
    if files:
        from uspcal.api.drafts import draft_study
        from uspcal.cli.drafts import show_draft

        show_draft(draft_study(folder, files))
    else:
        from uspcal.starter.writing import write_starter

        display.show_starter(*write_starter(folder))
    return DONE


@showing_bad_input
def check_command(study: Path) -> int:
    checked = check_study(study)
    show_check(checked)
    return DONE if checked.complete else INCOMPLETE


@showing_bad_input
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
    if workers and scheduler:
        raise InputError.at("--jobs", "A cluster has its own workers.", "Give --jobs or --scheduler, not both.")
    check_out(out)
    jobs = plan(named, out, results_only=results_only, resume=resume, force=force, reduced=reduced)
    if len(jobs) == 1 and not (scheduler or resume or jobs[0].study != named[0]):
        return _run(jobs[0])
    from uspcal.batch.forcing import check_batch
    from uspcal.cli.batch import run_batch

    check_batch(jobs, out / SUMMARY, force=force)
    return run_batch(jobs, out, workers, scheduler)


@showing_bad_input
def verify_command(pack: Path, seal: str | None) -> int:
    from uspcal.cli.verification import show_verification

    with display.progress_bar() as show:
        outcome = verify_pack(pack, seal=seal, progress=show)
    show_verification(outcome, pack)
    return DONE if outcome.passed else INCOMPLETE


@showing_bad_input
def export_command(pack: Path, out: Path | None, *, force: bool) -> int:
    with display.progress_bar() as show:
        exported = export_pack(pack, out=out, force=force, progress=show)
    show_export(exported)
    return DONE


def _run(job: Job) -> int:
    folder, results_only = job.folder, job.results_only
    with display.progress_bar() as show, watching(show):
        ended = run(load(job.study), folder, results_only=results_only, force=job.force, reduced=job.reduced)
    show_results(ended.results)
    show_disclosures(ended.disclosures)
    if job.reduced:
        show_reduced()
    display.show_moved_aside([ended.moved_aside])
    show_pack(folder, None if results_only else Manifest.from_bytes((folder / MANIFEST).read_bytes()).seal)
    return DONE if ended.results.complete else INCOMPLETE
