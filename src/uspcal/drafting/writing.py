"""The draft as a commented study, with its data beside it."""

import filecmp
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from uspcal.drafting.account import Guess
from uspcal.drafting.candidates import Candidate
from uspcal.starter.writing import blank_application

_DATA = "data"
_OPENING = """\
# A study drafted from your files. Edit it in any text editor; indent with spaces, not tabs.
#   uspcal check study.yaml    shows what is understood, and the statements that only you can make
#   uspcal run study.yaml      writes the dossier to reports/study/
"""
_COMMENTS = {
    "unconfirmed": "GUESSES, by the key that holds each. Correct the study if need be, then delete the line here.\n"
    "# The dossier is a DRAFT while one remains.",
    "tables": "Where the data are. A source names one of these, and may add keys of its own.",
    "segments": "The SCR needs every segment that you write, with its net volumes. Of several methods the highest\n"
    "# is taken, unless you add 'use' and 'because'. A method with {} takes the data of 'preparation'.",
}
_MCR = """\
# For the MCR, give 'other_modules' and the floor, in the study's unit, and remove the '# ' of the lines below.
# The figures are the filing's: net provisions (S.17.01) and net written premium (S.05.01). Add any that it lacks."""
# How many levels of each key are written one to a line.
_DEPTHS = {"undertaking": 1, "unconfirmed": 1, "tables": 1, "segments": 3}
# In quotes, so that a comma, a colon or a '#' can be typed there.
_QUOTED = ("undertaking", "unconfirmed")


def sources_in(content: Any) -> Iterator[Candidate]:
    if isinstance(content, Candidate):
        yield content
    elif isinstance(content, dict):
        for value in content.values():
            yield from sources_in(value)


def table_names(used: Iterable[Candidate]) -> dict[Candidate, str]:
    """The segments' parts of one table share a name."""
    groups: dict[tuple[object, ...], list[Candidate]] = {}
    for each in dict.fromkeys(used):
        groups.setdefault((f"{each.basis}_{each.kind}", each.file, each.sheet, each.range), []).append(each)
    uses = Counter(role for role, *_ in groups)
    names: dict[Candidate, str] = {}
    for (role, *_), group in groups.items():
        stem = f"{group[0].segment}_{role}" if uses[role] > 1 and len(group) == 1 else str(role)
        options = (f"{stem}_{n}" if n > 1 else stem for n in count(1))
        names |= dict.fromkeys(group, next(name for name in options if name not in names.values()))
    return names


def with_named_tables(segments: dict[str, Any], names: dict[Candidate, str]) -> dict[str, Any]:
    """The keys `tables` and `segments`. What all the parts of a table have in common is written once."""
    keys = {each: {"file": each.file, **each.source} for each in names}
    tables = {name: _common([keys[each] for each in names if names[each] == name]) for name in names.values()}

    def referring(content: Any) -> Any:
        if isinstance(content, Candidate):
            return {"table": names[content], **_beyond(keys[content], tables[names[content]])}
        return {key: referring(value) for key, value in content.items()} if isinstance(content, dict) else content

    return ({"tables": tables} if tables else {}) | {"segments": referring(segments)}


def _common(sources: list[dict[str, Any]]) -> dict[str, Any]:
    common = {}
    for key, value in sources[0].items():
        if all(source.get(key) == value for source in sources):
            common[key] = value
        elif key in ("columns", "where") and (part := _common([source.get(key, {}) for source in sources])):
            common[key] = part
    return common


def _beyond(source: dict[str, Any], common: dict[str, Any]) -> dict[str, Any]:
    own = {key: value for key, value in source.items() if common.get(key) != value}
    return {key: _beyond(value, common[key]) if key in common else value for key, value in own.items()}


def write_draft(
    study: Path, content: dict[str, Any], guesses: Iterable[Guess], mcr: dict[str, dict[str, float]]
) -> None:
    unconfirmed = {guess.key: guess.text for guess in guesses}
    content = _with_copies(content, study.parent, {})
    head = {key: value for key, value in content.items() if key not in _COMMENTS}
    body = {"unconfirmed": unconfirmed} | {key: value for key, value in content.items() if key in _COMMENTS}
    lines = [_OPENING.rstrip()]
    for key, value in (head | body).items():
        lines += [f"\n# {_COMMENTS[key]}"] if key in _COMMENTS else []
        lines += _lines((key,), value, _DEPTHS.get(key, 0), unconfirmed)
    lines += ["", blank_application()]
    if mcr:
        lines += ["", _MCR, "# mcr:", "#   floor:"]
        lines += (f"# {line}" for line in _lines(("mcr", "segments"), mcr, 1, {}))
    with study.open("x", encoding="utf-8") as file:
        file.write("\n".join(lines) + "\n")


def _lines(keys: tuple[str, ...], value: Any, depth: int, unconfirmed: dict[str, str]) -> Iterator[str]:
    start, mark = f"{'  ' * (len(keys) - 1)}{keys[-1]}:", "  # guess" if ".".join(keys) in unconfirmed else ""
    mark += "  # of the dossier: en or fr" if keys == ("language",) else ""
    has_several_sources = isinstance(value, dict) and len(keys) == 4 and len(value) > 1 and "table" not in value
    if (depth > 0 or has_several_sources) and value and isinstance(value, dict) and keys[-1] != "volume":
        yield start + mark
        for key, item in value.items():
            yield from _lines((*keys, key), item, depth - 1, unconfirmed)
    else:
        style = '"' if keys[0] in _QUOTED else None
        options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": 10**6, "default_style": style}
        yield f"{start} {yaml.safe_dump([value], default_flow_style=True, **options).strip()[1:-1]}{mark}"


def _with_copies(content: Any, folder: Path, copies: dict[Path, str]) -> Any:
    if isinstance(content, dict):
        return {key: _with_copies(value, folder, copies) for key, value in content.items()}
    if isinstance(content, Path):
        if content not in copies:
            copies[content] = _within(folder, content).as_posix()
        return copies[content]
    return content


def _within(folder: Path, file: Path) -> Path:
    """The file's path from the folder, into which it is copied if it lies elsewhere."""
    if file.resolve().is_relative_to(folder.resolve()):
        return file.resolve().relative_to(folder.resolve())
    (folder / _DATA).mkdir(exist_ok=True)
    names = (folder / _DATA / (f"{file.stem}_{n}{file.suffix}" if n > 1 else file.name) for n in count(1))
    copy = next(name for name in names if not (name.exists() or name.is_symlink()) or filecmp.cmp(name, file, False))
    if not copy.exists():
        shutil.copyfile(file, copy)
    return copy.relative_to(folder)
