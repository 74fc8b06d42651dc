"""The adjustment factor for an excess-of-loss treaty, Annex XVII F1."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import log

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from uspcal.data import Claims, Floats
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.methods.treaty.layer import EMPIRICAL_GAP, LognormalLaw, check_layer, layer_figures, retained_amounts
from uspcal.methods.years import check_years

# Claims look truncated if a lognormal sample would start as high less often than this.
TRUNCATION_CHANCE = 0.01
# Below this coefficient of variation, eta is lost in rounding.
_LEAST_SCATTER = 1e-6


@dataclass(frozen=True, kw_only=True)
class ReportingYear:
    """The claims reported in one year."""

    year: int
    count: int
    total: float
    above_retention: int  # how many exceed the retention


@dataclass(frozen=True, kw_only=True)
class ExcessOfLossEstimate:
    """The non-proportional factor before credibility, in the regulation's symbols."""

    estimate: float
    empirical_factor: float  # the same ratio from the claims as they are, with no lognormal law; never the USP
    count: int
    total: float
    by_year: tuple[ReportingYear, ...]
    mu: float  # the mean claim
    omega: float  # the mean squared claim
    theta: float  # the mean and ...
    eta: float  # ... standard deviation of the logarithm, for the lognormal law with these two moments
    b1: float  # the retention
    cover: float | None  # the width of the layer; None, like all that is indexed 2, if it is unlimited
    b2: float | None  # the top of the layer
    mu_1: float  # the mean of a claim capped at b1
    omega_1: float  # the mean square of a claim capped at b1
    mu_2: float | None
    omega_2: float | None
    above_retention: int  # how many claims exceed b1
    expected_above_retention: float  # how many the lognormal law expects
    findings: tuple[Finding, ...]


def excess_of_loss_factor(mu: ArrayLike, omega: ArrayLike, retention: float, cover: float | None) -> Floats:
    """The regulation's formula for each (mu, omega): the root of a claim's mean square, net over gross."""
    law = LognormalLaw.of(mu, omega)
    _, net_square = law.retained_moments(retention, cover)
    return np.sqrt(np.clip(net_square / law.omega, 0.0, 1.0))


def estimate_excess_of_loss(
    claims: Claims, retention: float, cover: float | None
) -> ExcessOfLossEstimate | NotApplicable:
    """The factor for the layer `cover` xs `retention`. A `cover` of None is unlimited."""
    check_layer(retention, cover)
    if refusal := check_years(claims.years) or _check_amounts(claims):
        return refusal
    amounts = claims.amounts
    layer, net = layer_figures(amounts, retention, cover), retained_amounts(amounts, retention, cover)
    fit = ExcessOfLossEstimate(
        estimate=float(excess_of_loss_factor(layer["mu"], layer["omega"], retention, cover)),
        empirical_factor=float(np.sqrt(np.mean(net**2) / layer["omega"])),
        count=len(claims),
        total=float(amounts.sum()),
        by_year=_by_year(claims, retention),
        findings=(),
        **layer,
    )
    return replace(fit, findings=tuple(_findings(amounts, fit)))


def _check_amounts(claims: Claims) -> NotApplicable | None:
    unusable = ~(np.isfinite(claims.amounts) & (claims.amounts > 0))
    if unusable.any():
        return NotApplicable(
            Message(
                "a lognormal claim is above 0, and some of those reported in {years} are not ({count} in all)",
                years=tuple(np.unique(claims.years[unusable]).tolist()),
                count=int(unusable.sum()),
            )
        )
    if claims.amounts.std() <= _LEAST_SCATTER * claims.amounts.mean():
        return NotApplicable(Message("all claims have the same amount, so no lognormal distribution can be fitted"))
    return None


def _by_year(claims: Claims, retention: float) -> tuple[ReportingYear, ...]:
    years, starts = np.unique(claims.years, return_index=True)
    return tuple(
        ReportingYear(
            year=year, count=len(amounts), total=float(amounts.sum()), above_retention=int((amounts > retention).sum())
        )
        for year, amounts in zip(years.tolist(), np.split(claims.amounts, starts[1:]), strict=True)
    )


def _looks_truncated(amounts: Floats, retention: float) -> bool:
    """Lists kept for a reinsurer often start at half the retention; others give themselves away by their shape."""
    logs = np.log(amounts)
    log_chance = len(logs) * log_ndtr((logs.mean() - logs.min()) / logs.std(ddof=1))
    return bool(amounts.min() >= retention / 2 or log_chance < log(TRUNCATION_CHANCE))


def _findings(amounts: Floats, fit: ExcessOfLossEstimate) -> Iterator[Finding]:
    if _looks_truncated(amounts, fit.b1):
        message = Message(
            "The claims appear to be truncated from below, whereas the method needs every claim and not only those "
            "above a threshold."
        )
        yield Finding("warning", "claims_look_truncated", message)
    if fit.above_retention == 0:
        message = Message(
            "No claim exceeds the retention of {retention:amount}, so any relief that the factor gives comes from the "
            "lognormal tail beyond the data.",
            retention=fit.b1,
        )
        yield Finding("warning", "no_claim_above_retention", message)
    if fit.empirical_factor - fit.estimate > EMPIRICAL_GAP:
        message = Message(
            "The lognormal distribution gives the treaty more credit than the claims themselves do, with a factor of "
            "{estimate:pct1} against {empirical:pct1} from the raw claims.",
            estimate=fit.estimate,
            empirical=fit.empirical_factor,
        )
        yield Finding("warning", "raw_claims_give_higher_factor", message)
