"""What a full pack holds beyond what the study reads. It is for the user who sends it, and goes into no document."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path

from uspcal.pipeline.load import LoadedStudy
from uspcal.reading.sources import ReadSource
from uspcal.reading.tables.footprints import Footprint, unread_columns, unread_rows
from uspcal.study.named_files import previous_files
from uspcal.study.paths import is_outside, printed_name
from uspcal.study.source_keys import FiledSource

_IDENTIFIERS = {"ledger": "the identifier of each claim", "annuities": "the identifier of each beneficiary"}
_MOST_NAMED = 12


def disclosures(loaded: LoadedStudy) -> tuple[str, ...]:
    """A line for each file that holds more."""
    if loaded.folder.is_in_memory:  # its pack holds only what was read
        return ()
    by_file: dict[Path, list[ReadSource]] = {}
    filings: list[str] = []
    for table in loaded.all_tables:
        if isinstance(table.source, FiledSource) and table.source.filing:
            filings += map(printed_name, table.source.files)
        else:
            by_file.setdefault(loaded.folder.locate(table.source.file).resolve(), []).append(table)
    lines = [
        f"{printed_name(tables[0].source.file)}: {'; '.join(held)}."
        for tables in by_file.values()
        if (held := list(_held(tables)))
    ]
    if filings:
        lines.append(f"{_listed(sorted(set(filings)))}: the whole filing, with every template and line in it.")
    if outside := [name for name in loaded.folder.used if is_outside(name)]:
        lines.append(f"{loaded.path.name}: paths outside its folder, as you wrote them, such as {outside[0]}.")
    if loaded.study.previous and _names_paths(loaded.folder.locate(previous_files(loaded.study.previous)[0])):
        lines.append("The previous pack's manifest and results: the paths that last year's study gave.")
    return tuple(lines)


def _held(tables: Sequence[ReadSource]) -> Iterator[str]:
    footprints = sorted((each for table in tables if (each := table.readout.footprint)), key=_sheet)
    sheets, read = footprints[0].sheets if footprints else (), set(map(_sheet, footprints))
    if others := [f"'{name}'" + " (hidden)" * hidden for name, hidden in _hidden_first(sheets) if name not in read]:
        yield f"sheets not read: {_listed(others)}"
    for sheet, group in groupby(footprints, _sheet):
        same, place = list(group), f" in '{sheet}'" if sheet else ""
        if titles := unread_columns(same):
            yield f"columns not read{place}: {_listed(titles)}"
        if count := unread_rows(same):
            yield f"rows not read{place} (left out by 'where' or 'range', or titles and totals): {count:,}"
    yield from dict.fromkeys(_IDENTIFIERS[each.source.kind] for each in tables if each.source.kind in _IDENTIFIERS)


def _sheet(footprint: Footprint) -> str:
    return footprint.sheet


def _hidden_first(sheets: Sequence[tuple[str, bool]]) -> list[tuple[str, bool]]:
    return sorted(sheets, key=lambda sheet: not sheet[1])


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _names_paths(manifest: Path) -> bool:
    """As the packs of the first release do."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        return any(map(is_outside, json.loads(manifest.read_bytes())["inputs"]))
    return False
