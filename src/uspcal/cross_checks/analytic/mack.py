"""Mack's model of the chain ladder: its error to ultimate, and over one year."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from uspcal.cross_checks.analytic.chain_ladder import factor_details, factor_words
from uspcal.cross_checks.analytic.mack_errors import OneYear, Steps, one_year_errors, tail_variances, ultimate_errors
from uspcal.cross_checks.shared.development import Alpha, Development, Exclusions, develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.moments import normal_distribution, with_errors
from uspcal.cross_checks.shared.result import (
    LEVELS,
    CrossCheck,
    Detail,
    Distribution,
    lognormal_distribution,
    projected,
)
from uspcal.cross_checks.shared.tails import Tail, tail_words
from uspcal.cross_checks.shared.variances import LastVariance, step_variances
from uspcal.data import Triangle
from uspcal.findings import Finding, Message

TITLE = Message("Mack")

_LAST_VARIANCE_WORDS = {
    "mack": Message("The last variance follows Mack's rule, and the distribution is lognormal."),
    "log_linear": Message(
        "The last variance follows the log-linear trend of the others, and the distribution is lognormal."
    ),
    "estimated": Message("Mack's rule is used only for a step with one ratio, and the distribution is lognormal."),
}


@cross_check(TITLE)
def mack(
    paid: Triangle,
    *,
    alpha: Alpha = 1,
    last_years: int | None = None,
    exclude: Exclusions = (),
    tail: Tail = None,
    tail_horizon: int | None = None,
    last_variance: LastVariance = "mack",
) -> CrossCheck:
    """Give the chain ladder's prediction error, to ultimate (Mack) and over one year (Merz and Wüthrich).

    It needs two ratios in each of the first two steps, and no negative amount or payment after a 0 in those used.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    alpha : {1, 0, 2}
        Each ratio is weighted by the amount that it starts from, to this power.
    last_years : int, optional
        Use only so many of the latest ratios of each step.
    exclude : sequence of (int, int)
        Ratios to leave out: the accident year, and the development year from 0 that the ratio starts in.
    tail : float or {"exponential", "sherman"}, optional
        A factor beyond the last column, or the curve to fit to the factors.
    tail_horizon : int, optional
        The last step of a fitted tail: 40 by default, or ten steps on in a longer triangle.
    last_variance : {"mack", "log_linear", "estimated"}
        For the last step and any with one ratio: Mack's rule, or the trend of the others. `estimated` keeps a
        trapezoid's own last variance.

    Returns
    -------
    CrossCheck
        The chain ladder's reserve, with its errors and a lognormal distribution.

    Examples
    --------
    >>> from uspcal.cross_checks import mack, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> result = mack(paid)
    >>> round(result.reserve), round(result.standard_error), round(result.one_year_standard_error)
    (777, 56, 54)
    """
    development = develop(paid, alpha, last_years, exclude, tail, tail_horizon)
    steps = Steps.of(development, step_variances(development, last_variance))
    one_year = one_year_errors(development, steps)
    details = factor_details(development) | _step_details(steps) | _one_year_details(one_year)
    if development.tail > 1:
        variance, factor_variance = tail_variances(steps, development.tail)
        steps = steps.with_tail(development.tail, variance, factor_variance)
        details["tail_sigma"] = Detail(Message("Sigma of the tail"), variance**0.5)
        details["tail_error"] = Detail(Message("Standard error of the tail factor"), factor_variance**0.5)
    process, parameter = ultimate_errors(development, steps)
    description = Message(
        "{first} {second} {third}",
        first=factor_words(development),
        second=tail_words(tail, development.tail),
        third=_LAST_VARIANCE_WORDS[last_variance],
    )
    findings = (*development.findings, *_one_year_limits(development, last_years))
    result = with_errors(
        projected(TITLE, description, paid, development.ultimates, paid.latest * development.next_factors, findings),
        (process + parameter).by_origin,
        process.total,
        parameter.total,
    )
    return replace(
        result,
        one_year_standard_error=one_year.prospective.total**0.5,
        details=details | _intervals(result, lognormal_distribution),
        variants={"normal": _under_normal_law(result)},
    )


def _under_normal_law(result: CrossCheck) -> CrossCheck:
    law = normal_distribution(result.reserve or 0.0, result.standard_error or 0.0)
    return replace(
        result,
        title=Message("Mack, normal distribution"),
        description=Message("The reserve and its standard error are the same, and the distribution is normal."),
        distribution=law,
        quantile_995=law.quantile_995,
        details=_intervals(result, normal_distribution),
        findings=(),
    )


def _intervals(result: CrossCheck, law_of: Callable[[float, float], Distribution | None]) -> dict[str, Detail]:
    """The law is that of each year's reserve. Stated as ultimates, the bounds hold for paid and incurred alike."""
    bounds = np.full((len(result.latest), 2), np.nan)
    for row, (year, latest) in enumerate(result.latest.items()):
        reserve, error = result.ultimates[year] - latest, result.standard_errors[year]
        if not error:
            bounds[row] = result.ultimates[year]
        elif law := law_of(reserve, error):
            bounds[row] = [latest + law.quantiles[LEVELS.index(level)] for level in (0.025, 0.975)]
    return {
        "ultimate_lower": Detail.each("origin", Message("Ultimate, 2.5% quantile"), bounds[:, 0], "amount"),
        "ultimate_upper": Detail.each("origin", Message("Ultimate, 97.5% quantile"), bounds[:, 1], "amount"),
    }


def _step_details(steps: Steps) -> dict[str, Detail]:
    return {
        "sigmas": Detail.each("step", Message("Sigma"), np.sqrt(steps.variances)),
        "factor_errors": Detail.each("step", Message("Standard error of the factor"), np.sqrt(steps.factor_variances)),
    }


def _one_year_details(errors: OneYear) -> dict[str, Detail]:
    return {
        "one_year_errors": Detail.each(
            "origin", Message("One-year standard error"), np.sqrt(errors.prospective.by_origin), "amount"
        ),
        "one_year_retrospective_error": Detail(
            Message("One-year standard error about the true result"), errors.retrospective.total**0.5, "amount"
        ),
        "true_one_year_deviation": Detail(
            Message("Standard deviation of the true one-year result"), errors.true.total**0.5, "amount"
        ),
    }


def _one_year_limits(development: Development, last_years: int | None) -> Iterator[Finding]:
    if development.tail > 1:
        message = Message("The one-year standard error takes the tail factor as fixed, and so leaves out its revision.")
        yield Finding("note", "one_year_tail_fixed", message)
    if last_years is not None and last_years < len(development.triangle.origins):
        message = Message(
            "The one-year standard error adds next year's ratios to those used today. Dropping the oldest would move "
            "the factors further."
        )
        yield Finding("note", "one_year_window_fixed", message)
