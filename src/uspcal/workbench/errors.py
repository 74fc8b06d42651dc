"""What a request gets when it fails: a page for a browser that navigates, and JSON for anything else."""

import logging
from collections.abc import Iterable
from dataclasses import asdict

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from starlette.exceptions import HTTPException

from uspcal.findings import InputError, Problem
from uspcal.language import _
from uspcal.workbench.pages import page, worded
from uspcal.workbench.store import Conflict


def refusal(request: Request, status: int, cause: str, remedy: str = "") -> Response:
    return _answer(request, status, [Problem("", cause, remedy)])


def unforeseen(error: Exception) -> Problem:
    """A fault of ours. Its trace goes to the terminal."""
    logging.getLogger("uvicorn.error").error("The workbench met an unforeseen error.", exc_info=error)
    return Problem(
        "",
        _("uspcal met an error of its own ({kind}).", kind=type(error).__name__),
        _("Please report it, with what the terminal shows."),
    )


def failure(request: Request, error: Exception) -> Response:
    return _answer(request, 500, [unforeseen(error)])


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    def bad_input(request: Request, error: InputError) -> Response:
        return _answer(request, 409 if isinstance(error, Conflict) else 422, error.problems)

    @app.exception_handler(RequestValidationError)
    def bad_request(request: Request, error: RequestValidationError) -> Response:
        places = [".".join(map(str, each["loc"])) for each in error.errors()]
        cause, remedy = _("This part of the request is missing or malformed."), _("Correct it, and try again.")
        return _answer(request, 422, [Problem(place, cause, remedy) for place in places])

    @app.exception_handler(HTTPException)
    def refused(request: Request, error: HTTPException) -> Response:
        causes = {404: _("There is nothing at this address."), 405: _("This address cannot be opened in this way.")}
        return refusal(request, error.status_code, causes.get(error.status_code, error.detail))


def _answer(request: Request, status: int, problems: Iterable[Problem]) -> Response:
    if "text/html" in request.headers.get("accept", "") and not request.scope["path"].startswith("/api/"):
        return page(request, "error.html", status=status, problems=problems)
    return JSONResponse({"problems": [asdict(worded(request, problem)) for problem in problems]}, status)
