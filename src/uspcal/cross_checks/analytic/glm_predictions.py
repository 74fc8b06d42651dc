"""From a fitted GLM to its future cells, those of a tail included, with their means and errors."""

from dataclasses import dataclass

import numpy as np

from uspcal.cross_checks.analytic.glm_fits import Fit, Layout
from uspcal.cross_checks.shared.guard import WILD_MULTIPLE
from uspcal.data import Floats, Integers
from uspcal.findings import Finding, Message, NotApplicable

# Of a future cell's logarithm. Beyond it the mean is over 20,000 times the median.
_LARGEST_LOG_VARIANCE = 20
# Of the lognormal reserve over the sum of the medians.
_LARGEST_QUIET_UPLIFT = 1.25


@dataclass(frozen=True, eq=False)
class EffectsLine:
    """Least squares through the development effects after the first, against development years from 0."""

    intercept: float
    slope: float
    effects: Floats  # on the line, for each development year of the tail
    loadings: Floats  # by those years and the estimated effects, of which the line is a linear function

    @classmethod
    def through(cls, layout: Layout, fit: Fit, years: Floats) -> "EffectsLine":
        first, *others = np.flatnonzero(layout.columns)
        pattern = fit.surface[layout.rows.argmax()]
        ratios = pattern[others] / pattern[first] if pattern[first] else np.zeros(len(others))
        if (positive := ratios > 0).sum() < 2:
            raise NotApplicable(Message("fewer than two development effects are available to fit a line to"))
        solver = np.zeros((2, len(others)))
        solver[:, positive] = np.linalg.pinv(np.vander(np.array(others, float)[positive], 2))
        slope, intercept = (solver @ np.log(np.where(positive, ratios, 1.0))).tolist()
        effects = intercept + slope * years
        if not slope < -1e-9 or np.exp(effects).sum() > WILD_MULTIPLE * np.abs(pattern / pattern[first]).sum():
            raise NotApplicable(Message("the development effects do not decay, so they cannot be extended"))
        return cls(intercept, slope, effects, np.vander(years, 2) @ solver)


@dataclass(frozen=True, eq=False)
class FutureCells:
    rows: Integers
    columns: Integers
    fitted: Floats  # exp(eta)
    design: Floats

    @classmethod
    def of(cls, layout: Layout, fit: Fit, line: EffectsLine | None) -> "FutureCells":
        rows, columns = np.nonzero(layout.future)
        fitted, design = fit.surface[layout.future], layout.design(layout.future)
        if line is None:
            return cls(rows, columns, fitted, design)
        live = np.flatnonzero(layout.rows)
        row, year = np.indices((len(live), len(line.effects))).reshape(2, -1)
        return cls(
            np.append(rows, live[row]),
            np.append(columns, len(layout.columns) + year),
            np.append(fitted, fit.surface[live[row], layout.columns.argmax()] * np.exp(line.effects[year])),
            np.vstack([design, np.hstack([np.eye(len(live))[row], line.loadings[year]])]),
        )

    def by_row(self, values: Floats, years: int) -> Floats:
        """By accident year and cell: the cell's value in its own year."""
        return np.where(np.arange(years)[:, None] == self.rows, values, 0.0)


@dataclass(frozen=True, eq=False)
class Prediction:
    means: Floats  # by accident year and future cell
    process: Floats  # by accident year: the variance of its future payments
    parameter: Floats  # by pair of accident years: the covariance of their estimated reserves
    findings: tuple[Finding, ...] = ()


def predict_by_delta_method(fit: Fit, cells: FutureCells, power: int) -> Prediction:
    """The variance of a cell is the dispersion times its mean to this power."""
    means = cells.by_row(cells.fitted, len(fit.surface))
    gradients = means @ cells.design
    process = fit.dispersion * (np.abs(means) ** power).sum(axis=1)
    return Prediction(means, process, gradients @ fit.covariance @ gradients.T)


def predict_lognormal(fit: Fit, cells: FutureCells, *, plain: bool) -> Prediction:
    """A cell's logarithm has its estimate's variance added to its own. The `plain` mean leaves that out."""
    years, loaded = len(fit.surface), cells.design @ fit.covariance
    of_estimates = (loaded * cells.design).sum(axis=1)
    if (fit.dispersion + of_estimates > _LARGEST_LOG_VARIANCE).any():
        raise NotApplicable(Message("the logarithms of the increments scatter too widely for a mean to be estimated"))
    added = 0.0 if plain else of_estimates
    means = cells.by_row(cells.fitted * np.exp((fit.dispersion + added) / 2), years)
    parameter = np.zeros((years, years))
    for row in range(years):  # a long tail has too many cells to pair all at once
        own = cells.rows == row
        parameter[row] = means @ (means[row, own] @ np.expm1(loaded[own] @ cells.design.T))
    findings = []
    if means.sum() > _LARGEST_QUIET_UPLIFT * cells.fitted.sum():
        message = Message(
            "The future payments are {multiple:num2} times the sum of their medians. The excess comes from the "
            "variance of the logarithms, which small increments inflate.",
            multiple=float(means.sum() / cells.fitted.sum()),
        )
        findings.append(Finding("warning", "mean_rests_on_variance", message))
    process = (means**2 * np.exp(added)).sum(axis=1) * np.expm1(fit.dispersion)
    return Prediction(means, process, parameter, tuple(findings))
