"""What a worker does with one study."""

from dataclasses import replace
from functools import partial

from uspcal.batch.outcome import Outcome, contained, outcome_of
from uspcal.batch.planning import Job
from uspcal.pack.destination import check_destination
from uspcal.pack.layout import RESULTS
from uspcal.pack.plain_inputs import plain_inputs
from uspcal.pack.resuming import is_current
from uspcal.pack.writing import contents_of, write_contents
from uspcal.pipeline.disclosure import disclosures
from uspcal.pipeline.load import LoadedStudy, load_study
from uspcal.pipeline.run import compute_results
from uspcal.reading.formats.grids import sharing_files


def run_job(job: Job) -> Outcome:
    return contained(job.study, partial(_run, job))


def _run(job: Job) -> Outcome:
    if kept := kept_outcome(job):
        return kept
    with sharing_files():
        loaded = load_study(job.study)
    check_destination(loaded, job.folder, results_only=job.results_only, force=job.force)
    plain = plain_inputs(loaded) if job.reduced else None
    contents = contents_of(compute_results(loaded), loaded, results_only=job.results_only, plain=plain)
    return written_outcome(job, loaded, contents)


def written_outcome(job: Job, loaded: LoadedStudy, contents: dict[str, bytes]) -> Outcome:
    kept_as = write_contents(contents, loaded, job.folder, force=job.force)
    outcome = outcome_of(job.study, contents[RESULTS], moved_aside=kept_as)
    return replace(outcome, discloses=job.copies_inputs and bool(disclosures(loaded)))


def kept_outcome(job: Job) -> Outcome | None:
    if job.resume and is_current(job.folder, job.study, reduced=job.reduced):
        return outcome_of(job.study, (job.folder / RESULTS).read_bytes(), unchanged=True)
    return None
