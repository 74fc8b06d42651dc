"""Arrays and DataFrames, checked by the same readers as files."""

from collections.abc import Mapping
from datetime import date
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from uspcal.findings import InputError, did_you_mean
from uspcal.law import EARLIEST_DATE, SEGMENTS, Law
from uspcal.reading.cells import text_of
from uspcal.reading.formats.frames import cell_of, grid_of_frame
from uspcal.reading.sources import understand
from uspcal.reading.tables.readout import Readout
from uspcal.reading.values.dates import year_in
from uspcal.reading.values.development import development_label
from uspcal.reading.values.headers import Naming
from uspcal.study.fields import EARLIEST_YEAR
from uspcal.study.sources import Source

# A DataFrame, or its columns by name.
TableLike = pd.DataFrame | Mapping[str, ArrayLike]


def frame_of(table: TableLike, name: str) -> pd.DataFrame:
    """A named index counts as a column."""
    if not isinstance(table, pd.DataFrame | Mapping):
        raise InputError.at(name, "This is not a table.", "Pass a DataFrame, or a dict of columns by name.")
    try:
        frame = pd.DataFrame(table)
    except ValueError as error:
        raise InputError.at(name, f"The columns do not form a table ({error}).", "Give each the same length.") from None
    named = [level for level in frame.index.names if level is not None and level not in frame]
    return frame.reset_index(named) if named else frame


def triangle_frame(triangle: TableLike | ArrayLike, name: str) -> pd.DataFrame:
    """A table with its accident years in a column. A bare array's are numbered from 1."""
    if isinstance(triangle, pd.DataFrame | Mapping):
        frame = frame_of(triangle, name)
        header = [text_of(cell_of(title)) for title in frame.columns]
        if not header or not development_label(header[0]) or Naming("triangle", {}).matches("origin", header):
            return frame
        _refuse_years_as_amounts(frame.iloc[:, 0].tolist(), name)
        is_counted = isinstance(frame.index, pd.RangeIndex) and frame.index.start == 0
        return frame.set_axis(frame.index + 1 if is_counted else frame.index).reset_index(names="origin")
    try:
        rows: list[Any] = [_amounts(row) for row in triangle]  # type: ignore[union-attr]
        if not all(isinstance(row, list) for row in rows):
            raise ValueError
    except (TypeError, ValueError):
        raise InputError.at(name, "This is not a triangle of numbers.", "Give a row for each accident year.") from None
    return triangle_frame(pd.DataFrame(dict(enumerate(zip_longest(*rows, fillvalue=np.nan)))), name)


def _amounts(row: Any) -> Any:
    return np.ma.filled(np.ma.asarray(row, dtype=float), np.nan).tolist()


def _refuse_years_as_amounts(column: list[object], name: str) -> None:
    years = sorted(year_in(cell_of(value)) or 0 for value in column)
    if len(years) > 2 and years[0] >= EARLIEST_YEAR and years == list(range(years[0], years[0] + len(years))):
        cause = f"The first development year holds {years[0]} to {years[-1]}, which look like accident years."
        raise InputError.at(name, cause, "Leave that column out, or pass a DataFrame in which it is named 'origin'.")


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


def check_segment(segment: str, law: Law, has_cover: bool | None, *, needs_factor: bool = True) -> None:
    if segment not in SEGMENTS:
        raise InputError.at("segment", f"'{segment}' is not a segment.", did_you_mean(segment, SEGMENTS))
    if needs_factor and has_cover is None and law.provides("factor_without_cover", segment):
        cause = f"Under the law of {law.date}, the 80% factor of {segment} needs non-proportional cover in place."
        raise InputError.at("non_proportional_cover", cause, "Pass True or False.")


def check_number(name: str, number: object, *, least: float = 0, zero: bool = True) -> float:
    """`zero` says whether `least` itself is allowed."""
    is_number = isinstance(number, int | float | np.integer | np.floating) and not isinstance(number, bool)
    value = float(number) if is_number else np.nan  # type: ignore[arg-type]
    if not (least <= value < np.inf) or (value == least and not zero):
        bound = f"of {least:g} or more" if zero else f"above {least:g}"
        raise InputError.at(name, f"{number!r} cannot be used here.", f"Pass a finite number {bound}.")
    return value
