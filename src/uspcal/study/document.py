"""YAML as plain mappings, lists and text, with the line of every key.

No scalar is given a type here. YAML's guesses are traps (`NO` is false, `010` is 8, `1e6` is text), and the schema
knows what each key holds.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle, repeat
from pathlib import Path
from typing import Any

import yaml

from uspcal.findings import InputError, Place, Problems
from uspcal.study.folder import StudyFolder

MAX_DEPTH = 30
MAX_VALUES = 200_000  # with aliases expanded

KeyPath = tuple[str | int, ...]
Fault = tuple[KeyPath, str, str]  # the keys, the cause and the remedy

_NULLS = {"", "~", "null", "Null", "NULL"}
_MERGE_KEY = "<<"
_SURROGATE = re.compile("[\ud800-\udfff]")
_NUMBER_SIGN = re.compile(r" (#\d+)")  # as in "Minute #12"

# They come with text pasted from a page or a word processor. YAML takes them for letters.
NO_BREAK_SPACE = re.compile("[\u00a0\u2007\u202f]")
NO_BREAK_FAULT = ("A no-break space stands where YAML needs a plain one.", "Delete it, and type a space.")


@dataclass
class StudyDocument:
    folder: StudyFolder
    content: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)
    scenario: str | None = None  # the one that changed it

    @property
    def path(self) -> Path:
        return self.folder.study

    def place(self, keys: KeyPath) -> Place:
        """The file, the line of the nearest key that is written there, and the keys."""
        said = dotted(keys) + (f", in the scenario '{self.scenario}'" if self.scenario else "")
        if self.folder.is_in_memory:
            return Place.of(said if keys else "study", key=self.key(keys))
        written = next((keys[:length] for length in range(len(keys), 0, -1) if keys[:length] in self.lines), None)
        where = Place.on_line(self.path, self.lines[written]) if written else self.path
        return Place.of(where, f" ({said})" if keys else "", key=self.key(keys))

    def key(self, keys: KeyPath) -> str | None:
        """Where the user would change it."""
        return dotted(("scenarios", self.scenario, *keys) if self.scenario else keys) or None


def dotted(keys: KeyPath) -> str:
    return "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys).removeprefix(".")


def parse_document(text: str, folder: StudyFolder, problems: Problems) -> StudyDocument:
    """Faults that leave the rest readable go to `problems`; the others are raised."""
    path = folder.study
    try:
        _skim(text, path)
        root = _Loader(text, path).get_single_node()
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, path) from None
    if root is None:
        raise InputError.at(path, "The study is empty.", "Start from the one that 'uspcal init' writes.")
    document = StudyDocument(folder)
    document.content = _Builder(document, text, problems).build(root, ())
    return document


class _Limits:
    """Refuses a study at the first event past a limit: the composer recurses, and keeps all that it reads."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._values = 0
        self._are_values: list[Iterator[bool]] = [repeat(True)]  # for each open level, of the nodes to come

    def admit(self, event: yaml.Event) -> None:
        if isinstance(event, yaml.CollectionEndEvent):
            self._are_values.pop()
        if not isinstance(event, yaml.NodeEvent) or event.start_mark is None:
            return
        line = event.start_mark.line + 1
        self._values += next(self._are_values[-1])
        if isinstance(event, yaml.CollectionStartEvent):
            self._are_values.append(cycle([False, True]) if isinstance(event, yaml.MappingStartEvent) else repeat(True))
        if len(self._are_values) - 1 > MAX_DEPTH:
            raise _too_deep(Place.on_line(self._path, line))
        if self._values > MAX_VALUES:
            cause = f"The study holds more than {MAX_VALUES:,} values."
            raise InputError.at(Place.on_line(self._path, line), cause, "Put data in tables, and name their files.")
        if isinstance(event, yaml.ScalarEvent) and _SURROGATE.search(event.value):
            cause = "An escape from \\uD800 to \\uDFFF is half of a character, and cannot be printed."
            raise InputError.at(Place.on_line(self._path, line), cause, "Write the character itself.")


class _Loader(yaml.BaseLoader):
    def __init__(self, text: str, path: Path) -> None:
        super().__init__(text)
        self._limits = _Limits(path)

    def get_event(self) -> yaml.Event:
        event: yaml.Event = super().get_event()  # type: ignore[no-untyped-call]
        self._limits.admit(event)
        return event


def _skim(text: str, path: Path) -> None:
    """libyaml reaches a limit far sooner. It decides nothing else, since not every PyYAML is built with it."""
    if yaml.__with_libyaml__:
        limits = _Limits(path)
        with suppress(yaml.YAMLError):
            for event in yaml.parse(text, Loader=yaml.CBaseLoader):
                limits.admit(event)


def _too_deep(place: str) -> InputError:
    remedy = "Check the brackets and the indentation, and that no alias (*name) stands inside its own anchor."
    return InputError.at(place, f"The study nests more than {MAX_DEPTH} levels deep.", remedy)


