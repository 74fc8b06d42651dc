"""Pydantic's errors in the words of someone who edits a study."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from uspcal.findings import did_you_mean
from uspcal.study.document import NO_BREAK_FAULT, NO_BREAK_SPACE, Fault, KeyPath
from uspcal.study.fields import EXPLAINED
from uspcal.study.schema import Study

_PLAIN_NUMBER = "Write it with a decimal point and no separators or currency: 2000000, 2e6 or 0.5."
_MAPPING = ("keys and values", "Write them as 'key: value', indented under this key, with a space after the colon.")
_EXPECTED = {
    "float": ("a number", _PLAIN_NUMBER),
    "finite": ("a finite number", _PLAIN_NUMBER),
    "int": ("a whole number", "Write it with digits alone: 2012."),
    "bool": ("true or false", "Write one of the two."),
    "string": ("text", "Write some text; put it in quotes if it holds a colon, a comma or brackets."),
    "model": _MAPPING,
    "dict": _MAPPING,
    "tuple": ("a list", "Write it in square brackets: [first, second]."),
}
_BOUNDS = {
    "gt": "It must be above {}.",
    "ge": "It must be at least {}.",
    "lt": "It must be below {}.",
    "le": "It must be at most {}.",
}


def explain(error: ValidationError) -> Iterator[Fault]:
    schema = Study.model_json_schema()
    faults = [(details, _explained(details, schema)) for details in error.errors()]
    guesses = {(keys[:-1], remedy) for details, (keys, _, remedy) in faults if details["type"] == "extra_forbidden"}
    for details, (keys, cause, remedy) in faults:
        # A mistyped key is one fault, not also a missing one.
        if details["type"] != "missing" or (keys[:-1], f"Did you mean '{keys[-1]}'?") not in guesses:
            yield keys, cause, remedy


def keys_of(details: ErrorDetails) -> KeyPath:
    # Pydantic adds "[key]" for a fault in a key, and the tag of a union's branch.
    path = details["loc"]
    unknown = path[-1:] if details["type"] == "extra_forbidden" else ()  # the user's own, however it is spelt
    known = path[: len(path) - len(unknown)]
    return (*(key for key in known if key != "[key]" and not str(key).startswith("<")), *unknown)


def _explained(details: ErrorDetails, schema: dict[str, Any]) -> Fault:
    keys, kind, context, given = keys_of(details), details["type"], details.get("ctx", {}), details["input"]
    if kind == EXPLAINED:
        return keys, context["cause"], context["remedy"]
    if kind == "missing":
        hint = _keys_under(schema, keys[:-1]).get(str(keys[-1]), {}).get("description", "")
        return keys, f"The key '{keys[-1]}' is missing.", f"Add it. {hint}".strip()
    if kind == "extra_forbidden":
        return keys, *_unknown_key(str(keys[-1]), given, list(_keys_under(schema, keys[:-1])))
    if kind == "literal_error":
        return (
            keys,
            f"{_shown(given)} is not an option here.",
            did_you_mean(given, context["expected"].split("'")[1::2]),
        )
    if kind == "too_short":
        return keys, "This is empty.", "Give at least one entry."
    for bound, words in _BOUNDS.items():
        if bound in context:
            percent = " For a percentage, write 90% or 0.9." if bound[0] == "l" and context[bound] in (1, 10) else ""
            return keys, f"{_shown(given)} is out of range.", words.format(f"{context[bound]:.10g}") + percent
    expected, remedy = _EXPECTED.get(kind.split("_")[0], ("something else", f"{details['msg']}."))
    if (expected, remedy) == _MAPPING and isinstance(given, str) and NO_BREAK_SPACE.search(given):
        return keys, *NO_BREAK_FAULT
    if keys == ("unit",):
        remedy = "Write 1000 for amounts in thousands, or 1000000 for millions. The money's name goes in 'currency'."
    return keys, f"{_shown(given)} stands where the study needs {expected}.", remedy


def _unknown_key(key: str, value: Any, known: list[str]) -> tuple[str, str]:
    if NO_BREAK_SPACE.search(key) and (key != key.strip() or ":" in key):
        return NO_BREAK_FAULT
    if key == "limit" and "cover" in known:
        return (
            "'limit' is ambiguous: the regulation means the top of the layer by it, and the market means the width.",
            "Give the width as 'cover': 6m xs 2m is 'retention: 2000000' and 'cover: 6000000'.",
        )
    if value is None and key.replace(".", "").isdigit():
        return f"A comma splits a number here, and leaves '{key}' on its own.", _PLAIN_NUMBER
    if value is None and " " in key:
        return f"A comma ends the text here, and leaves '{key}' on its own.", "Put the whole text in quotes."
    return f"The key '{key}' is not known here.", did_you_mean(key, known)


def _shown(given: Any) -> str:
    if isinstance(given, dict | list):
        return "A list" if isinstance(given, list) else "A set of keys"
    return "Nothing" if given is None or not str(given).strip() else f"'{str(given)[:60]}'"


def _keys_under(schema: dict[str, Any], keys: KeyPath) -> dict[str, Any]:
    def forms(node: Any) -> Iterator[dict[str, Any]]:
        if isinstance(node, dict):
            yield node
            if "$ref" in node:
                yield from forms(schema["$defs"][node["$ref"].rpartition("/")[2]])
            for branch in [*node.get("anyOf", []), *node.get("oneOf", [])]:
                yield from forms(branch)

    def child(node: dict[str, Any], key: str | int) -> Any:
        any_key = next(iter(node.get("patternProperties", {}).values()), node.get("additionalProperties"))
        return node.get("items") if isinstance(key, int) else node.get("properties", {}).get(key, any_key)

    nodes = [schema]
    for key in keys:
        nodes = [form for node in nodes for form in forms(child(node, key))]
    return {name: described for node in nodes for name, described in node.get("properties", {}).items()}
