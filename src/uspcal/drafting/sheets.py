"""The tables of a workbook or a CSV file. Labels propose what each is, and the study's own readers decide."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from uspcal.data import History, Ledger, Series, Triangle
from uspcal.drafting import labels
from uspcal.drafting.account import LeftOut
from uspcal.drafting.blocks import Block, blocks_in, is_figure, is_wide
from uspcal.drafting.candidates import Candidate, left_at, reason_of
from uspcal.findings import InputError
from uspcal.reading.cells import Grid, text_of
from uspcal.reading.formats.delimited import read_delimited
from uspcal.reading.formats.signatures import is_workbook
from uspcal.reading.formats.workbooks import Workbook
from uspcal.reading.sources import understand
from uspcal.reading.tables.framing import table_in
from uspcal.reading.tables.mixtures import meanings_in
from uspcal.reading.tables.readout import Readout
from uspcal.reading.tables.tiers import joined
from uspcal.reading.values.headers import Naming
from uspcal.reading.values.periods import period_in
from uspcal.reading.values.units import unit_of_header, unit_of_title
from uspcal.reserving.chain_ladder import chain_ladder
from uspcal.study import sources
from uspcal.study.fields import EARLIEST_YEAR
from uspcal.study.source_keys import Source

_SOURCES: dict[str, type[Source]] = {
    "paid": sources.PaidSource,
    "incurred": sources.IncurredSource,
    "best_estimate": sources.BestEstimateSource,
    "case_reserve": sources.CaseReserveSource,
    "premiums": sources.PremiumsSource,
    "premium_history": sources.PremiumHistorySource,
    "runoff_history": sources.RunoffHistorySource,
    "ledger": sources.LedgerSource,
}
# Tables that are of use only with something that no file holds.
_NEED_MORE: dict[type[Source], str] = {
    sources.AnnuitiesSource: "Annuities need their module, life or health: add them under 'revision'.",
    sources.CurvesSource: "Whether to discount is your choice: name these curves under 'preparation.discounting'.",
    sources.IndexSource: "Whether to index is your choice: name this index under 'preparation.indexation'.",
    sources.ClaimsSource: "Claims or yearly losses need a treaty: add 'excess_of_loss' or 'stop_loss' with its terms.",
}
_MOST_CATEGORIES = 60
_FEWEST_STRAY_FIGURES = 3


@dataclass(frozen=True)
class _Part:
    """Some columns or rows of a table, with the words that single them out."""

    words: tuple[str, ...] = ()
    kind: str = ""  # "triangle" leaves the measure to the labels
    columns: tuple[tuple[str, str], ...] = ()
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    line: tuple[str, ...] = ()  # its values in the column of lines


def tables_in(file: Path) -> Iterator[Candidate | LeftOut]:
    if not is_workbook(file):
        yield from _in_grid(file, None, read_delimited(file, None, None))
        return
    book = Workbook(file)
    for sheet, is_hidden in book.sheets:
        try:
            if is_hidden:
                yield left_at("The sheet is hidden.", file, sheet)
            else:
                yield from _in_grid(file, sheet, book.grid(sheet, str(file)))
        except InputError as error:
            yield left_at(reason_of(error), file, sheet)


def _in_grid(file: Path, sheet: str | None, grid: Grid) -> Iterator[Candidate | LeftOut]:
    blocks, stray = blocks_in(grid)
    if not blocks:
        yield left_at("It holds no table of figures under a header.", file, sheet)
    elif len(stray) >= _FEWEST_STRAY_FIGURES:
        yield left_at(f"{len(stray)} figures, from {stray[0]} to {stray[-1]}, stand under no header.", file, sheet)
    for block in blocks:
        yield from _Table(file, sheet, grid, block, is_alone=len(blocks) == 1).candidates()


class _Table:
    def __init__(self, file: Path, sheet: str | None, grid: Grid, block: Block, *, is_alone: bool) -> None:
        self._file, self._sheet, self._grid, self._is_alone = file, sheet, grid, is_alone
        self._cells = block.cells(grid)
        head = grid.row(block.top)[block.left : block.right + 1]
        own, self._is_wide = [text_of(cell) for cell in head], is_wide(head)
        self._header = joined(block.upper, head) if block.upper else own
        # Of a header on two rows, the words of each name, from the nearest.
        self._tiers = {name: (title, label) for name, title, label in zip(self._header, own, block.upper, strict=False)}
        body = np.arange(block.top + 1, block.bottom + 1)
        self._body = [grid.columns[column].take(body) for column in block.columns]
        sample = np.arange(0, len(body), len(body) // 200 + 1)
        seen = [[cell for cell in column.take(sample).distinct()[1] if cell != ""] for column in self._body]
        self._has_figures = [2 * sum(map(is_figure, cells)) > len(cells) for cells in seen]
        # With years across and no years down, the first column names the rows.
        self._is_turned = self._is_wide and not any(
            2 * sum(bool(period_in(cell)) for cell in cells) > len(cells) or has_figures
            for title, cells, has_figures in zip(self._header, seen, self._has_figures, strict=True)
            if not is_figure(title)
        )
        self._is_turned &= any(map(period_in, head))
        self._names = [text_of(cell) for cell in seen[0]] if self._is_turned else self._header
        corner = [title for title in self._header[:1] if self._is_wide and title]
        titles = [title for title in block.titles if not labels.is_note(title)]
        self._captions = [*corner, *titles, *filter(None, [sheet]), file.stem]

    def candidates(self) -> Iterator[Candidate | LeftOut]:
        shapes = list(self._shapes())
        if not shapes:
            reason = next((why for source, why in _NEED_MORE.items() if self._has(source)), None)
            titles = ", ".join(f"'{title}'" for title in self._names[:8] if title)
            unknown = f"Its headers ({titles}) are not those of a triangle, a history, earned premiums or a ledger."
            yield left_at(reason or unknown, self._file, self._sheet, self._cells)
            return
        for shape, *rows in product(shapes, *self._splits(is_ledger=shapes[0].kind == "ledger")):
            where = tuple(condition for part in rows for condition in part.where)
            words = (
                *(word for title in shape.words for word in self._words(title)),
                *(word for part in rows for word in part.words),
            )
            line = tuple(value for part in rows for value in part.line)
            if found := self._candidate(replace(shape, words=words, where=where, line=line)):
                yield found

    def _matching(self, kind: str, name: str) -> list[str]:
        naming = Naming(kind, {})
        return [
            title
            for title in filter(None, self._names)
            if any(naming.matches(name, [labels.without_basis(each)]) for each in (title, *self._words(title)))
        ]

    def _words(self, title: str) -> tuple[str, ...]:
        return tuple(filter(None, self._tiers.get(title, (title,))))

    def _has(self, source: type[Source]) -> bool:
        return all(self._matching(source.kind, name) for name in source.required)

    def _shapes(self) -> Iterator[_Part]:
        if self._has(sources.LedgerSource):
            for title in (amounts := self._matching("ledger", "amount")):
                is_plain = len(amounts) == 1 and labels.without_basis(title) == title
                yield _Part((title,), "ledger", () if is_plain else (("amount", title),))
            return
        if self._is_wide and not self._is_turned:
            yield _Part(kind="triangle")
            return
        keys = [*self._matching("triangle", "origin"), *self._matching("triangle", "development")]
        keys += self._matching("premiums", "year")
        is_amount = [True] * len(self._names) if self._is_turned else self._has_figures
        amounts = [t for t, is_one in zip(self._names, is_amount, strict=True) if is_one and t and t not in keys]
        amounts = [title for title in amounts if not labels.is_line_title(title)]
        if self._matching("triangle", "origin") and self._matching("triangle", "development") and len(set(keys)) > 1:
            yield from (_Part((title,), "triangle", (("amount", title),)) for title in amounts)
            return
        if not (keys or self._is_turned):
            return
        histories = [*self._histories(sources.PremiumHistorySource), *self._histories(sources.RunoffHistorySource)]
        yield from histories
        for title in amounts:
            # Under a title that says premiums, a column may be headed by its basis or its line alone.
            is_bare = not labels.without_basis(title) or labels.segment_named(title) or len(amounts) == 1
            is_premium = labels.measure_in([title, *(self._captions if is_bare else ())]) == "premium"
            if is_premium and not any(title in history.words for history in histories):
                yield _Part((title,), "premiums", (("premium", title),))

    def _histories(self, source: type[Source]) -> Iterator[_Part]:
        names = source.required[1:]
        for pair in product(*(self._matching(source.kind, name) for name in names)):
            if len({(labels.basis_in([title]), labels.segment_named(title)) for title in pair}) == 1:
                yield _Part(pair, source.kind, tuple(zip(names, pair, strict=True)))

    def _splits(self, *, is_ledger: bool) -> Iterator[list[_Part]]:
        """For each column that tells lines, bases or measures apart, the parts that it makes."""
        for position, (title, column) in enumerate(zip(self._header, self._body, strict=True)):
            is_line = labels.is_line_title(title)
            if not title or (self._is_turned and not position) or (self._has_figures[position] and not is_line):
                continue
            values = [text_of(cell) for cell in column.distinct()[1] if cell != ""]
            values = list({value.casefold(): value for value in reversed(values)}.values())[::-1]
            if not 0 < len(values) <= _MOST_CATEGORIES:
                continue
            named = sum(bool(labels.segment_named(value)) for value in values)
            if is_line or (2 * named > len(values) and not is_ledger):
                lines: dict[str, list[str]] = {}
                for value in values:
                    if not meanings_in(value, "whole"):
                        lines.setdefault(labels.segment_named(value) or value, []).append(value)
                yield [_Part(where=((title, tuple(each)),), line=tuple(each)) for each in lines.values()] or [_Part()]
            elif any(labels.basis_in([v]) or (labels.measure_in([v]) and not is_ledger) for v in values):
                yield [_Part((value,), where=((title, (value,)),)) for value in values]

    def _candidate(self, part: _Part) -> Candidate | LeftOut | None:
        said = [*part.words, *self._captions]
        source: dict[str, Any] = {"sheet": self._sheet} if self._sheet else {}
        if columns := {name: title for name, title in part.columns if name != title}:
            source["columns"] = columns
        if part.where:
            source["where"] = {title: values[0] if len(values) == 1 else list(values) for title, values in part.where}
        found = Candidate(self._file, self._sheet, self._cells, part.kind, source, basis=labels.basis_in(said))
        found.line = " + ".join(part.line) or next(filter(labels.segment_named, said), "")
        found.segment = labels.segment_named(part.line[0] if part.line else found.line)
        if refusal := self._classify(found, part, said):
            return found.left(refusal)
        units = [*map(unit_of_header, part.words), *map(unit_of_title, self._captions)]
        units += map(unit_of_header, self._header if part.kind == "ledger" else ())
        stated = [unit for unit in units if unit]
        found.unit = stated[0].size if stated else None
        own = {name: unit.size for name, title in part.columns if (unit := unit_of_header(title))}
        if len(set(own.values())) > 1:
            source["unit"] = own
        try:
            readout = self._read(found)
        except InputError as error:
            is_absent = "no row meets all" in error.problems[0].cause
            return None if is_absent else found.left(reason_of(error))
        except ValidationError:
            return found.left("A study cannot name its sheet or its headers. Rename them.")
        if readout.first_year < EARLIEST_YEAR:
            return found.left("Its years are numbered and not dated, so its closing date cannot be told.")
        found.currency = next(filter(None, [*readout.currencies, *(unit.currency for unit in stated)]), None)
        _take_figures(found, readout)
        return found

    def _classify(self, found: Candidate, part: _Part, said: list[str]) -> str | None:
        """Completes the candidate from its labels, or says why it is of no use."""
        if found.basis == "ceded":
            return "These are the reinsurers' share, and the methods take gross or net amounts."
        if found.basis == labels.UNCLEAR:
            found.basis = None
        if part.line and not found.segment:
            return f"'{found.line}' does not tell its segment. Write the segment's name there, or add it to the study."
        if len(part.line) > 1 and part.kind != "ledger":
            found.source["repeated"] = "add"
        if any(meanings_in(word, "version") == ["planned"] for word in (*part.words, self._sheet or "")):
            return "These are planned figures."
        if part.kind == "triangle":
            measure = labels.measure_in(said)
            if measure is None and part.columns and not self._matching("triangle", "amount").count(part.columns[0][1]):
                return "Its header does not say what these figures are."
            if measure in (labels.UNCLEAR, "reserves"):
                return "Its label does not settle whether it is paid, incurred, best estimates or case reserves."
            if measure and measure not in _SOURCES:
                return f"A triangle of {measure} feeds no method of Annex XVII."
            found.kind, found.is_kind_stated = measure or "paid", bool(measure)
            if found.kind in ("paid", "incurred") and (amounts := labels.accumulation_in(said)):
                found.source["amounts"] = amounts
        if part.kind in ("premiums", "premium_history") and labels.premium_kind_in(said) != "earned":
            if labels.premium_kind_in(said):
                return "These premiums are written, and the methods take earned ones."
            found.guesses.append("The premiums are taken as earned, which no label says.")
        if any("underwriting" in label.casefold() or "souscription" in label.casefold() for label in said):
            found.guesses.append("A label speaks of underwriting, yet the years are taken as accident years.")
        return None

    def _read(self, found: Candidate) -> Readout[Any]:
        """Leaves in the source the fewest keys with which it is read."""
        source = found.source
        ranges = [{}, {"range": self._cells}] if self._is_alone else [{"range": self._cells}]
        errors = []
        for extra in ranges:
            try:
                readout = self._understood(found.kind, source | extra)
            except InputError as error:
                errors.append(error)
            else:
                source.update(extra)
                return readout
        if found.kind == "paid" and "amounts" not in source and "look incremental" in str(errors[-1]):
            source["amounts"] = "incremental"
            found.guesses.append("The amounts are taken as incremental, since they often fall.")
            return self._read(found)
        raise errors[-1]

    def _understood(self, kind: str, keys: dict[str, Any]) -> Readout[Any]:
        source = _SOURCES[kind].model_validate({"file": self._file.name, **keys})
        if kind != "ledger":
            return understand(self._grid, source, None)
        table = table_in(self._grid, source)
        days = table.dates(table.columns("accident_date", "payment_date"), blanks=True)
        last = max(days[~np.isnat(days)].tolist(), default=date.today())
        # A year that the ledger has only begun is no closing.
        return understand(self._grid, source, date(last.year - (last.month < 12), 12, 31))


def _take_figures(found: Candidate, readout: Readout[Any]) -> None:
    found.years = readout.first_year, readout.last_year
    found.totals = {str(name).lower(): total for name, total in readout.totals}
    match data := readout.data:
        case Series():
            found.premiums = dict(zip(data.years.tolist(), data.values.tolist(), strict=True))
        case History() if found.kind == "premium_history":
            found.premiums = dict(zip(data.years.tolist(), data.exposure.tolist(), strict=True))
        case History():
            found.provision = float(data.exposure[-1])
        case Triangle() if found.kind == "best_estimate":
            found.provision = float(np.nansum(data.values[data.calendar_years == data.closing_year]))
        case Triangle() if found.kind == "paid":
            found.provision = _chain_ladder_reserve(data)
        case Ledger():
            found.years = readout.first_year, data.closing_year
            found.provision = _chain_ladder_reserve(_paid_in(data))
    if any(finding.code == "amounts_keep_rising" for finding in readout.findings):
        found.guesses.append("The amounts are taken as cumulative, although they rise as increments can.")


def _chain_ladder_reserve(paid: Triangle) -> float | None:
    with np.errstate(all="ignore"):
        reserve = float(chain_ladder(paid.values).reserves.sum())
    return reserve if np.isfinite(reserve) else None


def _paid_in(ledger: Ledger) -> Triangle:
    origins, first = ledger.accident_years[ledger.claim], int(ledger.accident_years.min())
    size = ledger.closing_year - first + 1
    increments = np.zeros((size, size))
    np.add.at(increments, (origins - first, ledger.years - origins), ledger.paid)
    is_past = np.add.outer(np.arange(size), np.arange(size)) < size
    return Triangle.of(np.where(is_past, increments.cumsum(axis=1), np.nan), first)
