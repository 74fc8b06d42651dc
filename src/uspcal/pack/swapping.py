"""Putting a finished pack in the place of the last one."""

import shutil
import time
from contextlib import suppress
from glob import escape
from pathlib import Path

_ABANDONED_AFTER_SECONDS = 3600


def recover(folder: Path) -> None:
    """Undo what a killed run left: a pack moved aside just before its successor came in, or a half-written one."""
    with suppress(OSError):
        for leftover in sorted(folder.parent.glob(f".{escape(folder.name)}.????????.???")):
            if leftover.suffix == ".old" and not folder.exists():
                leftover.rename(folder)
            elif (
                leftover.suffix in (".new", ".del")
                and time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER_SECONDS
            ):
                shutil.rmtree(leftover)


def swap(staging: Path, folder: Path) -> None:
    retired = staging.with_suffix(".old")
    if folder.exists():
        folder.rename(retired)
    try:
        staging.rename(folder)
    except BaseException:
        if retired.exists():
            retired.rename(folder)
        raise
    # Renamed first, so that a half-deleted pack is never taken for one to recover.
    with suppress(OSError):
        shutil.rmtree(retired.rename(retired.with_suffix(".del")))
