"""A scenario is the study with some keys changed."""

from collections.abc import Collection, Iterator
from typing import Any

from pydantic import Field

from uspcal.study.document import KeyPath, StudyDocument, dotted
from uspcal.study.fields import Section, Text
from uspcal.study.paths import printed_name

OWN_KEYS = ("because", "tests")  # they change nothing in the study
CHANGEABLE = ("law_date", "segments")
_NOT_IN_A_SCENARIO = ("scenarios", "plan")  # of the study's keys


class Scenario(Section):
    """Keys given here replace the study's; the rest stays. A key with no value is removed."""

    because: Text | None = Field(None, description="What the scenario stands for. Printed in the dossier.")
    tests: bool = Field(False, description="Also test and assess the methods that it changes.")
    law_date: Any = None
    segments: dict[str, Any] = Field({}, description="As in the study, but only the keys that change.")


def scenario_document(document: StudyDocument, name: str) -> StudyDocument:
    """The changed study. Its faults point at the scenario's lines."""
    changes, own = _changes(document, name), ("scenarios", name)
    content = {key: value for key, value in document.content.items() if key not in _NOT_IN_A_SCENARIO}
    lines = {keys[2:]: line for keys, line in document.lines.items() if keys[:2] == own and keys[2:]}
    changed = _on_its_segments(_merged(content, changes), content["segments"])
    return StudyDocument(document.folder, changed, document.lines | lines, name)


def _on_its_segments(changed: dict[str, Any], before: Collection[str]) -> dict[str, Any]:
    """The risk margin and the MCR have figures by segment, which a scenario can neither give nor remove."""
    after = changed.get("segments") or ()
    for section in changed.keys() & {"risk_margin", "mcr"}:
        changed[section] = _without(changed[section], [key for key in before if key not in after])
    if any(key not in before for key in after):
        changed.pop("mcr", None)
    return changed


def _without(content: Any, keys: Collection[str]) -> Any:
    if not isinstance(content, dict):
        return content
    return {key: _without(value, keys) for key, value in content.items() if key not in keys}


def changed_keys(document: StudyDocument, name: str) -> tuple[tuple[str, str | None], ...]:
    """For print, once the scenario's files have been asked for."""

    def printed(value: str) -> str:
        path = value.replace("\\", "/")
        return printed_name(path) if path in files else value

    files = document.folder.used
    return tuple((dotted(keys), value and printed(value)) for keys, value in _leaves(_changes(document, name), ()))


def _changes(document: StudyDocument, name: str) -> dict[str, Any]:
    return {key: value for key, value in (document.content["scenarios"][name] or {}).items() if key not in OWN_KEYS}


def _merged(content: Any, changes: Any) -> Any:
    if not isinstance(changes, dict) or not isinstance(content, dict):
        return changes
    if "table" in changes and "file" in content and "table" not in content:
        return changes  # a source's own keys prevail over its table's, so the study's file would still be read
    merged = content | {key: _merged(content.get(key), change) for key, change in changes.items()}
    return {key: value for key, value in merged.items() if not (key in content and changes.get(key, "") is None)}


def _leaves(content: Any, keys: KeyPath) -> Iterator[tuple[KeyPath, str | None]]:
    if isinstance(content, list) and all(isinstance(item, str) for item in content):
        yield keys, f"[{', '.join(content)}]"
    elif content and isinstance(content, dict | list):
        for key, item in content.items() if isinstance(content, dict) else enumerate(content):
            yield from _leaves(item, (*keys, key))
    else:
        yield keys, None if content is None else str(content)
