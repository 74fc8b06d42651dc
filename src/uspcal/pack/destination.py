"""Where a pack may go, and what it may replace."""

import os
from contextlib import suppress
from pathlib import Path

from uspcal.findings import InputError
from uspcal.pack.layout import DOSSIER, MANIFEST, RESULTS, WORKBOOK
from uspcal.pack.manifest import BrokenSeal, Manifest, files_in
from uspcal.pack.swapping import recover
from uspcal.pipeline.load import LoadedStudy


def check_out(out: Path) -> None:
    target = Path(os.path.realpath(out))
    for folder in (target, *target.parents):
        if os.path.isfile(folder / MANIFEST) and os.path.isfile(folder / RESULTS):  # noqa: PTH113 (never raises)
            cause = f"{folder} is a sealed pack, and anything written into it would break its seal."
            raise InputError.at("--out", cause, "Name a folder outside it. Each study gets its own folder there.")


def check_destination(loaded: LoadedStudy, folder: Path, *, results_only: bool) -> None:
    """Refuse, before any work is done, a folder whose replacement would lose or mislead."""
    recover(folder)
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError.at(folder, "A file stands where the pack would go.", "Move it, or choose another --out.")
    if results_only and any((folder / name).exists() for name in (DOSSIER, MANIFEST)):
        cause = "This is a full pack; new results alone would no longer match its dossier."
        raise InputError.at(folder, cause, "Choose another --out, or run without --only.")
    for path in (loaded.path, *loaded.folder.used.values()):
        if path.resolve().is_relative_to(folder.resolve()) and (not results_only or path.name == RESULTS):
            cause = f"The pack would replace this folder, from which the study reads {path.name}."
            raise InputError.at(folder, cause, "Choose another --out, or rename the study.")
    if not results_only and (foreign := sorted(set(files_in(folder)) - _own_files(folder))):
        cause = (
            f"The pack would replace this folder, which holds files that are no part of one: {', '.join(foreign[:5])}."
        )
        raise InputError.at(folder, cause, "Move them, or choose another --out.")


def _own_files(folder: Path) -> set[str]:
    own = {RESULTS, DOSSIER, WORKBOOK, MANIFEST}
    with suppress(OSError, BrokenSeal):
        own |= Manifest.from_bytes((folder / MANIFEST).read_bytes()).files.keys()
    return own
