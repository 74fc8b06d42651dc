"""The JSON routes. Other systems rely on them: tests/released/surface.txt pins each."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Security
from fastapi.responses import FileResponse
from fastapi.security import HTTPBearer
from pydantic import BaseModel

from uspcal.api.studies import check_study
from uspcal.findings import Finding, Problem
from uspcal.pack.layout import RESULTS
from uspcal.pipeline.check import MethodCheck
from uspcal.progress import Progress
from uspcal.workbench.computing import computing
from uspcal.workbench.jobs import Job, State, TheJobs
from uspcal.workbench.packs import download, sealed, start_run
from uspcal.workbench.pages import TheStudy, worded


class Refusal(BaseModel):
    problems: list[Problem]


class Check(BaseModel):
    complete: bool
    methods: list[MethodCheck]
    findings: list[Finding]


class RunState(BaseModel):
    state: State
    progress: Progress | None
    problems: list[Problem]


class PackFiles(BaseModel):
    seal: str
    files: list[str]


router = APIRouter(
    prefix="/api",
    dependencies=[Security(HTTPBearer(auto_error=False))],  # only describes the token, which the guards check
    responses={"4XX": {"model": Refusal, "description": "Each fault, with its place, cause and remedy."}},
    generate_unique_id_function=lambda route: route.name,
)


@router.post("/check")
def check(study: TheStudy) -> Check:
    """Read a study and its tables, and say which methods the data allow. Nothing is written."""
    with computing():
        checked = check_study(study.path)
    return Check(complete=checked.complete, methods=list(checked.methods), findings=list(checked.findings))


@router.post("/run", status_code=202)
def run(
    request: Request,
    study: TheStudy,
    jobs: TheJobs,
    force: Annotated[bool, Query(description="Move aside a pack whose files were changed.")] = False,
    reduced: Annotated[bool, Query(description="Pack only the rows and columns used.")] = False,
) -> RunState:
    """Start a run, which writes the study's pack."""
    return _state(request, start_run(jobs, study, force=force, reduced=reduced))


@router.delete("/run", status_code=202)
def stop(request: Request, study: TheStudy, jobs: TheJobs) -> RunState:
    """Ask the run to stop. Any earlier pack stays as it was."""
    if job := jobs.of(study.name, "run"):
        job.stop.set()
    return _state(request, job)


@router.get("/progress")
def progress(request: Request, study: TheStudy, jobs: TheJobs) -> RunState:
    """The study's latest run since the workbench started."""
    return _state(request, jobs.of(study.name, "run"))


@router.get("/results", response_class=FileResponse, responses={200: {"content": {"application/json": {}}}})
def results(study: TheStudy) -> FileResponse:
    """The results.json of the study's pack, as it was sealed."""
    return download(sealed(study)[1], RESULTS)


@router.get("/files")
def files(study: TheStudy) -> PackFiles:
    """The seal of the study's pack, and the names of its files."""
    manifest, paths = sealed(study)
    return PackFiles(seal=manifest.seal, files=sorted(paths))


@router.get("/files/{name:path}", response_class=FileResponse)
def file(study: TheStudy, name: str) -> FileResponse:
    """One file of the study's pack."""
    return download(sealed(study)[1], name)


def _state(request: Request, job: Job | None) -> RunState:
    if job is None:
        raise HTTPException(404)
    return RunState(state=job.state, progress=job.progress, problems=[worded(request, each) for each in job.problems])