class _Builder:
    def __init__(self, document: StudyDocument, text: str, problems: Problems) -> None:
        self._document = document
        self._text = text
        self._problems = problems
        self._count = 0

    def build(self, node: yaml.Node, keys: KeyPath, depth: int = 0) -> Any:
        self._count += 1
        if depth > MAX_DEPTH:
            raise _too_deep(self._line_of(node))
        if self._count > MAX_VALUES:
            cause = f"With its aliases (*name) written out, the study holds more than {MAX_VALUES:,} values."
            raise InputError.at(self._line_of(node), cause, "Use fewer aliases of aliases; put data in tables.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys, depth)
        if isinstance(node, yaml.SequenceNode):
            self._document.lines.update({(*keys, i): item.start_mark.line + 1 for i, item in enumerate(node.value)})
            return [self.build(item, (*keys, index), depth + 1) for index, item in enumerate(node.value)]
        if isinstance(node, yaml.ScalarNode) and not node.style:
            return self._unquoted(node)
        return node.value

    def _unquoted(self, node: yaml.ScalarNode) -> str | None:
        if cut := _NUMBER_SIGN.match(self._text, node.end_mark.index):
            cause = f"YAML takes '{cut[1]}' and what follows for a comment, which would cut the text short."
            remedy = "Put the whole text in quotes. If it is a comment, put a space after the #."
            self._problems.add(self._line_of(node), cause, remedy)
        return None if node.value in _NULLS else str(node.value)

    def _mapping(self, node: yaml.MappingNode, keys: KeyPath, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        own_lines: dict[str, int] = {}
        for key_node, value_node in node.value:
            key, line = key_node.value, key_node.start_mark.line + 1
            if not isinstance(key_node, yaml.ScalarNode):
                self._problems.add(self._line_of(key_node), "A key must be plain text.", "Remove the brackets.")
            elif key == _MERGE_KEY:
                merged = self._merged(value_node, keys, depth) | merged
            elif key in own:
                cause = f"The key '{key}' is given twice, here and on line {own_lines[key]}."
                self._problems.add(self._line_of(key_node), cause, "Keep one of them, or merge the two.")
            else:
                own[key], own_lines[key] = self.build(value_node, (*keys, key), depth + 1), line
        self._document.lines.update({(*keys, key): line for key, line in own_lines.items()})
        return merged | own

    def _merged(self, node: yaml.Node, keys: KeyPath, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for part in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if isinstance(part, yaml.MappingNode):
                merged = self.build(part, keys, depth + 1) | merged
            else:
                self._problems.add(self._line_of(part), "'<<' merges mappings only.", "Give it an alias of a mapping.")
        return merged

    def _line_of(self, node: yaml.Node) -> str:
        return Place.on_line(self._document.path, node.start_mark.line + 1)


# What PyYAML says, and what it usually means in a study.
_SYNTAX_REMEDIES = {
    "'\\t'": "Indent with spaces, not tabs.",
    "mapping values are not allowed": "Put text that holds a colon in quotes, and line up the keys of one level.",
    "escape": "In double quotes a backslash is special: use single quotes, or forward slashes in paths.",
    "single document": "Keep one study in a file: remove the line '---'.",
    "alias": "Put text that starts with * in quotes, or define the anchor (&name) first.",
    "cannot start any token": "Put text that starts with a sign such as % or @ in quotes.",
}


def _syntax_error(error: yaml.YAMLError, text: str, path: Path) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        number = text.count("\n", 0, getattr(error, "position", 0)) + 1
        return InputError.at(
            Place.on_line(path, number), "The file holds a control character.", "Save it as plain text."
        )
    if line := _line_of_no_break_space(text, path, error.problem_mark.line + 1):
        return InputError.at(Place.on_line(path, line), *NO_BREAK_FAULT)
    said = ", ".join(filter(None, [error.context, error.problem]))
    remedy = next(
        (remedy for sign, remedy in _SYNTAX_REMEDIES.items() if sign in said),
        "Check the indentation, and that each quote and bracket on this line and those above is closed.",
    )
    place = Place.of(Place.on_line(path, error.problem_mark.line + 1), f", column {error.problem_mark.column + 1}")
    return InputError.at(place, f"This is not valid YAML ({said}).", remedy)


def _line_of_no_break_space(text: str, path: Path, faulty_line: int) -> int | None:
    """The nearest line at or above a syntax error whose no-break spaces are its cause."""
    lines = text.split("\n")[:faulty_line]
    for index in reversed(range(len(lines))):
        if re.match(rf"[ -]*(\w+:)?{NO_BREAK_SPACE.pattern}", lines[index]):
            limits = _Limits(path)
            try:
                for event in yaml.parse(NO_BREAK_SPACE.sub(" ", text), Loader=yaml.BaseLoader):
                    limits.admit(event)
            except yaml.YAMLError:
                return None
            return index + 1
    return None
