"""The books of a segment's parts, which are risk groups or entities, and their sum."""

from collections.abc import Iterable, Mapping

from uspcal.data import Series
from uspcal.findings import Message, NotApplicable
from uspcal.preparation.balances import with_balances
from uspcal.preparation.book import Amounts, Book, Booking, StepError
from uspcal.preparation.steps import added_amounts, added_premiums, paired
from uspcal.reading.sources import Tables
from uspcal.study.preparation import Booked, Triangles

NO_PREMIUMS = NotApplicable(Message("the source data include no premiums"))


def book_of(part: Triangles, tables: Tables) -> Book:
    amounts = paired(tables[part.paid], tables[part.incurred] if part.incurred else None)
    premiums = tables[part.premiums] if part.premiums else NO_PREMIUMS
    return Book(amounts=with_booked(amounts, part, tables), premiums=premiums, booking=booking_of([part]))


def added_up(books: Mapping[str, Book], parts: str, part: str) -> Book:
    """`parts` and `part` name them in errors."""
    amounts = added_amounts({name: book.amounts for name, book in books.items()}, parts)
    own = {name: (b.premiums, b.paid.origins) for name, b in books.items() if isinstance(b.premiums, Series)}
    return Book(amounts=amounts, premiums=added_premiums(own, part) if own else NO_PREMIUMS)


def with_booked(amounts: Amounts, section: Booked, tables: Tables) -> Amounts:
    source = section.balances
    return with_balances(amounts, tables[source], are_confirmed=bool(source.amounts)) if source else amounts


def booking_of(parts: Iterable[Booked]) -> Booking | None:
    """What the balances of the parts that are added up have in common."""
    kinds = {
        Booking(part.case_reserve is not None, source.discounted, source.with_expenses)
        for part in parts
        if (source := part.balances)
    }
    if len({(kind.are_case_reserves, bool(kind.discounted), bool(kind.with_expenses)) for kind in kinds}) > 1:
        remedy = (
            "Give all as 'best_estimate' or all as 'case_reserve', with the same 'discounted' and 'with_expenses'. "
            "A filing's best estimates are taken to hold expenses."
        )
        raise StepError("Balances of different kinds would be added up.", remedy)
    if not kinds:
        return None
    # What one part leaves unstated is unstated for the sum.
    common = next(iter(kinds))
    return Booking(
        common.are_case_reserves,
        None if any(kind.discounted is None for kind in kinds) else common.discounted,
        None if any(kind.with_expenses is None for kind in kinds) else common.with_expenses,
    )
