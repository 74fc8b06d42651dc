"""The kind of a file, by its first bytes. Its name is no guide: many an .xls is text."""

import re
from pathlib import Path

from uspcal.files import ENCODING_SAMPLE_BYTES, encodings_to_try, opened
from uspcal.findings import InputError

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # zip archives (xlsx, xlsm, ods) and compound files (xls)
_LOCK_PREFIXES = ("~$", ".~lock.")


def is_workbook(path: Path, named_at: object = None) -> bool:
    if path.name.startswith(_LOCK_PREFIXES):
        cause = f"{path.name} is the lock that a spreadsheet program keeps beside an open workbook."
        raise InputError.at(named_at or path, cause, "Name the workbook itself.")
    with opened(path, named_at) as file:
        return file.read(4) in _WORKBOOK_SIGNATURES


def is_xbrl(path: Path, named_at: object = None) -> bool:
    with opened(path, named_at) as file:
        start = file.read(ENCODING_SAMPLE_BYTES)
    text = start.decode(encodings_to_try(start)[0], errors="replace").lstrip("\ufeff \t\r\n")
    return text.startswith("<") and bool(re.search(r"<(\w+:)?xbrl\b", text))
