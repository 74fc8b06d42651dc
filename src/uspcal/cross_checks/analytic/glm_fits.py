"""Increments with an effect for each accident year and each development year, on a log scale, under three laws."""

import warnings
from dataclasses import dataclass

import numpy as np

from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.wording import first_cell
from uspcal.data import Flags, Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable

_ROUNDING = 1e-13
_MOST_ITERATIONS = 200


@dataclass(frozen=True, eq=False)
class Layout:
    """A year with nothing but zeros has a mean of 0: it has no effect to estimate, and its cells are not counted."""

    rows: Flags
    columns: Flags
    past: Flags
    future: Flags

    @classmethod
    def of(cls, triangle: Triangle) -> "Layout":
        moves = triangle.observed & (triangle.increments != 0)
        rows, columns = moves.any(axis=1), moves.any(axis=0)
        live = np.outer(rows, columns)
        layout = cls(rows, columns, live & triangle.observed, live & triangle.future)
        if layout.degrees_of_freedom < 1:
            raise NotApplicable(
                Message("it has as many parameters as increments, which leaves none to measure the scatter")
            )
        return layout

    @property
    def degrees_of_freedom(self) -> int:
        return int(self.past.sum() - self.rows.sum() - self.columns.sum() + 1)

    def design(self, cells: Flags) -> Floats:
        """An effect for each row, and for each column but the first."""
        row, column = np.nonzero(cells)
        effects = [row[:, None] == np.flatnonzero(self.rows), column[:, None] == np.flatnonzero(self.columns)[1:]]
        return np.hstack(effects).astype(float)

    def surface(self, coefficients: Floats) -> Floats:
        live = np.outer(self.rows, self.columns)
        surface = np.zeros(live.shape)
        surface[live] = np.exp(self.design(live) @ coefficients)
        return surface


@dataclass(frozen=True, eq=False)
class Fit:
    surface: Floats  # row effect times column effect, for all cells
    dispersion: float
    covariance: Floats  # of the effects, in the order of `Layout.design`
    findings: tuple[Finding, ...] = ()


def fit_poisson(triangle: Triangle, layout: Layout) -> Fit:
    """The chain ladder solves the quasi-likelihood equations, whatever the signs of the increments."""
    development = develop(triangle)
    pattern = np.diff(1 / development.to_ultimate, prepend=0.0)
    still = np.append(False, np.abs(development.factors - 1) < _ROUNDING)
    surface = np.outer(development.ultimates, np.where(still, 0.0, pattern))
    if (cancelled := layout.past & (surface == 0) & (triangle.increments != 0)).any():
        raise NotApplicable(
            Message(
                "{cell} moves, but the increments of its row or column add up to 0, which leaves it no variance",
                cell=first_cell(triangle, cancelled),
            )
        )
    design, fitted = layout.design(layout.past), surface[layout.past]
    squares = (triangle.increments[layout.past] - fitted) ** 2 / np.abs(fitted)
    dispersion = float(squares.sum()) / layout.degrees_of_freedom
    # A sandwich, which is the usual inverse of the information when no mean is negative.
    influence = np.linalg.solve((design.T * fitted) @ design, design.T)
    findings = [*_dominant_cell(triangle, layout, squares)]
    if (fitted < 0).any():
        message = Message(
            "The mean of {cell} is negative, which a Poisson model does not allow. Variances follow the size of each "
            "mean.",
            cell=first_cell(triangle, layout.past & (surface < 0)),
        )
        findings.append(Finding("warning", "negative_means", message))
    return Fit(surface, dispersion, dispersion * (influence * np.abs(fitted)) @ influence.T, tuple(findings))


def fit_gamma(triangle: Triangle, layout: Layout) -> Fit:
    design, logs = layout.design(layout.past), _log_increments(triangle, layout)
    start, inverse = _least_squares(design, logs)
    coefficients = start + _gamma_coefficients(design, np.exp(logs - design @ start))
    squares = np.expm1(logs - design @ coefficients) ** 2
    dispersion = float(squares.sum()) / layout.degrees_of_freedom
    return Fit(layout.surface(coefficients), dispersion, dispersion * inverse)


def fit_lognormal(triangle: Triangle, layout: Layout) -> Fit:
    """Least squares on the logarithms."""
    design, logs = layout.design(layout.past), _log_increments(triangle, layout)
    coefficients, inverse = _least_squares(design, logs)
    variance = float(((logs - design @ coefficients) ** 2).sum()) / layout.degrees_of_freedom
    return Fit(layout.surface(coefficients), variance, variance * inverse)


def _least_squares(design: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """The coefficients, and their covariance for a dispersion of 1."""
    from statsmodels.regression.linear_model import OLS

    if not len(logs):
        return np.zeros(0), np.zeros((0, 0))
    fit = OLS(logs, design, hasconst=True).fit()
    return fit.params, fit.normalized_cov_params


def _gamma_coefficients(design: Floats, ratios: Floats) -> Floats:
    """For increments over their least-squares fit, so that the search starts at 0 whatever the unit."""
    from statsmodels.genmod.families import Gamma, links
    from statsmodels.genmod.generalized_linear_model import GLM

    start = np.zeros(design.shape[1])
    if not len(ratios):
        return start
    # The default, reweighted least squares, diverges on widely scattered increments. Convergence is judged below.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        model = GLM(ratios, design, Gamma(links.Log()), hasconst=True)
        fit = model.fit(start, _MOST_ITERATIONS, method="newton", tol=1e-10, scale=1.0, max_start_irls=0)
        score = design.T @ (ratios / fit.mu - 1)
    if not np.abs(score).max() < 1e-8:
        raise NotApplicable(Message("its fit does not converge"))
    return np.asarray(fit.params)


def _log_increments(triangle: Triangle, layout: Layout) -> Floats:
    # A difference of two cumulative amounts can be rounding alone, and its logarithm would then govern the fit.
    if (faulty := layout.past & (triangle.increments <= _ROUNDING * np.abs(triangle.values))).any():
        raise NotApplicable(
            Message(
                "the increment in {cell} is 0 or less, and this distribution has positive values only",
                cell=first_cell(triangle, faulty),
            )
        )
    return np.asarray(np.log(triangle.increments[layout.past]))


def _dominant_cell(triangle: Triangle, layout: Layout, squares: Floats) -> list[Finding]:
    # With few degrees of freedom one residual is large as a matter of course.
    if (
        layout.degrees_of_freedom < 15
        or not squares.max() > squares.sum() / 2 > _ROUNDING * np.abs(triangle.latest).sum()
    ):
        return []
    largest = layout.past.copy()
    largest[layout.past] = squares == squares.max()
    message = Message(
        "The standard error depends heavily on {cell}, which accounts for {share:pct0} of the dispersion.",
        cell=first_cell(triangle, largest),
        share=float(squares.max() / squares.sum()),
    )
    return [Finding("warning", "dispersion_from_one_cell", message)]
