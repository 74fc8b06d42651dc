"""The seal of a pack: a digest of every file, and what produced them."""

import hashlib
import json
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from uspcal.pack.corrections import CORRECTIONS
from uspcal.version import __version__

_LIBRARIES = (
    "numpy",
    "scipy",
    "statsmodels",
    "pyarrow",
    "python-calamine",
    "pydantic",
    "reportlab",
    "matplotlib",
    "babel",
    "XlsxWriter",
)


class BrokenSeal(ValueError):
    """The manifest is not as it was written."""


class OriginalFile(BaseModel):
    model_config = ConfigDict(frozen=True)

    file: str  # without the folders of one that is outside the study's
    sha256: str


class Manifest(BaseModel):
    model_config = ConfigDict(frozen=True)

    format: Literal[1] = 1
    seed: int
    versions: dict[str, str]
    corrections: tuple[str, ...]  # those that the figures already include
    study: str  # the copy of the study
    inputs: dict[str, str]  # the copy of each file, by the sealed form of the name that the study gives it
    originals: tuple[OriginalFile, ...] | None = None  # what the inputs of a reduced pack were made from
    files: dict[str, str]  # SHA-256 by path in the pack

    @field_validator("files")
    @classmethod
    def _inside_the_pack(cls, files: dict[str, str]) -> dict[str, str]:
        if not all(map(stays_inside, files)):
            raise ValueError("a path leaves the pack")
        return files

    @property
    def seal(self) -> str:
        return str(json.loads(self.to_bytes())["sha256"])

    def to_bytes(self) -> bytes:
        return _sealed(self.model_dump(mode="json", exclude_none=True))

    @classmethod
    def from_bytes(cls, content: bytes) -> "Manifest":
        try:
            fields = json.loads(content)
            intact = _sealed({key: value for key, value in fields.items() if key != "sha256"}) == content
        except (ValueError, AttributeError, RecursionError):
            intact = False
        if not intact:
            raise BrokenSeal("it does not match its own digest")
        try:
            manifest = cls.model_validate(fields)
        except ValidationError:
            raise BrokenSeal("it is not a manifest that this version of uspcal reads") from None
        if not {manifest.study, *manifest.inputs.values()} <= manifest.files.keys():
            raise BrokenSeal("it names an input without its digest")
        return manifest


def _sealed(fields: dict[str, object]) -> bytes:
    """The manifest's own digest is that of its text without the `sha256` key."""

    def text(content: dict[str, object]) -> bytes:
        return (json.dumps(content, indent=1) + "\n").encode()

    return text(fields | {"sha256": hashlib.sha256(text(fields)).hexdigest()})


def stays_inside(name: str) -> bool:
    """On every system: Windows reads a backslash as a separator and a colon as a drive."""
    path = PurePosixPath(name)
    return not (path.is_absolute() or ".." in path.parts or ":" in name or "\\" in name)


@cache
def current_versions() -> dict[str, str]:
    own = {"uspcal": __version__, "uspcal build": _build(), "python": platform.python_version()}
    return own | {name: version(name) for name in _LIBRARIES}


def _build() -> str:
    """A digest of the installed code, which tells apart two builds of one version number."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    names = (
        path.relative_to(package).as_posix() for path in package.rglob("*") if path.suffix in (".py", ".toml", ".po")
    )
    for name in sorted(names):
        digest.update(name.encode() + (package / name).read_bytes())
    return digest.hexdigest()[:16]


def current_corrections() -> tuple[str, ...]:
    return tuple(correction.id for correction in CORRECTIONS)


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
