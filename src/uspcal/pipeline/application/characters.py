"""The user's characters that the dossier's fonts lack."""

import re
from collections.abc import Iterator
from pathlib import PureWindowsPath

from uspcal.findings import Finding, Message
from uspcal.pipeline.load import LoadedStudy
from uspcal.study.document import KeyPath, dotted

# The fonts have these, so most studies need not load them.
SURELY_DRAWN = re.compile(r"[\s -~\xa0-\u017f\u0218-\u021b\u0410-\u044f\u2013\u2014\u2018-\u201e\u2026\u20ac\u2212]+")
_MOST_SHOWN = 10
_NOT_PRINTED = {("previous",), ("application", "logo")}


def character_findings(loaded: LoadedStudy) -> Iterator[Finding]:
    named: set[str] = set()
    for place, text in _own_words(loaded):
        if lacking := _lacking(text):
            named.update(lacking)
            yield _finding(place, lacking)
    # What is said of a table quotes its headers and titles, but also the study's own words.
    for table in loaded.tables.read.values():
        said = [table.readout.layout, *(finding.message for finding in table.readout.findings)]
        if lacking := [each for each in _lacking(" ".join(map(str, said))) if each not in named]:
            named.update(lacking)
            yield _finding(_without_root(table.source.file), lacking)


def _own_words(loaded: LoadedStudy) -> Iterator[tuple[str, str]]:
    yield loaded.path.name, loaded.path.name
    yield from _texts(loaded.study.model_dump(exclude_unset=True, by_alias=True, warnings=False), ())
    for written in loaded.written.values():
        if written.file:
            yield _without_root(written.file), " ".join(block.words for block in written.blocks)


def _texts(content: object, keys: KeyPath) -> Iterator[tuple[str, str]]:
    if isinstance(content, dict):
        for key, value in content.items():
            yield dotted((*keys, str(key))), str(key)
            yield from _texts(value, (*keys, str(key)))
    elif isinstance(content, list | tuple):
        for index, value in enumerate(content):
            yield from _texts(value, (*keys, index))
    elif isinstance(content, str) and keys not in _NOT_PRINTED:
        yield dotted(keys), _without_root(content) if keys[-1] == "file" or "attachments" in keys[:2] else content


def _without_root(file: str) -> str:
    path = PureWindowsPath(file)  # which reads either separator
    return path.name if path.anchor else file


def _lacking(text: str) -> list[str]:
    if not SURELY_DRAWN.sub("", text):
        return []
    from uspcal.reporting.pdf.fonts import spelt_out

    return spelt_out(text)


def _finding(place: str, lacking: list[str]) -> Finding:
    shown = [each if each.isprintable() else f"[U+{ord(each):04X}]" for each in lacking[:_MOST_SHOWN]]
    message = Message(
        "{place} holds characters that the dossier's fonts lack, and that are printed as codes: {characters}. "
        "Latin, Greek and Cyrillic letters are printed as they are.",
        place=place,
        characters=" ".join(shown + ["…"] * (len(lacking) > _MOST_SHOWN)),
    )
    return Finding("warning", "characters_not_printed", message)
