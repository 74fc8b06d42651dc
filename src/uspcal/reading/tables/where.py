"""The rows that a source's key `where` picks."""

import unicodedata
from contextlib import suppress

import numpy as np

from uspcal.data import Flags
from uspcal.findings import Finding, InputError, Message, did_you_mean
from uspcal.reading.tables.table import Table
from uspcal.reading.values.headers import simplified, synonyms, titled
from uspcal.study.source_keys import Source


def filter_column(table: Table, title: str) -> int:
    found = titled(title, table.header)
    if not found and title in synonyms()[table.naming.kind]:
        found = table.naming.matches(title, table.header)
    if len(found) != 1:
        cause = f"'where' names the column '{title}', of which the table has {len(found) or 'none'}."
        raise InputError.at(table.name, cause, did_you_mean(title, filter(None, table.header)))
    return found[0]


def selected(table: Table, source: Source, is_data: Flags) -> Flags:
    kept, conditions = is_data.copy(), []
    for title, values in source.where.items():
        column = filter_column(table, title)
        texts = Table(table.grid.take(np.flatnonzero(is_data)), table.header, table.naming).texts(column)
        codes = np.full(len(table), -1)
        codes[is_data] = texts.codes
        names, wanted = texts.names.tolist(), []
        for value in values:
            matching = [code for code, name in enumerate(names) if _folded(name) == _folded(value)]
            if not matching:
                cause = f"'where' matches nothing: no row has '{value}' in the column '{table.header[column]}'."
                raise InputError.at(table.name, cause, did_you_mean(value, names[:50]))
            wanted += matching
        table.findings += _near_misses(names, wanted)
        kept &= np.isin(codes, wanted)
        conditions.append(Message("{column} = {values}", column=table.header[column], values=" | ".join(values)))
        if count := int(np.sum(texts.codes < 0)):
            message = Message(
                "The selection excludes {count:# row|# rows} in which '{column}' is empty.",
                count=count,
                column=table.header[column],
            )
            table.findings.append(Finding("warning", "where_on_blanks", message))
    if not kept.any():
        raise InputError.at(table.name, "'where' matches nothing: no row meets all its conditions.", "Correct one.")
    if conditions:
        message = Message(
            "{kept} of {count} rows are read, those with {conditions}.",
            kept=int(kept.sum()),
            count=int(is_data.sum()),
            conditions=conditions,
        )
        table.findings.append(Finding("note", "rows_selected", message))
    return kept


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def _near_misses(names: list[str], wanted: list[int]) -> list[Finding]:
    """Looks for other spellings of a value, whose rows would be lost."""
    picked = {_roughly(names[code]) for code in wanted}
    alike = [f"'{name}'" for code, name in enumerate(names) if code not in wanted and _roughly(name) in picked]
    message = Message(
        "The selection excludes the rows labelled {values}, although the spelling is almost that of the rows selected.",
        values=alike,
    )
    return [Finding("warning", "where_near_miss", message)] if alike else []


def _roughly(text: str) -> str:
    with suppress(UnicodeError):  # exports in two encodings, joined into one file
        text = text.encode("windows-1252").decode("utf-8")
    return simplified(text).replace(" ", "")
