"""The adjustment factor for a stop-loss treaty, Annex XVII F2."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import expm1

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincc

from uspcal.data import Claims, Floats, Integers, Values, values_of
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.treaty.layer import EMPIRICAL_GAP, LognormalLaw, check_layer, layer_figures, retained_amounts
from uspcal.methods.years import check_years

# A trend is strong if losses without one would show as much this rarely.
TREND_CHANCE = 0.05
# Below this coefficient of variation, the retained variance is lost in rounding.
_LEAST_SCATTER = 1e-4


@dataclass(frozen=True, kw_only=True)
class Trend:
    """The least-squares line through the logarithms of the annual losses."""

    growth: float  # a year
    explained: float  # its share of their variance
    p_value: float  # two-sided, from Student's law
    fitted: Values  # as amounts, by year


@dataclass(frozen=True, kw_only=True)
class StopLossEstimate:
    """The non-proportional factor before credibility, in the regulation's symbols."""

    estimate: float
    empirical_factor: float  # the same ratio from the years as they are, with no lognormal law; never the USP
    years: tuple[int, ...]
    losses: Values  # the aggregate loss of each year
    retained: Values  # what the treaty would have left of it
    mu: float  # the mean annual loss
    omega: float  # its mean square
    theta: float  # the mean and ...
    eta: float  # ... standard deviation of the logarithm, for the lognormal law with these two moments
    b1: float  # the retention
    cover: float | None  # the width of the layer; None, like all that is indexed 2, if it is unlimited
    b2: float | None  # the top of the layer
    mu_1: float  # the mean of a loss capped at b1
    omega_1: float  # the mean square of a loss capped at b1
    mu_2: float | None
    omega_2: float | None
    gross_deviation: float
    retained_deviation: float  # under the lognormal law
    above_retention: int  # how many years exceed b1
    expected_above_retention: float  # how many the lognormal law expects
    trend: Trend
    findings: tuple[Finding, ...]


def stop_loss_factor(mu: ArrayLike, omega: ArrayLike, retention: float, cover: float | None) -> Floats:
    """For each (mu, omega), the standard deviation of the annual loss, retained over gross."""
    law = LognormalLaw.of(mu, omega)
    mean, square = law.retained_moments(retention, cover)
    return np.sqrt(np.clip((square - mean**2) / (law.omega - law.mu**2), 0.0, 1.0))


def factor_of_losses(losses: Floats, retention: float, cover: float | None) -> float:
    """NaN for losses that do not vary."""
    if not _vary(losses):
        return np.nan
    return float(stop_loss_factor(losses.mean(), np.mean(losses**2), retention, cover))


def estimate_stop_loss(amounts: Claims, retention: float, cover: float | None) -> StopLossEstimate | NotApplicable:
    """The factor for `cover` xs `retention` on each year's sum of `amounts`. A `cover` of None is unlimited."""
    check_layer(retention, cover)
    years, places = np.unique(amounts.years, return_inverse=True)
    losses = np.bincount(places, amounts.amounts).astype(float)
    if refusal := check_years(years) or _check_losses(years, losses):
        return refusal
    retained = retained_amounts(losses, retention, cover)
    estimate, deviation = factor_of_losses(losses, retention, cover), float(losses.std())
    fit = StopLossEstimate(
        estimate=estimate,
        empirical_factor=float(retained.std()) / deviation,
        years=tuple(years.tolist()),
        losses=values_of(losses),
        retained=values_of(retained),
        gross_deviation=deviation,
        retained_deviation=estimate * deviation,
        trend=_trend(years, np.log(losses)),
        findings=(),
        **layer_figures(losses, retention, cover),
    )
    return replace(fit, findings=tuple(_findings(fit)))


def _vary(losses: Floats) -> bool:
    return bool(losses.std() > _LEAST_SCATTER * losses.mean())


def _check_losses(years: Integers, losses: Floats) -> NotApplicable | None:
    if unusable := tuple(years[~(np.isfinite(losses) & (losses > 0))].tolist()):
        return NotApplicable(Message("a lognormal annual loss is above 0, and that of {years} is not", years=unusable))
    if not _vary(losses):
        return NotApplicable(
            Message("every year has all but the same loss, so there is no standard deviation to reduce")
        )
    return None


def _trend(years: Integers, logs: Floats) -> Trend:
    times = years - years.mean()
    slope = float(times @ logs / (times @ times))
    explained = min(float(slope**2 * times.var() / logs.var()), 1.0)
    return Trend(
        growth=expm1(slope),
        explained=explained,
        p_value=float(betaincc(0.5, len(logs) / 2 - 1, explained)),
        fitted=values_of(np.exp(logs.mean() + slope * times)),
    )


def _findings(fit: StopLossEstimate) -> Iterator[Finding]:
    if fit.trend.p_value <= TREND_CHANCE:
        message = Message(
            "The annual losses trend by {growth:pct1} a year, which makes up {explained:pct0} of the variance of "
            "their logarithms and which the method takes for risk unless the losses are restated to next year's "
            "volume and prices.",
            growth=fit.trend.growth,
            explained=fit.trend.explained,
        )
        yield Finding("warning", "annual_losses_trend", message)
    if fit.b1 < fit.mu:
        message = Message(
            "The retention of {retention:amount} is below the mean annual loss of {mean:amount}, so the treaty would "
            "pay in an ordinary year, which suggests that the retention is a loss ratio or is not in the unit of the "
            "losses.",
            retention=fit.b1,
            mean=fit.mu,
        )
        yield Finding("warning", "retention_below_mean_loss", message)
    if fit.above_retention == 0:
        message = Message(
            "No year's loss exceeds the retention of {retention:amount}, so any relief that the factor gives comes "
            "from the lognormal tail beyond the data.",
            retention=fit.b1,
        )
        yield Finding("warning", "no_year_above_retention", message)
    if fit.empirical_factor - fit.estimate > EMPIRICAL_GAP:
        message = Message(
            "The lognormal distribution gives the treaty more credit than the years themselves do, with a factor of "
            "{estimate:pct1} against {empirical:pct1} from the raw losses.",
            estimate=fit.estimate,
            empirical=fit.empirical_factor,
        )
        yield Finding("warning", "raw_losses_give_higher_factor", message)
