"""The Explore screen."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from uspcal.workbench.pages import TheStudy, page

router = APIRouter()


@router.get("/explore")
def show(request: Request, study: TheStudy) -> HTMLResponse:
    return page(request, "base.html", study)
