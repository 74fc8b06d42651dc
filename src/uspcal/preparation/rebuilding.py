"""Past best estimates, rebuilt by running the chain ladder at each past closing, and the histories that follow."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from uspcal.data import Floats, History, Integers, Series, Triangle
from uspcal.findings import Message, NotApplicable
from uspcal.preparation.annual_covers import net_of_covers
from uspcal.preparation.book import Book
from uspcal.preparation.projection import diagonals, expected_payments

FEWEST_ACCIDENT_YEARS = 3


@dataclass(frozen=True, eq=False)
class PastClosings:
    """Figures by closing (rows) and accident year (columns); NaN where the triangle has no cell."""

    years: Integers
    origins: Integers
    paid: Floats
    best_estimates: Floats

    def premium_history(self, premiums: Series) -> History:
        """Each accident year as it stood at the end of its first development year."""
        years = np.intersect1d(np.intersect1d(self.years, self.origins), premiums.years)
        cells = np.searchsorted(self.years, years), np.searchsorted(self.origins, years)
        return History(years, premiums.at(years), (self.paid + self.best_estimates)[cells])

    def runoff_history(self) -> History:
        """Each year's run-off of the accident years that have a cell at both its ends."""
        both = ~np.isnan(self.paid[:-1] + self.paid[1:])
        opening = np.where(both, self.best_estimates[:-1], 0.0).sum(axis=1)
        outcome = np.where(both, self.best_estimates[1:] + np.diff(self.paid, axis=0), 0.0).sum(axis=1)
        return History(self.years[1:], opening, outcome).select(np.diff(self.years) == 1)


def closing_years(paid: Triangle) -> Integers:
    if len(paid.origins) < FEWEST_ACCIDENT_YEARS:
        return paid.origins[:0]
    return np.arange(paid.origins[FEWEST_ACCIDENT_YEARS - 1], paid.closing_year + 1)


def rebuild(book: Book) -> PastClosings | NotApplicable:
    """Rebuilds the past closings; with curves, only those that have one."""
    years = closing_years(book.paid)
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
        times = np.arange(flows.shape[-1]) + 0.5
        rates = np.array(
            [np.interp(times, book.curves[year].years, book.curves[year].values) for year in years.tolist()]
        )
        flows *= ((1 + rates) ** -times)[:, None, :]
    return PastClosings(years, book.paid.origins, diagonals(book.paid, years), flows.sum(axis=-1))


def closing_best_estimate(book: Book) -> float | None:
    """The best estimate at the book's own closing, if that can be rebuilt."""
    past = rebuild(book)
    if isinstance(past, NotApplicable) or past.years[-1] != book.paid.closing_year:
        return None
    return float(np.nansum(past.best_estimates[-1]))
