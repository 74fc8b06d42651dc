"""Where a pack may go, and what it may replace."""

import errno
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from uspcal.findings import InputError
from uspcal.pack.failures import remedy_for, require_writable
from uspcal.pack.layout import DOSSIER, MANIFEST, RESULTS
from uspcal.pack.ownership import is_own_results, users_files
from uspcal.pack.swapping import followed, recover, staging_for
from uspcal.pipeline.load import LoadedStudy
from uspcal.study.schema import Study

OR_FORCE = "Choose another --out, or add --force to move it aside first."
_LONGEST_NAME = 255  # on every common disk
_MOST_NAMED = 5


def check_out(out: Path) -> None:
    target = Path(os.path.realpath(out))
    for folder in (target, *target.parents):
        if os.path.isfile(folder / MANIFEST) and os.path.isfile(folder / RESULTS):  # noqa: PTH113 (never raises)
            cause = f"{folder} is a sealed pack, and anything written into it would break its seal."
            raise InputError.at("--out", cause, "Name a folder outside it. Each study gets its own folder there.")
    with examining("--out"):
        _nearest_folder(target)


def check_destination(loaded: LoadedStudy, folder: Path, *, results_only: bool, force: bool = False) -> Path | None:
    """Refuse a folder whose replacement would lose or mislead. Gives what must be moved aside first, if anything."""
    with examining(folder):
        if os.path.islink(folder) and not os.path.exists(folder):  # noqa: PTH110, PTH114 (never raise)
            recover(folder)
            if not folder.exists():
                raise InputError.at(folder, "This link leads nowhere.", "Mend or remove it, or choose another --out.")
        folder = followed(folder)
        check_out(folder.parent)
        recover(folder)
        obstacle, cause = in_the_way(folder, results_only=results_only)
        replaced = obstacle or (folder / RESULTS if results_only else folder)
        for path in (loaded.path, *loaded.folder.used.values()):
            if holds(replaced, path):
                cause = f"The pack would replace {replaced.name}, from which the study reads {path.name}."
                raise InputError.at(folder, cause, "Choose another --out, or rename the study.")
        require_room(folder)
        if folder.is_dir():
            require_writable(folder)
        for path in [replaced] if obstacle or results_only else folder.rglob("*"):
            if path.exists():
                require_writable(path)
        if obstacle and holds(obstacle, Path.cwd()):
            remedy = "Choose another --out, or run from another folder: the working directory is never moved."
            raise InputError.at(obstacle, cause, remedy)
        if obstacle and not force:
            raise InputError.at(obstacle, cause, OR_FORCE)
        return obstacle or (folder if _holds_another_application(folder, loaded.study) else None)


def _holds_another_application(folder: Path, study: Study) -> bool:
    """A finished pack of another undertaking or closing, which this study could not make again.

    Every study that `init` writes has the same file name, and so the same folder.
    """
    try:
        filed = json.loads((folder / RESULTS).read_bytes()) if (folder / DOSSIER).exists() else {}
        subject = filed["study"]["undertaking"], filed["study"]["reference_date"]
        is_draft = filed["application"]["draft"]
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        return False
    return not is_draft and subject != (study.undertaking.name, study.reference_date.isoformat())


def in_the_way(folder: Path, *, results_only: bool) -> tuple[Path | None, str]:
    """The file or folder that may not simply be replaced, if any, and why."""
    if not folder.exists():
        return None, ""
    if not folder.is_dir():
        return folder, "A file stands where the pack would go."
    if not results_only:
        if not (found := users_files(folder)):
            return None, ""
        named = ", ".join(found[:_MOST_NAMED]) + (" and others" if len(found) > _MOST_NAMED else "")
        return folder, f"The pack would replace this folder, which holds what uspcal did not write: {named}."
    if any((folder / name).exists() for name in (DOSSIER, MANIFEST)):
        return folder, "This is a full pack; new results alone, from --only, would no longer match its dossier."
    if os.path.lexists(folder / RESULTS) and not is_own_results(folder):
        return folder / RESULTS, "The results would replace this file, which is not as uspcal wrote it."
    return None, ""


def holds(place: Path, path: Path) -> bool:
    """Whether the path is that place or goes through it, however either is spelt or linked."""
    for route in (Path(os.path.abspath(path)), Path(os.path.realpath(path))):  # noqa: PTH100 (keeps links)
        for step in (route, *route.parents):
            with suppress(OSError):
                if step.samefile(place):
                    return True
    return False


def require_room(path: Path) -> None:
    """Its successor can be written beside it."""
    require_writable(_nearest_folder(staging_for(path).absolute()))


@contextmanager
def examining(place: object) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        cause = f"{error.filename} cannot be read ({error.strerror}), so uspcal cannot tell what it would replace."
        raise InputError.at(place, cause, "Check that you may read it, or choose another --out.") from None
    except OSError as error:
        raise InputError.at(place, f"Nothing can be written there ({error.strerror}).", remedy_for(error, "")) from None


def _nearest_folder(path: Path) -> Path:
    if any(len(part) > _LONGEST_NAME for part in path.parts):
        raise OSError(errno.ENAMETOOLONG, os.strerror(errno.ENAMETOOLONG))
    for step in (path, *path.parents):
        with suppress(FileNotFoundError):
            step.stat()
            if not step.is_dir():
                raise OSError(errno.ENOTDIR, f"{step} is a file")
            return step
    raise OSError(errno.ENODEV, f"there is no disk {path.anchor}")
