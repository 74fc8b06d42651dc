"""The Data screen."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import count
from typing import Annotated, Any, Literal, get_args, get_origin

from fastapi import APIRouter, Form, Request, UploadFile
from fastapi.responses import HTMLResponse, RedirectResponse
from pydantic import BaseModel

from uspcal.api.drafts import FoundTable, LeftOut
from uspcal.drafting.draft import NOT_NEEDED
from uspcal.findings import InputError, Problem, Problems
from uspcal.language import _, format_value
from uspcal.reading.filings.tables import filed_grid
from uspcal.study.document import StudyDocument
from uspcal.study.loading import study_in
from uspcal.study.source_keys import FiledSource, Source
from uspcal.workbench.editing.changes import (
    Put,
    changed,
    confirmed,
    document_of,
    faults_in,
    guesses_in,
    is_placeholder,
    value_at,
)
from uspcal.workbench.editing.labels import DATA_FIELDS, column_name, kind_name, option_name, path_name, words_for
from uspcal.workbench.editing.numbers import shown_number
from uspcal.workbench.editing.preview import Preview, preview_of, window_on
from uspcal.workbench.editing.tables import UsedTable, corrections, tables_in, understood
from uspcal.workbench.editing.uploads import Upload, account_of, add_files, files_of, start_study
from uspcal.workbench.pages import TheStore, TheStudy, link, page, redirect, worded

router = APIRouter()

Posted = Annotated[str, Form()]
_NAMES: dict[str, Any] = {name.__name__: name for name in (column_name, kind_name, option_name, path_name)}


class Correction(BaseModel):
    key: str
    version: str
    picked: dict[str, str]


@router.get("/data")
def show(request: Request, study: TheStudy) -> HTMLResponse:
    snapshot, account = study.read(), account_of(study)
    try:
        document = document_of(study, snapshot.text)
        content, (tables, problems) = document.content, understood(document)
    except InputError as error:
        content, tables, problems = {}, [], list(error.problems)
    return page(
        request,
        "data.html",
        study,
        version_of_file=snapshot.version,
        tables=tables,
        problems=problems,
        guesses=[(key, str(text), _held(content, key)) for key, text in guesses_in(content).items()],
        to_correct=[key for key in guesses_in(content) if is_placeholder(content, key)],
        spare={number: each for number, each in enumerate(account.found) if _is_spare(each, content)},
        left_out=_by_reason(account.left_out),
        files=files_of(study),
        said=lambda text, place="": worded(request, Problem(place, text, "")),
        **_NAMES,
    )


@router.get("/data/cells")
def cells(request: Request, study: TheStudy, key: str, file: str | None = None, sheet: str = "") -> HTMLResponse:
    """With `file`, a look at cells that the study does not read yet."""
    document = document_of(study, study.read().text)
    table = _table(understood(document)[0] if file is None else _unread_tables(document), key)
    source = table.source
    if file is not None:
        source = source.model_copy(update={"file": file, "sheet": sheet, "range": None})
    preview, problems = Preview(), Problems()
    with problems.gathering():
        footprint = table.readout.footprint if table.readout else None
        if isinstance(source, FiledSource) and source.filing:
            parsed = study_in(document, Problems()).study
            grid = filed_grid(source, parsed, parsed.currency_at(table.used_by[0]), document.folder, key)
            preview = window_on(grid, source, footprint, [])
        else:
            preview = preview_of(document.folder.locate(source.file), source, footprint, table.problems)
    values: dict[str, Any] = {"table": table, "source": source, "preview": preview, "files": files_of(study)}
    faults = [each for each in problems.error().problems if not table.problems]
    return page(request, "data_cells.html", study, problems=faults, **values, **_options(table.source), **_NAMES)


@router.post("/data/start")
def start(store: TheStore, files: list[UploadFile]) -> RedirectResponse:
    return redirect("/data", start_study(store, _uploads(files)))


@router.post("/data/add")
def add(study: TheStudy, files: list[UploadFile], if_taken: Posted = "ask") -> dict[str, str]:
    add_files(study, _uploads(files), if_taken)
    return {}


@router.post("/data/confirm")
def confirm(study: TheStudy, key: Posted, version: Posted) -> RedirectResponse:
    study.save(confirmed(study, study.read().text, key), version)
    return RedirectResponse(f"{link('/data', study)}#guesses", 303)


@router.post("/data/correct")
def correct(study: TheStudy, correction: Correction) -> dict[str, str]:
    """Refused if it would spoil the study itself, since the table would then leave the screen."""
    document = document_of(study, before := study.read().text)
    table = _table(_unread_tables(document), correction.key)
    text = changed(study, before, corrections(document.content, table, correction.picked))
    known = {(each.key, each.cause) for each in faults_in(study, before)}
    if new := [each for each in faults_in(study, text) if (each.key, each.cause) not in known]:
        raise InputError(*dict.fromkeys(replace(each, place="") for each in new))
    return {"version": study.save(text, correction.version).version}


@router.post("/data/name")
def name_table(study: TheStudy, number: Annotated[int, Form()], version: Posted) -> RedirectResponse:
    """Lists a table that was found under the study's `tables`, from which the forms offer it."""
    content = document_of(study, text := study.read().text).content
    if not (found := dict(enumerate(account_of(study).found)).get(number)):
        raise _no_such_table()
    stem = "_".join(filter(None, [found.segment, found.basis, found.kind]))
    names = (f"{stem}_{n}" if n > 1 else stem for n in count(1))
    name = next(name for name in names if value_at(content, ("tables", name)) is None)
    guess = _("Check the segment, basis and unit of this table, then give it to a method.")
    puts = [Put(("tables", name), _as_written(found)), Put(("unconfirmed", f"tables.{name}"), guess)]
    study.save(changed(study, text, puts), version)
    return RedirectResponse(f"{link('/data', study)}#guesses", 303)


