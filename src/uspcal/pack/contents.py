"""What lies in a pack's folder, after any journey through other disks and systems."""

import os
import stat
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

# What file managers, spreadsheet programs and transfers from a Mac or from Windows leave in a folder.
_LITTER_STARTS = (".DS_Store", "Thumbs.db", "desktop.ini", "~$", ".~lock.", "._")
_LITTER_ENDS = (":Zone.Identifier", "\uf03aZone.Identifier")  # the second colon is as Windows shows Linux's
_JUNCTION = 0xA0000003  # Windows' link to a folder, which is no symbolic link


@dataclass(frozen=True)
class Contents:
    files: tuple[str, ...]  # by their paths in the folder, litter included
    links: tuple[str, ...]  # with anything else that is neither a plain file nor a plain folder

    def locate(self, names: Collection[str]) -> dict[str, str]:
        """The file that stands for each name, which a disk may have spelt with another case or other accents."""
        present = set(self.files)
        others = {folded(file): file for file in self.files if file not in names}
        return {name: file for name in names if (file := name if name in present else others.pop(folded(name), None))}


def contents_in(folder: Path) -> Contents:
    """No link is followed. Raises OSError if any part cannot be read."""
    entries = sorted(_entries(folder, ""))
    return Contents(
        tuple(name for name, plain in entries if plain), tuple(name for name, plain in entries if not plain)
    )


def _entries(folder: Path, prefix: str) -> Iterator[tuple[str, bool]]:
    with os.scandir(folder) as entries:
        statuses = {entry.name: entry.stat(follow_symlinks=False) for entry in entries}
    for name, status in statuses.items():
        if stat.S_ISDIR(status.st_mode) and getattr(status, "st_reparse_tag", 0) != _JUNCTION:
            yield from _entries(folder / name, f"{prefix}{name}/")
        else:
            yield prefix + name, stat.S_ISREG(status.st_mode)


def is_litter(name: str) -> bool:
    """A Mac's archive adds a folder, __MACOSX, whose files all start with `._`."""
    last = name.rpartition("/")[2]
    return last.startswith(_LITTER_STARTS) or last.endswith(_LITTER_ENDS)


def folded(name: str) -> str:
    """Equal for names that Windows or macOS takes for one."""
    return unicodedata.normalize("NFD", name).casefold()
