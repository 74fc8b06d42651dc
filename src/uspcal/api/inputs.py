"""Arrays and DataFrames, checked by the same readers as files."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from pydantic import TypeAdapter, ValidationError

from uspcal.findings import InputError, did_you_mean
from uspcal.law import EARLIEST_DATE, SEGMENTS, Law
from uspcal.reading.formats.frames import grid_of_frame
from uspcal.reading.sources import understand
from uspcal.reading.tables.readout import Readout
from uspcal.study.source_keys import Source


def read_frame(frame: pd.DataFrame, source: Source) -> Readout[Any]:
    """The source's `file` is the argument's name, for messages."""
    return understand(grid_of_frame(frame, source.file), source, None)


def law_on(law_date: date | str) -> Law:
    try:
        day = date.fromisoformat(str(law_date)[:10])
    except ValueError:
        raise InputError.at("law_date", f"{law_date!r} is not a date.", "Write it as '2026-12-31'.") from None
    if day < EARLIEST_DATE:
        raise InputError.at("law_date", f"Solvency II applies from {EARLIEST_DATE}.", "Give a later date.")
    return Law(day)


def cover_stated(answer: object) -> bool | None:
    """Read as in a study, so that "no" is not true. An empty cell of a DataFrame says nothing."""
    if pd.isna(answer) is True:
        return None
    try:
        return TypeAdapter(bool).validate_python(answer.item() if isinstance(answer, np.generic) else answer)
    except ValidationError:
        cause = f"{answer!r} cannot be used here."
        raise InputError.at("non_proportional_cover", cause, "Pass True or False.") from None


def check_segment(segment: str, law: Law, has_cover: bool | None, *, needs_factor: bool = True) -> None:
    if segment not in SEGMENTS:
        raise InputError.at("segment", f"'{segment}' is not a segment.", did_you_mean(segment, SEGMENTS))
    if needs_factor and has_cover is None and law.provides("factor_without_cover", segment):
        cause = f"Under the law of {law.date}, the 80% factor of {segment} needs non-proportional cover in place."
        raise InputError.at("non_proportional_cover", cause, "Pass True or False.")


def check_option(name: str, given: str, options: list[str]) -> None:
    if given not in options:
        raise InputError.at(name, f"{given!r} is not an option.", did_you_mean(given, options))


def check_number(name: str, number: object, *, least: float = 0, zero: bool = True) -> float:
    """`zero` says whether `least` itself is allowed."""
    is_number = isinstance(number, int | float | np.integer | np.floating) and not isinstance(number, bool)
    value = float(number) if is_number else np.nan  # type: ignore[arg-type]
    if not (least <= value < np.inf) or (value == least and not zero):
        bound = f"of {least:g} or more" if zero else f"above {least:g}"
        raise InputError.at(name, f"{number!r} cannot be used here.", f"Pass a finite number {bound}.")
    return value
