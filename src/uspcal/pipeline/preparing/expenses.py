"""The step that loads expenses, and what it says of the rates that amounts imply."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from uspcal.findings import Finding, Message
from uspcal.pipeline.preparing.recipe import RecipeStep
from uspcal.preparation.book import Book
from uspcal.preparation.expenses import load_expenses
from uspcal.reading.sources import Tables
from uspcal.study.preparation import Expenses

# The highest yearly rate over the lowest. Payments swing more than the cost of handling them, so some spread is usual.
_UNEVEN = 2.0


def expenses_step(section: Expenses, tables: Tables) -> RecipeStep:
    on_payments = (
        Message(
            "The expenses given in {file} are allocated in proportion to each year's gross payments.",
            file=section.amounts.file_name,
        )
        if section.amounts
        else Message(
            "The payments that result from the previous steps are loaded by {rate:pct2} for expenses.",
            rate=section.rate,
        )
    )
    on_provisions = (
        Message("Provisions are loaded in the same proportion.")
        if section.provisions_rate is None
        else Message("Provisions are loaded by {rate:pct2}.", rate=section.provisions_rate)
    )
    expenses = tables[section.amounts] if section.amounts else section.rate or 0.0
    return RecipeStep(
        key="expenses",
        title=Message("Expenses"),
        description=on_payments.then(on_provisions),
        because=section.because,
        apply=partial(
            load_expenses, expenses=expenses, provisions_rate=section.provisions_rate, older_years=section.older_years
        ),
        remark=_remark,
        doubts=_uneven_rates,
    )


def _remark(book: Book) -> Message | None:
    older = _older_years(book)
    if not (book.booking and book.booking.with_expenses):
        return older
    loaded = Message("The booked provisions include expenses already, so only rebuilt ones take that loading.")
    return loaded.then(older)


def _older_years(book: Book) -> Message | None:
    if (rates := book.expense_rates) is None:
        return None
    first = int(book.paid.origins[0])
    if not rates.of_older_years:
        return Message("No part of the expenses is attributed to accident years before {year}.", year=first)
    return Message(
        "Expenses of {amount:amount} are attributed to accident years before {year} and left out. The payments of "
        "those years are estimated from the pattern and the trend of the triangle.",
        amount=rates.of_older_years,
        year=first,
    )


def _uneven_rates(book: Book) -> Iterator[Finding]:
    if book.expense_rates is None or not (years := book.expense_rates.paying_years):
        return
    rates = book.expense_rates.by_year.at(np.array(years))
    if rates.max() > _UNEVEN * rates.min():
        message = Message(
            "The expenses range from {low:pct1} of gross payments in {low_year} to {high:pct1} in {high_year}, "
            "and this variation enters the estimate as if it were claims volatility.",
            low=float(rates.min()),
            low_year=years[rates.argmin()],
            high=float(rates.max()),
            high_year=years[rates.argmax()],
        )
        yield Finding("warning", "uneven_expense_rate", message)
