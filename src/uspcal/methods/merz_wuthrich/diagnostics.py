"""What the charts of a triangle show, and how much development may lie beyond its last column."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isfinite, sqrt

import numpy as np

from uspcal.data import Floats, Triangle, Values, values_of
from uspcal.findings import Finding, Message
from uspcal.methods.merz_wuthrich.estimator import MerzWuthrichEstimate
from uspcal.methods.merz_wuthrich.statistics import StepRegression, regress_step
from uspcal.reserving.chain_ladder import step_amounts
from uspcal.reserving.tail import fit_exponential_tail, last_tail_step

FEWEST_TAIL_POINTS = 3


@dataclass(frozen=True, kw_only=True)
class DevelopmentPlot:
    """C(i,j+1) against C(i,j), for one development year j."""

    development: int
    years: tuple[int, ...]  # the accident year of each point
    before: Values  # C(i,j)
    after: Values  # C(i,j+1)
    factor: float  # the slope of the chain ladder's line through the origin
    intercept: float | None  # of the weighted line that is free to miss the origin; None if the step is not tested
    slope: float | None
    intercept_t: float | None  # Student's statistic of that intercept; also None if that line fits exactly


@dataclass(frozen=True, kw_only=True)
class Residuals:
    """Standardised residuals as parallel columns. Steps with one ratio, or with no scatter, have none."""

    values: Values
    amounts: Values  # C(i,j), from which the step starts
    accident_years: tuple[int, ...]
    development_years: tuple[int, ...]  # j
    calendar_years: tuple[int, ...]  # the year in which the step's payments were made


@dataclass(frozen=True, kw_only=True)
class TailCheck:
    """The curve ln(f_j - 1) = intercept - decay * j, carried beyond the triangle. It never enters the USP."""

    intercept: float
    decay: float
    last_development: int  # the j of the last factor extrapolated
    factor: float  # the product of the extrapolated factors
    amount: float  # what the tail would add to the reserve
    reserve_with_tail: float
    share: float  # amount / reserve_with_tail
    material: bool  # share > the threshold
    developments: tuple[int, ...]  # the steps fitted: those whose factor exceeds 1
    observed: Values  # their ln(f_j - 1)
    fitted: Values  # and the curve's


@dataclass(frozen=True, kw_only=True)
class TriangleDiagnostics:
    """The evidence on a triangle that has no p-value."""

    developments: tuple[DevelopmentPlot, ...]
    residuals: Residuals
    tail_threshold: float
    tail: TailCheck | None
    no_tail_reason: Message | None  # completes "no tail can be fitted, because ..."; None if there is a `tail`
    findings: tuple[Finding, ...]


def diagnose_triangle(paid: Triangle, fit: MerzWuthrichEstimate, tail_threshold: float) -> TriangleDiagnostics:
    years = tuple(paid.origins.tolist())
    amounts = step_amounts(paid.values)
    regressions = [regress_step(before, after) for before, after in amounts]
    tail = _check_tail(fit, tail_threshold)
    return TriangleDiagnostics(
        developments=tuple(_plot(j, years, *amounts[j], regression) for j, regression in enumerate(regressions)),
        residuals=_residuals(years, amounts, regressions),
        tail_threshold=tail_threshold,
        tail=tail if isinstance(tail, TailCheck) else None,
        no_tail_reason=tail if isinstance(tail, Message) else None,
        findings=(*_last_fall(fit, tail_threshold), *_findings(regressions, tail, tail_threshold)),
    )


def _plot(j: int, years: tuple[int, ...], before: Floats, after: Floats, regression: StepRegression) -> DevelopmentPlot:
    intercept = slope = student = None
    if regression.testable:
        intercept = float(regression.intercept)
        slope = float(regression.factor - intercept / before.mean())
        correlation = float(regression.intercept_correlation)
        unexplained = 1 - correlation**2
        student = correlation * sqrt((len(before) - 2) / unexplained) if unexplained > 1e-12 else None
    return DevelopmentPlot(
        development=j,
        years=years[: len(before)],
        before=values_of(before),
        after=values_of(after),
        factor=float(regression.factor),
        intercept=intercept,
        slope=slope,
        intercept_t=student,
    )


def _residuals(
    years: tuple[int, ...], amounts: list[tuple[Floats, Floats]], regressions: list[StepRegression]
) -> Residuals:
    cells = [(i, j) for j, step in enumerate(regressions) if step.scattered for i in range(len(step.residuals))]
    return Residuals(
        values=values_of([regressions[j].residuals[i] for i, j in cells]),
        amounts=values_of([amounts[j][0][i] for i, j in cells]),
        accident_years=tuple(years[i] for i, _ in cells),
        development_years=tuple(j for _, j in cells),
        calendar_years=tuple(years[i] + j + 1 for i, j in cells),
    )


def _check_tail(fit: MerzWuthrichEstimate, threshold: float) -> TailCheck | Message:
    factors = np.array([step.factor for step in fit.steps])
    growing = np.flatnonzero(factors > 1)
    if len(growing) < FEWEST_TAIL_POINTS:
        return Message("fewer than {minimum} development factors exceed 1", minimum=FEWEST_TAIL_POINTS)
    curve = fit_exponential_tail(factors)
    last = last_tail_step(len(factors))
    factor = float(curve.factor(len(factors), last))
    amount = fit.ultimate * (factor - 1)
    if curve.decay <= 1e-12 or not isfinite(amount):
        return Message("the development factors above 1 do not decay")
    share = amount / (fit.reserve + amount)
    return TailCheck(
        intercept=float(curve.intercept),
        decay=float(curve.decay),
        last_development=last,
        factor=factor,
        amount=amount,
        reserve_with_tail=fit.reserve + amount,
        share=share,
        material=share > threshold,
        developments=tuple(growing.tolist()),
        observed=values_of(np.log(factors[growing] - 1)),
        fitted=values_of(curve.log_excess(growing.astype(float))),
    )


def _last_fall(fit: MerzWuthrichEstimate, threshold: float) -> Iterator[Finding]:
    """The tail is fitted to rises, and would take an oldest year that is still falling for a complete one."""
    factor = fit.steps[-1].factor
    if (share := (1 - factor) * fit.ultimate / fit.reserve) > threshold:
        message = Message(
            "The oldest accident year may not be fully developed, since its last development factor is {factor:num4} "
            "and one more such fall would take {share:pct1} off the reserve, above the materiality threshold of "
            "{threshold:pct1}.",
            factor=factor,
            share=share,
            threshold=threshold,
        )
        yield Finding("warning", "oldest_year_still_falls", message)


def _findings(regressions: list[StepRegression], tail: TailCheck | Message, threshold: float) -> Iterator[Finding]:
    if isinstance(tail, Message):
        message = Message(
            "No tail can be fitted, because {reason}, so other evidence must show that the oldest accident year is "
            "fully developed.",
            reason=tail,
        )
        yield Finding("warning", "tail_not_fitted", message)
    elif tail.material:
        message = Message(
            "The oldest accident year may not be fully developed, since an exponential tail would add "
            "{amount:amount}, or {share:pct1} of the reserve with that tail, above the materiality threshold of "
            "{threshold:pct1}.",
            amount=tail.amount,
            share=tail.share,
            threshold=threshold,
        )
        yield Finding("warning", "material_tail", message)
    if still := tuple(j for j, step in enumerate(regressions) if len(step.residuals) > 1 and not step.scattered):
        message = Message(
            "All accident years have the same ratio in development {developments:year #|years #} (counted from 0), "
            "which the tests therefore leave out.",
            developments=still,
        )
        yield Finding("note", "steps_without_scatter", message)
