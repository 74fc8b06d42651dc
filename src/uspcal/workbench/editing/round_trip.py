"""Changing a study's values while its comments, order and layout stay."""

import re
from collections.abc import Callable
from difflib import SequenceMatcher
from io import StringIO
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError
from ruamel.yaml.representer import RoundTripRepresenter
from ruamel.yaml.resolver import VersionedResolver

_LIST_ITEM = re.compile(r"^( *)[^\s#-].*:\s*(?:#.*)?\n(?:\s*#.*\n)*( *)- ", re.MULTILINE)
_NESTED_KEY = re.compile(r"^( +)[^\s#-]", re.MULTILINE)


class _TextResolver(VersionedResolver):
    """Every scalar is text, as it is for the study's own reader: `010` and `1e6` must be written back as they were."""

    @property
    def versioned_resolver(self) -> Any:
        return {
            first: [(tag, pattern) for tag, pattern in guesses if tag.endswith((":null", ":merge"))]
            for first, guesses in super().versioned_resolver.items()
        }


class _TextRepresenter(RoundTripRepresenter):
    pass


for _kind in (int, float):
    _TextRepresenter.add_representer(_kind, lambda self, number: self.represent_str(str(number)))
_TextRepresenter.add_representer(bool, lambda self, truth: self.represent_str(str(truth).lower()))


def edited(text: str, change: Callable[[CommentedMap], object]) -> str:
    """`change` alters the mapping in place. Raises YAMLError if the text is not one."""
    yaml = _yaml_for(text)
    content = yaml.load(text) or CommentedMap()
    if not isinstance(content, CommentedMap):
        raise YAMLError("not a mapping")
    before = _dumped(yaml, content)
    change(content)
    after = _dumped(yaml, content)
    if after == before:
        return text
    patched = _patched(text, before, after)
    try:
        return patched if _dumped(yaml, yaml.load(patched)).split() == after.split() else after
    except YAMLError:
        return after


def _yaml_for(text: str) -> YAML:
    yaml = YAML()
    yaml.Resolver, yaml.Representer = _TextResolver, _TextRepresenter
    yaml.preserve_quotes, yaml.width = True, 100_000
    step = len(nested[1]) if (nested := _NESTED_KEY.search(text)) else 2
    dash = max(len(item[2]) - len(item[1]), 0) if (item := _LIST_ITEM.search(text)) else step
    yaml.indent(mapping=step, sequence=dash + 2, offset=dash)
    return yaml


def _dumped(yaml: YAML, content: object) -> str:
    stream = StringIO()
    yaml.dump(content, stream)
    return stream.getvalue()


def _patched(text: str, before: str, after: str) -> str:
    """`after`, but with the user's own spacing on the lines that the library only tidied."""
    own, old, new = (each.splitlines(keepends=True) for each in (text, before, after))
    if own and not own[-1].endswith("\n"):
        own[-1] += "\n"
    lines: list[str] = []
    tidied = SequenceMatcher(None, old, own, autojunk=False).get_opcodes()
    for kind, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if kind != "equal":
            lines += new[new_start:new_end]
            continue
        for _, first, last, own_first, own_last in tidied:
            if start <= first and last <= end:
                lines += own[own_first:own_last]
            else:
                lines += old[max(first, start) : min(last, end)]
    return "".join(lines)
