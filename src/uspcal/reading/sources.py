"""All the tables that a study names, each read once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, overload

from uspcal.data import Claims, History, Ledger, Series, Triangle
from uspcal.data.annuities import Annuities
from uspcal.findings import Message, NotApplicable, Problems
from uspcal.progress import checkpoint
from uspcal.reading import series
from uspcal.reading.annuities import read_annuities
from uspcal.reading.cells import Grid
from uspcal.reading.curves import Curves, joined_curves, read_curves
from uspcal.reading.extracts import with_original
from uspcal.reading.filings.limitations import warning
from uspcal.reading.filings.tables import filed_grid, segment_of
from uspcal.reading.formats.grids import Grids
from uspcal.reading.ledgers.ledger import read_ledger
from uspcal.reading.tables.footprints import footprint_of
from uspcal.reading.tables.framing import table_in
from uspcal.reading.tables.measures import measures_passed_over, mislabelled
from uspcal.reading.tables.money import Money
from uspcal.reading.tables.readout import Readout, with_currency_checked, with_reading, with_unread
from uspcal.reading.tables.table import Table
from uspcal.reading.triangles.triangle import read_triangle
from uspcal.study.document import KeyPath
from uspcal.study.fields import Section
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import StudyFile
from uspcal.study.methods import years_needed
from uspcal.study.schema import Study
from uspcal.study.source_keys import AmountsSource, FiledSource, MoneySource, Source
from uspcal.study.sources import (
    AccountsSource,
    AnnuitiesSource,
    ClaimsSource,
    CountsSource,
    CurvesSource,
    ExpensesSource,
    IndexSource,
    LedgerSource,
    PremiumHistorySource,
    PremiumsSource,
    RatiosSource,
    RunoffHistorySource,
    TriangleSource,
)

_AMOUNT_READERS: dict[str, Callable[[Table, int | None, str], Readout[Any]]] = {
    "premium_history": series.read_premium_history,
    "runoff_history": series.read_runoff_history,
    "premiums": series.read_premiums,
    "expenses": series.read_expenses,
    "accounts": series.read_accounts,
    "annuities": read_annuities,
}
_OTHER_READERS: dict[str, Callable[[Table, int | None], Readout[Any]]] = {
    "claims": series.read_claims,
    "index": series.read_index,
    "ratios": series.read_ratios,
    "curves": read_curves,
}


@dataclass(frozen=True)
class ReadSource:
    source: Source
    readout: Readout[Any]
    currency: str  # in which it was taken: the study's, or its entity's
    used_by: list[KeyPath] = field(default_factory=list)
    years_needed: tuple[int, int] | None = None


@dataclass(frozen=True)
class Tables:
    read: dict[tuple[str, str], ReadSource]

    @overload
    def __getitem__(self, source: PremiumHistorySource | RunoffHistorySource) -> History: ...
    @overload
    def __getitem__(self, source: TriangleSource) -> Triangle: ...
    @overload
    def __getitem__(self, source: ClaimsSource) -> Claims: ...
    @overload
    def __getitem__(self, source: PremiumsSource | IndexSource | ExpensesSource) -> Series: ...
    @overload
    def __getitem__(self, source: RatiosSource | AccountsSource) -> dict[str, Series]: ...
    @overload
    def __getitem__(self, source: CurvesSource) -> Curves: ...
    @overload
    def __getitem__(self, source: LedgerSource) -> Ledger: ...
    @overload
    def __getitem__(self, source: AnnuitiesSource) -> Annuities: ...
    def __getitem__(self, source: Source) -> Any:
        return self.read[source.identity].readout.data

    def used_in(self, study: Study) -> "Tables":
        """Those that a variant or a part of the study names, each with the uses that it has there."""
        uses = {identity: [keys for keys, _ in named] for identity, named in _uses(study).items()}
        return Tables({key: replace(table, used_by=uses[key]) for key, table in self.read.items() if key in uses})

    def curves(self, sources: Iterable[CurvesSource]) -> Curves:
        return joined_curves((source.file_name, self[source]) for source in sources)

    def in_wrong_unit(self, *sections: Section | None) -> NotApplicable | None:
        """Why no figure may come from the tables of these sections, if one states a unit that it was not read in."""
        for _, source in (part for section in sections if section for part in section.walk()):
            # The accounts are only compared with the data.
            if not isinstance(source, MoneySource) or isinstance(source, AccountsSource):
                continue
            if cause := self.read[source.identity].readout.wrong_unit:
                return NotApplicable(Message("in {file}, {cause}", file=source.file_name, cause=cause))
        return None


def read_tables(study_file: StudyFile, problems: Problems, known: Tables | None = None) -> Tables:
    """Every table that can be read; the faults of the others go to `problems`. Those `known` are not read again."""
    study, document = study_file.study, study_file.document
    spans, before = years_needed(study), known.used_in(study).read if known else {}
    read = {
        key: table
        for key, table in before.items()
        if table.years_needed in (None, spans[key]) and table.currency == study.currency_at(table.used_by[0])
    }
    uses = {identity: named for identity, named in _uses(study).items() if identity not in read}
    grids = Grids(document.folder, [named[0][1] for named in uses.values()], currency=study.currency)
    for identity, named in uses.items():
        keys, source = named[0]
        currency = study.currency_at(keys)
        checkpoint()
        with problems.gathering(document.key(keys)):
            grid = grid_of(source, study, currency, document.folder, grids, document.place(keys))
            grid = _with_line_checked(grid, source, [keys for keys, _ in named])
            readout = understand(grid, source, study.reference_date, spans[identity], study.unit)
            readout = with_original(with_currency_checked(readout, currency), source)
            if currency != study.currency:  # else its control totals would pass for the study's currency
                layout = Message(
                    "{layout}; totals in {currency}, before conversion", layout=readout.layout, currency=currency
                )
                readout = replace(readout, layout=layout)
            read[identity] = ReadSource(source, readout, currency, [keys for keys, _ in named], spans[identity])
    return Tables({identity: _beside(each, read.values()) for identity, each in read.items()})


def _uses(study: Study) -> dict[tuple[str, str], list[tuple[KeyPath, Source]]]:
    uses: dict[tuple[str, str], list[tuple[KeyPath, Source]]] = {}
    for keys, section in study.walk():
        if isinstance(section, Source):
            uses.setdefault(section.identity, []).append((keys, section))
    return uses


def grid_of(source: Source, study: Study, currency: str, folder: StudyFolder, grids: Grids, named_at: str) -> Grid:
    if isinstance(source, FiledSource) and source.filing:
        return filed_grid(source, study, currency, folder, named_at)
    return grids.take(source, named_at)


def _with_line_checked(grid: Grid, source: Source, used_by: list[KeyPath]) -> Grid:
    if isinstance(source, FiledSource) and source.filing:
        segment = segment_of(source, grid.name)
        if any(keys[0] == "segments" and keys[1] != segment for keys in used_by):
            return replace(grid, findings=(*grid.findings, warning("filing_other_line")))
    return grid


def _beside(table: ReadSource, all_read: Iterable[ReadSource]) -> ReadSource:
    """Takes off a table's unread columns those that another source takes from it."""

    def place(each: ReadSource) -> tuple[object, ...]:
        return each.source.file, each.source.sheet, each.source.range

    same = [each.readout.unread for each in all_read if place(each) == place(table)]
    unread = tuple(title for title in table.readout.unread if all(title in titles for titles in same))
    return replace(table, readout=with_unread(table.readout, unread))


