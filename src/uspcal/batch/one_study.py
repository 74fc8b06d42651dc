"""What a worker does with one study."""

from dataclasses import replace
from functools import partial

from uspcal.api.running import load, run
from uspcal.batch.outcome import Outcome, contained, outcome_of
from uspcal.batch.planning import Job
from uspcal.pack.layout import RESULTS
from uspcal.pack.resuming import is_current
from uspcal.pack.writing import write_contents
from uspcal.pipeline.disclosure import disclosures
from uspcal.pipeline.load import LoadedStudy
from uspcal.reading.formats.grids import sharing_files


def run_job(job: Job) -> Outcome:
    return contained(job.study, partial(_run, job))


def _run(job: Job) -> Outcome:
    if kept := kept_outcome(job):
        return kept
    with sharing_files():
        loaded = load(job.study)
    ended = run(loaded, job.folder, results_only=job.results_only, force=job.force, reduced=job.reduced)
    outcome = outcome_of(job.study, (job.folder / RESULTS).read_bytes(), moved_aside=ended.moved_aside)
    return replace(outcome, discloses=bool(ended.disclosures))


def written_outcome(job: Job, loaded: LoadedStudy, contents: dict[str, bytes]) -> Outcome:
    """For contents that a cluster's worker made."""
    kept_as = write_contents(contents, loaded, job.folder, force=job.force)
    outcome = outcome_of(job.study, contents[RESULTS], moved_aside=kept_as)
    return replace(outcome, discloses=job.copies_inputs and bool(disclosures(loaded)))


def kept_outcome(job: Job) -> Outcome | None:
    if job.resume and is_current(job.folder, job.study, reduced=job.reduced):
        return outcome_of(job.study, (job.folder / RESULTS).read_bytes(), unchanged=True)
    return None
