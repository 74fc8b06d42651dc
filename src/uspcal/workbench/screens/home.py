"""The folder's studies."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from uspcal.workbench.pages import TheStore, page

router = APIRouter()


@router.get("/")
def show(request: Request, store: TheStore) -> HTMLResponse:
    return page(request, "home.html", studies=store.studies())
