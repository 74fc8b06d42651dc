"""Files that a user drops in, and the account of what was found in them."""

import re
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import BinaryIO

from pydantic import TypeAdapter, ValidationError

from uspcal.api.drafts import FoundTable, LeftOut, StudyDraft, draft_study
from uspcal.files import read_bytes
from uspcal.findings import InputError, Problem
from uspcal.language import _
from uspcal.workbench.computing import computing
from uspcal.workbench.store import Conflict, Store, StoredStudy

Upload = tuple[str, BinaryIO]

_DATA = "data"
_LONGEST_NAME = 200  # bytes, which leaves room for a number


@dataclass(frozen=True)
class Account:
    """Kept beside the study for the Data screen alone. No figure depends on it."""

    found: list[FoundTable] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)


_ACCOUNT = TypeAdapter(Account)


def start_study(store: Store, uploads: Sequence[Upload]) -> StoredStudy:
    """In a new folder, named after the first file. Nothing stays of an attempt that fails."""
    files = _by_name(uploads)
    stem = re.sub(r"\W+", "-", Path(next(iter(files))).stem).strip("-")
    folder = store.unused("study" if stem.lower() in ("", _DATA, "reports") else stem)  # a study's own folders
    folder.mkdir()
    try:
        paths = [store.write(folder / _DATA / name, content) for name, content in files.items()]
        with computing():
            draft = draft_study(folder, paths)
    except BaseException:
        shutil.rmtree(folder)
        raise
    study = store.study(draft.path)
    _record(study, paths, _account_of(draft))
    return study


def add_files(study: StoredStudy, uploads: Sequence[Upload], if_taken: str) -> None:
    """`if_taken` is replace or keep_both. With anything else, a name that is taken stops every file."""
    store, named = study.store, files_of(study)
    files = {_home_of(study, name, named): content for name, content in _by_name(uploads).items()}
    if if_taken not in ("replace", "keep_both") and (taken := [path for path in files if path.exists()]):
        cause, remedy = _("A file of this name is already there."), _("Replace it, or keep both.")
        raise Conflict(*(Problem(store.name(path), cause, remedy) for path in taken))
    paths = [
        store.write(store.unused(path) if if_taken == "keep_both" else path, content, replace=if_taken == "replace")
        for path, content in files.items()
    ]
    # A draft that is thrown away tells what the files hold.
    with TemporaryDirectory(prefix=".", dir=study.path.parent) as scratch, computing():
        try:
            account = _without_its_choices(draft_study(scratch, paths))
        except InputError as error:
            of_files = (each for each in error.problems if each.file != scratch)
            account = Account([], [LeftOut(each.place, each.cause, paths[0]) for each in of_files])
    _record(study, paths, account)


def files_of(study: StoredStudy) -> list[str]:
    """Those beside the study and in its data folder, as the study would name them."""
    home = study.path.parent
    paths = [*sorted(home.glob("[!.]*")), *sorted(study.store.path(home / _DATA).rglob("[!.]*"))]
    tables = (path for path in paths if path.suffix.lower() not in (".yaml", ".yml", ".md", ".pdf", ".py"))
    return [path.relative_to(home).as_posix() for path in tables if path.is_file() and not path.is_symlink()]


def account_of(study: StoredStudy) -> Account:
    with suppress(InputError, ValidationError):
        return _ACCOUNT.validate_json(read_bytes(_account_path(study)))
    return Account()


def _home_of(study: StoredStudy, name: str, named: list[str]) -> Path:
    """A new version of a file goes where the old one is."""
    namesakes = [each for each in named if Path(each).name == name]
    return study.store.path(study.path.parent / (namesakes[0] if len(namesakes) == 1 else f"{_DATA}/{name}"))


def _by_name(uploads: Sequence[Upload]) -> dict[str, BinaryIO]:
    files: dict[str, BinaryIO] = {}
    for given, content in uploads:
        name = PureWindowsPath(given).name
        if not name.isprintable() or name[:1] in ("", ".") or len(name.encode()) > _LONGEST_NAME:
            raise InputError.at(given, _("A file cannot be kept under this name."), _("Rename it, and try again."))
        if name.casefold() in map(str.casefold, files):
            raise InputError.at(name, _("Two of the files have this name."), _("Rename it, and try again."))
        files[name] = content
    return files


def _account_of(draft: StudyDraft) -> Account:
    return Account(list(draft.tables), list(draft.left_out))


def _without_its_choices(draft: StudyDraft) -> Account:
    places = {(each.file, each.sheet, each.range) for each in draft.tables}
    left_out = [each for each in draft.left_out if each.file and (each.file, each.sheet, each.range) not in places]
    return Account([replace(each, key=None) for each in draft.tables], left_out)


def _account_path(study: StoredStudy) -> Path:
    return study.store.path(study.path.with_name(f".{study.path.stem}.found.json"))


def _record(study: StoredStudy, paths: list[Path], new: Account) -> None:
    """What was said of the earlier versions of these files goes."""
    home, old = study.path.parent, account_of(study)
    renewed = {path.relative_to(home) for path in paths}
    found = [each for each in old.found if each.file not in renewed]
    found += (replace(each, file=each.file.relative_to(home)) for each in new.found)
    left_out = [each for each in old.left_out if each.file not in renewed]
    left_out += (replace(each, file=each.file and each.file.relative_to(home)) for each in new.left_out)
    study.store.write(_account_path(study), _ACCOUNT.dump_json(Account(found, left_out)), replace=True)
