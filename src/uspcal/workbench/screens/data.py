"""The Data screen."""

from fastapi import APIRouter, Request, UploadFile
from fastapi.responses import HTMLResponse, RedirectResponse

from uspcal.workbench.editing.uploads import start_study
from uspcal.workbench.pages import TheStore, TheStudy, page, redirect

router = APIRouter()


@router.get("/data")
def show(request: Request, study: TheStudy) -> HTMLResponse:
    return page(request, "base.html", study)


@router.post("/data/start")
def start(store: TheStore, files: list[UploadFile]) -> RedirectResponse:
    return redirect("/data", start_study(store, [(each.filename or "", each.file) for each in files]))
