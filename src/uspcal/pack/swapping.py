"""Putting a finished pack or file in the place of the last one."""

import os
import shutil
import stat
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from glob import escape
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from uspcal.pack.failures import HeldOpen
from uspcal.pack.ownership import users_files

_ABANDONED_AFTER_SECONDS = 3600
_PAUSES_IN_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.8)


def followed(path: Path) -> Path:
    """A link stays, and what it leads to is written."""
    return Path(os.path.realpath(path)) if os.path.islink(path) else path  # noqa: PTH114 (never raises)


def staging_for(path: Path) -> Path:
    return path.with_name(f".{path.name}.{uuid4().hex[:8]}.new")


def recover(path: Path) -> None:
    """Undo what a killed run left: a pack moved aside just before its successor came in, or a half-written one."""
    with suppress(OSError):
        path = followed(path)
        for leftover in sorted(path.parent.glob(f".{escape(path.name)}.{'[0-9a-f]' * 8}.???")):
            # A recent one may belong to a run that is still going.
            is_abandoned = time.time() - leftover.lstat().st_mtime > _ABANDONED_AFTER_SECONDS
            if leftover.suffix == ".old" and not path.exists():
                leftover.rename(path)
            elif leftover.suffix == ".old" and not users_files(leftover):
                _discard(leftover)
            elif leftover.suffix == ".del" or (leftover.suffix == ".new" and is_abandoned):
                remove(leftover)


def write_file(source: BinaryIO, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        shutil.copyfileobj(source, file)
        file.flush()
        os.fsync(file.fileno())


def put_file(path: Path, content: bytes, *, keep_old: bool = False) -> Path | None:
    """Whole or not at all. With `keep_old`, gives the name under which the old file now stands."""
    staging = staging_for(path)
    try:
        write_file(BytesIO(content), staging)
        copy_permissions(path, staging)
        return swap(staging, path, keep_old=keep_old)
    finally:
        remove(staging)


def swap(staging: Path, path: Path, *, keep_old: bool) -> Path | None:
    """With `keep_old`, gives the name under which the old file or folder now stands."""
    if not keep_old and not (staging.is_dir() and path.exists()):
        _patiently(staging.replace, path)
        return None
    retired = _free_name(path) if keep_old else staging.with_suffix(".old")
    try:
        _patiently(path.rename, retired)
        _patiently(staging.rename, path)
    except BaseException:
        if os.path.lexists(retired) and not os.path.lexists(path):
            _patiently(retired.rename, path)
        raise
    if keep_old:
        return retired
    _discard(retired)
    return None


def copy_permissions(old: Path, new: Path) -> None:
    """As far as the disk and the user's rights allow. On Linux, `copystat` takes access lists too."""
    with suppress(OSError):
        if old.is_symlink() or old.is_dir() != new.is_dir():
            return
        if sys.platform != "win32":
            with suppress(OSError):
                os.chown(new, -1, old.stat().st_gid)
        shutil.copystat(old, new)
        new.chmod(new.stat().st_mode | stat.S_IWUSR)  # a file that was locked once signed passes on no lock
        os.utime(new)


def remove(path: Path) -> None:
    """For what is uspcal's own. What cannot go now is left to the next run."""
    with suppress(OSError):
        if path.is_symlink() or not path.is_dir():
            path.unlink()
            return
        for folder, _folders, _files in os.walk(path):
            with suppress(OSError):
                Path(folder).chmod(stat.S_IRWXU)
        shutil.rmtree(path, ignore_errors=True)


def _discard(retired: Path) -> None:
    # Renamed first, so that a half-deleted pack is never taken for one to recover.
    with suppress(OSError):
        _patiently(retired.rename, retired.with_suffix(".del"))
        remove(retired.with_suffix(".del"))


def _free_name(path: Path) -> Path:
    stem, suffix = (path.name, "") if path.is_dir() else (path.stem, path.suffix)
    names = (path.with_name(f"{stem}.kept-{date.today()}-{number}{suffix}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _patiently(rename: Callable[[Path], object], target: Path) -> None:
    """A virus scanner or OneDrive holds a new file for a moment."""
    for pause in (*_PAUSES_IN_SECONDS, None):
        try:
            rename(target)
            return
        except PermissionError as error:
            if pause is None:
                raise HeldOpen(error.errno, error.strerror) from None
            time.sleep(pause)
