"""A study given as a dict, made into what its file would hold."""

from collections.abc import Iterator, Mapping
from datetime import date
from numbers import Number
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np

from uspcal.findings import InputError, Place, Problems, printable
from uspcal.study.document import MAX_DEPTH, Fault, KeyPath, StudyDocument, dotted
from uspcal.study.folder import StudyFolder
from uspcal.study.schema import Study
from uspcal.study.source_keys import Source


def folder_of(study: Mapping[str, Any]) -> StudyFolder:
    """Every scalar becomes text, as in a file, and a table is replaced by the name of the first key that gives it."""
    copier = _Copier()
    content = copier.plain(study, ())
    copier.problems.raise_if_any()
    return StudyFolder(Path("study.yaml"), content=content, tables=copier.tables)


def is_chainladder_triangle(value: object) -> bool:
    return all(hasattr(type(value), name) for name in ("valuation", "origin", "incr_to_cum"))


def _is_frame(value: object) -> bool:
    return all(hasattr(type(value), name) for name in ("columns", "iloc", "reset_index"))


class _Copier:
    def __init__(self) -> None:
        self.tables: dict[str, Any] = {}
        self.problems = Problems()

    def plain(self, value: Any, keys: KeyPath) -> Any:
        if len(keys) > MAX_DEPTH:
            cause = f"The study nests more than {MAX_DEPTH} levels deep."
            raise InputError.at(_place(keys[:1]), cause, "Check that no dict or list holds itself.")
        if is_chainladder_triangle(value) or _is_frame(value):
            return self._name_of(value, keys)
        if isinstance(value, Mapping):
            copy = {str(key): self.plain(item, (*keys, str(key))) for key, item in value.items()}
            if len(copy) < len(value):
                self.problems.add(_place(keys), "A key is given twice, as a number and as text.", "Keep one of them.")
            return copy
        if isinstance(value, list | tuple | range):
            return [self.plain(item, (*keys, index)) for index, item in enumerate(value)]
        if isinstance(value, np.ndarray | np.datetime64 | np.bool):
            is_date = value.dtype.kind == "M"
            return self.plain((value.astype("datetime64[D]") if is_date else value).tolist(), keys)
        return None if value is None else self._text(value, keys)

    def _text(self, value: object, keys: KeyPath) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, date):
            return value.isoformat()[:10]
        if not isinstance(value, str | Number | PathLike):
            remedy = "Give text, a number, a date, a list or a dict; for a table, a DataFrame or a path."
            self.problems.add(_place(keys), f"A study cannot hold a {type(value).__name__}.", remedy)
            return ""
        text = str(fspath(value) if isinstance(value, PathLike) else value)
        if printable(text) != text:
            self.problems.add(_place(keys), "The text holds bytes that are not UTF-8.", "Write the characters again.")
        return text

    def _name_of(self, table: object, keys: KeyPath) -> str:
        name = dotted(keys).removesuffix(".file").replace("\\", "_").replace("/", "_")
        name = next((known for known, each in self.tables.items() if each is table), name)
        self.tables[name] = table
        return name


def _place(keys: KeyPath) -> Place:
    return Place.of(dotted(keys) or "study", key=dotted(keys) or None)


def misplaced_tables(study: Study, document: StudyDocument) -> Iterator[Fault]:
    """Where text is expected, a table's name would pass for it."""
    sources = {keys for keys, section in study.walk() if isinstance(section, Source)}
    own = {key: value for key, value in document.content.items() if key not in ("scenarios", "tables")}
    for keys, text in _texts(own, ()):
        if text in document.folder.tables and keys not in sources and not (keys[-1] == "file" and keys[:-1] in sources):
            yield keys, "This key takes no table.", "Give its value, or the path of its file."


def _texts(content: Any, keys: KeyPath) -> Iterator[tuple[KeyPath, str | None]]:
    if isinstance(content, dict | list):
        for key, item in content.items() if isinstance(content, dict) else enumerate(content):
            yield from _texts(item, (*keys, key))
    else:
        yield keys, content
