"""What a study read, as plain files: a CSV file for each table, and a study that reads those.

It starts from the tables as they were framed, so it serves any kind of source.
"""

import json
from collections.abc import Iterator
from copy import deepcopy
from hashlib import sha256
from pathlib import PurePosixPath
from typing import Any

import yaml

from uspcal.data import Ledger
from uspcal.findings import Problems
from uspcal.pack.layout import INPUTS, study_copy
from uspcal.pack.pseudonyms import Pseudonyms
from uspcal.pipeline.load import LoadedStudy
from uspcal.reading.extracts import KEYS_OF_A_FILING, KEYS_OF_THE_FILE, extract_of
from uspcal.reading.formats.grids import Grids
from uspcal.reading.previous import EXTRACT_OF, Previous
from uspcal.reading.sources import ReadSource, grid_of, table_and_data
from uspcal.reading.tables.table import Table
from uspcal.study.document import KeyPath
from uspcal.study.loading import StudyFile
from uspcal.study.named_files import previous_files, variants_of
from uspcal.study.named_tables import with_tables_written_out
from uspcal.study.paths import printed_name
from uspcal.study.preparation import Selection
from uspcal.study.scenarios import CHANGEABLE, OWN_KEYS
from uspcal.study.source_keys import FiledSource, Source
from uspcal.study.words import StatementFile

_PREVIOUS = "previous"
_REASONS = ("because", "accept", "text", "question", "reply")


def plain_inputs(loaded: LoadedStudy, *, anonymous: bool = True) -> dict[str, bytes]:
    """The files by their paths in the pack. No path is kept, and if `anonymous` no identifier."""
    writer = _Writer(loaded, anonymous)
    base, scenarios = variants_of(loaded.folder)
    content = writer.rewritten(base)
    for name, scenario in scenarios.items():
        reason = {key: value for key, value in (content["scenarios"][name] or {}).items() if key in OWN_KEYS}
        content["scenarios"][name] = reason | _changes(_changeable(content), _changeable(writer.rewritten(scenario)))
    text = yaml.dump(content, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=120)
    loaded.folder.require_unchanged()
    files = {f"{INPUTS}/{name}": each for name, each in writer.files.items()}
    return {study_copy(loaded.folder): text.encode(), **files}


