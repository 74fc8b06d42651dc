"""A study as a tree of fields, from its schema and its content; and what was typed in them, as changes."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from uspcal.api.studies import study_schema
from uspcal.findings import InputError, Problems
from uspcal.language import _
from uspcal.study.document import KeyPath, dotted
from uspcal.study.methods import STANDARD
from uspcal.workbench.editing.changes import Put, Rename
from uspcal.workbench.editing.labels import item_name, option_name, words_for
from uspcal.workbench.editing.numbers import plain_number, shown_number

Schema = dict[str, Any]

_HOLDERS = ("group", "source", "entries", "items")
_ON_OTHER_SCREENS = ("format", "unconfirmed", "tables", "application", "accept")
_LAST = ("premium_rate", "years", "use", "because")  # after the terms and the tables that they speak of
_ALWAYS_OPEN = ("segments.premium", "segments.reserve")


@dataclass
class Node:
    keys: KeyPath
    kind: str  # one of _HOLDERS; or text, prose, lines, number, years, date, choice, or yaml for any other form
    label: str
    hint: str = ""
    value: str = ""
    default: str = ""
    options: dict[str, str] = field(default_factory=dict)  # of a choice; of entries, the names that are free
    children: list["Node"] = field(default_factory=list)
    absent: list["Node"] = field(default_factory=list)  # what may be added
    in_yaml: list[str] = field(default_factory=list)  # keys that the study gives and no field shows
    is_removable: bool = False
    other_form: str = ""  # the holder that may stand in place of a number

    @property
    def name(self) -> str:
        return json.dumps(self.keys)

    @property
    def key(self) -> str:
        return dotted(self.keys)

    @property
    def is_holder(self) -> bool:
        return self.kind in _HOLDERS

    @property
    def comes_last(self) -> bool:
        return self.keys[-1] in _LAST

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


@cache
def _schema() -> Schema:
    return study_schema()


def _forms(schema: Schema) -> dict[str, Schema]:
    """The kinds of node that a schema allows."""
    if "$ref" in schema:
        return _forms(_schema()["$defs"][schema["$ref"].rpartition("/")[2]])
    if branches := schema.get("anyOf", schema.get("oneOf")) if "type" not in schema else None:
        return {kind: form for branch in branches for kind, form in _forms(branch).items()}
    types = [schema["type"]] if isinstance(schema.get("type"), str) else schema.get("type", [])
    tests = {
        "source": "sheet" in schema.get("properties", ()),
        "group": "properties" in schema,
        "entries": "object" in types,
        "years": "prefixItems" in schema,
        "items": "$ref" in schema.get("items", ()),
        "lines": "array" in types,
        "choice": "enum" in schema or "boolean" in types,
        "date": schema.get("format") == "date",
        "number": types[:1] in (["number"], ["integer"]),
        "text": "string" in types,
    }
    return next(({kind: schema} for kind, fits in tests.items() if fits), {})


def _fits(kind: str, value: Any) -> bool:
    if isinstance(value, dict):
        return kind in ("group", "source", "entries")
    if isinstance(value, list):
        is_flat = all(isinstance(each, str) for each in value)
        return kind == "items" or (is_flat and (kind == "lines" or (kind == "years" and len(value) == 2)))
    return value is None or kind in ("source", "choice", "date", "number", "text")


class _Builder:
    def __init__(self, content: dict[str, Any], files: list[str]) -> None:
        self._files = files
        self._tables = list(tables) if isinstance(tables := content.get("tables"), dict) else []

    def node(self, schema: Schema, value: Any, keys: KeyPath, names: tuple[str, ...]) -> Node:
        forms = _forms(schema)
        fitting = [kind for kind in forms if _fits(kind, value)]
        if "source" in fitting and isinstance(value, str) and not value.rstrip("% ")[-1:].isdigit():
            fitting = ["source"]  # an index is a rate or a file
        node = Node(keys, fitting[0] if fitting else "yaml", *words_for(names))
        form = forms.get(node.kind, {})
        if node.kind == "group":
            self._fill_group(node, form, value or {}, names)
        elif node.kind == "source":
            self._fill_source(node, {"file": value} if isinstance(value, str) else value or {})
        elif node.kind == "entries":
            self._fill_entries(node, form, value or {}, names)
        elif node.kind == "items":
            for index, item in enumerate(value or ()):
                node.children.append(child := self.node(form["items"], item, (*keys, index), names))
                child.label, child.hint, child.is_removable = item_name(names[-1], index + 1), "", True
        elif node.kind != "yaml":
            _fill_field(node, form, value, schema.get("default"))
            node.other_form = next((kind for kind in forms if kind in _HOLDERS), "")
        return node

    def _fill_group(self, node: Node, form: Schema, given: dict[str, Any], names: tuple[str, ...]) -> None:
        for key, schema in form["properties"].items():
            if not words_for(path := (*names, key))[0]:
                continue
            child = self.node(schema, given.get(key), (*node.keys, key), path)
            is_fixed = key in form.get("required", ()) or ".".join(path) in _ALWAYS_OPEN
            child.is_removable = child.is_holder and (not is_fixed or "number" in _forms(schema))
            (node.absent if child.is_holder and not is_fixed and key not in given else node.children).append(child)
        shown = {child.keys[-1] for child in node.children}
        node.children.sort(key=lambda child: _LAST.index(child.keys[-1]) if child.comes_last else -1)
        node.in_yaml = [key for key in given if key not in shown and key not in _ON_OTHER_SCREENS]
        for use in (child for child in node.children if child.keys[-1] == "use"):
            methods = (str(child.keys[-1]) for child in node.children if child.is_holder)
            use.kind, use.options = "choice", {name: option_name(name) for name in (*methods, STANDARD)}
        if names[-1:] == ("programme",) and node.children:  # an item is one treaty
            node.absent = []

    def _fill_source(self, node: Node, given: dict[str, Any]) -> None:
        choices, node.hint = {"table": self._tables, "file": self._files}, ""
        for key in ("table", "file", "sheet", "range"):
            is_needless = not self._tables if key == "table" else "table" in given
            if (key in given or not is_needless) and isinstance(value := given.get(key) or "", str):
                child = Node((*node.keys, key), "choice" if key in choices else "text", *words_for((key,)), value)
                child.options = {name: name for name in choices.get(key, ())}
                node.children.append(child)
        node.in_yaml = [key for key in given if key not in {child.keys[-1] for child in node.children}]

    def _fill_entries(self, node: Node, form: Schema, given: dict[str, Any], names: tuple[str, ...]) -> None:
        entry = next(iter(form.get("patternProperties", {}).values()), form.get("additionalProperties", {}))
        allowed = form.get("propertyNames", {}).get("enum", ())
        node.options = {name: option_name(name) for name in allowed if name not in given}
        for name, value in given.items():
            node.children.append(child := self.node(entry, value, (*node.keys, name), names))
            child.label, child.hint = option_name(name) if allowed else name, ""
            child.is_removable = child.is_holder
        node.other_form = "group" if "group" in _forms(entry) else ""


def _fill_field(node: Node, form: Schema, value: Any, default: Any) -> None:
    if isinstance(value, list):
        value = ("-" if node.kind == "years" else "\n").join(value)
    node.value = value or ""
    if node.kind == "choice":
        node.options = {option: option_name(option) for option in form.get("enum", ("true", "false"))}
        node.default = "" if default is None else option_name(str(default).lower())
    elif node.kind == "number":
        shown = partial(shown_number, is_share="%" in form.get("pattern", ""))
        node.value, node.default = shown(node.value), "" if default is None else shown(f"{default:g}")
    elif node.kind == "text" and (node.keys[-1] == "because" or "\n" in node.value):
        node.kind = "prose"
    elif node.kind == "date" and not re.fullmatch(r"(\d{4}-\d\d-\d\d)?", node.value):
        node.kind = "text"  # a browser would show nothing


def form_of(content: dict[str, Any], files: list[str]) -> Node:
    return _Builder(content, files).node(_schema(), content, (), ())


def typed_changes(form: Node, typed: Mapping[str, str]) -> list[Put | Rename]:
    """`typed` is by the name of each field that the user changed. For a segment, it is its new key."""
    nodes, problems = {node.name: node for node in form.walk()}, Problems()
    puts: list[Put] = []
    renames: list[Rename] = []
    for name, text in typed.items():
        node = _known(nodes.get(name))
        with problems.gathering(node.key):
            if not node.is_holder:
                puts.append(Put(node.keys, _value(node.kind, text.strip())))
            else:
                _require_free(nodes[json.dumps(node.keys[:-1])], text, [each.name for each in renames])
                renames.append(Rename(node.keys, text))
    problems.raise_if_any()
    return [*puts, *renames]


def addition(form: Node, name: str, entry: str) -> Put:
    """Of an absent part, of an item, of an `entry`, or of the holder that takes a number's place."""
    if absent := next((each for node in form.walk() for each in node.absent if each.name == name), None):
        return Put(absent.keys, [{}] if absent.kind == "items" else {})
    node = _known(next((node for node in form.walk() if node.name == name), None))
    if node.kind == "items":
        return Put((*node.keys, len(node.children)), {}) if node.children else Put(node.keys, [{}])
    if node.kind != "entries":
        return Put(node.keys, {})
    problems = Problems()
    with problems.gathering(node.key):
        _require_free(node, entry.strip(), [])
    problems.raise_if_any()
    return Put((*node.keys, entry.strip()), {} if node.other_form else "")


def removal(form: Node, name: str) -> Put:
    return Put(_known(next((node for node in form.walk() if node.name == name and node.is_removable), None)).keys, None)


def _known(node: Node | None) -> Node:
    if node is None:
        raise InputError.at("", _("The study has no such field."), _("Make the change in its YAML."))
    return node


def _require_free(entries: Node, name: str, taken: list[str]) -> None:
    if not name or name in taken or any(child.keys[-1] == name for child in entries.children):
        raise InputError.at("", _("The name is empty, or already in use."), _("Choose another."))


def _value(kind: str, text: str) -> str | list[str] | None:
    if not text:
        return None
    if kind == "lines":
        return [line.strip() for line in text.splitlines() if line.strip()]
    if kind == "years":
        if not (years := re.fullmatch(r"([0-9]{1,4})\D+([0-9]{1,4})", text)):
            raise InputError.at("", _("This is not a range of years."), _("Such as 2016-2020."))
        return list(years.groups())
    return plain_number(text) if kind == "number" else text
