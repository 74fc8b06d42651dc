"""Claims handling expenses, loaded on payments and provisions."""

from dataclasses import replace

import numpy as np

from uspcal.data import Floats, Integers, Series, Triangle
from uspcal.preparation.book import Book, ExpenseRates, StepError
from uspcal.preparation.steps import require_years
from uspcal.reserving.chain_ladder import quotient

# The accident years before the triangle continue its trend backwards, from the level of its first few.
_FIRST_YEARS = 3
_GROWTH_LIMITS = (0.9, 1.25)


def load_expenses(
    book: Book, expenses: float | Series, provisions_rate: float | None, older_years: bool | None = None
) -> Book:
    """Loads the expenses.

    A rate on the payments as they stand; or each year's amount, shared over the gross payments that it served.

    `older_years` says whether accident years before the triangle's were among those. None lets the amounts decide.
    """
    paid, rates = book.amounts.paid, None
    if isinstance(expenses, Series):
        rates = _implied_rates(expenses, book.all_claims or book.gross or paid, book.money, older_years)
        loading = np.cumsum((book.gross or paid).increments.clip(min=0) * rates.by_year.at(paid.calendar_years), axis=1)
        total_paid = paid.latest.sum()
        rate = float(replace(paid, values=loading).latest.sum() / total_paid) if total_paid > 0 else 0.0
    else:
        loading, rate = expenses * paid.values, expenses
    on_provisions = rate if provisions_rate is None else provisions_rate
    return replace(book, expenses=loading, expense_rates=rates, provisions_loading=on_provisions)


def _implied_rates(expenses: Series, paid: Triangle, money: Series | None, older_years: bool | None) -> ExpenseRates:
    years = np.unique(paid.calendar_years[paid.observed])
    require_years(expenses, years, "The table of expenses")
    amounts = expenses.at(years) * (money.at(years) if money else 1.0)
    inside = np.array([paid.increments[paid.calendar_years == year].clip(min=0).sum() for year in years])
    older = _older_payments(paid, years)
    if older_years is None:
        # A business that began with the triangle shows an even rate on the triangle's payments alone.
        older_years = _unevenness(amounts, inside + older) <= _unevenness(amounts, inside)
    served = inside + older if older_years else inside
    if stranded := years[(served == 0) & (amounts != 0)].tolist():
        cause = f"The expenses of {', '.join(map(str, stranded))} cannot be shared out: no claim was paid then."
        raise StepError(cause, "Load expenses by 'rate' instead.")
    rates = quotient(amounts, served, undefined=0.0)
    return ExpenseRates(Series(years, rates), float(rates @ (served - inside)), tuple(years[served > 0].tolist()))


def _unevenness(amounts: Floats, payments: Floats) -> float:
    """How far the years' shares of the expenses lie from their shares of the payments."""
    return float(np.abs(amounts * payments.sum() - payments * amounts.sum()).sum() / (payments.sum() or 1.0))


def _older_payments(paid: Triangle, years: Integers) -> Floats:
    """What accident years before the triangle would have paid in these years, on its chain ladder pattern."""
    made = paid.observed[:, 1:]
    before, after = (np.where(made, cells, 0.0).sum(axis=0) for cells in (paid.values[:, :-1], paid.values[:, 1:]))
    settled = np.append(np.cumprod(quotient(before, after, undefined=1.0)[::-1])[::-1], 1.0)
    ultimates = quotient(paid.latest, settled[paid.observed.sum(axis=1) - 1], undefined=0.0)
    ranks, ultimates = (paid.origins - paid.origins[0])[ultimates > 0], ultimates[ultimates > 0]
    if len(ranks) < 2:
        return np.zeros(len(years))
    growth = np.clip(np.exp(np.polyfit(ranks, np.log(ultimates), 1)[0]), *_GROWTH_LIMITS)
    level = np.mean((ultimates / growth**ranks)[:_FIRST_YEARS])
    older_ranks = np.subtract.outer(years - paid.origins[0], np.arange(len(settled)))
    sizes = np.where(older_ranks < 0, level * growth**older_ranks, 0.0)
    return np.asarray(sizes @ np.diff(settled, prepend=0.0).clip(min=0))
