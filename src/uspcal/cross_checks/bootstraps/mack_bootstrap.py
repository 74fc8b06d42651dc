"""The bootstrap of Mack's model, after England and Verrall."""

from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
from numpy.random import Generator

from uspcal.cross_checks.analytic.mack_errors import Steps, tail_variances
from uspcal.cross_checks.bootstraps.resampled_result import require_sound, summarised
from uspcal.cross_checks.bootstraps.resampling import (
    DEFAULT_DRAWS,
    Horizon,
    Refit,
    curve_to_refit,
    picks,
    require_options,
    simulate,
    steps_needed,
)
from uspcal.cross_checks.shared.development import Development, develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, Detail
from uspcal.cross_checks.shared.tails import Tail
from uspcal.cross_checks.shared.variances import informative, step_variances
from uspcal.data import Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

TITLE = Message("Mack bootstrap")

_MOST_RESIDUALS_TO_PAIR = 64  # beyond that, the tables of pairs outgrow the processor's cache


@cross_check(TITLE)
def mack_bootstrap(
    paid: Triangle,
    *,
    simulations: int = DEFAULT_DRAWS,
    horizon: Horizon = "both",
    tail: Tail = None,
    tail_horizon: int | None = None,
    refit_tail: bool = False,
    seed: int = 1,
) -> CrossCheck:
    """Simulate the reserve by resampling the residuals of Mack's model (England and Verrall).

    It needs what `mack` needs, and ratios that differ. Each factor must be large against its error, or too many of the
    resampled ones turn negative.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    simulations : int
        The number of draws, from 1,000 to 10,000,000.
    horizon : {"both", "ultimate", "one_year"}
        Draw to ultimate, over one year by reserving again, or both.
    tail : float or {"exponential", "sherman"}, optional
        A factor beyond the last column, or the curve to fit to the factors.
    tail_horizon : int, optional
        The last step of a fitted tail: 40 by default, or ten steps on in a longer triangle.
    refit_tail : bool
        Fit the tail's curve again in each draw: to the resampled factors, and over one year to next year's.
    seed : int
        The same seed gives the same figures.

    Returns
    -------
    CrossCheck
        The mean of the draws as `reserve`, with their errors and distributions.

    Examples
    --------
    >>> from uspcal.cross_checks import mack_bootstrap, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> result = mack_bootstrap(paid, simulations=5000)
    >>> round(result.reserve, -1), round(result.standard_error, -1)
    (780.0, 60.0)
    """
    require_options(simulations, horizon, seed)
    curve = curve_to_refit(tail, refit_tail)
    development = develop(paid, tail=tail, tail_horizon=tail_horizon)
    model = MackModel.fit(development)
    draws = simulate(model, simulations, horizon, seed, curve)
    require_sound(draws, simulations, model.weakness)
    words = Message(
        "The ratios' residuals under Mack's model are resampled, and future amounts drawn from a gamma distribution. "
        "The reserve is the mean of the draws."
    )
    details = {"variances": Detail.each("step", Message("Variance"), model.variances, "num2")}
    result = summarised(TITLE, words, model, tail, draws, details)
    if development.tail > 1 and horizon != "ultimate" and not refit_tail:
        message = Message("The one-year standard error takes the tail factor as fixed, and so leaves out its revision.")
        return replace(result, findings=(*result.findings, Finding("note", "one_year_tail_fixed", message)))
    return result


