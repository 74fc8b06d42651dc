"""Booked balances, set beside the payments of the same claims."""

from dataclasses import replace

import numpy as np

from uspcal.data import Floats, Triangle
from uspcal.preparation.book import Amounts, StepError

_FEWEST_STEPS_TO_JUDGE = 5


def with_balances(amounts: Amounts, balances: Triangle, *, are_confirmed: bool = False) -> Amounts:
    """The balances may start later than the payments, or lack cells, but every one of them needs its payments."""
    paid = amounts.paid
    if balances.closing_year != paid.closing_year:
        cause = f"The balances end in {balances.closing_year}, and the payments in {paid.closing_year}."
        raise StepError(cause, "Give both up to the same closing, and check the labels of their years.")
    is_placed = np.isin(balances.origins, paid.origins)[:, None] & (
        np.arange(balances.values.shape[1]) < paid.values.shape[1]
    )
    for row, column in np.argwhere(~is_placed & (np.nan_to_num(balances.values) != 0))[:1].tolist():
        year = int(balances.origins[row])
        cause = f"Accident year {year} has a balance at the end of {year + column}, and no cell in the paid triangle."
        raise StepError(cause, "A run-off needs both. Add those payments, or leave those balances out.")
    values, (rows, columns) = np.full(paid.values.shape, np.nan), np.nonzero(is_placed)
    values[np.searchsorted(paid.origins, balances.origins[rows]), columns] = balances.values[is_placed]
    if not np.nansum(np.abs(values)):
        raise StepError("Every balance is 0 or unknown.", "Fill them in, or remove the key to have them rebuilt.")
    if not are_confirmed and _hold_payments(values, paid):
        raise StepError(
            "These figures stay above the payments to date and do not run down as claims are paid, so they look like "
            "ultimates or incurred amounts.",
            "Give what was still outstanding: those figures less the payments. If they are that, add "
            "'amounts: balances'.",
        )
    return replace(amounts, booked=replace(paid, values=paid.values + values))


def _hold_payments(balances: Floats, paid: Triangle) -> bool:
    changes = np.diff(balances, axis=1)
    is_step = ~np.isnan(changes)
    if is_step.sum() < _FEWEST_STEPS_TO_JUDGE:
        return False
    # With some room, since recoveries can take an ultimate under the payments.
    is_above = (balances >= 0.9 * paid.values)[:, 1:][is_step]
    return bool(is_above.mean() > 0.9 and -changes[is_step].sum() < 0.5 * paid.increments[:, 1:][is_step].sum())
