"""Whether claim amounts are lognormal, tail included, as Annex XVII F(2) requires."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri

from uspcal.data import Claims, Floats, Integers, Values, values_of
from uspcal.findings import Finding, Message
from uspcal.methods.excess_of_loss.departures import DEPARTURES
from uspcal.methods.excess_of_loss.estimator import ExcessOfLossEstimate
from uspcal.progress import checkpoint
from uspcal.statistics.verdicts import (
    LEVEL,
    POWER_DRAWS,
    AssumptionTest,
    against,
    judge,
    simulated_p_value,
    with_p_value,
)

SIMULATED_CLAIMS_BUDGET = 30_000_000
FEWEST_DRAWS = 79  # p-values then reach 1/80, half of what Holm's rule asks of the smaller of two
PLOTTED_POINTS = 200
ENVELOPE_LEVEL = 0.95

_ENVELOPE_DRAWS = 2_000
_CLAIMS_AT_ONCE = 100_000
_PLOTTED_EXTREMES = 25
_POWER_CLAIMS = 750_000  # simulated for each departure
_FEWEST_POWER_DRAWS = 19  # for files so large that hardly any sample escapes


@dataclass(frozen=True, kw_only=True)
class ClaimsDiagnostics:
    """A normal QQ plot of the logarithms of the claims, thinned to at most 200 points, as parallel columns."""

    log_mean: float  # of the logarithms of all claims: the lognormal law that the tests fit
    log_deviation: float
    scores: Values  # across: the standard normal quantile of each point
    observed: Values  # up: the logarithm of the claim
    fitted: Values  # the line log_mean + log_deviation * score
    low: Values  # the pointwise envelope of lognormal samples about that line
    high: Values
    envelope_level: float  # 0.95
    regulatory: Values  # the line theta + eta * score, of the law that the factor uses
    log_retention: float  # where the layer starts, on the same scale
    findings: tuple[Finding, ...]


@dataclass(frozen=True, eq=False)
class ClaimsNull:
    """Lognormal samples of one size, each refitted. Their law depends on that size alone."""

    statistics: Floats  # (draws, 2), as `claims_statistics` gives them
    plotted: Floats  # the first samples' scores at `plotted_ranks`


def examine_claims(
    claims: Claims, fit: ExcessOfLossEstimate, *, draws: int, rng: np.random.Generator
) -> tuple[tuple[AssumptionTest, ...], ClaimsDiagnostics]:
    """Test the claims from which `fit` was estimated, with at most `draws` simulated samples.

    The tests fit the logarithms, where the factor fits two moments of the amounts. The hypothesis is the same, but
    this fit makes the p-values exact whatever the parameters, and the largest claim cannot drag it along.
    """
    null = simulate_claims_null(len(claims), affordable_draws(len(claims), draws), rng)
    logs = np.sort(np.log(claims.amounts))
    tests = judge([_with_departure(test, len(logs), null, rng) for test in assess_claims(logs, null)])
    return tests, _diagnose(logs, fit, null, draws)


def _with_departure(
    test: AssumptionTest, claim_count: int, null: ClaimsNull, rng: np.random.Generator
) -> AssumptionTest:
    if test.p_value is None:
        return test
    departure, column = DEPARTURES[test.id], [name for name, *_ in _WORDING].index(test.id)
    draws = min(POWER_DRAWS, max(_POWER_CLAIMS // claim_count, _FEWEST_POWER_DRAWS))
    samples = (departure.law(departure.size, shape, rng) for shape in _batches(claim_count, draws))
    departed = np.concatenate([claims_statistics(sorted_scores(logs))[:, column] for logs in samples])
    return against(test, departure.words, simulated_p_value(departed, null.statistics[:, column]))


def affordable_draws(claim_count: int, draws: int) -> int:
    """`draws`, or as many as the budget allows; then one short of a multiple of 40, so that 2.5% is attainable."""
    within_budget = (SIMULATED_CLAIMS_BUDGET // claim_count + 1) // 40 * 40 - 1
    return min(draws, max(within_budget, FEWEST_DRAWS))


def sorted_scores(logs: Floats) -> Floats:
    """Each sample along the last axis, sorted and standardised by its own mean and deviation."""
    scores = np.sort(logs, axis=-1)
    scores -= scores.mean(axis=-1, keepdims=True)
    scores /= np.sqrt((scores**2).sum(axis=-1, keepdims=True) / (scores.shape[-1] - 1))
    return scores


def claims_statistics(scores: Floats) -> Floats:
    """(..., 2): the Kolmogorov-Smirnov distance and the upper-tail Anderson-Darling statistic of sorted scores.

    The second is n times the integral of (F_n - F)² / (1 - F) dF.
    """
    count = scores.shape[-1]
    log_survival = log_ndtr(-scores)
    survival = np.exp(log_survival)
    share_above = np.arange(count - 0.5, 0, -1) / count
    distance = np.abs(survival - share_above).max(axis=-1) + 0.5 / count
    upper_tail = 2 * (survival - share_above * log_survival).sum(axis=-1) - 1.5 * count
    return np.stack([distance, upper_tail], axis=-1)


def simulate_claims_null(claim_count: int, draws: int, rng: np.random.Generator) -> ClaimsNull:
    ranks, done = plotted_ranks(claim_count), 0
    statistics, plotted = [], []
    for shape in _batches(claim_count, draws):
        checkpoint()
        scores = sorted_scores(rng.standard_normal(shape))
        statistics.append(claims_statistics(scores))
        if done < _ENVELOPE_DRAWS:
            plotted.append(scores[:, ranks])
        done += len(scores)
    return ClaimsNull(np.concatenate(statistics), np.concatenate(plotted))


def _batches(claim_count: int, draws: int) -> list[tuple[int, int]]:
    """The shapes in which to draw the samples, so that memory stays bounded."""
    batch = max(1, _CLAIMS_AT_ONCE // claim_count)
    return [(min(batch, draws - done), claim_count) for done in range(0, draws, batch)]


def assess_claims(logs: Floats, null: ClaimsNull) -> tuple[AssumptionTest, ...]:
    """Both tests of the logarithms of the claims, against a null of the same size."""
    draws = len(null.statistics)
    testable = 1 / (1 + draws) <= LEVEL
    remark = None if testable else Message("The number of simulations is too small for a test to reach the 5% level.")
    observed = claims_statistics(sorted_scores(logs)).tolist()
    tests = []
    for (name, hypothesis, procedure), statistic, simulated in zip(_WORDING, observed, null.statistics.T, strict=True):
        test = AssumptionTest(
            id=name, hypothesis=hypothesis, procedure=procedure, statistic=statistic, draws=draws, remark=remark
        )
        tests.append(with_p_value(test, statistic, simulated) if testable else test)
    return judge(tests)


def plotted_ranks(claim_count: int) -> Integers:
    """Every claim of a small file. Of a large one, both extremes whole, and the rest evenly along the normal scale."""
    if claim_count <= PLOTTED_POINTS:
        return np.arange(claim_count, dtype=np.int64)
    scores = _normal_scores(np.arange(claim_count, dtype=np.int64), claim_count)
    reach = -scores[_PLOTTED_EXTREMES]
    body = np.searchsorted(scores, np.linspace(-reach, reach, PLOTTED_POINTS - 2 * _PLOTTED_EXTREMES))
    lowest = np.arange(_PLOTTED_EXTREMES)
    return np.unique(np.concatenate([lowest, body, claim_count - 1 - lowest])).astype(np.int64)


def _normal_scores(ranks: Integers, claim_count: int) -> Floats:
    """Blom's plotting positions, for ranks from 0."""
    return np.asarray(ndtri((ranks + 0.625) / (claim_count + 0.25)))


