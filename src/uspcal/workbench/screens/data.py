"""The Data screen."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from uspcal.workbench.pages import TheStudy, page

router = APIRouter()


@router.get("/data")
def show(request: Request, study: TheStudy) -> HTMLResponse:
    return page(request, "base.html", study)
