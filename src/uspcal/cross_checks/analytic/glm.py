"""Generalised linear models of the increments, with prediction errors in closed form."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from uspcal.cross_checks.analytic.glm_fits import Fit, Layout, fit_gamma, fit_lognormal, fit_poisson
from uspcal.cross_checks.analytic.glm_predictions import (
    EffectsLine,
    FutureCells,
    predict_by_delta_method,
    predict_lognormal,
)
from uspcal.cross_checks.shared.distributions import with_errors
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.tails import Tail, large_tail_findings, steps_beyond, tail_factors, tail_words
from uspcal.cross_checks.shared.wording import development_years
from uspcal.data import Triangle
from uspcal.findings import Finding, InputError, Message
from uspcal.reserving.chain_ladder import quotient

TITLE = Message("GLM")

Family = Literal["poisson", "gamma", "lognormal", "plain_lognormal"]
GlmTail = Tail | Literal["effects"]

_FITS = {"poisson": fit_poisson, "gamma": fit_gamma, "lognormal": fit_lognormal, "plain_lognormal": fit_lognormal}
_VARIANCE_POWERS = {"poisson": 1, "gamma": 2}
_TITLES = {
    "poisson": Message("Poisson GLM"),
    "gamma": Message("Gamma GLM"),
    "lognormal": Message("Lognormal GLM"),
    "plain_lognormal": Message("Lognormal GLM, plain mean"),
}
_WORDS = {
    "poisson": Message(
        "The variance of the increments is proportional to their mean, which gives the chain ladder's reserve."
    ),
    "gamma": Message("The variance of the increments is proportional to their squared mean."),
    "lognormal": Message("The logarithms of the increments are normal, with one variance."),
    "plain_lognormal": Message(
        "The logarithms of the increments are normal, with one variance. The mean makes no allowance for the "
        "estimation error of the effects."
    ),
}


@cross_check(TITLE)
def glm(
    paid: Triangle, *, family: Family | None = None, tail: GlmTail = None, tail_horizon: int | None = None
) -> CrossCheck:
    """Fit a generalised linear model to the increments, with an effect for each accident and development year.

    The Poisson model needs what the chain ladder needs, and no row or column whose increments cancel out. The others
    need positive increments, outside rows and columns that never move.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    family : {"poisson", "gamma", "lognormal", "plain_lognormal"}, optional
        The law of the increments. By default over-dispersed Poisson, with the next two in `variants`. The plain
        lognormal mean is exp(eta + s2 / 2), without the variance of the estimate of eta.
    tail : float or {"exponential", "sherman", "effects"}, optional
        A factor beyond the last column, or the curve to fit to the factors. `effects` extends a line through the
        development effects, and is the only tail whose own uncertainty enters the errors.
    tail_horizon : int, optional
        The last step of a fitted tail: 40 by default, or ten steps on in a longer triangle.

    Returns
    -------
    CrossCheck
        The reserve, with its prediction error to ultimate.

    Examples
    --------
    >>> from uspcal.cross_checks import glm, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> result = glm(paid, family="gamma")
    >>> round(result.reserve), round(result.standard_error)
    (777, 61)
    """
    if family not in (None, *_FITS):
        raise InputError.at(
            "family", f"{family!r} is not a family.", "Give poisson, gamma, lognormal or plain_lognormal."
        )

    def run(name: str) -> CrossCheck:
        # Guarded one by one, so that a variant can be refused alone.
        return cross_check(_TITLES[name])(_model)(paid, name, tail, tail_horizon)

    if family:
        return run(family)
    return replace(run("poisson"), variants={name: run(name) for name in ("gamma", "lognormal")})


def _model(paid: Triangle, family: str, tail: GlmTail, tail_horizon: int | None) -> CrossCheck:
    layout = Layout.of(paid)
    fit = _FITS[family](paid, layout)
    pattern, line, factor = fit.surface[layout.rows.argmax()].cumsum(), None, 1.0
    details, findings = _details(layout, fit), fit.findings
    if tail == "effects":
        line = EffectsLine.through(layout, fit, steps_beyond(len(pattern) - 1, tail_horizon) + 1)
    else:
        factor = float(tail_factors(quotient(pattern[1:], pattern[:-1], undefined=1.0), tail, tail_horizon).prod())
        words = tail_words(tail, factor)
        details |= {} if tail is None else {"tail": Detail(Message("Tail factor"), factor)}
    cells = FutureCells.of(layout, fit, line)
    if family in _VARIANCE_POWERS:
        future = predict_by_delta_method(fit, cells, _VARIANCE_POWERS[family])
    else:
        future = predict_lognormal(fit, cells, plain=family == "plain_lognormal")
    ultimates, inside = (paid.latest + future.means.sum(axis=1)) * factor, cells.columns < len(pattern)
    if line:
        implied = float(quotient(ultimates.sum(), paid.latest.sum() + future.means[:, inside].sum()))
        words = Message(
            "A straight line extends the development effects to development year {year}, which amounts to a tail "
            "factor of {factor:num4}. The standard error includes the tail's payments and the estimation error of the "
            "line, but not the risk that the effects depart from a line.",
            year=int(cells.columns.max()),
            factor=implied,
        )
        findings += large_tail_findings(implied)
        details |= {
            "tail": Detail(Message("Tail factor"), implied),
            "tail_intercept": Detail(Message("Intercept of the line, at development year 0"), line.intercept),
            "tail_slope": Detail(Message("Slope of the line"), line.slope),
        }
    description = Message(
        "{first} {second} {third}",
        first=_WORDS[family],
        second=words,
        third=Message("Quantiles come from a lognormal distribution with the reserve's mean and standard error."),
    )
    is_next = inside & (cells.columns == paid.latest_development[cells.rows] + 1)
    forecasts = paid.latest + future.means[:, is_next].sum(axis=1)
    findings += (*future.findings, *_limits(paid, layout, factor))
    return with_errors(
        replace(projected(_TITLES[family], description, paid, ultimates, forecasts, findings), details=details),
        factor**2 * (future.process + future.parameter.diagonal()),
        factor**2 * float(future.process.sum()),
        factor**2 * float(future.parameter.sum()),
    )


def _details(layout: Layout, fit: Fit) -> dict[str, Detail]:
    """Effects are logarithms, against the first row and column that move. A mean of 0 or less has none."""
    row, column = layout.rows.argmax(), layout.columns.argmax()
    logs = np.log(np.where(fit.surface > 0, fit.surface, np.nan))
    base = float(logs[row, column])
    return {
        "dispersion": Detail(Message("Dispersion"), fit.dispersion),
        "degrees_of_freedom": Detail(Message("Degrees of freedom"), float(layout.degrees_of_freedom), "num0"),
        "intercept": Detail(Message("Intercept"), None if np.isnan(base) else base),
        "origin_effects": Detail.each("origin", Message("Effect of the accident year"), logs[:, column] - base),
        "development_effects": Detail.each("development", Message("Effect of the development year"), logs[row] - base),
    }


def _limits(paid: Triangle, layout: Layout, tail: float) -> Iterator[Finding]:
    if (empty := ~layout.rows & paid.future.any(axis=1)).any():
        message = Message(
            "The amount to date is 0 for {years}, so the model expects nothing more there.",
            years=tuple(paid.origins[empty].tolist()),
        )
        yield Finding("warning", "nothing_to_project", message)
    if not layout.columns.all():
        message = Message(
            "No movement is recorded in {years}, so the model projects none there and attaches no error to it.",
            years=development_years(np.flatnonzero(~layout.columns)),
        )
        yield Finding("note", "motionless_columns", message)
    if tail > 1:
        message = Message(
            "The standard error takes the tail factor as known, and so leaves out the tail's own uncertainty."
        )
        yield Finding("note", "tail_taken_as_known", message)
