"""A study's pack: writing it, and handing out only what still matches its seal."""

from collections.abc import Mapping
from pathlib import Path

from fastapi import HTTPException
from fastapi.responses import FileResponse

from uspcal.api.running import Run, load, run
from uspcal.pack.integrity import open_intact
from uspcal.pack.layout import MANIFEST
from uspcal.pack.manifest import Manifest
from uspcal.progress import watching
from uspcal.workbench.jobs import Job, Jobs
from uspcal.workbench.store import StoredStudy


def start_run(jobs: Jobs, study: StoredStudy, *, force: bool, reduced: bool) -> Job:
    def work(job: Job) -> Run:
        with watching(job.tell, job.stop):
            return run(load(study.path), study.pack, force=force, reduced=reduced)

    return jobs.start(study.name, "run", work)


def has_pack(study: StoredStudy) -> bool:
    return study.store.path(study.pack / MANIFEST).is_file()


def sealed(study: StoredStudy) -> tuple[Manifest, dict[str, Path]]:
    if not has_pack(study):
        raise HTTPException(404)
    return open_intact(study.pack)


def download(files: Mapping[str, Path], name: str) -> FileResponse:
    """As an attachment: a user's file is never shown as a page of the workbench."""
    if name not in files or not files[name].is_file():
        raise HTTPException(404)
    return FileResponse(files[name], filename=files[name].name)
