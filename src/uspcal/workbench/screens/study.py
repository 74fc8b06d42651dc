"""The Study screen. The page holds a working copy of the file's text, which the forms and the YAML both change."""

from dataclasses import asdict
from difflib import unified_diff
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse
from pydantic import BaseModel

from uspcal.api.running import load
from uspcal.findings import InputError, Problem, Problems
from uspcal.language import speaking
from uspcal.language.active import SOURCE_LANGUAGE
from uspcal.workbench.editing.changes import changed, document_of, faults_in, guesses_in
from uspcal.workbench.editing.form import Node, addition, form_of, removal, typed_changes
from uspcal.workbench.editing.labels import path_name
from uspcal.workbench.editing.uploads import files_of
from uspcal.workbench.pages import TheStudy, page, worded
from uspcal.workbench.store import Conflict, StoredStudy

router = APIRouter()


class Work(BaseModel):
    text: str
    version: str  # of the file from which the text was made
    typed: dict[str, str] = {}
    add: str | None = None
    entry: str = ""
    remove: str | None = None
    save: bool = False


@router.get("/study")
def show(request: Request, study: TheStudy) -> HTMLResponse:
    snapshot = study.read()
    try:
        parts = _parts(study, snapshot.text)
    except InputError:
        parts = {"form": None}
    return page(request, "study.html", study, snapshot=snapshot, **parts)


@router.post("/study/apply")
def apply(request: Request, study: TheStudy, work: Work) -> dict[str, Any]:
    """What cannot be written is refused. A study that is merely unfinished is saved, with its faults."""
    text = changed(study, work.text, typed_changes(_form(study, work.text), work.typed))
    if work.add:
        text = changed(study, text, [addition(_form(study, text), work.add, work.entry)])
    if work.remove:
        text = changed(study, text, [removal(_form(study, text), work.remove)])
    version, difference = work.version, None
    problems: tuple[Problem, ...] = ()
    try:
        version = study.save(text, version).version if work.save else version
    except Conflict as conflict:
        problems, theirs = conflict.problems, study.read()
        lines = list(unified_diff(theirs.text.splitlines(), text.splitlines(), lineterm="", n=1))[2:]
        difference = {"version": theirs.version, "lines": "\n".join(lines)}
    is_saved = (now := study.read()).text == text
    problems = problems or (_all_faults(study) if is_saved else faults_in(study, text))
    return {
        "text": text,
        "version": now.version if is_saved else version,
        "saved": is_saved,
        "difference": difference,
        "form": bytes(page(request, "study_form.html", study, **_parts(study, text)).body).decode(),
        "problems": [
            asdict(worded(request, each))
            | {"field": path_name(each.key or ""), "in_study": each.file == str(study.path)}
            for each in problems
        ],
    }


def _form(study: StoredStudy, text: str) -> Node:
    return form_of(document_of(study, text).content, files_of(study))


def _parts(study: StoredStudy, text: str) -> dict[str, Any]:
    content = document_of(study, text).content
    return {"form": form_of(content, files_of(study)), "guesses": guesses_in(content)}


def _all_faults(study: StoredStudy) -> tuple[Problem, ...]:
    problems = Problems()
    with speaking(SOURCE_LANGUAGE), problems.gathering():
        load(study.path)
    return problems.error().problems
