"""Corrections by amount or factor, on triangles with their booked provisions, and on ready histories."""

from dataclasses import dataclass, replace

import numpy as np

from uspcal.data import Floats, History, Integers, Series, Triangle
from uspcal.findings import NotApplicable
from uspcal.preparation.book import Amounts, Book, Change, Portfolio, Projection, StepError
from uspcal.preparation.projection import expected_payments

_UNIT = "Give the amount in the unit and the prices of the data, and check the year."
_LARGEST_MULTIPLE = 5
# How an error names a year's figure: where it is there, and where it is not.
_PREMIUM = "the premium of {}", "premium for {}"
_LOSS = "the loss of {}", "loss for {}"
_RUN_OFF = "the run-off of {}", "run-off for {}"


@dataclass(frozen=True)
class Correction:
    accident_year: int | None
    calendar_year: int | None
    amount: float = 0.0  # negative for a removal
    factor: float | None = None
    is_of_premiums: bool = False

    def multiple(self, base: float, subject: str) -> float:
        """What the correction multiplies `base` by."""
        if not base > 0:
            raise StepError(f"There is nothing to adjust: {subject} is {base:,.0f}.", "Check the year.")
        multiple = self.factor or 1 + self.amount / base
        if not 0 <= multiple < _LARGEST_MULTIPLE or (multiple == 0 and self.calendar_year is None):
            if self.amount < 0:
                raise StepError(f"{-self.amount:,.10g} cannot be removed from {subject}, which is {base:,.2f}.", _UNIT)
            raise StepError(f"{self.amount:,.10g} cannot be added to {subject}, which is {base:,.2f}.", _UNIT)
        return multiple


def corrected_book(book: Book, correction: Correction) -> Book:
    if correction.is_of_premiums:
        if not isinstance(book.premiums, Series):
            raise StepError("Premiums are to be adjusted, and there are none.", "Add 'premiums'.")
        values, change = _of_year(book.premiums.years, book.premiums.values, correction, _PREMIUM)
        return replace(book, premiums=replace(book.premiums, values=values), change=change)
    amounts, change = (_of_payments if correction.calendar_year else _of_cost)(book.amounts, correction)
    if correction.calendar_year is None and isinstance(book.premiums, Series):
        origins = amounts.paid.origins
        usual = _usual(History(origins, book.premiums.at(origins), costs(book.amounts)), correction.accident_year)
        change = replace(change, usual=usual)
    return replace(book, amounts=amounts, change=change)


def _usual(history: History, year: int | None) -> float | None:
    """The year's outcome at the median ratio of the other years."""
    known = history.select(history.exposure > 0)
    own, others = known.select(known.years == year), known.select(known.years != year)
    return float(own.exposure[0] * np.median(others.outcome / others.exposure)) if len(own) and len(others) else None


def costs(amounts: Amounts) -> Floats:
    """Each accident year's payments plus its latest booked provision; without one, its chain ladder ultimate."""
    paid = amounts.paid
    projected = expected_payments(Portfolio(amounts), Projection(), np.array([paid.closing_year]), None)
    ultimates = paid.latest if isinstance(projected, NotApplicable) else projected[0, :, -1]
    # A year that has passed a trapezoid's last column is not projected.
    ultimates = np.where(np.isnan(ultimates), paid.latest, ultimates)
    return np.where(np.isnan(amounts.booked.latest), ultimates, amounts.booked.latest) if amounts.booked else ultimates


