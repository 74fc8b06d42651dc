"""What keeps a method from giving NaN or a wild figure."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass
from functools import wraps
from inspect import signature
from math import isfinite
from typing import Any, ParamSpec

import numpy as np

from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.cross_checks.shared.wording import first_cell
from uspcal.data import Series, Triangle
from uspcal.findings import InputError, Message, NotApplicable

# The longest-tailed real lines hold a few times their payments in reserve. Far beyond that, a fit has run away.
WILD_MULTIPLE = 100

_Options = ParamSpec("_Options")


def not_applicable(title: Message, reason: Message) -> CrossCheck:
    return CrossCheck(title=title, status="not_applicable", reason=reason)


def cross_check(title: Message) -> Callable[[Callable[_Options, CrossCheck]], Callable[_Options, CrossCheck]]:
    """Checks a method's data and figures, and turns a `NotApplicable` raised inside it into an ordinary result."""

    def decorate(method: Callable[_Options, CrossCheck]) -> Callable[_Options, CrossCheck]:
        types = {name: each.annotation for name, each in signature(method).parameters.items()}

        @wraps(method)
        def guarded(*data: _Options.args, **options: _Options.kwargs) -> CrossCheck:
            for name, given in (*zip(types, data, strict=False), *options.items()):
                _require_data(name, given, types.get(name))
            try:
                _require_whole([each for each in (*data, *options.values()) if isinstance(each, Triangle)])
                result = method(*data, **options)
                _require_tame(result)
            except NotApplicable as refusal:
                return not_applicable(title, refusal.reason)
            return result

        return guarded

    return decorate


def _require_data(name: str, given: object, wanted: Any) -> None:
    if wanted is Triangle and not isinstance(given, wanted):
        raise InputError.at(name, "The data are not a triangle.", "Pass them through triangle().")
    if wanted in (Series, Series | None) and not isinstance(given, wanted):
        raise InputError.at(name, "The data are not premiums by year.", "Pass them through premiums().")


def _require_whole(triangles: list[Triangle]) -> None:
    for triangle in triangles:
        if min(triangle.values.shape) < 2:
            raise NotApplicable(Message("it needs two accident years and two development years at least"))
        if triangle.missing.any():
            raise NotApplicable(Message("{cell} is missing", cell=first_cell(triangle, triangle.missing)))
        if not np.array_equal(triangle.calendar_years, triangles[0].calendar_years):
            raise NotApplicable(Message("its triangles do not have the same accident and development years"))
    if triangles and not np.nan_to_num(triangles[0].values).any():
        raise NotApplicable(Message("the triangle holds nothing but zeros"))


def _require_tame(result: CrossCheck) -> None:
    if result.status != "ok":
        return
    if not all(map(isfinite, _numbers(result))):
        raise NotApplicable(Message("its figures are not defined on these data"))
    scale = WILD_MULTIPLE * sum(map(abs, result.latest.values()))
    if max(abs(result.reserve or 0), result.standard_error or 0) > scale:
        raise NotApplicable(
            Message(
                "its reserve or its error is over {multiple} times all the amounts to date, which the data do not "
                "support",
                multiple=WILD_MULTIPLE,
            )
        )


def _numbers(value: object) -> Iterator[float]:
    if isinstance(value, float):
        yield value
    elif isinstance(value, tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)
    elif is_dataclass(value) and not isinstance(value, Message):
        for field in fields(value):
            yield from _numbers(getattr(value, field.name))
