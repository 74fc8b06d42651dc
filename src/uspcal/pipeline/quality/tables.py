"""A segment's data before any adjustment, sorted by kind and named for the quality checks."""

from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from typing import Any

from uspcal.data import Claims, History, Ledger, Series, Triangle
from uspcal.findings import Message
from uspcal.methods.excess_of_loss.keys import ExcessOfLoss
from uspcal.pipeline.load import LoadedStudy
from uspcal.preparation.book import Book
from uspcal.study.methods import years_needed
from uspcal.study.schema import Segment
from uspcal.study.source_keys import Source
from uspcal.study.sources import ClaimsSource, PremiumHistorySource, PremiumsSource, RunoffHistorySource, TriangleSource

_CHECKED = (PremiumHistorySource, RunoffHistorySource, ClaimsSource, TriangleSource, PremiumsSource)
_ALL_YEARS = (0, 9999)


@dataclass
class SegmentTables:
    histories: list[tuple[Message, History]] = field(default_factory=list)
    triangles: list[tuple[Message, Triangle]] = field(default_factory=list)
    premiums: list[tuple[Message, Series]] = field(default_factory=list)
    claims: list[tuple[Message, Claims]] = field(default_factory=list)
    ratios: list[tuple[Message, Series]] = field(default_factory=list)  # net over gross
    ledger: tuple[Message, Ledger] | None = None
    last_years: list[tuple[Message, int]] = field(default_factory=list)
    premiums_and_paid: list[tuple[Message, tuple[Series, Triangle]]] = field(default_factory=list)
    paid_and_incurred: list[tuple[Message, tuple[Triangle, Triangle]]] = field(default_factory=list)


def segment_tables(key: str, segment: Segment, loaded: LoadedStudy) -> SegmentTables:
    found = SegmentTables()
    for source, years in _years_used(segment):
        name, data = name_of(source), loaded.tables.read[source.identity].readout.data
        found.last_years.append((name, data.closing_year if isinstance(data, Triangle) else int(data.years.max())))
        match data:
            case History():
                found.histories.append((name, data.between(*years)))
            case Triangle():
                found.triangles.append((name, data.between(*years)))
            case Claims():
                found.claims.append((name, data.between(*years)))
            case Series():
                found.premiums.append((name, data))
    for paid, premiums in _side_by_side(segment, "premiums"):
        found.premiums_and_paid.append((name_of(premiums), (loaded.tables[premiums], loaded.tables[paid])))
    for paid, incurred in _side_by_side(segment, "incurred"):
        found.paid_and_incurred.append((name_of(incurred), (loaded.tables[paid], loaded.tables[incurred])))
    if key in loaded.raw:
        _add_preparation(found, segment, loaded.raw[key].book, loaded)
    return found


def name_of(source: Source) -> Message:
    """The file without its folders, and what tells this table from others in it."""
    parts = [source.sheet, source.range, *(value for values in source.where.values() for value in values)]
    file = PureWindowsPath(source.file).name  # either kind of slash
    listed = ", ".join(filter(None, parts))
    return Message.verbatim(f"{file} ({listed})" if listed else file)


def _years_used(segment: Segment) -> list[tuple[Source, tuple[int, int]]]:
    """Each table once, with the span of the years that its methods take from it."""
    spans = years_needed(segment.model_copy(update={"cross_checks": None}))
    users = filter(None, [*segment.methods, segment.preparation])
    sources = {part.identity: part for user in users for _, part in user.walk() if isinstance(part, _CHECKED)}
    return [(source, spans[identity] or _ALL_YEARS) for identity, source in sources.items()]


def _side_by_side(segment: Segment, key: str) -> list[tuple[TriangleSource, Any]]:
    """Each paid triangle with the table that stands beside it under `key`."""
    pairs = {}
    for _, section in segment.walk():
        paid, other = getattr(section, "paid", None), getattr(section, key, None)
        if isinstance(paid, TriangleSource) and isinstance(other, Source):
            pairs[paid.identity, other.identity] = paid, other
    return list(pairs.values())


def _add_preparation(found: SegmentTables, segment: Segment, book: Book, loaded: LoadedStudy) -> None:
    if (preparation := segment.preparation) is None:
        return
    if preparation.premiums and not preparation.paid:
        found.premiums_and_paid.append(
            (name_of(preparation.premiums), (loaded.tables[preparation.premiums], book.paid))
        )
    if preparation.reinsurance and (ratios := preparation.reinsurance.ratios):
        names = {"claims": Message("the claims"), "premium": Message("the premium")}
        found.ratios += [(names[column], ratio) for column, ratio in loaded.tables[ratios].items()]
    if preparation.ledger is None:
        return
    name, ledger = name_of(preparation.ledger), loaded.tables[preparation.ledger]
    found.ledger = name, ledger
    found.last_years.append((name, int(ledger.years.max())))
    found.triangles.append((Message("the ledger's paid triangle"), book.paid))
    if book.incurred:
        incurred = Message("the ledger's incurred triangle")
        found.triangles.append((incurred, book.incurred))
        found.paid_and_incurred.append((incurred, (book.paid, book.incurred)))
    # Standard opening reserves matter only to a method that fits the ledger's single claims.
    fits_claims = segment.premium.listed(ExcessOfLoss) is not None and not found.claims
    if fits_claims and book.claims and (claims := book.claims.claims()):
        found.claims += [(name, costly)] if (costly := claims.select(claims.amounts > 0)) else []