def understand(
    grid: Grid,
    source: Source,
    reference_date: date | None,
    years: tuple[int, int] | None = None,
    unit: float | None = None,
) -> Readout[Any]:
    """Reads a source's data from its grid.

    Without a reference date, the data's last year is taken. Outside `years`, figures may be lacking.

    `unit` is the study's, in which the amounts are returned.
    """
    table, readout = table_and_data(grid, source, reference_date, years, unit)
    return replace(readout, footprint=footprint_of(grid, table))


def table_and_data(
    grid: Grid, source: Source, reference_date: date | None, years: tuple[int, int] | None, unit: float | None
) -> tuple[Table, Readout[Any]]:
    """A source's data, and its table, which knows the columns that they were taken from."""
    if isinstance(source, FiledSource) and source.filing:
        source = source.model_copy(update={"unit": None, **source.table_keys})  # its grid is in the study's unit
    table = table_in(grid, source)
    table.findings[:0] = grid.findings
    table.years_needed = years
    table.closing_month = reference_date.month if reference_date else 12
    given = source.unit if isinstance(source, MoneySource) else None
    table.money = None if isinstance(source, CountsSource) else Money(unit, given, source.kind.endswith("history"))
    readout = _read(table, source, reference_date)
    table.findings += measures_passed_over(table)
    return table, with_reading(readout, table)


def _read(table: Table, source: Source, reference_date: date | None) -> Readout[Any]:
    if isinstance(source, LedgerSource):
        assert reference_date, "a ledger is only read for a study"
        return read_ledger(table, source, reference_date)
    if isinstance(source, TriangleSource):
        table.naming = replace(table.naming, measure=source.measure)
        readout = read_triangle(table, source, reference_date)
        table.findings += mislabelled(table, source)
        return readout
    closing_year = reference_date.year if reference_date else None
    if isinstance(source, AmountsSource):
        return _AMOUNT_READERS[source.kind](table, closing_year, source.repeated)
    return _OTHER_READERS[source.kind](table, closing_year)
