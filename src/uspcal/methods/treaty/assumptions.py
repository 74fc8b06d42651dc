"""The two tests of whether amounts are lognormal, tail included.

They fit the logarithms, where the factor fits two moments of the amounts. The hypothesis is the same, but this fit
makes the p-values exact whatever the parameters and however few the amounts, and the largest cannot drag it along.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from uspcal.data import Floats
from uspcal.findings import Message
from uspcal.methods.treaty.diagnostics import plotted_ranks
from uspcal.statistics.blocks import draw_in_blocks
from uspcal.statistics.envelopes import Envelope
from uspcal.statistics.verdicts import (
    LEVEL,
    POWER_DRAWS,
    AssumptionTest,
    against,
    judge,
    simulated_p_value,
    with_p_value,
)

_TEST_IDS = ("lognormality", "tail_fit")
_AMOUNTS_AT_ONCE = 100_000
_POWER_AMOUNTS = 750_000  # simulated for each departure
_FEWEST_POWER_DRAWS = 19  # for files so large that hardly any sample escapes


@dataclass(frozen=True, eq=False)
class LognormalNull:
    """Lognormal samples of `count` amounts, each refitted. Their law depends on that count alone."""

    count: int
    statistics: dict[str, Floats]  # by test id
    envelope: Envelope


def simulate_null(count: int, draws: int, rng: np.random.Generator, envelope_draws: int | None = None) -> LognormalNull:
    """The envelope takes whole blocks until it has `envelope_draws` samples, or by default takes them all."""
    # Weibull's positions leave a new sample outside with the stated chance, even after few draws.
    envelope, ranks = Envelope(draws, "weibull"), plotted_ranks(count)

    def statistics(samples: int) -> list[Floats]:
        scores = sorted_scores(rng.standard_normal((samples, count)))
        if envelope.samples < (envelope_draws or draws):
            envelope.add(scores[:, ranks])
        return list(score_statistics(scores).values())

    simulated = draw_in_blocks(statistics, draws, _AMOUNTS_AT_ONCE // count)
    return LognormalNull(count, dict(zip(_TEST_IDS, simulated, strict=True)), envelope)


def assess_amounts(tests: Sequence[AssumptionTest], logs: Floats, null: LognormalNull) -> tuple[AssumptionTest, ...]:
    """Both `tests`, as a method words them, on the logarithms of its amounts."""
    observed = score_statistics(sorted_scores(logs))

    def assessed(test: AssumptionTest) -> AssumptionTest:
        statistic, simulated = float(observed[test.id]), null.statistics[test.id]
        test = replace(test, statistic=statistic, draws=len(simulated))
        if len(tests) / (1 + len(simulated)) <= LEVEL:
            return with_p_value(test, statistic, simulated)
        return replace(test, remark=Message("The number of simulations is too small for a test to reach the 5% level."))

    return judge([assessed(test) for test in tests])


def with_departure(
    test: AssumptionTest, null: LognormalNull, words: Message, departed_logs: Callable[[tuple[int, int]], Floats]
) -> AssumptionTest:
    """`departed_logs` draws the shape (samples, amounts). Their mean and scale do not matter."""
    if test.p_value is None:
        return test

    def statistic(samples: int) -> Floats:
        return score_statistics(sorted_scores(departed_logs((samples, null.count))))[test.id]

    draws = min(POWER_DRAWS, max(_POWER_AMOUNTS // null.count, _FEWEST_POWER_DRAWS))
    departed = draw_in_blocks(statistic, draws, _AMOUNTS_AT_ONCE // null.count)
    return against(test, words, simulated_p_value(departed, null.statistics[test.id]))


def sorted_scores(logs: Floats) -> Floats:
    """Each sample along the last axis, sorted and standardised by its own mean and deviation."""
    scores = np.sort(logs, axis=-1)
    scores -= scores.mean(axis=-1, keepdims=True)
    scores /= np.sqrt((scores**2).sum(axis=-1, keepdims=True) / (scores.shape[-1] - 1))
    return scores


def score_statistics(scores: Floats) -> dict[str, Floats]:
    """By test id, the Kolmogorov-Smirnov distance and the upper-tail Anderson-Darling statistic of sorted scores.

    The second is n times the integral of (F_n - F)² / (1 - F) dF.
    """
    count = scores.shape[-1]
    log_survival = log_ndtr(-scores)
    survival = np.exp(log_survival)
    share_above = np.arange(count - 0.5, 0, -1) / count
    distance = np.abs(survival - share_above).max(axis=-1) + 0.5 / count
    upper_tail = 2 * (survival - share_above * log_survival).sum(axis=-1) - 1.5 * count
    return dict(zip(_TEST_IDS, (distance, upper_tail), strict=True))
