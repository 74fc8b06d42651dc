"""The requirement that all methods share: enough consecutive years."""

import numpy as np

from uspcal.data import Integers
from uspcal.findings import Message, NotApplicable

MINIMUM_YEARS = 5  # Annex XVII B(2), C(2), D(2), E(2) and F(2)


def check_years(years: Integers) -> NotApplicable | None:
    """Why these years cannot feed a method of Annex XVII, or None if they can. A year may repeat."""
    present = np.unique(years)
    if len(present) < MINIMUM_YEARS:
        return NotApplicable(
            Message(
                "the law asks for at least {minimum} years and the data hold {count}",
                minimum=MINIMUM_YEARS,
                count=len(present),
            )
        )
    absent = np.setdiff1d(np.arange(present[0], present[-1] + 1), present)
    if absent.size:
        return NotApplicable(
            Message(
                "the years must be consecutive and the data lack {absent}",
                absent=tuple(absent.tolist()),
            )
        )
    return None


def eligible_in(years: Integers, credible: int) -> int | None:
    """The year that will complete enough consecutive ones. None if there are enough, or none at all."""
    if not len(years):
        return None
    gaps = np.flatnonzero(np.diff(years) > 1)
    latest_run = len(years) - (int(gaps[-1]) + 1 if gaps.size else 0)
    lacking = MINIMUM_YEARS - min(latest_run, credible)
    return int(years[-1]) + lacking if lacking > 0 else None
