"""A source's table, cut out of its filings. It then goes through the same readers and checks as any other."""

from datetime import date
from pathlib import Path

import numpy as np

from uspcal.data import Floats
from uspcal.findings import Finding, InputError, Message, Place, did_you_mean
from uspcal.law import SEGMENTS
from uspcal.reading.cells import Cell, Grid, columns_of
from uspcal.reading.filings.filing import ALL_LINES, PRIOR, Basis, Claims, Filing, Measure
from uspcal.reading.filings.limitations import limitations, tail_evidence, warning
from uspcal.reading.filings.lines import business_named
from uspcal.reading.filings.opening import filing_in
from uspcal.reading.values.currencies import contradicts
from uspcal.study.folder import StudyFolder
from uspcal.study.paths import printed_name
from uspcal.study.schema import Study
from uspcal.study.source_keys import FiledSource
from uspcal.study.sources import PremiumsSource

_MEASURES: dict[str, tuple[Measure, ...]] = {
    "paid": ("paid",),
    "best_estimate": ("best_estimate",),
    "reserves": ("case_reserve",),
    "incurred": ("paid", "case_reserve"),
}
_MOST_FAULTS = 5
_WORDS = {"paid": "payments", "best_estimate": "best estimates", "case_reserve": "RBNS claims"}


def segment_of(source: FiledSource, named_at: str) -> str:
    line = source.line or ""
    if line in SEGMENTS:
        return line
    if business := business_named(line):
        return business.segment
    if (as_line := business_named(f"line {line}")) and (as_segment := business_named(f"segment {line}")):
        cause = f"{line} is '{as_line.segment}' as a line of business, and '{as_segment.segment}' as a segment."
        raise InputError.at(named_at, cause, f"Write 'line {line}', 'segment {line}' or the name.")
    raise InputError.at(named_at, f"'{line}' is not a line of business.", did_you_mean(line, SEGMENTS))


def filed_grid(source: FiledSource, study: Study, currency: str, folder: StudyFolder, named_at: str) -> Grid:
    """In the study's unit: premiums by year, or a wide triangle of increments, balances or incurred amounts.

    `currency` is the one that the filing must be in: the study's, or its entity's.
    """
    cutter = _Cutter(source, study, currency, folder, named_at)
    return cutter.premiums(source.earlier) if isinstance(source, PremiumsSource) else cutter.triangle()


