"""A group's data in a segment: those of its entities, consolidated."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from uspcal.findings import Finding, InputError, Message, Place
from uspcal.pipeline.preparing.parts import added_up, book_of, booking_of
from uspcal.pipeline.preparing.recipe import RawData, blaming
from uspcal.preparation.book import Book
from uspcal.preparation.entities import eliminated, on_years, refuse_double_counting, scaled, shared_years
from uspcal.reading.sources import Tables
from uspcal.study.preparation import Entity, Preparation
from uspcal.study.source_keys import Source

_LARGEST_SIZE_RATIO = 100  # a slip of unit is a factor of 1,000, and may be that of the larger entity
_LARGEST_LOSS_RATIO_GAP = 20
_UNMATCHED = 0.01


def consolidated(section: Preparation, tables: Tables, place: Callable[[str], str]) -> RawData:
    entities, where = section.entities, place("entities")
    whole = {name: _entity_book(name, entity, tables, where) for name, entity in entities.items()}
    with blaming(where):
        years = shared_years(whole)
        unscaled = {name: on_years(book, years) for name, book in whole.items()}
        books = {name: scaled(book, entities[name].factor) for name, book in unscaled.items()}
        book = replace(added_up(books, "entities", "entity"), booking=booking_of(entities.values()))
        refuse_double_counting({name: each.paid for name, each in unscaled.items()})
    findings = (*_years_lost(whole, book), *_units_in_doubt(books), *_unmatched(section, tables, book))
    if section.discounting and (foreign := [name for name, entity in entities.items() if entity.currency]):
        message = Message(
            "The claims of {names} are discounted on the group's curves, although they are in another currency.",
            names=foreign,
        )
        findings += (Finding("warning", "entity_on_group_curve", message),)
    return RawData(book, _description(entities, book), section.because, place, entities=books, findings=findings)


def _entity_book(name: str, entity: Entity, tables: Tables, place: str) -> Book:
    for _, source in entity.walk():
        if isinstance(source, Source):
            found = tables.read[source.identity].readout.findings
            if any(finding.code == "currency_differs" for finding in found):
                cause = f"For '{name}', {source.file_name} is marked with another currency than it is taken in."
                raise InputError.at(place, cause, "Give the entity its 'currency' and 'exchange_rate'.")
    parts = (entity.accepted_within_group, entity.ceded_within_group)
    with blaming(Place.of(place, f", '{name}'")):
        booking_of(part for part in (entity, *parts) if part)
        accepted, ceded = (book_of(part, tables) if part else None for part in parts)
        return eliminated(book_of(entity, tables), accepted, ceded)


def _description(entities: Mapping[str, Entity], book: Book) -> Message:
    first, last = book.paid.origins[[0, -1]].tolist()
    text = Message(
        "The data of {names} are consolidated over the accident years that they share, {first} to {last}.",
        names=tuple(entities),
        first=first,
        last=last,
    )
    sentences = []
    for name, entity in entities.items():
        if share := entity.jointly_managed:
            sentences.append(Message("{name} is jointly managed and counts for {share:pct1}.", name=name, share=share))
        if rate := entity.exchange_rate:
            sentences.append(
                Message(
                    "The amounts of {name} are converted from {currency} at the single rate of {rate:num4}.",
                    name=name,
                    currency=entity.currency,
                    rate=rate,
                )
            )
    if accepting := [name for name, entity in entities.items() if entity.accepted_within_group]:
        sentences.append(Message("The reinsurance accepted within the group by {names} is removed.", names=accepting))
    if ceding := [name for name, entity in entities.items() if entity.ceded_within_group]:
        sentences.append(Message("The reinsurance ceded within the group by {names} is added back.", names=ceding))
    if not accepting and not ceding:
        sentences.append(Message("No intra-group reinsurance is eliminated from the data as supplied."))
    return text.then(*sentences)


def _years_lost(entities: Mapping[str, Book], group: Book) -> Iterator[Finding]:
    held = np.unique(np.concatenate([book.paid.origins for book in entities.values()]))
    if lost := np.setdiff1d(held, group.paid.origins).tolist():
        message = Message(
            "The group's data leave out the claims of {years}, for which the data of {names} are lacking.",
            years=lost,
            names=[name for name, book in entities.items() if len(book.paid.origins) < len(held)],
        )
        yield Finding("warning", "years_not_shared", message)


def _paid(book: Book) -> float:
    return float(np.nansum(book.paid.latest))


def _units_in_doubt(books: Mapping[str, Book]) -> Iterator[Finding]:
    largest = max(books, key=lambda name: _paid(books[name]))
    for name, book in books.items():
        if _paid(book) <= 0:
            continue
        times = _paid(books[largest]) / _paid(book)
        if times > _LARGEST_SIZE_RATIO:
            message = Message(
                "The payments of {largest} are {times:amount} times those of {name}, so their data may not be in the "
                "same unit.",
                largest=largest,
                name=name,
                times=times,
            )
            yield Finding("warning", "implausible_entity_size", message)
            continue
        own, other = book.total_premium, books[largest].total_premium
        if own and other and not 1 / _LARGEST_LOSS_RATIO_GAP < times * own / other < _LARGEST_LOSS_RATIO_GAP:
            message = Message(
                "Payments are {own:pct1} of premiums for {name} and {other:pct1} for {largest}, so their data may "
                "not be in the same unit.",
                name=name,
                largest=largest,
                own=_paid(book) / own,
                other=_paid(books[largest]) / other,
            )
            yield Finding("warning", "implausible_entity_size", message)


def _unmatched(section: Preparation, tables: Tables, group: Book) -> Iterator[Finding]:
    """In net data, what one member cedes and another accepts cancels already, so both are eliminated or neither."""
    if section.basis != "net":
        return
    accepted = ceded = 0.0
    for entity in section.entities.values():
        own_accepted, own_ceded = (
            entity.factor * float(np.nansum(tables[part.paid].between(*group.paid.origins[[0, -1]]).latest))
            if part
            else 0.0
            for part in (entity.accepted_within_group, entity.ceded_within_group)
        )
        accepted, ceded = accepted + own_accepted, ceded + own_ceded
    if abs(accepted - ceded) > _UNMATCHED * max(accepted, ceded):
        message = Message(
            "The net data lose payments of {accepted:amount} accepted within the group and regain {ceded:amount} ceded "
            "within it, although the two agree unless the business changes segment.",
            accepted=accepted,
            ceded=ceded,
        )
        yield Finding("warning", "intra_group_unmatched", message)
