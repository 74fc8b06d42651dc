"""EIOPA's monthly workbook of risk-free rates, cut down to a table of terms and one dated curve."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np

from uspcal.findings import Finding, InputError, Message
from uspcal.reading.cells import Cell, Grid, columns_of, text_of
from uspcal.reading.formats.workbooks import Workbook
from uspcal.reading.values.currencies import currency_code
from uspcal.study.source_keys import Source

ADJUSTED_CURVE = Message("The curve includes the volatility adjustment, so it is not the basic risk-free curve.")

_BASIC, _ADJUSTED = "RFR_spot_no_VA", "RFR_spot_with_VA"
# Under each country's name, such as EUR_31_12_2021_SWP_LLP_20_EXT_40_UFR_3.6.
_IDENTIFIER = re.compile(r"(?P<area>[A-Z]{2,3})_(?P<day>\d\d?)_(?P<month>\d\d?)_(?P<year>\d{4})_[A-Z]{3}_.*")
_ROWS_OF_HEADINGS = 12
# Any other currency's code starts with that of its country.
_AREAS = {"EUR": ("EUR",), "GBP": ("GB", "UK")}
_EURO_SINCE = {"HRK": 2023, "BGN": 2026}
_CURRENCIES = (
    "EUR GBP BGN HRK CZK DKK HUF ISK NOK PLN RON RUB SEK CHF AUD BRL CAD CLP CNY COP HKD INR JPY MYR MXN NZD SGD ZAR "
    "KRW TWD THB TRY USD"
)


def curve_grid(workbook: Workbook, source: Source, currency: str, named_at: str) -> Grid:
    """The table that a source of curves names: in EIOPA's workbook, the currency's curve."""
    sheet = _sheet(workbook, source.sheet, named_at)
    rows = [sheet.row(row) for row in range(min(len(sheet), _ROWS_OF_HEADINGS))]
    top = next((row for row, cells in enumerate(rows) if any(map(_identifier, cells))), None)
    if top is None:
        return sheet
    name = (source.sheet or _BASIC).strip().casefold()
    if name not in (_BASIC.casefold(), _ADJUSTED.casefold()):
        cause = f"'{source.sheet}' is not a sheet of EIOPA's spot rates without a shock."
        raise InputError.at(named_at, cause, f"Remove 'sheet', so that {_BASIC} is read.")
    if source.range or source.columns or source.where:
        cause = "This is EIOPA's workbook, in which the study's currency picks the curve."
        raise InputError.at(named_at, cause, "Remove 'range', 'columns' and 'where'.")
    code = currency_code(currency)
    column, day = _column_of(code, rows[top], sheet)
    terms = next(index for index, cell in enumerate(rows[top]) if _identifier(cell)) - 1
    kept = [row for row in range(top + 1, len(sheet)) if terms >= 0 and text_of(sheet.columns[terms][row]).isdigit()]
    if not kept:
        raise InputError.at(sheet.name, "No terms stand before the curves.", "Name the workbook as EIOPA published it.")
    # Blank columns in between keep each rate's place in the sheet.
    gap: list[Cell] = [""] * (column - terms - 1)
    table: list[list[Cell]] = [["term", *gap, day]]
    table += [[sheet.columns[terms][row], *gap, sheet.columns[column][row]] for row in kept]
    is_adjusted = name == _ADJUSTED.casefold() or any(
        cells[terms] == "VA" and isinstance(cells[column], float) and cells[column] for cells in rows
    )
    if is_adjusted:
        fact = Message("EIOPA's curve for {currency} at {date}, with volatility adjustment", currency=code, date=day)
    else:
        fact = Message("EIOPA's curve for {currency} at {date}, without volatility adjustment", currency=code, date=day)
    return replace(
        sheet,
        columns=columns_of(table),
        lines=sheet.lines[np.array([top, *kept])],
        first_column=terms,
        facts=(fact, *sheet.facts),
        hidden_lines=frozenset(),
        findings=(*sheet.findings, *[Finding("warning", "curve_adjusted", ADJUSTED_CURVE)] * is_adjusted),
    )


def _sheet(workbook: Workbook, name: str | None, named_at: str) -> Grid:
    with suppress(InputError):  # any other workbook has no such sheet
        return workbook.grid(name or _BASIC, named_at)
    return workbook.grid(name, named_at)


def _identifier(cell: Cell) -> re.Match[str] | None:
    return _IDENTIFIER.fullmatch(text_of(cell))


def _column_of(code: str, identifiers: list[Cell], sheet: Grid) -> tuple[int, date]:
    areas = _AREAS.get(code, (code[:2],)) if code in _CURRENCIES.split() else ()
    for column, found in enumerate(map(_identifier, identifiers)):
        if found and found["area"] in areas and int(found["year"]) < _EURO_SINCE.get(code, 9999):
            with suppress(ValueError):
                return column, date(int(found["year"]), int(found["month"]), int(found["day"]))
    remedy = "Write 'currency' as a code such as EUR, or give the curve in a table of its own."
    raise InputError.at(sheet.name, f"The sheet has no curve for the study's currency, {code}.", remedy)
