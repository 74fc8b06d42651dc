"""A document attached as evidence. It is digested and sealed, and never opened as what it is."""

from hashlib import file_digest
from pathlib import Path

from uspcal.files import opened
from uspcal.findings import InputError

MOST_BYTES = 100_000_000
MOST_ATTACHMENTS = 200


def size_and_digest(path: Path, place: str) -> tuple[int, str]:
    with opened(path, place, MOST_BYTES) as file:
        digest, size = file_digest(file, "sha256").hexdigest(), file.tell()  # type: ignore[call-overload]
    if not size:
        raise InputError.at(place, f"The file {path} is empty.", "Save the document again, or remove it from the list.")
    return size, digest