@dataclass(frozen=True, eq=False)
class MackModel:
    development: Development
    variances: Floats
    amounts: Floats  # by accident year and step: what each ratio starts from; 0 where there is none
    gaps: Floats  # likewise: the ratio less the factor, times the root of that amount
    residuals: Floats  # those that are drawn: mean 0, variance 1
    shifts: list[tuple[int, Floats]]  # a step, and a table from which a draw is added to its factor
    tail_variance: float  # s² of the tail as one more step
    tail_factor_variance: float

    @classmethod
    def fit(cls, development: Development) -> "MackModel":
        variances, ratios, values = step_variances(development), informative(development), development.triangle.values
        amounts = np.where(ratios, values[:, :-1], 0.0)
        gaps = quotient(values[:, 1:] - development.factors * amounts, np.sqrt(amounts), undefined=0.0)
        columns = []
        for step in np.flatnonzero(variances > 0).tolist():
            column = gaps[ratios[:, step], step]
            # A step's own scatter, since its variance may come from Mack's rule. Then the scaling by sqrt(n / (n - 1))
            # is a division by the root mean square, which also makes good what centring takes from the variance.
            if column.std() > 1e-12 * development.factors[step] * np.sqrt(amounts[:, step].max()):
                columns.append((column - column.mean()) / column.std())
        if not columns:
            raise NotApplicable(Message("the chain ladder fits every cell exactly, so there is no residual to draw"))
        tail = (
            tail_variances(Steps.of(development, variances), development.tail) if development.tail > 1 else (0.0, 0.0)
        )
        residuals, weights = np.concatenate(columns), quotient(np.sqrt(variances * amounts), amounts.sum(axis=0))
        shifts = [
            (step, table)
            for step in np.flatnonzero(variances > 0).tolist()
            for table in _shifts(residuals, weights[ratios[:, step], step])
        ]
        return cls(development, variances, amounts, gaps, residuals, shifts, *tail)

    def refit(self, size: int, generator: Generator) -> Refit:
        """Each ratio is drawn anew from the real amount that it starts from, so the weights do not change."""
        factors = np.repeat(self.development.factors[:, None], size, axis=1)
        picked = picks(len(self.shifts[0][1]), len(self.shifts), size, generator)
        for (step, table), places in zip(self.shifts, picked, strict=True):
            factors[step] += table.take(places.astype(np.intp))
        tail: Floats | float = self.development.tail
        if self.tail_factor_variance:
            tail = generator.normal(tail, self.tail_factor_variance**0.5, size)
        # Nothing drawn is divided by, so no factor is undefined.
        return Refit(self.development.triangle.latest[:, None], factors, np.zeros(factors.shape, bool), tail)

    def to_ultimate(self, refit: Refit, generator: Generator) -> Floats:
        columns = self.development.triangle.latest_development
        amounts = np.repeat(refit.latest, refit.factors.shape[1], axis=1)
        for step in range(columns.min(), len(refit.factors)):
            reached = slice(int((columns > step).sum()), None)
            amounts[reached] = _stepped(amounts[reached], refit.factors[step], self.variances[step], generator)
        return _stepped(amounts, refit.tail, self.tail_variance, generator) - refit.latest

    def next_year(self, refit: Refit, generator: Generator) -> Floats:
        paid, steps = self.development.triangle, len(refit.factors)
        payments = np.empty((len(paid.origins), refit.factors.shape[1]))
        for row, (step, latest) in enumerate(zip(paid.latest_development.tolist(), refit.latest, strict=True)):
            if step < steps:
                payments[row] = _stepped(latest, refit.factors[step], self.variances[step], generator) - latest
            elif refit.first_tail_step is not None:
                # The tail's variance is spread over its steps as its expected payments are.
                share = float(
                    quotient(self.development.tail_steps[0] - 1, np.array(self.development.tail - 1), undefined=0.0)
                )
                payments[row] = _stepped(latest, refit.first_tail_step, share * self.tail_variance, generator) - latest
            else:
                payments[row] = latest * (self.development.tail_steps[:1].prod() - 1)
        return payments

    def weakness(self) -> Message:
        """The least certain factor, and the ratio that makes it so."""
        factors = self.development.factors
        errors = np.sqrt(quotient(self.variances, self.amounts.sum(axis=0), undefined=0.0))
        step = int((errors / factors * steps_needed(self.development)).argmax())
        row, paid = int(np.abs(self.gaps[:, step]).argmax()), self.development.triangle
        if (self.amounts[:, step] > 0).sum() == 1:
            row = int(self.amounts[:, step].argmax())
        return Message(
            "the factor after development year {column} is {factor:num2} with an error of {error:num2}, and there "
            "accident year {year} goes from {before:amount} to {after:amount}",
            column=step,
            factor=float(factors[step]),
            error=float(errors[step]),
            year=int(paid.origins[row]),
            before=float(paid.values[row, step]),
            after=float(paid.values[row, step + 1]),
        )


def _shifts(residuals: Floats, weights: Floats) -> list[Floats]:
    """Tables of one length, such that one draw from each adds up to the weighted sum of a residual for each weight.

    Where the residuals are few, a table holds every pair, which halves the draws and changes nothing in their law.
    """
    tables = [weight * residuals for weight in weights]
    if len(residuals) > _MOST_RESIDUALS_TO_PAIR:
        return tables
    pairs = zip_longest(tables[::2], tables[1::2], fillvalue=np.zeros(len(residuals)))
    return [np.add.outer(first, second).ravel() for first, second in pairs]


def _stepped(amounts: Floats, factor: Floats | float, variance: float, generator: Generator) -> Floats:
    """Mean f C and variance s² |C|. Under a gamma law, only a negative factor turns an amount negative."""
    if not variance:
        return amounts * factor
    draws = generator.standard_gamma(np.abs(amounts) / variance * factor**2)
    draws *= np.copysign(variance, amounts)
    draws /= np.where(factor == 0, 1.0, factor)  # the draw is then 0
    return draws