def _uploads(files: list[UploadFile]) -> list[Upload]:
    return [(each.filename or "", each.file) for each in files]


def _unread_tables(document: StudyDocument) -> list[UsedTable]:
    return tables_in(study_in(document, Problems()))


def _table(tables: list[UsedTable], key: str) -> UsedTable:
    if table := next((each for each in tables if each.key == key), None):
        return table
    raise _no_such_table()


def _no_such_table() -> InputError:
    return InputError.at("", _("The study no longer has this table."), _("Reload the page."))


def _options(source: Source) -> dict[str, Any]:
    """The fields that only some kinds of table have. The unit is None where it has no field."""
    fields, unit = type(source).model_fields, getattr(source, "unit", {})
    choices = {key: _words_allowed(fields[key].annotation) for key in DATA_FIELDS if key in fields}
    return {
        "labels": DATA_FIELDS,
        "choices": {key: (words, fields[key].default) for key, words in choices.items() if words},
        "unit": None if isinstance(unit, dict) else shown_number(f"{unit:.15g}") if unit else "",
    }


def _words_allowed(annotation: Any) -> list[str]:
    """By a Literal, optional or not. A sign such as "," only repeats a word."""
    literals = (each for each in (annotation, *get_args(annotation)) if get_origin(each) is Literal)
    return [word for literal in literals for word in get_args(literal) if word.isidentifier()]


def _held(content: Any, key: str) -> str:
    """What the study has for a guess, if a few words can show it."""
    value = value_at(content, tuple(key.split(".")))
    values = value if isinstance(value, dict) and key.endswith((".volume", "undertaking")) else {key: value}
    words = {name: _in_words(each) for name, each in values.items() if isinstance(each, str)}
    if key.endswith(".volume"):
        words = {name: f"{words_for(('volume', name))[0] or name} {each}" for name, each in words.items()}
    return " · ".join(words.values())


def _in_words(written: str) -> str:
    """As the rest of the screen prints figures and dates, which is not as a field takes them."""
    if number := re.fullmatch(r"-?[0-9]{1,15}(?:\.([0-9]{1,9}))?", written):
        return format_value(float(written), f"num{len(number[1] or '')}")
    with suppress(ValueError):
        return format_value(date.fromisoformat(written))
    return option_name(written)


def _as_written(found: FoundTable) -> Any:
    keys = {"file": found.file.as_posix()} | {key: value for key, value in found.source.items() if value is not None}
    return json.loads(json.dumps(keys), parse_int=str, parse_float=str)


def _by_reason(left_out: list[LeftOut]) -> dict[str, list[str]]:
    """Without the sound tables, which are listed apart, to be offered."""
    places: dict[str, list[str]] = {}
    for each in left_out:
        if each.reason != NOT_NEEDED:
            places.setdefault(each.reason, []).append(each.what)
    return places


def _is_spare(found: FoundTable, content: Any) -> bool:
    named = tables.values() if isinstance(tables := content.get("tables"), dict) else ()
    return not found.key and "filing" not in found.source and _as_written(found) not in named
