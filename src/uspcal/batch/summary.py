"""A batch's summary, as a workbook."""

import re
import zlib
from collections.abc import Iterable, Sequence
from datetime import datetime
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import xlsxwriter

from uspcal.batch.outcome import Outcome
from uspcal.findings import InputError, printable
from uspcal.pack.destination import OR_FORCE, examining, require_room
from uspcal.pack.failures import remedy_for, require_writable
from uspcal.pack.swapping import followed, put_file, recover

_MADE = datetime(2016, 1, 1)  # so that the same batch gives the same bytes
_SHEETS_OF_0_1 = [b"Studies", b"Parameters"]

_Column = tuple[str, int, str]  # heading, width, number format

_STUDIES: list[_Column] = [
    ("Study", 28, "@"),
    ("Status", 12, "@"),
    ("Undertaking", 32, "@"),
    ("Currency", 10, "@"),
    ("Unit", 10, "#,##0"),
    *((f"{module} SCR, {basis}", 22, "#,##0") for module in ("Non-life", "Health") for basis in ("standard", "chosen")),
    ("Warnings", 10, "0"),
    ("Implausible", 12, "0"),
    ("Assessment", 18, "@"),
    ("Reason", 100, "@"),
]
_PARAMETERS: list[_Column] = [
    ("Study", 28, "@"),
    ("Segment", 28, "@"),
    ("Risk", 10, "@"),
    ("Used", 18, "@"),
    ("Standard", 12, "0.00%"),
    ("Chosen", 12, "0.00%"),
    ("Assessment", 18, "@"),
    ("Overall p-value", 16, "0.0000"),
]


def write_summary(outcomes: Sequence[Outcome], path: Path, *, force: bool = False) -> Path | None:
    """Gives the place of whatever `force` moved aside."""
    content = BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        book.set_properties({"created": _MADE})
        _sheet(book, "Studies", _STUDIES, map(_study_row, outcomes))
        lines = ((each.study.stem, line) for each in outcomes for line in each.parameters)
        _sheet(
            book,
            "Parameters",
            _PARAMETERS,
            (
                [name, p.segment, p.risk, p.used, p.standard, p.sigma, p.assessment, p.overall_p_value]
                for name, p in lines
            ),
        )
    is_in_the_way = check_summary(path, force=force)
    try:
        return put_file(followed(path), _with_digest(content.getvalue()), keep_old=is_in_the_way)
    except OSError as error:
        remedy = remedy_for(error, "Close it in other programs, and run again with --resume.")
        raise InputError.at(path, f"The summary could not be written ({error.strerror}).", remedy) from None


def check_summary(path: Path, *, force: bool) -> bool:
    """Refuse to replace anything but an unchanged summary. With `force`, say whether it must be moved aside."""
    with examining(path):
        path = followed(path)
        recover(path)
        require_room(path)
        if not path.exists():
            return False
        require_writable(path)
        if path.is_dir():
            raise InputError.at(
                path, "A folder stands where the summary would go.", "Move it, or choose another --out."
            )
        if path.is_file() and _is_own(path.read_bytes()):
            return False
    if not force:
        raise InputError.at(path, "The summary would replace this file, which is not as uspcal wrote it.", OR_FORCE)
    return True


def _with_digest(workbook: bytes) -> bytes:
    """The digest goes in the zip file's comment, which comes last, after two bytes that give its length."""
    digest = sha256(workbook).hexdigest().encode()
    return workbook[:-2] + len(digest).to_bytes(2, "little") + digest


def _is_own(content: bytes) -> bool:
    try:
        with ZipFile(BytesIO(content)) as book:
            if book.comment:
                return content == _with_digest(content[: -len(book.comment) - 2] + bytes(2))
            # Version 0.1.0 wrote no digest. A spreadsheet program that saves the file replaces this date.
            is_unsaved = f">{_MADE.isoformat()}Z</dcterms:modified>".encode() in book.read("docProps/core.xml")
            return is_unsaved and re.findall(rb'<sheet name="(.*?)"', book.read("xl/workbook.xml")) == _SHEETS_OF_0_1
    except (BadZipFile, KeyError, RuntimeError, ValueError, EOFError, zlib.error):
        return False


def _study_row(outcome: Outcome) -> list[object]:
    scr = (figure for module in ("non_life", "health") for figure in outcome.scr.get(module, (None, None)))
    warnings = None if outcome.problems else outcome.warnings
    return [
        outcome.study.stem,
        outcome.state,
        outcome.undertaking,
        outcome.currency,
        outcome.unit,
        *scr,
        warnings,
        None if outcome.problems else len(outcome.implausible),
        outcome.assessment,
        outcome.reason,
    ]


def _sheet(book: Any, name: str, columns: list[_Column], rows: Iterable[list[object]]) -> None:
    sheet, count = book.add_worksheet(name), 0
    for position, (heading, width, number_format) in enumerate(columns):
        sheet.set_column(position, position, width, book.add_format({"num_format": number_format}))
        sheet.write_string(0, position, heading, book.add_format({"bold": True, "bottom": 1}))
    for count, row in enumerate(rows, 1):
        for position, cell in enumerate(row):
            # `write` would take "{=...}" for a formula, whatever the options.
            if cell and isinstance(cell, str):
                sheet.write_string(count, position, printable(cell))
            elif cell not in (None, ""):
                sheet.write_number(count, position, cell)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, count, len(columns) - 1)
