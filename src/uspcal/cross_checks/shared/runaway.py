"""Catches the ultimate that a fitted line or curve throws far from anything in the data."""

import numpy as np

from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.data import Floats, Triangle
from uspcal.findings import Message, NotApplicable

_RUNAWAY_MULTIPLE = 10
_RESERVE_MULTIPLE = 5
_ROUNDING = 1e-9


def require_no_runaway(triangle: Triangle, ultimates: Floats) -> None:
    plain = chain_ladder(triangle)
    # The chain ladder's ultimates leave room for a growing book, whose young years outgrow every amount to date.
    largest = np.nanmax(np.abs([*triangle.values.flat, *plain.ultimates.values()]))
    if (away := ~(np.abs(ultimates) <= _RUNAWAY_MULTIPLE * largest)).any():
        raise NotApplicable(
            Message(
                "the ultimate of {years} runs away, to over {multiple} times the largest amount in the triangle or in "
                "its chain ladder projection",
                years=tuple(triangle.origins[away].tolist()),
                multiple=_RUNAWAY_MULTIPLE,
            )
        )
    yardstick = max(abs(plain.reserve or 0), np.nanmax(np.abs(triangle.values), axis=1).sum())
    if abs((ultimates - triangle.latest).sum()) > _RESERVE_MULTIPLE * yardstick:
        raise NotApplicable(
            Message(
                "its reserve runs away, to over {multiple} times both the amounts to date and any chain ladder reserve",
                multiple=_RESERVE_MULTIPLE,
            )
        )
    if (negative := (ultimates < -_ROUNDING * largest) & (triangle.latest >= 0)).any():
        raise NotApplicable(
            Message("it projects a negative ultimate for {years}", years=tuple(triangle.origins[negative].tolist()))
        )