class _Cutter:
    def __init__(self, source: FiledSource, study: Study, currency: str, folder: StudyFolder, named_at: str) -> None:
        assert source.filing
        self._source, self._study, self._folder, self._named_at = source, study, folder, named_at
        self._currency = currency
        self._basis: Basis = source.filing
        self._segment = segment_of(source, named_at)
        self._year = study.reference_date.year
        self._findings: list[Finding] = []
        self._facts: list[Message] = []
        self._path, self._filing = self._opened(source.file, self._year)

    def premiums(self, earlier: dict[int, str]) -> Grid:
        if late := [year for year in earlier if year >= self._year]:
            raise self._refusal(f"'earlier' names {late[0]}, which is not before {self._year}.", "Remove it.")
        filings = {year: self._opened(earlier[year], year) for year in sorted(earlier)}
        filings[self._year] = self._path, self._filing
        if len({filing.lei for _, filing in filings.values() if filing.lei}) > 1:
            self._findings.append(warning("filing_other_undertaking"))
        if earlier:
            names = tuple(printed_name(earlier[year]) for year in sorted(earlier))
            self._facts.append(Message("earlier years from {files}", files=names))
        rows: list[list[Cell]] = [["year", "premium"]]
        for year, (path, filing) in filings.items():
            figures = filing.figures.get(self._segment)
            if not (premium := figures and figures.premium("earned", self._basis)):
                cause = f"{path} holds no {self._basis} earned premium of '{self._segment}' in S.05.01."
                raise self._refusal(cause, "Name a file that holds this template, or leave the year out.")
            rows.append([float(year), premium * self._unit(path, filing) / self._study.unit])
        return self._grid(rows, list(filings), "year", "S.05.01")

    def triangle(self) -> Grid:
        claims, measure = self._claims(), getattr(self._source, "measure", "")
        if claims.faults:
            raise InputError(*claims.faults[:_MOST_FAULTS])
        parts = [self._amounts(claims, each) for each in _MEASURES[measure]]
        amounts = parts[0] if len(parts) == 1 else np.cumsum(parts[0], axis=1) + parts[1]
        amounts = amounts * self._unit(self._path, self._filing) / self._study.unit
        self._findings += limitations(claims, measure, self._basis)
        years = list(range(self._year - len(amounts) + 1, self._year + 1))
        rows: list[list[Cell]] = [["origin", *map(float, range(len(amounts)))]]
        for year, row in zip(years, amounts.tolist(), strict=True):
            rows.append([float(year), *("" if np.isnan(amount) else amount for amount in row)])
        return self._grid(rows, years, "accident year", "S.19.01")

    def _refusal(self, cause: str, remedy: str) -> InputError:
        return InputError.at(self._named_at, cause, remedy)

    def _opened(self, name: str, year: int) -> tuple[Path, Filing]:
        if name in self._folder.tables:
            raise self._refusal("A filing is a file, and this is a table in memory.", "Give the file's path.")
        path = self._folder.locate(name)
        if (filing := filing_in(path, self._named_at)) is None:
            cause = f"{path} is no XBRL instance, and no workbook with the codes of S.19.01, S.05.01 or S.17.01."
            remedy = "Export the templates with their names and their row and column codes, or remove 'filing'."
            raise self._refusal(cause, remedy)
        reference = self._study.reference_date
        if filing.closing is None:
            self._findings.append(warning("filing_undated"))
        elif not _is_closing_of(filing.closing, reference, year):
            cause = f"{path} is the filing of {filing.closing}, where that of {year}-{reference:%m-%d} is needed."
            key = "'reference_date'" if year == self._year else "its year under 'earlier'"
            raise self._refusal(cause, f"Name the annual filing of that date, or correct {key}.")
        if filing.currency and contradicts(filing.currency, self._currency):
            cause = f"{path} is in {filing.currency}, and the study is in {self._currency}."
            if self._currency != self._study.currency:
                cause = f"{path} is in {filing.currency}, and its entity is in {self._currency}."
            raise self._refusal(cause, "Correct 'currency', or give the converted figures in a table of their own.")
        return path, filing

    def _unit(self, path: Path, filing: Filing) -> float:
        given = self._source.unit if isinstance(self._source.unit, float) else None
        if given and filing.unit and given != filing.unit:
            cause = f"{path} is in units of {filing.unit:,.0f}, and the source says {given:,.0f}."
            raise self._refusal(cause, "Remove the source's 'unit': a filing is converted to the study's.")
        unit = filing.unit or given
        # The supervisor's templates are in units, and the public ones often in thousands.
        if unit is None and (self._study.unit != 1 or ALL_LINES in filing.claims):
            cause = f"{path} does not state its unit."
            raise self._refusal(cause, "Add 'unit: 1' to the source, or 'unit: 1000' if the file is in thousands.")
        if unit and unit != self._study.unit:
            self._facts.append(Message("amounts converted from units of {unit:num0}", unit=unit))
        return unit or 1.0

    def _claims(self) -> Claims:
        filing, segment, sheet = self._filing, self._segment, self._source.sheet
        if sheet is not None:
            if sheet not in filing.unplaced:
                cause = f"{self._path} has no sheet '{sheet}' with triangles whose line of business is unknown."
                raise self._refusal(cause, "Remove 'sheet': the line of business finds the triangles.")
            return filing.unplaced[sheet]
        if segment in filing.claims:
            return filing.claims[segment]
        if ALL_LINES in filing.claims:
            others = [key for key in filing.segments or self._study.segments if key != segment]
            if others:
                cause = (
                    f"{self._path} holds the public S.19.01, which adds up all lines of business, and the "
                    f"undertaking also writes '{others[0]}'."
                )
                raise self._refusal(cause, "Name the annual filing sent to the supervisor, which has each line apart.")
            self._findings += [] if filing.segments else [warning("filing_all_lines")]
            return filing.claims[ALL_LINES]
        remedy = f"It has those of: {', '.join(filing.claims) or 'no line'}. Small lines need not be filed."
        if filing.unplaced:
            sheets = ", ".join(map(repr, filing.unplaced))
            remedy = (
                f"The line is not clear in {sheets}, and a bare number may be a line or a segment. "
                "Pick the sheet with 'sheet', or write the line's name beside Z0010."
            )
        elif segment in filing.by_currency:
            remedy = "It has them for single currencies only. Export the line's total."
        raise self._refusal(f"{self._path} holds no triangles of '{segment}' in S.19.01.", remedy)

    def _amounts(self, claims: Claims, measure: Measure) -> Floats:
        """From the oldest accident year with any amount. NaN where the amount is not known."""
        cells = dict(claims.cells(measure, self._basis))
        prior = cells.pop((PRIOR, PRIOR), 0.0)
        words, segment = _WORDS[measure], self._segment
        what = f"net {words} of '{segment}'" if self._basis == "net" else f"gross {words} of '{segment}'"
        if not any(cells.values()):
            is_public = claims is self._filing.claims.get(ALL_LINES)
            remedy = (
                "The public S.19.01 has gross payments and best estimates only." if is_public else "Check 'filing'."
            )
            raise self._refusal(f"{self._path} holds no {what} in S.19.01.", remedy)
        if not any(claims.triangles.get((measure, self._basis), {}).values()):
            self._facts.append(Message("gross amounts less the reinsurers' share"))
        filled = [cell for cell, amount in cells.items() if amount]
        for age, development in (cell for cell in filled if cell[1] > cell[0] or cell[0] == PRIOR):
            row = "the Prior row" if age == PRIOR else f"accident year {self._year - age}"
            cause = f"In {self._path}, the {what} have an amount in {row}, development year {development}."
            raise self._refusal(cause, "That cell is outside the triangle. Correct the filing.")
        # Every triangle of a line has the same years, although old ones may have no balance left.
        held = (cell for each in _MEASURES["incurred"] for cell, x in claims.cells(each, self._basis).items() if x)
        size = 1 + max(age for age, _ in [*filled, *held] if age < PRIOR)
        amounts = np.full((size, size), np.nan)
        for (age, development), amount in cells.items():
            if development <= age < size:
                amounts[size - 1 - age, development] = amount
        years_ago = size - 1 - np.add.outer(np.arange(size), np.arange(size))
        self._findings += tail_evidence(
            prior, float(np.nansum(amounts[years_ago == 0])), self._year - size + 1, is_balance=measure != "paid"
        )
        return self._with_nils(amounts, years_ago, [age - development for age, development in filled], measure)

    def _with_nils(self, amounts: Floats, years_ago: np.ndarray, reported: list[int], measure: Measure) -> Floats:
        """Filers leave nil cells out. But a closing with no balance at all was not reported, even if it shows zeros."""
        is_reported = (years_ago >= 0) & (years_ago <= max(reported))
        if measure != "paid":
            is_reported = np.isin(years_ago, reported)
            amounts = np.where(is_reported, amounts, np.nan)
        is_nil = is_reported & np.isnan(amounts)
        has_later = np.cumsum((np.nan_to_num(amounts) != 0)[:, ::-1], axis=1)[:, ::-1] > 0
        # A year without a payment is usual late in a run-off.
        is_gap = is_nil & has_later
        if (is_gap[:, 0] if measure == "paid" else is_gap).any() or is_nil[-1, 0]:
            self._findings.append(warning("filing_gaps"))
        if is_nil.any():
            self._facts.append(Message("empty cells taken as nil"))
        return np.where(is_nil, 0.0, amounts)

    def _grid(self, rows: list[list[Cell]], years: list[int], row_word: str, template: str) -> Grid:
        line = SEGMENTS[self._segment].name
        origin = (
            Message("template {template}, {line}, net of reinsurance", template=template, line=line)
            if self._basis == "net"
            else Message("template {template}, {line}, gross of reinsurance", template=template, line=line)
        )
        return Grid(
            Place.of(self._path, f", {template} of '{self._segment}'"),
            columns_of(rows),
            np.array([years[0] - 1, *years]),
            row_word=row_word,
            facts=(origin, *dict.fromkeys(self._facts)),
            findings=tuple(dict.fromkeys(self._findings)),
        )


def _is_closing_of(day: date, reference: date, year: int) -> bool:
    return (day.year, day.month) == (year, reference.month) and (day.day == reference.day or day.month == 2)
