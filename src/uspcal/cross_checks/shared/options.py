"""Checks of the options that several methods take."""

from numbers import Real
from typing import Any

import numpy as np

from uspcal.findings import InputError
from uspcal.reserving.draws import FEWEST_DRAWS, MOST_DRAWS


def is_number(option: object) -> bool:
    return isinstance(option, Real) and not isinstance(option, bool)


def is_between(option: Any, low: float, high: float) -> bool:
    """Strictly."""
    return is_number(option) and low < float(option) < high


def is_whole(option: object) -> bool:
    return isinstance(option, int | np.integer) and not isinstance(option, bool)


def require_seed(seed: int) -> None:
    if not is_whole(seed) or seed < 0:
        raise InputError.at("seed", f"{seed!r} is not a seed.", "Give a whole number of 0 or more.")


def require_draws(simulations: int, seed: int) -> None:
    if not is_whole(simulations) or not FEWEST_DRAWS <= simulations <= MOST_DRAWS:
        remedy = f"Give a whole number from {FEWEST_DRAWS} to {MOST_DRAWS}."
        raise InputError.at("simulations", f"{simulations!r} is not a number of draws that can be used.", remedy)
    require_seed(seed)
