"""The book with which a preparation starts."""

from collections.abc import Callable
from dataclasses import replace

from uspcal.data import Ledger, Series
from uspcal.findings import InputError, Message, NotApplicable, did_you_mean
from uspcal.pipeline.preparing.consolidation import consolidated
from uspcal.pipeline.preparing.parts import NO_PREMIUMS, added_up, book_of, booking_of, with_booked
from uspcal.pipeline.preparing.recipe import RawData, blaming
from uspcal.preparation.book import Amounts, Book, Projection
from uspcal.preparation.claim_years import ClaimYears
from uspcal.preparation.steps import paired
from uspcal.reading.sources import Tables
from uspcal.study.preparation import Preparation, Selection, Triangles


def raw_data(section: Preparation, tables: Tables, place: Callable[[str], str]) -> RawData:
    premiums: Series | NotApplicable = tables[section.premiums] if section.premiums else NO_PREMIUMS
    if section.entities:
        group = consolidated(section, tables, place)
        return replace(group, book=replace(group.book, premiums=premiums)) if section.premiums else group
    if section.ledger:
        ledger = tables[section.ledger]
        claims = ClaimYears.of(ledger)
        for key, selection in (("catastrophes", section.catastrophes), ("large_claims", section.large_claims)):
            if selection:
                _require_matches(selection, claims, place(key))
        book = Book(amounts=Amounts.of(claims), premiums=premiums, claims=claims)
        description = _of_ledger(ledger)
    elif section.paid:
        with blaming(place("incurred")):
            amounts = paired(tables[section.paid], tables[section.incurred] if section.incurred else None)
        with blaming(place("case_reserve" if section.case_reserve else "best_estimate")):
            book = Book(amounts=with_booked(amounts, section, tables), premiums=premiums, booking=booking_of([section]))
        description = Message("The starting point is the triangles as supplied.")
    else:
        with blaming(place("risk_groups")):
            book = _of_risk_groups(section.risk_groups, tables, premiums)
        description = Message(
            "The data cover {names:the risk group #|the risk groups #, which are aggregated}.",
            names=tuple(section.risk_groups),
        )
    if book.booking:
        # No step rebuilds, yet the pattern of payments and the rebuilt twin take these options.
        book = replace(book, projection=Projection(section.rebuilding.triangle, section.rebuilding.tail))
    return RawData(book, description, section.because, place)


def _of_risk_groups(groups: dict[str, Triangles], tables: Tables, premiums: Series | NotApplicable) -> Book:
    book = added_up({name: book_of(group, tables) for name, group in groups.items()}, "risk groups", "risk group")
    own = book.premiums if isinstance(book.premiums, Series) else premiums
    return replace(book, premiums=own, booking=booking_of(groups.values()))


def _of_ledger(ledger: Ledger) -> Message:
    description = Message(
        "The ledger's {rows:# entry|# entries} on {claims:# claim|# claims} {rows:is|are} aggregated by "
        "accident year and year of payment. Negative payments are retained.",
        rows=len(ledger.paid),
        claims=len(ledger.ids),
    )
    if not ledger.has_report_dates:
        description = Message(
            "{text} The ledger does not record the dates on which claims were reported.", text=description
        )
    if ledger.recovered is not None:
        description = Message(
            "{text} Recoveries of {total:amount} are deducted.", text=description, total=float(ledger.recovered.sum())
        )
    if ledger.risk_groups is not None and 1 < len(ledger.risk_groups.names) <= 20:
        names = tuple(sorted(ledger.risk_groups.names.tolist()))
        description = Message("{text} The risk groups {names} are taken together.", text=description, names=names)
    return description


def _require_matches(selection: Selection, claims: ClaimYears, place: str) -> None:
    for event in claims.unknown_events(selection.events):
        remedy = did_you_mean(event, claims.events.names[:50]) if claims.events else "Add a column 'event' to it."
        raise InputError.at(place, f"No claim of the ledger belongs to the event '{event}'.", remedy)
    if unknown := claims.unknown_ids(selection.claims):
        cause = f"The ledger has no claim {', '.join(map(repr, unknown[:10]))}."
        raise InputError.at(place, cause, "Write each identifier as it stands in the ledger.")
