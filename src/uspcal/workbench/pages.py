"""What every screen needs: the study that its address names, and its template put into the reader's language."""

from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlencode

from babel import Locale
from fastapi import Depends, Query, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from uspcal.findings import Problem
from uspcal.language import _, active_language, format_value, languages
from uspcal.language.errors import translated
from uspcal.results.assessment import SUPPORT_WORDS
from uspcal.version import __version__
from uspcal.workbench.problems import in_words
from uspcal.workbench.remedies import remedy_of
from uspcal.workbench.store import Store, StoredStudy


def store_of(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


TheStore = Annotated[Store, Depends(store_of)]


def _named_study(
    store: TheStore, study: Annotated[str, Query(description="The study file's path within the folder.")]
) -> StoredStudy:
    return store.study(study)


TheStudy = Annotated[StoredStudy, Depends(_named_study)]


def link(path: str, study: StoredStudy | None = None, **query: object) -> str:
    query = ({"study": study.name} if study else {}) | query
    return f"{path}?{urlencode(query, safe='/')}" if query else path


def redirect(path: str, study: StoredStudy | None = None, **query: object) -> RedirectResponse:
    return RedirectResponse(link(path, study, **query), 303)


def worded(request: Request, problem: Problem) -> Problem:
    return in_words(problem, store_of(request).root)


_templates = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["as"] = format_value
_templates.filters["translated"] = translated
_templates.globals.update(
    _=_,
    link=link,
    worded=worded,
    remedy_of=remedy_of,
    version=__version__,
    support_words=SUPPORT_WORDS,
    support_tones={"supported": "good", "with_reservations": "warning", "not_supported": "error"},
    languages={code: (Locale.parse(code).display_name or code).capitalize() for code in languages()},
)


def page(
    request: Request, template: str, study: StoredStudy | None = None, *, status: int = 200, **values: Any
) -> HTMLResponse:
    """A whole page if the template extends base.html, and otherwise a fragment."""
    shared = {"request": request, "study": study, "language": active_language()}
    return HTMLResponse(_templates.get_template(template).render(shared | values), status)
