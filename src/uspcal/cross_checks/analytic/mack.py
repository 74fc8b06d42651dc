"""Mack's model of the chain ladder: its error to ultimate, and over one year."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from uspcal.cross_checks.analytic.chain_ladder import factor_details, factor_words
from uspcal.cross_checks.analytic.mack_errors import (
    OneYear,
    Steps,
    one_year_errors,
    run_off,
    tail_variances,
    ultimate_errors,
)
from uspcal.cross_checks.shared.development import Alpha, Development, Exclusions, develop
from uspcal.cross_checks.shared.distributions import lognormal_distribution, normal_distribution, with_errors
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.options import is_number
from uspcal.cross_checks.shared.result import LEVELS, CrossCheck, Detail, Distribution, projected
from uspcal.cross_checks.shared.tails import Tail, tail_words
from uspcal.cross_checks.shared.variances import LastVariance, step_variances
from uspcal.data import Floats, Triangle
from uspcal.findings import Finding, InputError, Message

TITLE = Message("Mack")

OneYearTail = Literal["fixed", "uncertain"]

_LAST_VARIANCE_WORDS = {
    "mack": Message("The last variance follows Mack's rule, and the distribution is lognormal."),
    "log_linear": Message(
        "The last variance follows the log-linear trend of the others, and the distribution is lognormal."
    ),
    "estimated": Message("Mack's rule is used only for a step with one ratio, and the distribution is lognormal."),
}
# By whether the tail's sigma is given, and whether its factor's error is.
_TAIL_SOURCE_WORDS = {
    (False, False): Message("The tail's sigma and standard error are extrapolated from the earlier development years."),
    (True, False): Message("The tail's sigma is given, and its standard error is extrapolated."),
    (False, True): Message("The tail's standard error is given, and its sigma is extrapolated."),
    (True, True): Message("The tail's sigma and standard error are given."),
}
_HELD_TAIL_WORDS = Message("In the run-off of the error, the tail's whole uncertainty falls in the last year.")
_UNCERTAIN_TAIL_WORDS = Message(
    "The one-year standard error includes the tail as one further development year, whose outcome on the oldest "
    "accident years revises the tail factor of the others."
)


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
    tail_sigma: float | None = None,
    tail_error: float | None = None,
    one_year_tail: OneYearTail | None = None,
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
    tail_sigma, tail_error : float, optional
        The tail's sigma, on the scale of the other steps' sigmas, and the standard error of its factor. By default
        they are extrapolated from the other steps.
    one_year_tail : {"fixed", "uncertain"}, optional
        Whether the one-year error includes the tail's. By default it does only if one of those two is given.

    Returns
    -------
    CrossCheck
        The chain ladder's reserve, with its errors and lognormal distributions. The detail `run_off_errors` has the
        one-year error of each future year.

    Examples
    --------
    >>> from uspcal.cross_checks import mack, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> result = mack(paid)
    >>> round(result.reserve), round(result.standard_error), round(result.one_year_standard_error)
    (777, 56, 54)
    """
    _require_tail_options(tail, tail_sigma, tail_error, one_year_tail)
    development = develop(paid, alpha, last_years, exclude, tail, tail_horizon)
    within = steps = Steps.of(development, step_variances(development, last_variance))
    is_given = tail_sigma is not None or tail_error is not None
    if development.tail > 1 or is_given:
        steps = _with_tail(within, development.tail, tail_sigma, tail_error)
    holds_tail = steps is not within and (one_year_tail == "fixed" if one_year_tail else not is_given)
    process, parameter = ultimate_errors(development, steps)
    total = (process + parameter).total
    of_tail = max(total - sum(each.total for each in ultimate_errors(development, within)), 0.0)
    one_year = one_year_errors(development, within if holds_tail else steps)
    yearly = np.append(run_off(development, within), of_tail) if holds_tail else run_off(development, steps)
    details = factor_details(development) | _step_details(within) | _one_year_details(one_year, yearly)
    description = Message(
        "{first} {second} {third}",
        first=factor_words(development),
        second=tail_words(tail, development.tail),
        third=_LAST_VARIANCE_WORDS[last_variance],
    )
    if steps is not within:
        details["tail_sigma"] = Detail(Message("Sigma of the tail"), float(steps.variances[-1]) ** 0.5)
        details["tail_error"] = Detail(
            Message("Standard error of the tail factor"), float(steps.factor_variances[-1]) ** 0.5
        )
        description = Message(
            "{first} {second} {third}",
            first=description,
            second=_TAIL_SOURCE_WORDS[tail_sigma is not None, tail_error is not None],
            third=_HELD_TAIL_WORDS if holds_tail else _UNCERTAIN_TAIL_WORDS,
        )
    findings = (*development.findings, *_one_year_limits(development, last_years, holds_tail))
    if is_given and of_tail > total / 2:
        message = Message(
            "The tail accounts for {share:pct0} of the mean squared error, which therefore rests mainly on the "
            "uncertainty given for it.",
            share=of_tail / total,
        )
        findings += (Finding("warning", "error_rests_on_given_tail", message),)
    result = with_errors(
        projected(TITLE, description, paid, development.ultimates, paid.latest * development.next_factors, findings),
        (process + parameter).by_origin,
        process.total,
        parameter.total,
    )
    return replace(
        result,
        one_year_standard_error=one_year.prospective.total**0.5,
        one_year_distribution=lognormal_distribution(result.reserve or 0.0, one_year.prospective.total**0.5),
        details=details | _intervals(result, lognormal_distribution),
        variants={"normal": _under_normal_law(result)},
    )


