"""The folder that `init` writes in, for a sample or a draft."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from uspcal.findings import InputError


def require_new(file: Path) -> None:
    if file.parent.is_file():
        remedy = f'Name a new folder first: uspcal init my-study --from "{file.parent}"'
        raise InputError.at(file.parent, "This is a file, and not the folder to write the study in.", remedy)
    if file.exists():
        raise InputError.at(file, "This file exists, and init never replaces one.", "Choose another folder.")


@contextmanager
def writing_in(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        cause = f"The files cannot be written ({error.strerror})."
        raise InputError.at(folder, cause, "Choose another folder.") from None