def _of_cost(amounts: Amounts, correction: Correction) -> tuple[Amounts, Change]:
    """The loss is paid on the pattern of its accident year, and was known in full from the first closing."""
    paid, year = amounts.paid, correction.accident_year
    row = _position(paid.origins, year, f"accident year {year}")
    cost = float(costs(amounts)[row])
    multiple = correction.multiple(cost, f"the cost of accident year {year}")
    scale = np.where(paid.origins == year, multiple, 1.0)[:, None]
    scaled = amounts.changed(lambda values: values * scale)
    if amounts.booked and correction.factor is None:
        values, floor = amounts.booked.values.copy(), scaled.paid.values[row]
        if values[row, 0] + correction.amount < floor[0]:
            cause = (
                f"Accident year {year} was first estimated at {values[row, 0]:,.2f}, so it held no loss of "
                f"{-correction.amount:,.10g}."
            )
            raise StepError(cause, "Give the loss as it was then estimated, or remove later payments by calendar year.")
        # No more leaves a later provision than it held.
        values[row] = np.maximum(values[row] + correction.amount, floor + (values[row] - paid.values[row]).clip(max=0))
        scaled = replace(scaled, booked=replace(amounts.booked, values=values))
    return scaled, Change(cost, cost * multiple)


def _of_payments(amounts: Amounts, correction: Correction) -> tuple[Amounts, Change]:
    """Provisions stay as they are, so every later cumulative amount moves with the payments."""
    paid, year = amounts.paid, correction.calendar_year
    _position(np.unique(paid.calendar_years[paid.observed]), year, f"calendar year {year}")
    cells, subject = paid.observed & (paid.calendar_years == year), f"what was paid in {year}"
    if correction.accident_year:
        _position(paid.origins, correction.accident_year, f"accident year {correction.accident_year}")
        cells &= (paid.origins == correction.accident_year)[:, None]
        subject = f"what was paid in {year} for accident year {correction.accident_year}"
    elif correction.factor is None:
        cells[:, 0] = False
        subject = f"what was paid in {year} for earlier accident years"
    payments = np.where(cells, paid.increments, 0.0).clip(min=0)
    total = float(payments.sum())
    multiple = correction.multiple(total, subject)
    moved = np.cumsum(payments * (multiple - 1), axis=1)
    adjusted = amounts.changed(lambda values: values + moved)
    _require_no_new_negative(paid, adjusted.paid)
    return adjusted, Change(total, total * multiple)


def _require_no_new_negative(before: Triangle, after: Triangle) -> None:
    for row in np.flatnonzero(((after.values < -1e-9 * before.values) & (before.values >= 0)).any(axis=1))[:1]:
        cause = f"The cumulative payments of accident year {before.origins[row]} would fall below 0."
        raise StepError(cause, "Remove the amount net of what was later recovered.")


def corrected_history(history: History, correction: Correction, *, is_runoff: bool) -> tuple[History, Change]:
    """As the triangles would give it. What a history cannot tell is refused."""
    accident, calendar = correction.accident_year, correction.calendar_year
    if correction.is_of_premiums:
        exposure, change = _of_year(history.years, history.exposure, correction, _PREMIUM)
        return replace(history, exposure=exposure), change
    if is_runoff and (calendar is None or calendar == accident or correction.factor):
        cause = "A run-off history shows neither single accident years nor payments apart from provisions."
        raise StepError(cause, "Give the amount paid for earlier accident years, with its 'calendar_year'.")
    if not is_runoff and calendar and (calendar != accident or correction.factor):
        cause = "A premium history shows only each accident year's first estimate, and not its payments."
        raise StepError(cause, "Give 'accident_year' alone.")
    outcome, change = _of_year(history.years, history.outcome, correction, _RUN_OFF if is_runoff else _LOSS)
    return replace(history, outcome=outcome), replace(change, usual=_usual(history, calendar or accident))


def _of_year(years: Integers, values: Floats, correction: Correction, names: tuple[str, str]) -> tuple[Floats, Change]:
    year = correction.calendar_year or correction.accident_year
    subject, lacking = (name.format(year) for name in names)
    before = float(values[_position(years, year, lacking)])
    after = before * correction.multiple(before, subject)
    return np.where(years == year, after, values), Change(before, after)


def _position(years: Integers, year: int | None, lacking: str) -> int:
    if year not in years.tolist():
        raise StepError(f"The data have no {lacking}: they run from {years[0]} to {years[-1]}.", "Correct the year.")
    return int(np.argmax(years == year))
