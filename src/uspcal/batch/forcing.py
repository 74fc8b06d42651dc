"""What --force may not move in a batch: anything that one of its studies reads."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from uspcal.batch.outcome import contained
from uspcal.batch.planning import Job
from uspcal.batch.summary import check_summary
from uspcal.findings import Problems
from uspcal.pack.destination import holds, in_the_way
from uspcal.pipeline.load import load_study
from uspcal.reading.formats.grids import sharing_files


def check_batch(jobs: Sequence[Job], summary: Path, *, force: bool) -> None:
    """Refuse, before any work, a batch that would lose a summary or move the files of one of its own studies."""
    to_move = [summary] if check_summary(summary, force=force) else []
    for job in jobs if force else ():
        with suppress(OSError):  # reported with the study
            obstacle, _cause = in_the_way(job.folder, results_only=job.results_only)
            to_move += [obstacle] if obstacle else []
    problems = Problems()
    for job in jobs if to_move else ():
        for path in _files_read(job.study):
            for place in to_move:
                if holds(place, path):
                    cause = f"--force would move this, and the study {job.study} needs {path.name} from it."
                    problems.add(place, cause, "Choose another --out.")
    problems.raise_if_any()


def _files_read(study: Path) -> list[Path]:
    files = [study]
    with sharing_files():
        contained(study, lambda: files.extend(load_study(study).folder.used.values()))
    return files
