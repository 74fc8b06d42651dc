"""One test of all of a method's assumptions together."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from uspcal.data import Floats
from uspcal.statistics.verdicts import AssumptionTest, holm, share_at_least


def overall_p_value(tests: Sequence[AssumptionTest]) -> float | None:
    """None if nothing could be tested.

    Risk groups are simulated apart, yet may have their bad years together. So each has its own overall test, and
    Holm's rule, which holds under any dependence, joins them.
    """
    groups: dict[str | None, list[AssumptionTest]] = {}
    for test in tests:
        if test.p_value is not None:
            groups.setdefault(test.group, []).append(test)
    return float(holm(np.array([_of_group(each) for each in groups.values()])).min()) if groups else None


def _of_group(tests: Sequence[AssumptionTest]) -> float:
    ranked = [test.ranked_samples for test in tests if test.ranked_samples is not None]
    if len(ranked) < len(tests):  # a p-value that is not simulated leaves the dependence unknown
        return float(holm(np.array([test.p_value for test in tests])).min())
    # Tests with samples of their own are independent under the model, so any pairing of their draws will do.
    samples = min(map(len, ranked))
    return float(combined([p_values[:samples] for p_values in ranked])[0])


def combined(p_values: Sequence[Floats]) -> Floats:
    """The overall p-value of each sample, from each test's p-values of the samples.

    The least p-value answers to one gross failure, and Fisher's sum to several mild ones. Each is ranked among the
    samples, and so is the better of the two ranks, which pays for having looked twice. The worse rank breaks ties.
    """
    least = share_at_least(-reduce(np.minimum, p_values))
    fisher = share_at_least(-reduce(np.add, map(np.log, p_values)))
    return share_at_least(-(np.minimum(least, fisher) + np.maximum(least, fisher) / (len(least) + 1)))
