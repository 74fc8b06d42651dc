"""The tables of a workbook or a CSV file. Labels propose what each is, and the study's own readers decide."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from uspcal.drafting import labels
from uspcal.drafting.account import LeftOut
from uspcal.drafting.blocks import Block, blocks_in
from uspcal.drafting.candidates import Candidate, left_at, reason_of
from uspcal.drafting.figures import take_figures
from uspcal.drafting.parts import Outline, Part
from uspcal.findings import InputError
from uspcal.reading.cells import Grid
from uspcal.reading.formats.delimited import read_delimited
from uspcal.reading.formats.signatures import is_workbook
from uspcal.reading.formats.workbooks import Workbook
from uspcal.reading.sources import understand
from uspcal.reading.tables.framing import table_in
from uspcal.reading.tables.mixtures import meanings_in
from uspcal.reading.tables.readout import Readout
from uspcal.reading.values.units import unit_of_header, unit_of_title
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
_UNSETTLED = "Its label does not settle whether it is paid, incurred, best estimates or case reserves. Write which."
_NOT_AS_IT_IS = {
    labels.UNCLEAR: _UNSETTLED,
    "reserves": _UNSETTLED,
    labels.ULTIMATES: "These are ultimates. If they were booked at each closing, add a triangle of ultimates less "
    "payments, titled 'best estimate': the lognormal methods then take your own provisions, and not rebuilt ones.",
}
_AS_BEST_ESTIMATES = (
    "Reserves with IBNR are taken as undiscounted best estimates, without expenses. If they hold a margin for "
    "prudence, remove them; otherwise add 'discounted: true' or 'with_expenses: true' as need be."
)
_FEWEST_STRAY_FIGURES = 3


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
        self._outline = Outline(grid, block, [*filter(None, [sheet]), file.stem])

    def candidates(self) -> Iterator[Candidate | LeftOut]:
        if not (parts := list(self._outline.parts())):
            yield left_at(self._outline.why_of_no_use(), self._file, self._sheet, self._cells)
        yield from filter(None, map(self._candidate, parts))

    def _candidate(self, part: Part) -> Candidate | LeftOut | None:
        said = [*part.words, *self._outline.captions]
        source: dict[str, Any] = {"sheet": self._sheet} if self._sheet else {}
        if columns := {name: title for name, title in part.columns if name != title}:
            source["columns"] = columns
        if part.where:
            source["where"] = {title: values[0] if len(values) == 1 else list(values) for title, values in part.where}
        found = Candidate(self._file, self._sheet, self._cells, part.kind, source, basis=labels.basis_in(said))
        found.guesses += part.guesses
        found.line = " + ".join(part.line) or next(filter(labels.segment_named, said), "")
        found.segment = labels.segment_named(part.line[0] if part.line else found.line)
        if refusal := self._classify(found, part, said):
            return found.left(refusal)
        units = [*map(unit_of_header, part.words), *map(unit_of_title, self._outline.captions)]
        units += map(unit_of_header, self._outline.header if part.kind == "ledger" else ())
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
        take_figures(found, readout)
        return found

    def _classify(self, found: Candidate, part: Part, said: list[str]) -> str | None:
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
            if measure is None and part.columns and not self._outline.is_headed_as_amounts(part.columns[0][1]):
                return "Its header does not say what these figures are."
            if measure == labels.FULL_RESERVES:
                measure = "best_estimate"
                found.guesses.append(_AS_BEST_ESTIMATES)
            if measure and measure not in _SOURCES:
                return _NOT_AS_IT_IS.get(measure, f"A triangle of {measure} feeds no method of Annex XVII.")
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
