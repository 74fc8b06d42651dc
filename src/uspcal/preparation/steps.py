"""The steps that work on triangles and premiums. Each takes a book and returns a new one."""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from uspcal.data import Floats, Integers, Series, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.preparation.book import Amounts, Book, StepError


def paired(paid: Triangle, incurred: Triangle | None) -> Amounts:
    if incurred is not None:
        _require_same_cells(paid, incurred, "The paid and the incurred triangle")
    return Amounts(paid, incurred)


def added_amounts(groups: Mapping[str, Amounts], parts: str = "risk groups") -> Amounts:
    """The sum of the risk groups' or entities' triangles.

    A younger risk group counts as 0 in the accident years before its first.
    """
    oldest_name, oldest = max(groups.items(), key=lambda group: group[1].paid.values.shape)
    if len({amounts.incurred is None for amounts in groups.values()}) > 1:
        raise StepError(f"Some {parts} have an incurred triangle and some have none.", "Give it for all or none.")
    if len({amounts.booked is None for amounts in groups.values()}) > 1:
        raise StepError(f"Some {parts} have booked balances and some have none.", "Give them for all or none.")
    padded = {name: _padded(amounts, oldest.paid) for name, amounts in groups.items()}
    for name, amounts in padded.items():
        _require_same_cells(oldest.paid, amounts.paid, f"The triangles of '{oldest_name}' and '{name}'")
    return reduce(Amounts.plus, (padded[name] for name in sorted(padded)))


def added_premiums(groups: Mapping[str, tuple[Series, Integers]], part: str = "risk group") -> Series:
    """The sum of the risk groups' or entities' premiums.

    Each group comes with its accident years. The sum has the years in which no active group lacks its premium.
    """
    years = np.unique(np.concatenate([origins for _, origins in groups.values()]))
    total = sum(
        (np.where(years < origins[0], np.nan_to_num(premiums.at(years)), premiums.at(years)))
        for premiums, origins in (groups[name] for name in sorted(groups))
    )
    known = ~np.isnan(total)
    if not known.any():
        raise StepError(f"No accident year has a premium in every {part}.", "Check the years of the premiums.")
    return Series(years[known], np.asarray(total)[known])


def _padded(amounts: Amounts, frame: Triangle) -> Amounts:
    def pad(triangle: Triangle) -> Triangle:
        earlier = frame.origins[frame.origins < triangle.origins[0]]
        origins = np.concatenate([earlier, triangle.origins])
        rows, columns = triangle.values.shape
        reach = triangle.closing_year - triangle.origins[0] + 1
        # A trapezoid is not widened: what its old years paid later is unknown, not 0.
        width = max(columns, frame.values.shape[1]) if columns == reach else columns
        values = np.where(origins[:, None] + np.arange(width) > triangle.closing_year, np.nan, 0.0)
        values[-rows:, :columns] = triangle.values
        return Triangle(origins, values, triangle.closing_year)

    return amounts.each(pad)


def _require_same_cells(one: Triangle, other: Triangle, subject: str) -> None:
    if not (np.array_equal(one.origins, other.origins) and np.array_equal(one.observed, other.observed)):
        shapes = [
            f"{len(t.origins)} accident years from {t.origins[0]} by {t.values.shape[1]} columns, to {t.closing_year}"
            for t in (one, other)
        ]
        raise StepError(
            f"{subject} do not have the same cells: {' against '.join(shapes)}.", "Give both the same years."
        )


def as_if_factors(index: Series | float, years: Integers, reference_year: int) -> Series:
    """What takes an amount of each year to the reference year. A number stands for a steady yearly rate."""
    years = np.unique(years)
    if not isinstance(index, Series):
        return Series(years, np.power(1 + index, reference_year - years, dtype=float))
    require_years(index, np.append(years, reference_year), "The index")
    return Series(years, index.at(np.array(reference_year)) / index.at(years))


def require_years(series: Series, years: Integers, subject: str) -> None:
    if lacking := series.lacks(years):
        raise StepError(f"{subject} has no figure for {', '.join(map(str, lacking))}.", "Add those years to its table.")


def index_claims(book: Book, index: Series | float, reference_year: int, future: float | None = None) -> Book:
    """Indexes the claims.

    Each year's payments, and the provisions at its end, go by that calendar year's index.

    `future` is the inflation ahead of each closing; by default the index's mean since the first accident year.
    """
    paid = book.amounts.paid
    factors = as_if_factors(index, np.arange(paid.origins[0], paid.closing_year + 1), reference_year)
    if future is None:
        future = float(factors.values[0] ** (1 / max(reference_year - paid.origins[0], 1)) - 1)
    book = replace(book, money=factors, inflation=future)
    if book.claims is not None:
        return book.with_claims(book.claims.indexed(factors))
    by_cell = factors.at(paid.calendar_years)
    indexed = np.cumsum(paid.increments * by_cell, axis=1)
    incurred, booked = (
        each and replace(each, values=indexed + (each.values - paid.values) * by_cell)
        for each in (book.amounts.incurred, book.amounts.booked)
    )
    return replace(book, amounts=Amounts(replace(paid, values=indexed), incurred, booked))


def index_premiums(book: Book, index: Series | float, reference_year: int) -> Book:
    if not isinstance(book.premiums, Series):
        return book
    factors = as_if_factors(index, book.premiums.years, reference_year)
    return replace(book, premiums=replace(book.premiums, values=book.premiums.values * factors.values))


def apply_net_ratios(book: Book, claims: Series, premium: Series | None) -> Book:
    """Takes a book from gross to net. Both ratios are net over gross, by accident year."""
    origins = book.paid.origins
    require_years(claims, origins, "The table of ratios")

    def net(values: Floats) -> Floats:
        return values * claims.at(origins)[:, None]

    premiums = book.premiums
    if premium is None:
        premiums = NotApplicable(Message("no ratio of net to gross is given for the premiums"))
    elif isinstance(premiums, Series):
        require_years(premium, premiums.years, "The premium column of the ratios")
        premiums = replace(premiums, values=premiums.values * premium.at(premiums.years))
    large = book.large and book.large.changed(net)
    gross = book.amounts
    return replace(book, amounts=gross.changed(net), large=large, premiums=premiums, claims=None, gross=gross.paid)
