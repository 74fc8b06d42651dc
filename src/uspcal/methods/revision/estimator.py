"""Annex XVII E: the increase in annuity benefits for revision risk."""

from dataclasses import dataclass
from math import log, log1p, sqrt

import numpy as np

from uspcal.data.annuities import Annuities, Increases
from uspcal.findings import Message, NotApplicable
from uspcal.methods.revision.compound import FINE, Compound, compound_quantile
from uspcal.methods.years import check_years

CONFIDENCE = 0.995
LARGEST_ERROR = 0.002  # of the quantile
FEWEST_SHOWN = 3  # the total of fewer increases would come close to telling one person's amount

_NO_SPREAD = 1e-6


@dataclass(frozen=True)
class RevisionYear:
    year: int
    compared: int  # annuities in payment in this year and the one before
    count: int
    total: float | None  # None for fewer than `fewest_shown` increases
    mean_size: float | None


@dataclass(frozen=True, kw_only=True)
class RevisionEstimate:
    by_year: tuple[RevisionYear, ...]
    fewest_shown: int
    count: int
    count_mean: float
    count_deviation: float
    size_mean: float
    size_deviation: float
    shape: float  # r and p of the negative binomial law, whose mean is r (1 - p) / p
    probability: float
    theta: float  # of the lognormal law
    eta: float
    mean: float  # of the yearly sum
    quantile: float
    quantile_error: float  # a bound, relative to the exact quantile
    grid_points: int
    estimate: float


def estimate_revision(annuities: Annuities, aimed_error: float = FINE) -> RevisionEstimate | NotApplicable:
    return check_years(annuities.years) or fit_increases(annuities.increases(), aimed_error)


def fit_increases(increases: Increases, aimed_error: float = FINE) -> RevisionEstimate | NotApplicable:
    if refusal := _refusal(increases):
        return refusal
    counts, sizes = increases.counts, increases.sizes
    count_mean, count_variance = float(counts.mean()), float(counts.var(ddof=1))
    size_mean, size_deviation = float(sizes.mean()), float(sizes.std(ddof=1))
    eta = sqrt(log1p((size_deviation / size_mean) ** 2))
    quantile = compound_quantile(Compound(count_mean, count_variance, eta), CONFIDENCE, aimed_error)
    if quantile.error_bound > max(LARGEST_ERROR, aimed_error):
        return NotApplicable(
            Message("the quantile of these increases cannot be computed to within {error:pct1}", error=LARGEST_ERROR)
        )
    return RevisionEstimate(
        by_year=_by_year(increases),
        fewest_shown=FEWEST_SHOWN,
        count=len(sizes),
        count_mean=count_mean,
        count_deviation=sqrt(count_variance),
        size_mean=size_mean,
        size_deviation=size_deviation,
        shape=count_mean**2 / (count_variance - count_mean),
        probability=count_mean / count_variance,
        theta=log(size_mean) - eta**2 / 2,
        eta=eta,
        mean=count_mean * size_mean,
        quantile=quantile.value * size_mean,
        quantile_error=quantile.error_bound,
        grid_points=quantile.points,
        estimate=quantile.value / count_mean - 1,
    )


def _refusal(increases: Increases) -> NotApplicable | None:
    counts, sizes = increases.counts, increases.sizes
    if unmatched := increases.years[increases.compared == 0].tolist():
        return NotApplicable(
            Message(
                "no annuity of {years} was in payment the year before (a beneficiary must keep one identifier)",
                years=unmatched,
            )
        )
    if len(sizes) < 2:
        return NotApplicable(Message("it needs at least two increases and the data hold {count}", count=len(sizes)))
    # In whole numbers, so that rounding cannot decide a variance that equals the mean.
    years, total, squares = len(counts), len(sizes), int(counts @ counts)
    if years * squares - total**2 <= (years - 1) * total:
        return NotApplicable(
            Message(
                "the yearly number of increases has a variance of {variance:num2} and a mean of {mean:num2}, whereas "
                "a negative binomial distribution has a variance above its mean",
                variance=float(np.var(counts, ddof=1)),
                mean=total / years,
            )
        )
    if sizes.std() <= _NO_SPREAD * sizes.mean():
        return NotApplicable(Message("all the increases have the same size, which no lognormal distribution gives"))
    return None


def _by_year(increases: Increases) -> tuple[RevisionYear, ...]:
    parts = np.split(increases.sizes, np.cumsum(increases.counts)[:-1])
    return tuple(
        RevisionYear(year, compared, len(sizes), float(sizes.sum()), float(sizes.mean()))
        if len(sizes) >= FEWEST_SHOWN
        else RevisionYear(year, compared, len(sizes), None, None)
        for year, compared, sizes in zip(increases.years.tolist(), increases.compared.tolist(), parts, strict=True)
    )
