"""The folder's studies, and a new one from an example."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Form, HTTPException, Request
from fastapi.responses import HTMLResponse, RedirectResponse

from uspcal.findings import InputError, Problems
from uspcal.study.document import parse_document
from uspcal.study.folder import StudyFolder
from uspcal.workbench.examples import EXAMPLES, copy_example
from uspcal.workbench.jobs import Jobs, TheJobs
from uspcal.workbench.packs import has_pack
from uspcal.workbench.pages import TheStore, page, redirect
from uspcal.workbench.store import StoredStudy

router = APIRouter()


@dataclass(frozen=True)
class Listed:
    study: StoredStudy
    is_readable: bool = False
    undertaking: str | None = None
    reference_date: date | None = None
    packed_on: date | None = None
    is_busy: bool = False


@router.get("/")
def show(request: Request, store: TheStore, jobs: TheJobs) -> HTMLResponse:
    studies = [listed for study in store.studies() if (listed := _listed(study, jobs))]
    return page(request, "home.html", folder=store.root, studies=studies, examples=EXAMPLES)


@router.post("/examples")
def start_from_example(store: TheStore, example: Annotated[str, Form()]) -> RedirectResponse:
    if example not in EXAMPLES:
        raise HTTPException(404)
    return redirect("/data", copy_example(store, example))


def _listed(study: StoredStudy, jobs: Jobs) -> Listed | None:
    """A faulty study is listed, so that it can be mended. The YAML of another program is not."""
    try:
        content = parse_document(study.read().text, StudyFolder(study.path), Problems()).content
        packed_on = date.fromtimestamp(study.pack.stat().st_mtime) if has_pack(study) else None
    except (InputError, OSError):
        return Listed(study)
    if not isinstance(content, dict) or content.keys().isdisjoint({"undertaking", "segments", "reference_date"}):
        return None
    undertaking, job = content.get("undertaking"), jobs.of(study.name)
    name = undertaking.get("name") if isinstance(undertaking, dict) else None
    return Listed(study, True, name, _date(content.get("reference_date")), packed_on, bool(job and job.is_active))


def _date(written: Any) -> date | None:
    try:
        return date.fromisoformat(written)
    except (TypeError, ValueError):
        return None
