"""A batch's summary, as a workbook."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from io import BytesIO
from pathlib import Path
from typing import Any
from uuid import uuid4

import xlsxwriter

from uspcal.batch.outcome import Outcome
from uspcal.findings import InputError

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
    ("Reason", 100, "@"),
]
_PARAMETERS: list[_Column] = [
    ("Study", 28, "@"),
    ("Segment", 28, "@"),
    ("Risk", 10, "@"),
    ("Used", 18, "@"),
    ("Standard", 12, "0.00%"),
    ("Chosen", 12, "0.00%"),
]


def write_summary(outcomes: Sequence[Outcome], path: Path) -> None:
    content = BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        book.set_properties({"created": datetime(2016, 1, 1)})  # the same batch gives the same bytes
        _sheet(book, "Studies", _STUDIES, map(_study_row, outcomes))
        lines = ((each.study.stem, line) for each in outcomes for line in each.parameters)
        _sheet(
            book,
            "Parameters",
            _PARAMETERS,
            ([name, p.segment, p.risk, p.used, p.standard, p.sigma] for name, p in lines),
        )
    staging = path.with_name(f".{uuid4().hex[:8]}.{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        staging.write_bytes(content.getvalue())
        staging.replace(path)
    except OSError as error:
        with suppress(OSError):
            staging.unlink()
        cause = f"The summary could not be written ({error.strerror})."
        raise InputError.at(path, cause, "Close it in other programs, and run again with --resume.") from None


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
            if cell not in (None, ""):
                (sheet.write_string if isinstance(cell, str) else sheet.write_number)(count, position, cell)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, count, len(columns) - 1)
