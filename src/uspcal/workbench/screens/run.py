"""The Run screen: a run and its progress, then the pack and its exports."""

from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Form, HTTPException, Request
from fastapi.responses import FileResponse, HTMLResponse, RedirectResponse, StreamingResponse

from uspcal.api.studies import export_pack, verify_pack
from uspcal.findings import InputError
from uspcal.pack.destination import examining
from uspcal.pack.exporting import Export
from uspcal.pack.layout import RESULTS
from uspcal.pack.ownership import users_files
from uspcal.pack.resuming import is_current
from uspcal.reporting.chapters.sought import sought_parameters
from uspcal.reporting.dossier import cover_of
from uspcal.reporting.exports import CHARTS
from uspcal.reporting.wording import amounts_unit, module_name
from uspcal.results import Results
from uspcal.workbench.archives import zipped
from uspcal.workbench.jobs import Job, Jobs, TheJobs
from uspcal.workbench.packs import download, has_pack, sealed, start_run
from uspcal.workbench.pages import TheStudy, page, redirect
from uspcal.workbench.store import StoredStudy

router = APIRouter(prefix="/run")

Ticked = Annotated[bool, Form()]


@router.get("")
def show(request: Request, study: TheStudy, jobs: TheJobs) -> HTMLResponse:
    job = jobs.of(study.name)
    if job and job.is_active:
        return page(request, "working.html", study, job=job, subject=study.name)
    with examining(study.pack):
        changed = users_files(study.pack) if study.pack.is_dir() else []
    pack = _pack(study, jobs) if has_pack(study) and not changed else None
    return page(request, "run.html", study, job=job, changed=changed, pack=pack)


def _pack(study: StoredStudy, jobs: Jobs) -> dict[str, Any]:
    try:
        manifest, paths = sealed(study)
    except InputError as error:
        return {"problems": error.problems}
    try:
        results = Results.model_validate_json(paths[RESULTS].read_bytes())
    except ValueError:  # of another version
        results = None
    reduced = manifest.originals is not None
    return {
        "problems": (),
        "seal": manifest.seal,
        "reduced": reduced,
        "is_current": is_current(study.pack, study.path, reduced=reduced),
        "figures": results and _figures(results),
        "exports": [name for name in _exports(study, jobs, manifest.seal) if "/" not in name],
    }


def _figures(results: Results) -> dict[str, Any]:
    return {
        "results": results,
        "stamp": cover_of(results).stamp,
        "unit": amounts_unit(results.study),
        "modules": {module_name(module): scr for module, scr in results.scr.modules.items()},
        "sought": sought_parameters(results),
    }


def _exports(study: StoredStudy, jobs: Jobs, seal: str) -> dict[str, Path]:
    """None, unless they were made from the pack of that seal."""
    job = jobs.of(study.name, "export")
    if not (job and isinstance(export := job.outcome, Export) and export.seal == seal):
        return {}
    return {
        path.relative_to(export.folder).as_posix(): study.store.path(path) for path in export.files if path.exists()
    }


@router.post("")
def start(study: TheStudy, jobs: TheJobs, force: Ticked = False, reduced: Ticked = False) -> RedirectResponse:
    start_run(jobs, study, force=force, reduced=reduced)
    return redirect("/run", study)


@router.post("/export")
def export(study: TheStudy, jobs: TheJobs, force: Ticked = False) -> RedirectResponse:
    sealed(study)
    out = study.store.path(study.pack.with_name(f"{study.pack.name}-export"))
    for path in (out / CHARTS, *out.rglob("*")):  # the export would write through a link
        study.store.path(path)

    def work(job: Job) -> Export:
        return export_pack(study.pack, out=out, force=force, progress=job.tell, stop=job.stop)

    jobs.start(study.name, "export", work)
    return redirect("/run", study)


@router.post("/verify")
def verify(study: TheStudy, jobs: TheJobs) -> RedirectResponse:
    jobs.start(study.name, "verify", lambda job: verify_pack(study.pack, progress=job.tell, stop=job.stop))
    return redirect("/run", study)


@router.get("/pack.zip")
def pack_archive(study: TheStudy) -> StreamingResponse:
    return zipped(sealed(study)[1], study.pack.name, study.store.root)


@router.get("/exports.zip")
def exports_archive(study: TheStudy, jobs: TheJobs) -> StreamingResponse:
    if not (files := _exports(study, jobs, sealed(study)[0].seal)):
        raise HTTPException(404)
    return zipped(files, f"{study.pack.name}-export", study.store.root)


@router.get("/exports/{name}")
def exported_file(study: TheStudy, jobs: TheJobs, name: str) -> FileResponse:
    return download(_exports(study, jobs, sealed(study)[0].seal), name)
