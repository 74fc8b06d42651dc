"""The over-dispersed Poisson bootstrap of England and Verrall."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from uspcal.cross_checks.bootstraps.resampled_result import require_sound, summarised
from uspcal.cross_checks.bootstraps.resampling import (
    DEFAULT_DRAWS,
    Horizon,
    Refit,
    curve_to_refit,
    next_factors,
    picks,
    require_options,
    simulate,
    steps_needed,
)
from uspcal.cross_checks.shared.development import Development, develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, Detail
from uspcal.cross_checks.shared.tails import Tail
from uspcal.cross_checks.shared.wording import first_cell
from uspcal.data import Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

TITLE = Message("Poisson bootstrap")

# An amount below this share of its accident year's is rounding.
_ROUNDING = 1e-12


@cross_check(TITLE)
def bootstrap(
    paid: Triangle,
    *,
    simulations: int = DEFAULT_DRAWS,
    horizon: Horizon = "both",
    tail: Tail = None,
    tail_horizon: int | None = None,
    refit_tail: bool = False,
    seed: int = 1,
) -> CrossCheck:
    """Simulate the reserve by resampling the residuals of the over-dispersed Poisson model (England and Verrall).

    It needs the chain ladder's factors, more increments than parameters, and none where the fit expects exactly 0. The
    amounts behind each factor must be large against the dispersion, or the pseudo triangles divide by nearly 0.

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
    >>> from uspcal.cross_checks import bootstrap, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> result = bootstrap(paid, simulations=5000)
    >>> round(result.reserve, -1), round(result.standard_error, -1)
    (780.0, 60.0)
    """
    require_options(simulations, horizon, seed)
    curve = curve_to_refit(tail, refit_tail)
    development = develop(paid, tail=tail, tail_horizon=tail_horizon)
    model = PoissonModel.fit(development)
    draws = simulate(model, simulations, horizon, seed, curve)
    require_sound(draws, simulations, model.weakness)
    words = Message(
        "The increments' Pearson residuals are resampled, and future payments drawn from a gamma distribution. The "
        "reserve is the mean of the draws."
    )
    details = {"dispersion": Detail(Message("Dispersion"), model.dispersion, "num2")}
    result = summarised(TITLE, words, model, tail, draws, details)
    return replace(result, findings=(*result.findings, *model.findings(refit_tail)))


@dataclass(frozen=True, eq=False)
class PoissonModel:
    development: Development
    means: Floats  # the fitted increments; 0 in the future
    pearson: Floats  # by cell; 0 where the mean is
    residuals: Floats  # those that are drawn: their mean square is the dispersion
    dispersion: float

    @classmethod
    def fit(cls, development: Development) -> "PoissonModel":
        paid = development.triangle
        fitted = development.ultimates[:, None] / development.to_ultimate
        rounding = _ROUNDING * np.nanmax(np.abs(paid.values), axis=1, keepdims=True)
        means, increments = np.diff(fitted, axis=1, prepend=0.0), np.nan_to_num(paid.increments)
        # Motionless columns and empty years have no variance: they count neither as cells nor as parameters.
        moving = paid.observed & (np.abs(means) > rounding)
        if (impossible := ~moving & (np.abs(increments) > rounding)).any():
            raise NotApplicable(
                Message(
                    "{cell} moves although its accident year or development year adds up to 0, so it has no residual",
                    cell=first_cell(paid, impossible),
                )
            )
        means = np.where(moving, means, 0.0)
        cells = int(moving.sum())
        freedom = cells - int(moving.any(axis=0).sum() + moving.any(axis=1).sum() - 1)
        if freedom < 1 or not (np.abs(increments - means) > rounding).any():
            raise NotApplicable(Message("the chain ladder fits every cell exactly, so there is no residual to draw"))
        pearson = quotient(increments - means, np.sqrt(np.abs(means)), undefined=0.0)
        residuals = pearson[moving] * np.sqrt(cells / freedom)
        return cls(development, means, pearson, residuals, float(np.mean(residuals**2)))

    def refit(self, size: int, generator: Generator) -> Refit:
        """Column by column, keeping only running totals: no pseudo triangle is ever held."""
        amounts = np.zeros((len(self.means), size))
        factors = np.ones((self.means.shape[1] - 1, size))
        undefined = np.zeros(factors.shape, bool)
        for column, rows in enumerate(self.development.triangle.observed.sum(axis=0).tolist()):
            means = self.means[:rows, column, None]
            if not means.any():
                continue
            increments = self.residuals.take(picks(len(self.residuals), rows, size, generator).astype(np.intp))
            increments *= np.sqrt(np.abs(means))
            increments += means
            if column:
                volume, growth = amounts[:rows].sum(axis=0), increments.sum(axis=0)
                undefined[column - 1] = (volume <= 0) | (volume + growth <= 0)
                np.divide(volume + growth, volume, out=factors[column - 1], where=~undefined[column - 1])
            amounts[:rows] += increments
        return Refit(amounts, factors, undefined, self.development.tail)

    def to_ultimate(self, refit: Refit, generator: Generator) -> Floats:
        """Gamma variables of one scale add up to one, so a year needs one draw for its rises and one for its falls."""
        rises, falls = np.zeros((2, len(refit.factors) + 1, refit.factors.shape[1]))
        rises[-1] = refit.tail - 1
        for step in reversed(range(len(refit.factors))):
            factor = refit.factors[step]
            rises[step] = np.maximum(factor - 1, 0) + factor * rises[step + 1]
            falls[step] = np.maximum(1 - factor, 0) + factor * falls[step + 1]
        columns, shapes = self.development.triangle.latest_development, np.abs(refit.latest) / self.dispersion
        payments = generator.standard_gamma(shapes * rises[columns])
        falling = np.flatnonzero(falls.any(axis=0))
        payments[:, falling] -= generator.standard_gamma(shapes[:, falling] * falls[:, falling][columns])
        return np.asarray(payments * np.copysign(self.dispersion, refit.latest))

    def next_year(self, refit: Refit, generator: Generator) -> Floats:
        means = refit.latest * (next_factors(self.development, refit) - 1)
        return np.copysign(self.dispersion * generator.standard_gamma(np.abs(means) / self.dispersion), means)

    def weakness(self) -> Message:
        """The sum behind a factor that the noise brings closest to 0, and the cell that makes the most noise."""
        paid, made = self.development.triangle, self.development.used
        # At the start of each step, then at its end.
        sums, sizes = (
            np.concatenate([(cumulated[:, :-1] * made).sum(axis=0), (cumulated[:, 1:] * made).sum(axis=0)])
            for cumulated in (self.means.cumsum(axis=1), np.abs(self.means).cumsum(axis=1))
        )
        noise = np.sqrt(self.dispersion * sizes)
        moves = np.tile(self.means[:, 1:].any(axis=0) & steps_needed(self.development), 2)
        weakest = int(np.where(moves, quotient(sums, noise, undefined=np.inf), np.inf).argmin())
        end, step = divmod(weakest, made.shape[1])
        years, squares = paid.origins[made[:, step]], self.pearson**2
        return Message(
            "the cells of accident years {first} to {last} in development year {column} add up to {total:amount}, and "
            "one dispersion for the whole triangle gives that sum a standard deviation of {noise:amount}; {cell} "
            "makes the largest part of this dispersion, {share:pct1}",
            first=int(years[0]),
            last=int(years[-1]),
            column=step + end,
            total=float(sums[weakest]),
            noise=float(noise[weakest]),
            cell=first_cell(paid, squares == squares.max()),
            share=float(squares.max() / squares.sum()),
        )

    def findings(self, refit_tail: bool) -> list[Finding]:
        findings = []
        if (negative := self.means < 0).any():
            message = Message(
                "The fitted increment is negative in {count:# cell|# cells}, starting with {cell}, which a Poisson "
                "model rules out, so variances follow the absolute value.",
                cell=first_cell(self.development.triangle, negative),
                count=int(negative.sum()),
            )
            findings.append(Finding("warning", "negative_fitted_increments", message))
        if self.development.tail > 1 and not refit_tail:
            message = Message(
                "The tail factor is the same in every draw, so the standard errors leave out its uncertainty."
            )
            findings.append(Finding("warning", "tail_held_fixed", message))
        return findings
