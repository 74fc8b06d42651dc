"""Past best estimates, as booked or rebuilt by the chain ladder at each past closing, and the histories that follow."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from uspcal.data import Floats, History, Integers, Series, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.preparation.annual_covers import net_of_covers
from uspcal.preparation.book import Book, Booking
from uspcal.preparation.projection import diagonals, expected_payments, shares_ahead

FEWEST_ACCIDENT_YEARS = 3


@dataclass(frozen=True, eq=False)
class PastClosings:
    """Figures by closing (rows) and accident year (columns); NaN where they are unknown."""

    years: Integers
    origins: Integers
    paid: Floats
    best_estimates: Floats

    def premium_history(self, premiums: Series) -> History:
        """Each accident year as it stood at the end of its first development year."""
        years = np.intersect1d(np.intersect1d(self.years, self.origins), premiums.years)
        cells = np.searchsorted(self.years, years), np.searchsorted(self.origins, years)
        losses = (self.paid + self.best_estimates)[cells]
        is_known = ~np.isnan(losses)
        return History(years[is_known], premiums.at(years)[is_known], losses[is_known])

    def runoff_history(self) -> History:
        """Each year's run-off of the accident years that have a best estimate at both its ends."""
        both = ~np.isnan(np.diff(self.paid + self.best_estimates, axis=0))
        opening = np.where(both, self.best_estimates[:-1], 0.0).sum(axis=1)
        outcome = np.where(both, self.best_estimates[1:] + np.diff(self.paid, axis=0), 0.0).sum(axis=1)
        return History(self.years[1:], opening, outcome).select((np.diff(self.years) == 1) & both.any(axis=1))


def closing_years(book: Book) -> Integers:
    """The closings that have a best estimate, before any is lost for want of a curve."""
    paid, booked = book.amounts.paid, book.amounts.booked
    if booked and book.booking:
        return np.unique(booked.calendar_years[booked.observed])
    if len(paid.origins) < FEWEST_ACCIDENT_YEARS:
        return paid.origins[:0]
    return np.arange(paid.origins[FEWEST_ACCIDENT_YEARS - 1], paid.closing_year + 1)


def rebuild(book: Book) -> PastClosings | NotApplicable:
    """Rebuilds the past closings; with curves, only those that have one."""
    years = closing_years(book)
    if book.curves is not None:
        years = np.intersect1d(years, list(book.curves))
    if not len(years):
        return NotApplicable(
            Message(
                "no past best estimate can be rebuilt, since each needs {count} accident years and, if it is "
                "discounted, a yield curve",
                count=FEWEST_ACCIDENT_YEARS,
            )
        )
    project = partial(
        expected_payments,
        projection=book.projection,
        years=years,
        inflation=None if book.curves is None else book.inflation,
    )
    payments = net_of_covers(book.covers, project) if book.covers else project(book.portfolio)
    if isinstance(payments, NotApplicable):
        return payments
    flows = np.diff(payments) * (1 + book.provisions_loading)
    if book.curves is not None:
        flows = _discounted(flows, book.curves, years)
    return PastClosings(years, book.paid.origins, diagonals(book.paid, years), flows.sum(axis=-1))


def _discounted(flows: Floats, curves: dict[int, Series], years: Integers) -> Floats:
    """Payments by closing, accident year and year ahead, which fall in mid-year."""
    times = np.arange(flows.shape[-1]) + 0.5
    rates = np.array([np.interp(times, curves[year].years, curves[year].values) for year in years.tolist()])
    return np.asarray(flows * ((1 + rates) ** -times)[:, None, :])


def _booked(book: Book, booked: Triangle, booking: Booking) -> PastClosings | NotApplicable:
    years, curves = closing_years(book), None if booking.discounted else book.curves
    if curves is not None:
        years = np.intersect1d(years, list(curves))
    if not len(years):
        return NotApplicable(Message("no valuation date has both booked provisions and a discount curve"))
    paid = book.amounts.paid
    provisions = diagonals(booked, years) - diagonals(paid, years)
    if not booking.with_expenses:
        provisions *= 1 + book.provisions_loading
    if curves is not None:
        shares = shares_ahead(paid, book.projection, years)
        if isinstance(shares, NotApplicable):
            return shares
        # A booked provision holds its future inflation already, so none is put back.
        provisions = _discounted(provisions[..., None] * shares, curves, years).sum(axis=-1)
    return PastClosings(years, paid.origins, diagonals(book.paid, years), provisions)


def past_closings(book: Book) -> PastClosings | NotApplicable:
    """As they were booked, if the book says; otherwise rebuilt."""
    booked = book.amounts.booked
    return _booked(book, booked, book.booking) if booked and book.booking else rebuild(book)


def closing_best_estimate(book: Book) -> float | None:
    """The best estimate at the book's own closing, if there is one."""
    past = past_closings(book)
    if isinstance(past, NotApplicable) or past.years[-1] != book.paid.closing_year:
        return None
    return float(np.nansum(past.best_estimates[-1]))
