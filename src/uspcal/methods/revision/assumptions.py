"""The three assumptions of Annex XVII E(2)(e), each with a simulated p-value and its power."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc, ndtr

from uspcal.data import Floats, Integers, Values, values_of
from uspcal.data.annuities import Increases
from uspcal.findings import Message
from uspcal.methods.revision.estimator import RevisionEstimate
from uspcal.statistics.samples import correlation, shapiro_wilk
from uspcal.statistics.verdicts import (
    LEVEL,
    POWER_DRAWS,
    AssumptionTest,
    against,
    judge,
    simulated_p_value,
    with_p_value,
)

MOST_DRAWS = 1_999
FEWEST_DRAWS = 199
SIMULATED_SIZES_BUDGET = 1_000_000
FEWEST_SIZES = 5

SURGE = 3  # of one year's count
TAIL_FREEDOM = 5  # of Student's law, for the logarithms of the sizes
SIZE_LINK = 0.2  # the rise in sizes for one standard deviation of the counts

_DEPARTURES = {
    "count_fit": Message("One year has {factor} times as many increases as it would have had.", factor=SURGE),
    "lognormality": Message(
        "The logarithms of the sizes have the heavier tails of Student's t distribution with {freedom} degrees of "
        "freedom.",
        freedom=TAIL_FREEDOM,
    ),
    "independence": Message(
        "Increases are {rise:pct0} larger for each standard deviation by which their year's count is higher.",
        rise=SIZE_LINK,
    ),
}
_CLASS_EDGES = (0.0, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 1.0)


@dataclass(frozen=True, kw_only=True)
class RevisionDiagnostics:
    """The fitted laws beside the data. Sizes are counted by class, so that none is given away."""

    count_range: tuple[int, int]  # holds at least `count_level` of the fitted negative binomial law
    count_level: float
    class_edges: Values  # as probabilities under the lognormal law that the estimate uses
    observed: tuple[int, ...]
    expected: Values


@dataclass(frozen=True, eq=False)
class _Trial:
    """A test, and its statistic on the data, under the hypothesis and under the departure. Large values reject."""

    test: AssumptionTest
    observed: float
    null: Floats
    departed: Floats


def assess_increases(increases: Increases, *, draws: int, rng: np.random.Generator) -> tuple[AssumptionTest, ...]:
    """For increases that have an estimate. Takes at most `draws` samples for each p-value."""
    counts, logs, draws = increases.counts, np.log(increases.sizes), min(draws, MOST_DRAWS)
    size_draws = min(draws, max(SIMULATED_SIZES_BUDGET // len(logs) // 200 * 200 - 1, FEWEST_DRAWS))
    trials = (
        _count_fit(counts, draws, rng),
        _lognormality(logs, size_draws, rng),
        _independence(counts, logs, size_draws, rng),
    )
    return judge([_concluded(trial) if isinstance(trial, _Trial) else trial for trial in trials])


def _concluded(trial: _Trial) -> AssumptionTest:
    test = with_p_value(trial.test, trial.observed, trial.null)
    return against(test, _DEPARTURES[test.id], simulated_p_value(trial.departed, trial.null))


def _unless_too_coarse(trial: _Trial) -> _Trial | AssumptionTest:
    if simulated_p_value(max(trial.null.max(), trial.observed), trial.null) <= LEVEL:
        return trial
    return _not_testable(trial.test)


def _not_testable(test: AssumptionTest) -> AssumptionTest:
    remark = Message("The increases are too few, or fall in too few years, for the test to reach the 5% level.")
    return replace(test, statistic=None, remark=remark)


def count_distance(counts: Integers) -> Floats:
    """Anderson-Darling's statistic of each overdispersed sample, on the mid-probabilities of its own fitted law."""
    ordered, years = np.sort(counts, axis=-1), counts.shape[-1]
    mean, variance = ordered.mean(axis=-1, keepdims=True), ordered.var(axis=-1, ddof=1, keepdims=True)
    shape, probability = mean**2 / (variance - mean), mean / variance
    below = np.where(ordered > 0, betainc(shape, np.maximum(ordered, 1), probability), 0)
    middle = np.clip((below + betainc(shape, ordered + 1, probability)) / 2, 1e-15, 1 - 1e-15)
    weights = np.arange(1, 2 * years, 2) / years
    return np.asarray(-years - (np.log(middle) + np.log1p(-middle[..., ::-1])) @ weights)


