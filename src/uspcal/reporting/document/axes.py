"""A chart's axis: its range, its round ticks and their labels. Amounts are written in full, in the study's unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Literal

from uspcal.language import format_value

_MARGIN = 0.06


@dataclass(frozen=True)
class Axis:
    """`whole` suits years and counts. With `categories`, the values 0, 1, 2... stand for them, top down on a y axis."""

    label: str = ""
    kind: Literal["number", "percent", "whole"] = "number"
    log: bool = False
    from_zero: bool = False
    categories: Sequence[str] = ()


@dataclass(frozen=True)
class Scale:
    label: str
    low: float
    high: float
    ticks: list[tuple[float, str]]
    log: bool = False

    def share(self, value: float) -> float:
        """How far along the axis `value` lies, from 0 to 1."""
        return ((log10(value) if self.log else value) - self.low) / (self.high - self.low)


def fit_scale(axis: Axis, values: Sequence[float], most_ticks: int) -> Scale:
    if axis.categories:
        return Scale(axis.label, -0.6, len(axis.categories) - 0.4, list(enumerate(axis.categories)))
    if axis.log:
        return _log_scale(axis, values or [1.0], most_ticks)
    values = [*values, 0.0] if axis.from_zero or not values else values
    low, high = min(values), max(values)
    flat = high - low <= 1e-9 * abs(high)
    margin = (1.0 if axis.kind == "whole" else 0.1 * abs(high) or 1.0) if flat else _MARGIN * (high - low)
    low, high = (0.0 if axis.from_zero and low == 0 else low - margin), high + margin
    step = _round_step((high - low) / most_ticks)
    if axis.kind == "whole":
        step = max(step, 1.0)
    ticks = [index * step for index in range(ceil(low / step), floor(high / step) + 1)]
    if axis.kind == "whole":
        return Scale(axis.label, low, high, [(tick, format_value(round(tick))) for tick in ticks])
    return Scale(axis.label, low, high, [(tick, _tick_label(axis, tick, step)) for tick in ticks])


def _log_scale(axis: Axis, values: Sequence[float], most_ticks: int) -> Scale:
    if min(values) <= 0:
        raise ValueError(f"the logarithmic axis {axis.label!r} cannot show {min(values)}")
    low, high = log10(min(values)), log10(max(values))
    margin = max(_MARGIN * (high - low), (0.8 - (high - low)) / 2)
    low, high = low - margin, high + margin
    for multiples in ((1, 2, 5), (1, 3), (1,)):
        candidates = (m * 10.0**power for power in range(floor(low), ceil(high)) for m in multiples)
        ticks = [tick for tick in candidates if low <= log10(tick) <= high]
        if len(ticks) <= most_ticks:
            break
    ticks = ticks[:: ceil(len(ticks) / most_ticks)]
    return Scale(axis.label, low, high, [(tick, _tick_label(axis, tick, tick)) for tick in ticks], log=True)


def _round_step(least: float) -> float:
    power = 10.0 ** floor(log10(least))
    return next(multiple * power for multiple in (1, 2, 5, 10) if multiple * power >= least)


def _tick_label(axis: Axis, value: float, step: float) -> str:
    kind, shown_step = ("pct", 100 * step) if axis.kind == "percent" else ("num", step)
    return format_value(value, f"{kind}{max(0, -floor(log10(shown_step) + 1e-9))}")
