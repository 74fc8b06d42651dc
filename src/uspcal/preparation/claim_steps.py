"""The steps that need single claims."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uspcal.data import Flags, Series, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.preparation.annual_covers import covers_after
from uspcal.preparation.book import Amounts, AnnualCovers, Book, StepError
from uspcal.preparation.claim_years import ClaimYears
from uspcal.preparation.steps import require_years
from uspcal.preparation.treaties import ExcessOfLoss, Treaty, held_open, net_of


@dataclass(frozen=True)
class Picking:
    events: Sequence[str]
    ids: Sequence[str]
    threshold: float | None

    def flags(self, claims: ClaimYears, *, by_event: bool) -> Flags:
        return claims.pick(events=self.events, ids=self.ids, threshold=self.threshold, by_event=by_event)


def _claims_of(book: Book) -> ClaimYears:
    if book.claims is None:
        raise StepError("This works claim by claim, and the data are triangles.", "Give a 'ledger', or remove the key.")
    return book.claims


def remove_catastrophes(book: Book, picking: Picking) -> Book:
    claims = _claims_of(book)
    return replace(book.with_claims(claims.select(~picking.flags(claims, by_event=True))), all_claims=book.amounts.paid)


def set_large_claims_apart(book: Book, picking: Picking) -> Book:
    claims = _claims_of(book)
    return book.with_claims(claims.marked(picking.flags(claims, by_event=False)))


def apply_treaty(book: Book, treaty: Treaty, premium_rate: float | None) -> Book:
    premiums = book.premiums
    if isinstance(premiums, Series) and premium_rate is None:
        premiums = NotApplicable(
            Message("the premium rate of one of the treaties is not stated, so the net premiums are unknown")
        )
    elif isinstance(premiums, Series) and premium_rate is not None:
        premiums = replace(premiums, values=premiums.values * (1 - premium_rate))
    if isinstance(treaty, ExcessOfLoss) and treaty.index_clause:
        years = book.paid.calendar_years[book.paid.observed]
        require_years(treaty.index_clause.index, years, "The index of the index clause")
    claims = _claims_of(book)
    if isinstance(treaty, ExcessOfLoss):
        claims, _ = held_open(claims, treaty)  # once, and not again for each layer
    net = net_of(claims, treaty)
    covers = covers_after(book, claims, treaty, net)
    return replace(book.with_claims(net), premiums=premiums, gross=book.gross or book.amounts.paid, covers=covers)


def with_period(book: Book, years: tuple[int, int], other: Book) -> Book:
    """The book with these accident years taken from `other`, which is the same ledger under another programme.

    Each year stays projected under its own programme: factors from years with other retentions would not fit it.
    """
    first, last = years

    def spliced(own: Triangle, theirs: Triangle) -> Triangle:
        is_theirs = (first <= own.origins) & (own.origins <= last)
        return replace(own, values=np.where(is_theirs[:, None], theirs.values, own.values))

    def joined(own: Amounts, theirs: Amounts) -> Amounts:
        incurred = own.incurred and theirs.incurred and spliced(own.incurred, theirs.incurred)
        return Amounts(spliced(own.paid, theirs.paid), incurred)

    premiums = book.premiums
    if not isinstance(other.premiums, Series):
        premiums = other.premiums
    elif isinstance(premiums, Series):
        is_theirs = (first <= premiums.years) & (premiums.years <= last)
        premiums = replace(premiums, values=np.where(is_theirs, other.premiums.values, premiums.values))
    covers, theirs = (each.covers or AnnualCovers(each.portfolio) for each in (book, other))
    return replace(
        book,
        amounts=joined(book.amounts, other.amounts),
        large=book.large and other.large and joined(book.large, other.large),
        premiums=premiums,
        claims=None,
        gross=book.gross or other.gross,
        covers=replace(covers, periods=(*covers.periods, (years, theirs))),
    )
