"""Development factors that the actuary selects in place of the estimated ones."""

from collections.abc import Mapping, Sequence

import numpy as np

from uspcal.cross_checks.shared.options import is_between, is_whole
from uspcal.data import Floats
from uspcal.findings import InputError

# One for each step, or some of them by the development year (from 0) that they start in.
Factors = Sequence[float] | Mapping[int, float] | None

# Of the estimate or of 1, whichever leaves more room: an erratic estimate is what a selection is for.
_LOWEST, _HIGHEST = 0.8, 3.0
_CLEARLY_NEARER = 3.0
_ROUNDING = 0.02  # of the logarithms of all the factors together
_HOW_TO_WRITE = "Give the next cumulative amount over this one, not a percentage or a share paid: 1.05 for a 5% rise."


def by_step(factors: Factors) -> dict[int, float]:
    return dict(factors) if isinstance(factors, Mapping) else dict(enumerate(() if factors is None else factors))


def selected_factors(factors: Factors, estimated: Floats) -> Floats:
    """By step; NaN where the estimate stays. An estimate that does not exist is NaN too."""
    steps, selected = len(estimated), np.full(len(estimated), np.nan)
    is_list = factors is not None and not isinstance(factors, Mapping)
    if is_list and (given := np.asarray(factors, object)).shape != (steps,):
        raise InputError.at(
            "factors",
            f"The triangle has {steps} steps between development years, and the list has {given.size}.",
            "Give one factor for each step, or name some by step: {0: 1.7}. A factor beyond them goes in 'tail'.",
        )
    for step, factor in by_step(factors).items():
        if not is_whole(step) or not 0 <= step < steps:
            remedy = f"Name the development year that the factor starts in, from 0 to {steps - 1}."
            raise InputError.at("factors", f"The triangle has no step {step!r}.", remedy)
        if not is_between(factor, 0, np.inf):
            raise InputError.at("factors", f"{factor} is not a plausible factor.", _HOW_TO_WRITE)
        selected[step] = factor
    if is_list and _look_cumulative(selected, estimated):
        raise InputError.at(
            "factors",
            "These look like factors to ultimate: each over the next is much nearer to the estimate than it is itself.",
            "Give the factors from one development year to the next. If these are, name them by step: {0: 1.7}.",
        )
    if (far := (selected < _LOWEST * np.fmin(estimated, 1)) | (selected > _HIGHEST * np.maximum(estimated, 1))).any():
        step = int(far.argmax())
        estimate = "no estimate" if np.isnan(estimated[step]) else f"an estimate of {estimated[step]:.4f}"
        cause = f"{selected[step]:g} is not a plausible factor from development year {step}, which has {estimate}."
        raise InputError.at("factors", cause, _HOW_TO_WRITE)
    return selected


def _look_cumulative(selected: Floats, estimated: Floats) -> bool:
    if not _LOWEST <= selected[-1] <= _HIGHEST:  # the last factor reads the same either way
        return False
    as_given = np.nansum(np.abs(np.log(selected[:-1] / estimated[:-1])))
    as_cumulative = np.nansum(np.abs(np.log(selected[:-1] / selected[1:] / estimated[:-1])))
    # Percentages fit neither reading, and get their own complaint.
    fits = as_cumulative < np.nansum(np.abs(np.log(estimated)))
    return bool(fits and as_given > max(_CLEARLY_NEARER * as_cumulative, _ROUNDING))