class _Dumper(yaml.SafeDumper):
    """Every scalar of a study is text, so a number needs no quotes. Only a word that would be read as null does."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        tag = super().resolve(kind, value, implicit)  # type: ignore[no-untyped-call]
        return self.DEFAULT_SCALAR_TAG if kind is yaml.ScalarNode and not tag.endswith((":null", ":merge")) else tag


class _Writer:
    def __init__(self, loaded: LoadedStudy, anonymous: bool) -> None:
        self._loaded = loaded
        self.files: dict[str, bytes] = {}
        self._copies: dict[str, str] = {}
        read = loaded.all_tables
        tables = list(_tables(loaded, read))
        ledgers = (each.readout.data for each in read if isinstance(each.readout.data, Ledger))
        events = {name for ledger in ledgers if ledger.events for name in ledger.events.names.tolist()}
        self._pseudonyms = Pseudonyms.of(tables if anonymous else (), events)
        self._sources = {each.source.identity: self._add(each, table) for each, table in zip(read, tables, strict=True)}

    def rewritten(self, study_file: StudyFile) -> dict[str, Any]:
        written_out = with_tables_written_out(study_file.document, Problems())
        study, content = study_file.study, self._with_reasons(deepcopy(written_out))
        content.pop("tables", None)
        for keys, section in study.walk():
            if isinstance(section, Source):
                holder = _at(content, keys[:-1])
                given = holder[keys[-1]] if isinstance(holder[keys[-1]], dict) else {}
                kept = {key: value for key, value in given.items() if key not in (*KEYS_OF_THE_FILE, "extract")}
                if isinstance(section, FiledSource) and section.filing:
                    kept = {key: value for key, value in kept.items() if key not in KEYS_OF_A_FILING}
                    kept |= {key: str(value).lower() for key, value in section.table_keys.items()}
                holder[keys[-1]] = deepcopy(self._sources[section.identity]) | kept
            elif isinstance(section, StatementFile):
                _at(content, keys)["file"] = self._copy(section.file, "statements")
                images = self._loaded.written[keys].images
                _at(content, keys)["images"] = {link: self._copy(name, "images") for link, name in images.items()}
            elif isinstance(section, Selection):
                for key, column in (("claims", "claim"), ("events", "event")):
                    if named := getattr(section, key):
                        _at(content, keys)[key] = [self._pseudonyms.replaced(column, each) for each in named]
        if study.application.logo:
            content["application"]["logo"] = self._copy(study.application.logo, "logo")
        for title, name in study.application.attachments.items():
            content["application"]["attachments"][title] = self._copy(name, "attachments")
        if self._loaded.previous:
            content["previous"] = _PREVIOUS
            self.files.update(zip(previous_files(_PREVIOUS), _previous(self._loaded.previous), strict=True))
        return dict(content)

    def _add(self, read: ReadSource, table: Table) -> dict[str, Any]:
        """Writes the table, and returns the keys that read it."""
        source = read.source
        extract = extract_of(table, source, self._pseudonyms.by_column)
        name = f"tables/{len(self.files) + 1}_{getattr(source, 'measure', None) or source.kind}.csv"
        self.files[name] = extract.content
        named = PurePosixPath(source.file).name + (f" [{table.sheet}]" if table.sheet else "")
        original: dict[str, Any] = {"of": source.extract.of if source.extract else named}
        if warnings := sorted({found.code for found in read.readout.findings if found.severity == "warning"}):
            original["warnings"] = warnings
        return {"file": name, **extract.keys, "extract": original}

    def _copy(self, name: str, folder: str) -> str:
        """The dossier prints such a file whole, or gives its digest."""
        if name not in self._copies:
            plain_name = PurePosixPath(printed_name(name)).name.replace(":", "_")
            self._copies[name] = copy = f"{folder}/{len(self._copies) + 1}_{plain_name}"
            self.files[copy] = self._loaded.folder.locate(name).read_bytes()
        return self._copies[name]

    def _with_reasons(self, content: Any, is_reason: bool = False) -> Any:
        """A reason for leaving out a claim often names it."""
        if isinstance(content, dict):
            return {k: self._with_reasons(v, is_reason or k in _REASONS) for k, v in content.items()}
        if isinstance(content, list):
            return [self._with_reasons(item, is_reason) for item in content]
        return self._pseudonyms.in_sentence(content) if is_reason and isinstance(content, str) else content


def _tables(loaded: LoadedStudy, read: list[ReadSource]) -> Iterator[Table]:
    """Read again: a run lets go of the cells, which take far more memory than the data."""
    study, grids = loaded.study, Grids(loaded.folder, [each.source for each in read], currency=loaded.study.currency)
    for each in read:
        grid = grid_of(each.source, study, each.currency, loaded.folder, grids, str(loaded.path))
        yield table_and_data(grid, each.source, study.reference_date, each.years_needed, study.unit)[0]


def _previous(previous: Previous) -> tuple[bytes, bytes]:
    """A manifest, and of last year's results what the yearly update reads."""
    results = previous.results.model_dump_json(indent=1).encode()
    manifest = {"files": {"results.json": sha256(results).hexdigest()}, EXTRACT_OF: previous.sha256}
    return json.dumps(manifest, indent=1).encode(), results


def _at(content: Any, keys: KeyPath) -> Any:
    for key in keys:
        content = content[key]
    return content


def _changeable(content: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in content.items() if key in CHANGEABLE}


def _changes(base: dict[str, Any], changed: dict[str, Any]) -> dict[str, Any]:
    """The scenario that turns one study into the other."""
    changes: dict[str, Any] = dict.fromkeys(key for key in base if key not in changed)
    for key, value in changed.items():
        if key not in base or base[key] != value:
            is_within = isinstance(value, dict) and isinstance(base.get(key), dict)
            changes[key] = _changes(base[key], value) if is_within else value
    return changes
