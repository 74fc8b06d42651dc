"""The register of finding codes: every `codes.toml` in the package, so that a new folder brings its own."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal, get_args

# "supervisor": whoever signs or reviews the application. "preparer": how a file was read, keys and commands.
Audience = Literal["supervisor", "preparer"]
AcceptedUnder = Literal["segment", "revision"]


@dataclass(frozen=True, kw_only=True)
class Code:
    """What holds for every finding with one code."""

    name: str
    meaning: str
    audience: Audience
    group: str  # the title of its file
    remedy: str = ""  # for the preparer, so it may name keys, as the finding's own words may not
    on_the_choice: bool = False  # it bears on which parameters to apply for, so the summary tells it early
    accept_under: AcceptedUnder | None = None  # for an implausible figure: where the study may give its reason


@cache
def register() -> Mapping[str, Code]:
    return read_register(Path(__file__).parent)


def read_register(root: Path) -> dict[str, Code]:
    codes: dict[str, Code] = {}
    for path in sorted(root.rglob("codes.toml"), key=lambda path: path.parent.parts):
        for code in _codes_in(path):
            if code.name in codes:
                raise ValueError(f"{path}: '{code.name}' is registered already, under '{codes[code.name].group}'.")
            codes[code.name] = code
    return codes


def acceptable(under: AcceptedUnder) -> tuple[str, ...]:
    return tuple(code.name for code in register().values() if code.accept_under == under)


def _codes_in(path: Path) -> Iterator[Code]:
    content = tomllib.loads(path.read_text(encoding="utf-8"))
    if "title" not in content or content.keys() - {"title", *get_args(Audience)}:
        raise ValueError(f"{path}: write a title, then the codes under [supervisor] or [preparer].")
    for audience in get_args(Audience):
        for name, entry in content.get(audience, {}).items():
            fields = {"meaning": entry} if isinstance(entry, str) else entry
            yield Code(name=name, audience=audience, group=content["title"], **fields)
