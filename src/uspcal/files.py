"""Opening the user's files, with errors that they can act on."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from uspcal.findings import InputError, Place, did_you_mean, printable

MAX_BYTES = 2_000_000_000
STUDY_BYTES = 5_000_000  # YAML is slow to parse, and a ledger named by mistake would take minutes
ENCODING_SAMPLE_BYTES = 4096

# The marks of UTF-32 start like those of UTF-16, so they come first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# What UTF-8, non-Latin scripts and Central European letters look like when read as Windows-1252.
_GARBLED = re.compile(r"[ÂÃ][\xa0-\xbf]|â€|[^\x00-\x7f\s]{4,}|[¹³¿¯£][a-zà-ÿ]{2}")

_boundary: ContextVar[Path | None] = ContextVar("boundary", default=None)


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """Within this, and in this thread, a study may name no file outside the folder."""
    token = _boundary.set(folder.resolve())
    try:
        yield
    finally:
        _boundary.reset(token)


def boundary() -> Path | None:
    return _boundary.get()


def is_within(path: Path, folder: Path) -> bool:
    """Links are followed. `folder` must be resolved."""
    try:
        # By name first: on Windows, merely resolving a network path would call that machine.
        return Path(os.path.normpath(path.absolute())).is_relative_to(folder) and path.resolve().is_relative_to(folder)
    except (OSError, RuntimeError, ValueError):  # a loop of links, or a character that no path can hold
        return False


def is_allowed(path: Path) -> bool:
    return (folder := boundary()) is None or is_within(path, folder)


def require_allowed(path: Path, named_at: object = None) -> None:
    if not is_allowed(path):
        raise outside(path, named_at)


def outside(path: object, named_at: object = None) -> InputError:
    remedy = "Copy the file into that folder, or start the workbench on a folder that holds both."
    return InputError.at(named_at or path, f"{path} is outside the workbench's folder.", remedy)


@contextmanager
def opened(path: Path, named_at: object = None, most_bytes: int = MAX_BYTES) -> Iterator[BinaryIO]:
    """`named_at` is the place that asks for the file, where there is one."""
    place = named_at or path
    require_allowed(path, place)
    try:
        if (size := path.stat().st_size) > most_bytes:
            cause = f"The file {path} holds {size / 1e6:,.0f} MB, and the limit is {most_bytes / 1e6:,.0f} MB."
            raise InputError.at(place, cause, "Keep in it only what the study needs.")
        if path.is_dir():
            raise InputError.at(place, f"{path} is a folder.", "Name a file in it.")
        if not path.is_file():
            raise InputError.at(place, f"{path} is not an ordinary file.", "Save the data in a file, and name that.")
        with path.open("rb") as file:
            yield file
    except (FileNotFoundError, NotADirectoryError):
        raise InputError.at(place, f"The file {path} does not exist.", _remedy_for_absent(path)) from None
    except OSError as error:
        cause = f"The file {path} cannot be read ({error.strerror})."
        raise InputError.at(place, cause, "Close it in other programs, and check that you may read it.") from None


def require_printable_name(path: Path) -> None:
    if printable(path.name) != path.name:
        cause = "The file's name is not UTF-8, so the results and the dossier could not give it."
        raise InputError.at(path, cause, "Rename the file. Names often come so out of an archive made on Windows.")


def read_bytes(path: Path, named_at: object = None, most_bytes: int = STUDY_BYTES) -> bytes:
    with opened(path, named_at, most_bytes) as file:
        return file.read()


def encodings_to_try(start: bytes, declared: str | None = None) -> list[str]:
    """A byte-order mark outranks a declaration. Text that is not UTF-8 comes, as a rule, from Western Windows."""
    if marked := [encoding for mark, encoding in _BYTE_ORDER_MARKS.items() if start.startswith(mark)]:
        return marked[:1]
    if declared:
        return [declared]
    for encoding, high_bytes in {"utf-16-le": start[1::2], "utf-16-be": start[::2]}.items():
        if 1 < len(high_bytes) < 2 * high_bytes.count(0):
            return [encoding]
    return ["utf-8", "windows-1252"]


def decode(content: bytes, path: Path) -> str:
    if content.startswith(b"PK\x03\x04"):
        remedy = "Name the study: a YAML file that says where the data are. 'uspcal init' writes one."
        raise InputError.at(path, "This is a workbook or another zipped file, not text.", remedy)
    encodings = encodings_to_try(content[:ENCODING_SAMPLE_BYTES])
    for encoding in encodings:
        try:
            text = content.decode(encoding).lstrip("\ufeff")
        except UnicodeError:
            continue
        if encoding == "windows-1252" and (garbled := _GARBLED.search(text)):
            line = text.count("\n", 0, garbled.start()) + 1
            cause = f"The file is not UTF-8, and read as Windows-1252 it shows '{garbled[0]}'."
            raise InputError.at(Place.on_line(path, line), cause, "Save the file as UTF-8.")
        return text
    raise undecodable(path, encodings[-1], "Save the file as UTF-8.")


def undecodable(path: Path, encoding: str, remedy: str) -> InputError:
    tried = "UTF-8 or Windows-1252" if encoding == "windows-1252" else encoding.upper()
    return InputError.at(path, f"The file is not text in {tried}.", remedy)


def _remedy_for_absent(path: Path) -> str:
    neighbours = [file.name for file in path.parent.iterdir() if file.is_file()] if path.parent.is_dir() else []
    otherwise = "Check the path. In a study, paths start from the study file's folder."
    remedy = did_you_mean(path.name, neighbours, otherwise)
    return remedy if printable(remedy) == remedy else f"{remedy} That name is not UTF-8, so rename the file first."
