"""What is said of a history of booked provisions, and its rebuilt twin."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uspcal.findings import Finding, Message
from uspcal.methods.case import Case
from uspcal.pipeline.preparing.recipe import Recipe
from uspcal.preparation.book import Book, Booking

# A year's payments on earlier accident years over their opening provisions. A slip of 1,000 falls outside.
_PAID_SHARES = (0.01, 20.0)


def rebuilt_case(recipe: Recipe) -> Case:
    """After the same steps, with the chain ladder in place of any booked provisions."""
    return recipe.finish(replace(recipe.raw.after(recipe.steps), booking=None))


def booked_words(booking: Booking) -> Message:
    return Message(
        "The provisions are the {provisions} booked at each valuation date, {discounting} and {expenses}.",
        provisions=Message("case reserves") if booking.are_case_reserves else Message("best estimates"),
        discounting=Message("already discounted") if booking.discounted else Message("taken as undiscounted"),
        expenses=Message("including expenses") if booking.with_expenses else Message("taken to exclude expenses"),
    )


def booked_findings(book: Book, raw: Book) -> Iterator[Finding]:
    """`book` is the one that the steps give."""
    if (booking := book.booking) is None:
        return
    if booking.are_case_reserves:
        message = Message(
            "The history rests on case reserves alone, which are not a best estimate, since they leave out claims "
            "not yet reported and the expected development of known claims."
        )
        yield Finding("warning", "case_reserves_only", message)
    else:
        message = Message("The history consists of the best estimates that were booked at each valuation date.")
        yield Finding("note", "booked_history", message)
    if book.curves is not None and booking.discounted is None:
        message = Message(
            "The booked provisions are discounted in this calculation, although the undertaking has not stated that "
            "they were undiscounted."
        )
        yield Finding("warning", "booked_basis_unstated", message)
    if book.provisions_loading and booking.with_expenses is None:
        message = Message(
            "The booked provisions are loaded for expenses in this calculation, although the undertaking has not "
            "stated that they excluded them."
        )
        yield Finding("warning", "booked_basis_unstated", message)
    yield from _doubts_on_balances(raw)


def _doubts_on_balances(raw: Book) -> Iterator[Finding]:
    paid, booked = raw.amounts.paid, raw.amounts.booked
    if booked is None:
        return
    if (is_unknown := booked.gaps).any():
        message = Message(
            "Some provisions of {years:accident year #|accident years #} are unknown, so the history leaves out the "
            "figures that need them, including any release or strengthening.",
            years=tuple(booked.origins[is_unknown.any(axis=1)].tolist()),
        )
        yield Finding("warning", "booked_balances_unknown", message)
    is_step = ~np.isnan(np.diff(booked.values, axis=1))
    opening, payments = (booked.values - paid.values)[:, :-1][is_step].sum(), paid.increments[:, 1:][is_step].sum()
    if opening > 0 and not _PAID_SHARES[0] <= payments / opening <= _PAID_SHARES[1]:
        message = Message(
            "The booked provisions total {opening:amount} and the payments of the following years {payments:amount}, "
            "so the two may be in different units or cover different business.",
            opening=float(opening),
            payments=float(payments),
        )
        yield Finding("warning", "booked_out_of_scale", message)
