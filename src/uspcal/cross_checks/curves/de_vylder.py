"""De Vylder (1978): each increment is its year's total times its column's share, by least squares."""

from dataclasses import replace

import numpy as np

from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.runaway import require_no_runaway
from uspcal.cross_checks.shared.wording import development_years
from uspcal.data import Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

TITLE = Message("De Vylder")

_PRECISION = 1e-12
_TRIAL_ROUNDS, _MOST_ROUNDS = 100, 5000
_POOR_FIT = 0.8


@cross_check(TITLE)
def de_vylder(paid: Triangle) -> CrossCheck:
    """Fit each increment as its year's total times its column's share, by least squares (De Vylder, 1978).

    It needs an amount in the first development year, and a fitted pattern that adds up to more than 0.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.

    Returns
    -------
    CrossCheck
        The reserve, with no error.

    Examples
    --------
    >>> from uspcal.cross_checks import de_vylder, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> round(de_vylder(paid).reserve)
    778
    """
    increments, seen = np.nan_to_num(paid.increments), paid.observed.astype(float)
    if not increments[:, 0].any():
        raise NotApplicable(Message("no amount is recorded in development year 0, so the youngest year has no level"))
    levels, shares = _fit(increments, seen)
    fitted, reached = np.outer(levels, shares), paid.latest_development
    ultimates = paid.latest + (fitted * paid.future).sum(axis=1)
    require_no_runaway(paid, ultimates)
    explained = float(1 - ((increments - seen * fitted) ** 2).sum() / (increments**2).sum())
    findings = []
    if (idle := (levels != 0) @ seen == 0).any():
        message = Message(
            "No year with an amount has reached {years}, so the share there is taken as 0.",
            years=development_years(np.flatnonzero(idle)),
        )
        findings.append(Finding("warning", "steps_without_data", message))
    if (empty := (levels == 0) & paid.future[:, -1]).any():
        message = Message(
            "No amount is recorded for {years}, so nothing is projected.", years=tuple(paid.origins[empty].tolist())
        )
        findings.append(Finding("warning", "nothing_to_project", message))
    if explained < _POOR_FIT:
        message = Message("The fit explains only {share:pct0} of the increments' sum of squares.", share=explained)
        findings.append(Finding("warning", "poor_curve", message))
    description = Message(
        "Each increment is a level for its accident year times a share for its development year, fitted by least "
        "squares. No tail factor is applied."
    )
    forecasts = paid.latest + levels * np.append(shares[1:], 0.0)[reached]
    details = {
        "shares": Detail.each("development", Message("Share of the total"), shares, "pct1"),
        "levels": Detail.each("origin", Message("Fitted total"), levels, "amount"),
    }
    return replace(projected(TITLE, description, paid, ultimates, forecasts, findings), details=details)


def _fit(increments: Floats, seen: Floats) -> tuple[Floats, Floats]:
    """The levels, and shares that add up to 1."""
    # The sum of squares has local minima, so every year's own pattern is tried as a start, beside the mean one.
    starts = np.vstack([increments.sum(axis=0) / seen.sum(axis=0), increments])
    levels, shares, _ = _alternate(increments, seen, starts, _TRIAL_ROUNDS)
    squares = ((increments - seen * levels[:, :, None] * shares[:, None, :]) ** 2).sum(axis=(1, 2))
    (levels,), (shares,), settled = _alternate(increments, seen, shares[[squares.argmin()]], _MOST_ROUNDS)
    if not settled:
        raise NotApplicable(Message("its least squares do not settle on any pattern"))
    if shares[0] < 0:
        levels, shares = -levels, -shares
    if not shares.sum() > _PRECISION:
        raise NotApplicable(
            Message("its fitted pattern takes back all of the first development year's amount, or more")
        )
    # A pattern that starts at 0 but for rounding would turn the youngest year's first amount into any figure.
    if abs(shares[0]) < _PRECISION**0.5:
        raise NotApplicable(
            Message("its fitted pattern puts nothing in development year 0, so the youngest year has no level")
        )
    return levels * shares.sum(), shares / shares.sum()


def _alternate(increments: Floats, seen: Floats, shares: Floats, rounds: int) -> tuple[Floats, Floats, bool]:
    """Alternating least squares, from each row of `shares` at once. Also tells whether all have settled."""
    for _ in range(rounds):
        previous = quotient(shares, np.linalg.norm(shares, axis=1, keepdims=True), undefined=0.0)
        levels = quotient(previous @ increments.T, previous**2 @ seen.T, undefined=0.0)
        shares = quotient(levels @ increments, levels**2 @ seen, undefined=0.0)
        if np.abs(shares - previous).max() < _PRECISION:
            return levels, shares, True
    return levels, shares, False
