"""Reconciliation of the data, before any adjustment, with the totals in the accounts."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from uspcal.data import Floats, Series, Triangle
from uspcal.findings import Message
from uspcal.quality.outcome import Check, QualityCheck, ReconciledYear, first_few, spans

ACCOUNTS = Check("accurate", "accounts", Message("Reconciliation with the accounts"))
_BY_COLUMN = {
    "paid": Check("accurate", "accounts_paid", Message("Payments against the accounts")),
    "premium": Check("accurate", "accounts_premium", Message("Premiums against the accounts")),
    "case_reserve": Check("accurate", "accounts_case_reserve", Message("Case reserves against the accounts")),
}
_FLOAT_NOISE = 1e-9  # of the largest total, so that a tolerance of 0 can be met


def no_accounts() -> QualityCheck:
    return ACCOUNTS.not_checked(
        Message("The data have not been reconciled with the accounts, because no accounting totals were supplied.")
    )


def check_accounts(
    accounts: Mapping[str, Series],
    tolerance: float,
    paid: Triangle,
    incurred: Triangle | None,
    premiums: Series | None,
) -> list[QualityCheck]:
    """One check for payments, and one each for premiums and case reserves if either side has them."""
    data = {
        "paid": _by_financial_year(paid, paid.increments),
        "premium": premiums,
        "case_reserve": _by_financial_year(paid, incurred.values - paid.values) if incurred else None,
    }
    return [
        _reconcile(check, data[column], accounts.get(column), tolerance)
        for column, check in _BY_COLUMN.items()
        if data[column] is not None or column in accounts
    ]


def _by_financial_year(triangle: Triangle, cells: Floats) -> Series:
    """The sums of the diagonals, without those that lack a cell."""
    known, first = ~triangle.future, int(triangle.origins[0])
    totals = np.bincount(
        triangle.calendar_years[known] - first, cells[known], minlength=triangle.closing_year - first + 1
    )
    whole = ~np.isnan(totals)
    return Series(first + np.flatnonzero(whole), totals[whole].astype(float))


def _reconcile(check: Check, data: Series | None, accounts: Series | None, tolerance: float) -> QualityCheck:
    if accounts is None:
        return check.not_checked(Message("The accounting totals supplied do not include this figure."))
    if data is None:
        return check.not_checked(Message("The accounts give this figure, but the data do not."))
    common, in_data, in_accounts = np.intersect1d(data.years, accounts.years, return_indices=True)
    if not len(common):
        return check.not_checked(Message("The accounts and the data have no year in common."))
    noise = _FLOAT_NOISE * float(np.abs(data.values).max())
    years = tuple(
        ReconciledYear(
            year=year,
            data=ours,
            accounts=theirs,
            difference=ours - theirs,
            relative_difference=(ours - theirs) / abs(theirs) if theirs else None,
            within_tolerance=abs(ours - theirs) <= tolerance * abs(theirs) + noise,
        )
        for year, ours, theirs in zip(
            common.tolist(), data.values[in_data].tolist(), accounts.values[in_accounts].tolist(), strict=True
        )
    )
    message = _outcome(years, tolerance)
    if len(unmatched := np.setxor1d(data.years, accounts.years)):
        message = Message(
            "{text} No reconciliation was possible for {years}, where either the data or the accounts give no figure.",
            text=message,
            years=spans(unmatched),
        )
    outcome = check.passed if all(year.within_tolerance for year in years) else check.flagged
    return replace(outcome(message), reconciled=years)


def _outcome(years: tuple[ReconciledYear, ...], tolerance: float) -> Message:
    apart = sorted((year for year in years if not year.within_tolerance), key=lambda year: -abs(year.difference))
    if not apart:
        return Message(
            "The data agree with the accounts to within {tolerance:pct2} in {years}.",
            tolerance=tolerance,
            years=spans(np.array([year.year for year in years])),
        )
    return Message(
        "The data differ from the accounts by more than {tolerance:pct2} in {count} of {compared:# year|# "
        "years} ({apart}).",
        tolerance=tolerance,
        count=len(apart),
        compared=len(years),
        apart=first_few(Message("{gap:+amount} in {year}", gap=year.difference, year=year.year) for year in apart),
    )
