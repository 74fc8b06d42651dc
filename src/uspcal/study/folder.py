"""Where the files that a study names are, with a record of each one that is asked for."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from uspcal.files import is_allowed, require_allowed
from uspcal.findings import InputError
from uspcal.study.paths import sealed_name

_Stamp = tuple[int, int] | None  # size and time of the last change


@dataclass
class StudyFolder:
    study: Path
    # In a pack, the copy of each file by the study's name for it or its sealed name. No other file may be read then.
    copies: Mapping[str, Path] | None = None
    # Of a study in memory: what its file would hold, and its tables by the names that stand for them there.
    # Then `study` only gives it a name, and paths start from the working directory.
    content: dict[str, Any] | None = None
    tables: Mapping[str, Any] = field(default_factory=dict)
    _asked: dict[str, tuple[Path, _Stamp]] = field(default_factory=dict)
    _study_stamp: _Stamp = field(init=False)

    def __post_init__(self) -> None:
        self._study_stamp = _stamp(self.study)

    @property
    def is_in_memory(self) -> bool:
        return self.content is not None

    def holds(self, name: str) -> bool:
        """Without asking for the file, which would put it in the pack."""
        if self.copies is not None:
            return sealed_name(name) in self.copies or name in self.copies
        with suppress(OSError):  # a name too long for any file
            return is_allowed(path := self.study.parent / name) and path.is_file()
        return False

    def locate(self, name: str) -> Path:
        path = (
            self.study.parent / name
            if self.copies is None
            else self.copies.get(sealed_name(name), self.copies.get(name))
        )
        if path is None:
            raise InputError.at(self.study, f"The pack holds no copy of {name}.", "Ask for the pack again, whole.")
        require_allowed(path, self.study)
        self._asked.setdefault(name, (path, _stamp(path)))
        return path

    @property
    def used(self) -> dict[str, Path]:
        return {name: path for name, (path, _) in sorted(self._asked.items())}

    def require_unchanged(self) -> None:
        own = [] if self.is_in_memory else [(self.study, self._study_stamp)]
        for path, stamp in [*own, *self._asked.values()]:
            if _stamp(path) != stamp:
                cause = "The file changed while the study ran, so its copy would not match the figures."
                raise InputError.at(path, cause, "Run the study again. Any earlier pack is as it was.")


def _stamp(path: Path) -> _Stamp:
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_size, status.st_mtime_ns
    return None