def _count_fit(counts: Integers, draws: int, rng: np.random.Generator) -> _Trial | AssumptionTest:
    mean, variance = counts.mean(), counts.var(ddof=1)

    def simulated(wanted: int, surge: int) -> Floats:
        """Only samples to which the method would apply, as it does to the data."""
        kept = np.empty((0, len(counts)), dtype=np.int64)
        while len(kept) < wanted:
            samples = rng.negative_binomial(mean**2 / (variance - mean), mean / variance, (wanted, len(counts)))
            samples[:, 0] *= surge
            applies = samples.var(axis=-1, ddof=1) > samples.mean(axis=-1) * (1 + 1e-12)
            kept = np.concatenate([kept, samples[applies]])
        return count_distance(kept[:wanted])

    observed = float(count_distance(counts))
    test = AssumptionTest(
        id="count_fit",
        hypothesis=Message("The yearly number of increases is negative binomial."),
        procedure=Message(
            "Anderson-Darling distance between the counts and the distribution fitted to them; p-value from histories "
            "drawn from that distribution, each refitted."
        ),
        statistic=observed,
    )
    return _unless_too_coarse(_Trial(test, observed, simulated(draws, 1), simulated(min(draws, POWER_DRAWS), SURGE)))


def _lognormality(logs: Floats, draws: int, rng: np.random.Generator) -> _Trial | AssumptionTest:
    test = AssumptionTest(
        id="lognormality",
        hypothesis=Message("The size of an increase is lognormal."),
        procedure=Message(
            "Shapiro-Wilk statistic of the logarithms of the increases; p-value from lognormal samples of the same "
            "size."
        ),
    )
    if len(logs) < FEWEST_SIZES:
        return _not_testable(test)

    def misfit(samples: Floats) -> Floats:
        return 1 - shapiro_wilk(np.sort(samples, axis=-1))

    observed = float(misfit(logs))
    null = misfit(rng.standard_normal((draws, len(logs))))
    departed = misfit(rng.standard_t(TAIL_FREEDOM, (min(draws, POWER_DRAWS), len(logs))))
    return _Trial(replace(test, statistic=1 - observed), observed, null, departed)


def _independence(counts: Integers, logs: Floats, draws: int, rng: np.random.Generator) -> _Trial | AssumptionTest:
    test = AssumptionTest(
        id="independence",
        hypothesis=Message("The number of increases in a year and their size are independent."),
        procedure=Message(
            "Correlation between the logarithm of each increase and its year's count; two-sided p-value from random "
            "permutations of the increases among the years."
        ),
    )
    busyness = np.repeat((counts - counts.mean()) / counts.std(ddof=1), counts)
    if len(logs) < FEWEST_SIZES or np.ptp(busyness) == 0:
        return _not_testable(test)
    observed = float(correlation(logs, busyness))
    dealt = rng.permuted(np.tile(logs, (draws, 1)), axis=-1)
    departed = correlation(dealt[:POWER_DRAWS] + np.log1p(SIZE_LINK) * busyness, busyness)
    null = np.abs(correlation(dealt, busyness))
    return _unless_too_coarse(_Trial(replace(test, statistic=observed), abs(observed), null, np.abs(departed)))


def diagnose_increases(sizes: Floats, fit: RevisionEstimate) -> RevisionDiagnostics:
    # By Cantelli's inequality, seven deviations above the mean pass the 97.5% point.
    counts = np.arange(fit.count_mean + 7 * fit.count_deviation + 1)
    low, high = np.searchsorted(betainc(fit.shape, counts + 1, fit.probability), [0.025, 0.975]).tolist()
    observed = np.histogram(ndtr((np.log(sizes) - fit.theta) / fit.eta), _CLASS_EDGES)[0]
    return RevisionDiagnostics(
        count_range=(low, high),
        count_level=0.95,
        class_edges=_CLASS_EDGES,
        observed=tuple(observed.tolist()),
        expected=values_of(len(sizes) * np.diff(_CLASS_EDGES)),
    )
