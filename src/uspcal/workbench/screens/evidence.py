"""The Evidence screen: each parameter's assessment, the statements, and the warnings to accept."""

from typing import Annotated

from fastapi import APIRouter, Form, Request
from fastapi.responses import HTMLResponse

from uspcal.findings import InputError
from uspcal.language import _
from uspcal.reporting.html.render import render_excerpt
from uspcal.workbench.exploring.assessments import revision_evidence, segment_evidence
from uspcal.workbench.exploring.saving import set_key
from uspcal.workbench.exploring.session import opened
from uspcal.workbench.exploring.words import Words
from uspcal.workbench.pages import TheStudy, page

router = APIRouter()


@router.get("/evidence")
def show(request: Request, study: TheStudy, part: str = "") -> HTMLResponse:
    try:
        words = Words(study)
    except InputError as error:
        return page(request, "unsound.html", study, status=422, title=_("Evidence"), problems=error.problems)
    part = part if part in (*words.parts, "statements", "warnings") else next(iter(words.parts))
    return page(request, "evidence.html", study, words=words, part=part)


@router.get("/evidence/assessment")
def assessment(study: TheStudy, part: str) -> HTMLResponse:
    known, segment = opened(study), None if part == "revision" else part
    if segment is not None and segment not in known.trials.study.segments:
        raise InputError.at(part, _("The study has no such segment."), _("Choose one from the list."))
    results = known.evidence({}, segment)
    doc = segment_evidence(results, segment) if segment else revision_evidence(results)
    return HTMLResponse(render_excerpt(doc.blocks))


@router.post("/evidence/save")
def save(
    study: TheStudy, key: Annotated[str, Form()], version: Annotated[str, Form()], text: Annotated[str, Form()] = ""
) -> dict[str, str]:
    """An empty text withdraws the statement or the acceptance."""
    words = Words(study)
    entries = {entry.key: entry for entry in (*words.statements, *words.acceptances) if entry.kind != "file"}
    if key not in entries:
        cause = _("The study no longer asks for this text. Nothing was saved.")
        raise InputError.at(key, cause, _("Copy what you typed, and reload the page."))
    return {"version": set_key(study, entries[key].keys, entries[key].value_of(text), version).version}
