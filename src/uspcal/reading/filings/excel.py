"""Templates exported to a workbook, read by their row and column codes wherever they stand."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from uspcal.findings import InputError, Problem
from uspcal.reading.cells import MERGED, Cell, Grid, UnreadableCell, quoted, text_of
from uspcal.reading.filings.filing import ALL_LINES, BASES, MEASURES, PRIOR, Claims, Figures, Filing, YearBasis
from uspcal.reading.filings.lines import LINES, Business, business_named
from uspcal.reading.values.blanks import is_blank
from uspcal.reading.values.dates import date_readings
from uspcal.reading.values.headers import simplified
from uspcal.reading.values.numbers import NumberStyle, is_dash
from uspcal.reading.values.units import unit_of_title

_TEMPLATE = re.compile(r"(?<![A-Z])(S[RE]?)[._ ]?(\d\d)[._ ]?(\d\d)(?:[._ ]?(\d\d))?")
_CODE = re.compile(r"([RCZ])(\d{4})")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d[./]\d\d[./]\d{4}")
_LINE_LABEL = re.compile(
    r"(line of business|lob|lignes? d activite|geschaftsbereich|area di attivita|linea de negocio)\b"
)
_YEAR_WORDS: dict[YearBasis, str] = {
    "accident": r"accident|survenance|schadenjahr|accadimento|siniestro|ocurrencia|^1$|am x4$",
    "underwriting": r"underwriting|souscription|zeichnungsjahr|sottoscrizione|suscripcion|^2$|am x88$",
}
_FIRST_LINE_COLUMN = {"S.05.01": 10, "S.17.01": 20}
_ROWS_READ = {
    "S.05.01": {110, 120, 130, 140, 200, 210, 220, 230, 240, 300},
    "S.17.01": {10, 50, 150, 160, 230, 240, 250, 270},
}
_TABLE_COLUMNS, _TABLE_ROWS = 200, 200  # from one triangle's codes to the next one's


@dataclass
class _Block:
    """What the titles above a table have said."""

    template: str = ""
    is_public: bool = False
    business: Business | None = None
    is_line_labelled: bool = False  # else a title gave it, which may be a name such as "X Assistance Ltd"
    years: YearBasis | None = None
    is_one_currency: bool = False
    columns: dict[int, int] = field(default_factory=dict)  # the code of each column


def read_export(sheets: Iterable[tuple[str, Grid]]) -> Filing | None:
    """None if no sheet holds one of the templates."""
    export = _Export()
    for name, grid in sheets:
        export.take(name, grid)
    return export.filing()


class _Export:
    def __init__(self) -> None:
        self._filing = Filing()
        self._parts: dict[Business, Claims] = {}
        self._stated: dict[str, dict[Any, str]] = {"date": {}, "unit": {}, "currency": {}}  # with their places
        self._closing: date | None = None

    def take(self, name: str, grid: Grid) -> None:
        rows = [[cell if type(cell) not in MERGED else "" for cell in grid.row(row)] for row in range(len(grid))]
        block, style = _Block(), NumberStyle()
        if any("N-1" in cells for cells in rows):
            block.template = "S.19.01"
        _note_template(block, name)
        block.business = business_named(_TEMPLATE.sub("", name))
        # The public triangles are known by their rows too: they start at N-9.
        is_short = not any("R0110" in cells for cells in rows) and any("R0160" in cells for cells in rows)
        any(style.learn_from(cell) for cells in rows if _codes(cells, "R") for cell in cells)
        titles = [(name, str(grid.name))]
        for row, cells in enumerate(rows):
            if row_codes := _codes(cells, "R"):
                if block.template in ("S.19.01", *_ROWS_READ):
                    self._note_titles(titles)
                titles = []
                for column, row_code, column_code in _coded_cells(cells, row_codes, block):
                    cell = _Coded(cells[column], row_code, column_code, grid, row, column, style)
                    if block.template == "S.19.01":
                        self._take_claims(cell, block, name, is_short)
                    elif block.template == "S.01.02":
                        self._take_identity(cell)
                    elif row_code in _ROWS_READ.get(block.template, ()):
                        self._take_figure(cell, block.template)
            elif column_codes := _codes(cells, "C"):
                block.columns = column_codes
            elif texts := [text_of(cell) for cell in cells if cell != ""]:
                _note_heading(block, texts)
                titles.append((" ".join(texts), grid.place(row)))

    def _note_titles(self, titles: Sequence[tuple[str, str]]) -> None:
        for text, place in titles:
            for written in _DATE.findall(text):
                # A closing is a month's end, and the day of an export seldom is.
                for day in set(date_readings(written).values()):
                    if date.fromordinal(day.toordinal() + 1).day == 1:
                        self._stated["date"].setdefault(day, place)
            if "Z0030" not in text and (unit := unit_of_title(text)):
                if unit.size > 1:
                    self._stated["unit"].setdefault(float(unit.size), place)
                if unit.currency:
                    self._stated["currency"].setdefault(unit.currency, place)

    def _take_identity(self, cell: "_Coded") -> None:
        text = text_of(cell.content)
        if cell.row_code == 10:
            self._filing.undertaking = text
        elif cell.row_code == 20:
            self._filing.lei = text.removeprefix("LEI/")
        elif cell.row_code == 90 and len(days := set(date_readings(cell.content).values())) == 1:
            self._closing = days.pop()
        elif cell.row_code == 110 and (code := re.search(r"\b[A-Z]{3}\b", text)):
            self._stated["currency"].setdefault(code[0], cell.place)

    def _take_figure(self, cell: "_Coded", template: str) -> None:
        position, rest = divmod(cell.column_code - _FIRST_LINE_COLUMN[template], 10)
        if 0 <= position < len(LINES) and not rest:
            figures = self._filing.figures.setdefault(LINES[position].segment, Figures())
            cell.put(figures.rows, (template, f"R{cell.row_code:04}"), figures.faults)

    def _take_claims(self, cell: "_Coded", block: _Block, sheet: str, is_short: bool) -> None:
        table, offset = divmod(cell.column_code, _TABLE_COLUMNS)
        development = offset // 10 - (table == 0)  # the first table alone starts at C0010
        age = PRIOR - (cell.row_code - 100 - _TABLE_ROWS * (table // 3)) // 10
        if table >= len(BASES) * len(MEASURES) or not (0 <= development <= PRIOR and 0 <= age <= PRIOR):
            return  # side tables, totals and inflation rates
        is_public = block.is_public or (is_short and not block.is_line_labelled)
        if age == PRIOR and development != (10 if is_public else PRIOR):
            return
        if block.is_one_currency:
            self._filing.by_currency.update([block.business.segment] if block.business else [])
            return
        if is_public:
            claims = self._filing.claims.setdefault(ALL_LINES, Claims())
        elif block.business:
            claims = self._parts.setdefault(block.business, Claims())
        else:
            claims = self._filing.unplaced.setdefault(sheet, Claims())
        claims.years = "underwriting" if claims.years == "underwriting" else block.years or claims.years
        amounts = claims.triangles.setdefault((MEASURES[table % 3], BASES[table // 3]), {})
        cell.put(amounts, (age, PRIOR if age == PRIOR else development), claims.faults)

    def filing(self) -> Filing | None:
        filing = self._filing
        for segment in dict.fromkeys(business.segment for business in self._parts):
            filing.claims[segment] = _together(
                {key: each for key, each in self._parts.items() if key.segment == segment}
            )
        if not (filing.claims or filing.figures or filing.unplaced or filing.by_currency):
            return None
        filing.closing = self._closing or self._only("date")
        filing.unit, filing.currency = self._only("unit"), self._only("currency")
        return filing

    def _only(self, what: str) -> Any:
        if len(stated := self._stated[what]) > 1:
            first, second = list(stated)[:2]
            cause = f"The {what} is {second} here, and {first} at {stated[first]}."
            raise InputError.at(stated[second], cause, f"Keep one filing, with one {what}, in each workbook.")
        return next(iter(stated), None)


@dataclass(frozen=True)
class _Coded:
    content: Cell
    row_code: int
    column_code: int
    grid: Grid
    row: int
    column: int
    style: NumberStyle

    @property
    def place(self) -> str:
        return self.grid.place(self.row, self.column)

    def put(self, amounts: dict[Any, float], key: object, faults: list[Problem]) -> None:
        try:
            amount = self.style.read(self.content, percentages=False)
        except UnreadableCell as fault:
            cause, remedy = fault.args
            faults.append(Problem(self.place, cause, "Store it as a number." if "'decimal" in remedy else remedy))
            return
        if amounts.setdefault(key, amount) != amount:
            cause = (
                f"R{self.row_code:04}, C{self.column_code:04} is given twice for one line of business, "
                f"as {amounts[key]:,.2f} and as {quoted(self.content)}."
            )
            faults.append(Problem(self.place, cause, "Name each block's line beside Z0010, and keep one filing."))


def _codes(cells: Sequence[Cell], letter: str) -> dict[int, int]:
    found = ((column, _CODE.fullmatch(cell)) for column, cell in enumerate(cells) if isinstance(cell, str))
    return {column: int(code[2]) for column, code in found if code and code[1] == letter}


def _coded_cells(cells: Sequence[Cell], row_codes: dict[int, int], block: _Block) -> Iterable[tuple[int, int, int]]:
    """Each filled cell, with the nearest row code on its left and the code above it."""
    for column, column_code in block.columns.items():
        left = [position for position in row_codes if position <= column]
        if left and left[-1] != column and not (is_blank(cells[column]) or is_dash(cells[column])):
            yield column, row_codes[left[-1]], column_code


def _note_template(block: _Block, text: str) -> None:
    if found := _TEMPLATE.search(text):
        template = "{}.{}.{}".format(*found.groups()[:3])
        is_same = template == block.template
        block.is_public = found[4] == "21" or (block.is_public and is_same and not found[4])
        block.template, block.columns = template, block.columns if is_same else {}


def _note_heading(block: _Block, texts: list[str]) -> None:
    _note_template(block, texts[0])
    axis = next((text for text in texts if re.fullmatch(r"Z\d{4}", text)), "")
    after = texts[texts.index(axis) + 1 :] if axis else texts[1:]
    value = after[0] if after else texts[-1].partition(":")[2]
    words = simplified(value or " ".join(texts))
    years = [basis for basis, pattern in _YEAR_WORDS.items() if re.search(pattern, words)]
    if axis == "Z0030":
        block.is_one_currency = bool(re.search(r"\b[A-Z]{3}\b", value)) and "tot" not in words
    elif axis == "Z0020":
        block.years = years[0] if len(years) == 1 else None
    elif axis == "Z0010" or _LINE_LABEL.match(simplified(texts[0])):
        block.business = business_named(value or texts[0], numbers_are_lines=True)
        block.is_line_labelled = block.business is not None
    elif not axis and len(texts) <= 2:
        if not block.is_line_labelled and (business := business_named(_TEMPLATE.sub("", " ".join(texts)))):
            block.business = business if re.search("[a-zA-Z]", "".join(texts)) else block.business
        elif len(years) == 1 and not words.isdigit():
            block.years = block.years or years[0]


def _together(parts: dict[Business, Claims]) -> Claims:
    """Direct and proportional business, added up where they are given apart. A block for both outranks its parts."""
    whole = [claims for business, claims in parts.items() if len(business.parts) > 1]
    total = Claims()
    for claims in whole or parts.values():
        total.faults += claims.faults
        total.years = "underwriting" if total.years == "underwriting" else claims.years or total.years
        for triangle, cells in claims.triangles.items():
            amounts = total.triangles.setdefault(triangle, {})
            amounts.update({cell: amounts.get(cell, 0.0) + amount for cell, amount in cells.items()})
    return total
