"""The entities of a group, brought to the footing on which their data are added up."""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from itertools import combinations

import numpy as np

from uspcal.data import Floats, Integers, Series, Triangle
from uspcal.preparation.book import Book, StepError
from uspcal.preparation.steps import added_amounts, added_premiums

_ROUNDING = 1e-4


def scaled(book: Book, factor: float) -> Book:
    premiums = book.premiums
    if isinstance(premiums, Series):
        premiums = replace(premiums, values=premiums.values * factor)
    return replace(book, amounts=book.amounts.changed(lambda values: values * factor), premiums=premiums)


def eliminated(own: Book, accepted: Book | None, ceded: Book | None) -> Book:
    """An entity's data less what it accepted from other members, plus what it ceded to them."""
    parts = {"the entity": own, "accepted": accepted and scaled(accepted, -1), "ceded": ceded}
    books = {name: book for name, book in parts.items() if book}
    for book in books.values():
        if book.paid.origins[0] < own.paid.origins[0]:
            cause = f"The reinsurance starts in {book.paid.origins[0]}, before the entity's own data."
            raise StepError(cause, "Give it for the entity's accident years only.")
    amounts = added_amounts({name: book.amounts for name, book in books.items()}, "of these tables")
    premiums = own.premiums
    if isinstance(premiums, Series):
        series = {name: (b.premiums, b.paid.origins) for name, b in books.items() if isinstance(b.premiums, Series)}
        premiums = added_premiums(series, "table")
    if accepted:
        is_negative = amounts.paid.latest < -_ROUNDING * np.abs(own.paid.latest)
        years = amounts.paid.origins[is_negative & (own.paid.latest >= 0)].tolist()
        if isinstance(premiums, Series):
            years += premiums.years[premiums.values < -_ROUNDING * np.abs(premiums.values).max()].tolist()
        if years:
            cause = f"For {min(years)}, more is accepted within the group than the entity's own data hold."
            raise StepError(cause, "Check the unit of both, and that the entity's data include this business.")
    return replace(own, amounts=amounts, premiums=premiums)


def shared_years(books: Mapping[str, Book]) -> Integers:
    """The accident years that every entity has. Only older ones may be lost."""
    newest_name, newest = max(books.items(), key=lambda each: (each[1].paid.closing_year, each[1].paid.origins[-1]))
    for name, book in books.items():
        if book.paid.closing_year < newest.paid.closing_year:
            cause = f"The data of '{name}' end in {book.paid.closing_year}, before those of '{newest_name}'."
            raise StepError(cause, "Give every entity's data up to the same valuation date.")
        if book.paid.origins[-1] < newest.paid.origins[-1]:
            cause = f"'{name}' has no accident year after {book.paid.origins[-1]}, and '{newest_name}' has."
            raise StepError(cause, "If it wrote no business in the later years, give it rows of 0 for them.")
    years: Integers = reduce(np.intersect1d, (book.paid.origins for book in books.values()))
    return years


def on_years(book: Book, years: Integers) -> Book:
    def cut(triangle: Triangle) -> Triangle:
        kept = np.isin(triangle.origins, years)
        return Triangle(triangle.origins[kept], triangle.values[kept], triangle.closing_year).between(*years[[0, -1]])

    return replace(book, amounts=book.amounts.each(cut))


def refuse_double_counting(paid: Mapping[str, Triangle]) -> None:
    """The triangles have the same cells."""

    def is_same(one: Floats, other: Floats) -> bool:
        return bool(np.nansum(np.abs(one - other)) < _ROUNDING * np.nansum(np.abs(one)))

    for one, other in combinations(paid, 2):
        if is_same(paid[one].values, paid[other].values):
            remedy = (
                "Check each entity's file, sheet and rows. If they share one portfolio equally, give their sum once."
            )
            raise StepError(f"'{one}' and '{other}' have the same payments, so one entity is given twice.", remedy)
    total = np.sum([triangle.values for triangle in paid.values()], axis=0)
    for name, triangle in paid.items():
        if is_same(triangle.values, total - triangle.values):
            cause = f"The payments of '{name}' are the sum of the others', so the group is counted twice."
            raise StepError(cause, "Give each entity's own data, and no total.")
