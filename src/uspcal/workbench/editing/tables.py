"""A study's tables as they were understood, and the correction of where one is read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from uspcal.findings import Problem, Problems
from uspcal.language import speaking
from uspcal.language.active import SOURCE_LANGUAGE
from uspcal.reading.sources import read_tables
from uspcal.reading.tables.readout import Readout
from uspcal.study.document import KeyPath, StudyDocument, dotted
from uspcal.study.loading import StudyFile, study_in
from uspcal.study.source_keys import Source
from uspcal.workbench.editing.changes import Put, value_at
from uspcal.workbench.editing.numbers import plain_number


@dataclass
class UsedTable:
    source: Source
    name: str | None  # under the study's `tables`
    used_by: list[KeyPath] = field(default_factory=list)
    readout: Readout[Any] | None = None
    problems: list[Problem] = field(default_factory=list)

    @property
    def uses(self) -> list[str]:
        return [dotted(keys) for keys in self.used_by]

    @property
    def is_filed(self) -> bool:
        return bool(getattr(self.source, "filing", None))

    @property
    def place(self) -> tuple[str, str | None, str | None]:
        return self.source.file, self.source.sheet, self.source.range

    @property
    def key(self) -> str:
        return self.uses[0]


def tables_in(study_file: StudyFile) -> list[UsedTable]:
    """Each once, and not yet read."""
    tables: dict[tuple[str, str], UsedTable] = {}
    for keys, source in study_file.study.walk():
        if isinstance(source, Source):
            name = value_at(study_file.document.content, (*keys, "table"))
            tables.setdefault(source.identity, UsedTable(source, name)).used_by.append(keys)
    return list(tables.values())


def understood(document: StudyDocument) -> tuple[list[UsedTable], list[Problem]]:
    """The tables, each with its own faults, and the study's other faults."""
    tables: list[UsedTable] = []
    of_study, of_tables = Problems(), Problems()
    with speaking(SOURCE_LANGUAGE), of_study.gathering():
        tables = tables_in(study_file := study_in(document, of_study))
        read = read_tables(study_file, of_tables).read
        for table in tables:
            table.readout = own.readout if (own := read.get(table.source.identity)) else None
    by_key = {table.key: table for table in tables}
    others = list(of_study.error().problems)
    for problem in of_tables.error().problems:
        (by_key[problem.key].problems if problem.key in by_key else others).append(problem)
    for table in (each for each in tables if not (each.readout or each.problems)):  # a fault is told only once
        alike = (each for each in tables if each.place == table.place and each.problems)
        table.problems = next(alike, table).problems
    return tables, others


def corrections(content: Any, table: UsedTable, picked: Mapping[str, str]) -> list[Put]:
    """`picked` has keys of a source, such as `sheet` or `columns.loss`. Every use of the table follows."""
    problems = Problems()
    puts: dict[KeyPath, Put] = {}
    for key, text in picked.items():
        with problems.gathering(key):
            value = plain_number(text) if key == "unit" and text.strip() else text.strip() or None
            puts |= {keys: Put(keys, value) for keys in _homes(content, table, tuple(key.split(".")))}
    problems.raise_if_any()
    return [put for keys, put in puts.items() if put.value != value_at(content, keys)]


def _homes(content: Any, table: UsedTable, key: KeyPath) -> Iterator[KeyPath]:
    """Where the key is written, or else where it belongs: a named table has one place, whoever reads it."""
    for use in table.used_by:
        name = value_at(content, (*use, "table"))
        is_shared = key[0] in ("file", "sheet", "range") or value_at(content, ("tables", name, *key)) is not None
        is_own = not name or value_at(content, (*use, *key)) is not None or not is_shared
        yield (*use, *key) if is_own else ("tables", name, *key)
