"""Changes to a study's text, which alter nothing but the keys that they name."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import takewhile
from typing import Any

import yaml
from ruamel.yaml.comments import CommentedBase, CommentedMap
from ruamel.yaml.error import YAMLError

from uspcal.drafting.choosing import UNNAMED
from uspcal.findings import InputError, Problem, Problems
from uspcal.language import _, speaking
from uspcal.language.active import SOURCE_LANGUAGE
from uspcal.study.document import KeyPath, StudyDocument, dotted, parse_document
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import study_in
from uspcal.workbench.editing.round_trip import edited
from uspcal.workbench.store import StoredStudy

_GUESS_MARK = "# guess"


@dataclass(frozen=True)
class Put:
    """None removes the key. The position after a list's last item adds one."""

    keys: KeyPath
    value: Any

    def __call__(self, content: Any) -> None:
        *above, last = self.keys
        for key in above:
            if not isinstance(inner := value_at(content, (key,)), dict | list):
                # Where keys are wanted, text can only be a source that is written as its path alone.
                content[key] = {"file": inner} if inner else {}
            content = content[key]
        if isinstance(content, CommentedBase) and not content:
            content.fa.set_block_style()
        if self.value is None:
            if isinstance(last, int) or last in content:
                del content[last]
        elif isinstance(content, list) and last == len(content):
            content.append(deepcopy(self.value))
        else:
            content[last] = deepcopy(self.value)


@dataclass(frozen=True)
class Rename:
    """The guesses about the key follow it."""

    keys: KeyPath
    name: str

    def __call__(self, content: Any) -> None:
        _rename(value_at(content, self.keys[:-1]), self.keys[-1], self.name)
        old, new = dotted(self.keys), dotted((*self.keys[:-1], self.name))
        for key in guesses_in(content):
            if f"{key}.".startswith(f"{old}."):
                _rename(content["unconfirmed"], key, new + key.removeprefix(old))


def _rename(mapping: dict[Any, Any], old: object, new: str) -> None:
    if isinstance(mapping, CommentedMap):
        if old in mapping.ca.items:
            mapping.ca.items[new] = mapping.ca.items.pop(old)
        mapping.insert(list(mapping).index(old), new, mapping.pop(old))
    else:
        mapping[new] = mapping.pop(old)


def value_at(content: Any, keys: KeyPath) -> Any:
    for key in keys:
        if isinstance(content, list):
            content = dict(enumerate(content))
        content = content.get(key) if isinstance(content, dict) else None
    return content


def guesses_in(content: Any) -> dict[str, Any]:
    return dict(guesses) if isinstance(guesses := value_at(content, ("unconfirmed",)), dict) else {}


def document_of(study: StoredStudy, text: str) -> StudyDocument:
    problems = Problems()
    document = parse_document(text, StudyFolder(study.path), problems)
    problems.raise_if_any()
    if not isinstance(document.content, dict):
        study_in(document, problems)  # which refuses it in the usual words
    return document


def faults_in(study: StoredStudy, text: str) -> tuple[Problem, ...]:
    """Those that can be told without opening a table."""
    problems = Problems()
    with speaking(SOURCE_LANGUAGE), problems.gathering():
        study_in(document_of(study, text), problems)
    return problems.error().problems


def changed(study: StoredStudy, text: str, changes: Iterable[Put | Rename]) -> str:
    """The text is read back: a change under an alias would otherwise reach every key that shares it."""
    wanted = document_of(study, text).content
    try:
        for change in changes:
            change(wanted)
            text = _with_comments_in_place(text, edited(text, change))
        if document_of(study, text).content == wanted:
            return text
    except (YAMLError, LookupError, ValueError):
        pass
    cause = _("A form cannot make this change alone: the value may be shared through a YAML alias.")
    raise InputError.at(study.path, cause, _("Make the change in its YAML."))


def is_placeholder(content: Any, key: str) -> bool:
    """Such a guess cannot be right, so it must be corrected before it is confirmed."""
    return key == "undertaking" and value_at(content, ("undertaking", "name")) == UNNAMED


def confirmed(study: StoredStudy, text: str, key: str) -> str:
    """Without that guess, and without the mark beside its key."""
    lines, document = text.split("\n"), document_of(study, text)
    if is_placeholder(document.content, key):
        cause = _("“{name}” only stands in for the undertaking’s name.", name=UNNAMED)
        raise InputError.at(key, cause, _("Type the name on the Study screen, then confirm it."))
    for keys, line in document.lines.items():
        if dotted(keys) == key and line <= len(lines) and lines[line - 1].endswith(f" {_GUESS_MARK}"):
            lines[line - 1] = lines[line - 1].removesuffix(_GUESS_MARK).rstrip()
    return changed(study, "\n".join(lines), [Put(("unconfirmed", key), None)])


def _with_comments_in_place(before: str, after: str) -> str:
    """The library ties a comment to the key above it, whereas people write it for the key below."""
    old, new = (f"{text.rstrip()}\n".splitlines(keepends=True) for text in (before, after))
    lines: list[str] = []
    for kind, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        added = new[new_start:new_end]
        below: list[str] = []
        if kind == "insert":
            depth = _indent(added[0])
            while lines and _is_remark(lines[-1]) and (not lines[-1].strip() or _indent(lines[-1]) < depth):
                below.insert(0, lines.pop())
        elif kind != "equal" and not any(map(_is_remark, added)):
            lines += (above := list(takewhile(_is_remark, old[start:end])))
            below = list(takewhile(_is_remark, reversed(old[start + len(above) : end])))[::-1]
        lines += added + below
    is_same_study = _is_same(moved := "".join(lines), after)
    return moved if is_same_study and after != before else after


def _is_same(text: str, other: str) -> bool:
    """A blank line or a # may be part of a long text."""
    try:
        return text == other or bool(yaml.load(text, yaml.BaseLoader) == yaml.load(other, yaml.BaseLoader))
    except yaml.YAMLError:
        return False


def _is_remark(line: str) -> bool:
    return line.strip()[:1] in ("", "#")


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