def _require_tail_options(tail: Tail, sigma: float | None, error: float | None, one_year: OneYearTail | None) -> None:
    for name, given in {"tail_sigma": sigma, "tail_error": error, "one_year_tail": one_year}.items():
        if given is not None and tail is None:
            raise InputError.at(name, "It describes a tail, and there is none.", "Add 'tail', or remove it.")
    limits = [
        ("tail_sigma", sigma, np.inf, "Give 0 or more, on the scale of the other steps' sigmas."),
        ("tail_error", error, 1, "Give 0 or more and under 1: 0.02 for a factor of 1.05 ± 0.02."),
    ]
    for name, figure, limit, remedy in limits:
        if figure is not None and not (is_number(figure) and 0 <= figure < limit):
            raise InputError.at(name, f"{figure!r} is not a standard deviation of a tail.", remedy)
    if one_year not in (None, "fixed", "uncertain"):
        raise InputError.at(
            "one_year_tail", f"{one_year!r} is not a way to treat the tail.", "Give fixed or uncertain."
        )


def _with_tail(steps: Steps, tail: float, sigma: float | None, error: float | None) -> Steps:
    variance, factor_variance = tail_variances(steps, tail) if tail > 1 and None in (sigma, error) else (0.0, 0.0)
    return steps.with_tail(
        tail, variance if sigma is None else sigma**2, factor_variance if error is None else error**2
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


def _one_year_details(errors: OneYear, yearly: Floats) -> dict[str, Detail]:
    remaining = yearly[::-1].cumsum()[::-1]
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
        "run_off_errors": Detail.each("future", Message("One-year standard error"), np.sqrt(yearly), "amount"),
        "remaining_errors": Detail.each("future", Message("Standard error to ultimate"), np.sqrt(remaining), "amount"),
    }


def _one_year_limits(development: Development, last_years: int | None, holds_tail: bool) -> Iterator[Finding]:
    if holds_tail:
        message = Message("The one-year standard error takes the tail factor as fixed, and so leaves out its revision.")
        yield Finding("note", "one_year_tail_fixed", message)
    if last_years is not None and last_years < len(development.triangle.origins):
        message = Message(
            "The one-year standard error adds next year's ratios to those used today. Dropping the oldest would move "
            "the factors further."
        )
        yield Finding("note", "one_year_window_fixed", message)