def _diagnose(logs: Floats, fit: ExcessOfLossEstimate, null: ClaimsNull, draws_asked: int) -> ClaimsDiagnostics:
    mean, deviation = float(logs.mean()), float(logs.std(ddof=1))
    ranks = plotted_ranks(len(logs))
    scores = _normal_scores(ranks, len(logs))
    # Weibull's positions leave a new sample outside with the stated chance, even after few draws.
    low, high = np.quantile(
        null.plotted, [(1 - ENVELOPE_LEVEL) / 2, (1 + ENVELOPE_LEVEL) / 2], axis=0, method="weibull"
    )
    return ClaimsDiagnostics(
        log_mean=mean,
        log_deviation=deviation,
        scores=values_of(scores),
        observed=values_of(logs[ranks]),
        fitted=values_of(mean + deviation * scores),
        low=values_of(mean + deviation * low),
        high=values_of(mean + deviation * high),
        envelope_level=ENVELOPE_LEVEL,
        regulatory=values_of(fit.theta + fit.eta * scores),
        log_retention=float(np.log(fit.b1)),
        findings=tuple(_findings(len(logs), len(null.statistics), draws_asked)),
    )


def _findings(claim_count: int, draws: int, draws_asked: int) -> Iterator[Finding]:
    if draws < draws_asked:
        message = Message(
            "With {claims:num0} claims, the tests use {draws:num0} simulated samples instead of {asked:num0}, so the "
            "smallest p-value that they can give is 1 in {odds:num0}.",
            claims=claim_count,
            draws=draws,
            asked=draws_asked,
            odds=draws + 1,
        )
        yield Finding("note", "fewer_draws", message)


_WORDING = (
    (
        "lognormality",
        Message("Claim amounts are lognormal."),
        Message(
            "Kolmogorov-Smirnov distance between the logarithms of the claims and the normal distribution fitted to "
            "them; p-value from lognormal samples of the same size, each refitted."
        ),
    ),
    (
        "tail_fit",
        Message("The lognormal distribution also holds for the largest claims."),
        Message(
            "Upper-tail Anderson-Darling statistic, which weighs a gap the more, the rarer the claim; p-value from "
            "lognormal samples of the same size, each refitted."
        ),
    ),
)
