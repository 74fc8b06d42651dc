"""The folder's studies. Nothing outside it is read or written, and nothing in it is replaced unasked."""

import os
import secrets
import shutil
from dataclasses import dataclass
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from threading import RLock
from typing import BinaryIO

from uspcal.files import decode, is_within, outside, read_bytes
from uspcal.findings import InputError, printable
from uspcal.language import _
from uspcal.pack.layout import MANIFEST

_SUFFIXES = (".yaml", ".yml")
_DEEPEST = 4  # folders below the root in which studies are looked for
_saving = RLock()


class Conflict(InputError):
    """Going on would replace something that the user has not seen."""


@dataclass(frozen=True)
class Snapshot:
    text: str
    version: str  # the digest of the file, which a save must quote


class Store:
    def __init__(self, folder: Path) -> None:
        self.root = folder.resolve()

    def path(self, name: str | Path) -> Path:
        """A path from the root, which need not exist. It is refused if it, or a link in it, leads outside."""
        if not is_within(path := self.root / name, self.root):
            raise outside(name)
        return Path(os.path.normpath(path))

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def study(self, name: str | Path) -> "StoredStudy":
        path = self.path(name)
        if path.suffix.lower() not in _SUFFIXES or not os.path.isfile(path) or self._is_in_pack(path):  # noqa: PTH113
            raise InputError.at(name, _("There is no such study in the folder."), _("Choose one from the list."))
        return StoredStudy(self, path)

    def studies(self) -> list["StoredStudy"]:
        """The YAML files, but for hidden ones and the copies in packs."""
        paths: list[Path] = []
        for top, folders, files in os.walk(self.root):
            here = Path(top)
            is_pack = MANIFEST in files and here != self.root
            is_last = is_pack or len(here.relative_to(self.root).parts) == _DEEPEST
            folders[:] = [] if is_last else [name for name in folders if not name.startswith(".")]
            paths += [here / name for name in files if not (is_pack or name.startswith("."))]
        studies = [path for path in paths if path.suffix.lower() in _SUFFIXES and printable(str(path)) == str(path)]
        return [StoredStudy(self, path) for path in sorted(studies) if is_within(path, self.root)]

    def _is_in_pack(self, path: Path) -> bool:
        return any((self.root / above / MANIFEST).is_file() for above in path.relative_to(self.root).parents[:-1])

    def unused(self, name: str | Path) -> Path:
        """That path or, if it is taken, the same with -2, -3 and so on."""
        path = wanted = self.path(name)
        number = 1
        while os.path.lexists(path):
            number += 1
            path = wanted.with_stem(f"{wanted.stem}-{number}")
        return path

    def write(self, name: str | Path, content: bytes | BinaryIO, *, replace: bool = False) -> Path:
        """The file appears whole or not at all."""
        path = self.path(name)
        draft = path.with_name(f".{secrets.token_hex(8)}.part")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                with draft.open("xb") as file:
                    shutil.copyfileobj(BytesIO(content) if isinstance(content, bytes) else content, file)
                    file.flush()
                    os.fsync(file.fileno())
                with _saving:
                    if path.exists():
                        if not replace:
                            raise Conflict.at(path, _("This file exists."), _("Replace it, or choose another name."))
                        shutil.copymode(path, draft)
                    draft.replace(path.resolve())
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            cause = _("The file cannot be written ({reason}).", reason=error.strerror)
            raise InputError.at(
                path, cause, _("Close it in other programs, and check that you may write there.")
            ) from None
        return path


@dataclass(frozen=True)
class StoredStudy:
    store: Store
    path: Path

    @property
    def name(self) -> str:
        return self.store.name(self.path)

    @property
    def pack(self) -> Path:
        """Where `uspcal run` would write it, started in the study's folder."""
        return self.store.path(self.path.parent / "reports" / self.path.stem)

    def read(self) -> Snapshot:
        content = read_bytes(self.store.path(self.path))
        return Snapshot(decode(content, self.path).replace("\r\n", "\n"), sha256(content).hexdigest())

    def save(self, text: str, version: str) -> Snapshot:
        """`version` is that of the snapshot from which the text was made."""
        with _saving:
            if self.read_unchanged(version).text != (text := text.replace("\r\n", "\n")):
                line_end = "\r\n" if b"\r\n" in read_bytes(self.path) else "\n"
                self.store.write(self.path, text.replace("\n", line_end).encode(), replace=True)
            return self.read()

    def read_unchanged(self, version: str) -> Snapshot:
        if (snapshot := self.read()).version != version:
            raise Conflict.at(
                self.path,
                _("The file was changed meanwhile, in an editor or another tab. Nothing was saved."),
                _("What you typed is still on this page. Compare it with the file before you save again."),
            )
        return snapshot
