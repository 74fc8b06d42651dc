"""A 90% interval for the revision estimate."""

from dataclasses import replace
from math import hypot, sqrt

import numpy as np
from scipy.special import chdtri, ndtri

from uspcal.data.annuities import Increases
from uspcal.findings import Message
from uspcal.methods.revision.compound import ROUGH, Compound, compound_quantile
from uspcal.methods.revision.estimator import CONFIDENCE, RevisionEstimate

PROCEDURE = Message(
    "The interval combines in quadrature the effects of the chi-square limits for the variance of the counts and for "
    "that of the logarithms of the sizes. It is approximate, and holds only if the method's assumptions do."
)
_TAIL = 0.05


def revision_interval(increases: Increases, fit: RevisionEstimate) -> tuple[float, float]:
    """By the recovery of variance estimates (Zou and Donner, 2008), which needs four quantiles and no simulation."""
    law = Compound(fit.count_mean, fit.count_deviation**2, fit.eta)
    log_variance = float(np.log(increases.sizes).var(ddof=1))
    # Past this spread the mean outruns the quantile, and the estimate falls again.
    widest = max(float(-ndtri((1 - CONFIDENCE) / max(fit.count_mean, 1))), fit.eta)

    def moves(chance: float) -> list[float]:
        of_counts, of_sizes = ((n - 1) / float(chdtri(n - 1, chance)) for n in (len(increases.counts), fit.count))
        laws = (
            replace(law, count_variance=max(law.count_variance * of_counts, law.count_mean)),
            replace(law, log_deviation=min(sqrt(log_variance * of_sizes), widest)),
        )
        return [compound_quantile(each, CONFIDENCE, ROUGH).value / law.count_mean - 1 - fit.estimate for each in laws]

    down = hypot(*(min(move, 0) for move in moves(_TAIL)))
    up = hypot(*(max(move, 0) for move in moves(1 - _TAIL)))
    return max(fit.estimate - down, min(fit.estimate, 0.0)), fit.estimate + up
