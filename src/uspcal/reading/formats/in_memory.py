"""DataFrames, arrays and the triangles of the chainladder package, as tables."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from uspcal.findings import InputError
from uspcal.reading.cells import Grid, text_of
from uspcal.reading.formats.frames import grid_of_frame
from uspcal.reading.formats.typed import cell_of
from uspcal.reading.values.dates import year_in
from uspcal.reading.values.development import development_label
from uspcal.reading.values.headers import Naming
from uspcal.study.fields import EARLIEST_YEAR
from uspcal.study.in_memory import is_chainladder_triangle
from uspcal.study.source_keys import Source
from uspcal.study.sources import BalancesSource, TriangleSource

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


def triangle_frame(triangle: TableLike | ArrayLike, name: str, amounts: str | None = None) -> pd.DataFrame:
    """A table with its accident years in a column. A bare array's are numbered from 1."""
    if is_chainladder_triangle(triangle):
        return _frame_of_chainladder(triangle, name, amounts)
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


def grid_in_memory(table: Any, source: Source, named_at: str) -> Grid:
    """For a source of a study in memory."""
    for key in ("sheet", "range", "separator", "encoding"):
        if getattr(source, key):
            raise InputError.at(named_at, f"'{key}' is for files, and this table is in memory.", "Remove the key.")
    if isinstance(source, TriangleSource):
        amounts = "balances" if isinstance(source, BalancesSource) else source.amounts
        return grid_of_frame(triangle_frame(table, source.file, amounts), source.file)
    if is_chainladder_triangle(table):
        remedy = f"Pass a DataFrame with the columns {', '.join(source.required)}."
        raise InputError.at(named_at, "This key takes no triangle.", remedy)
    return grid_of_frame(frame_of(table, source.file), source.file)


def _frame_of_chainladder(triangle: Any, name: str, amounts: str | None) -> pd.DataFrame:
    """Long and by valuation date, which can be held against the reference date as ages cannot."""
    _require_observed(triangle, name)
    if amounts == "incremental" and triangle.is_cumulative:
        raise InputError.at(name, "The Triangle is cumulative, and 'amounts' says incremental.", "Remove 'amounts'.")
    is_incremental = triangle.is_cumulative is False and amounts != "balances"
    if is_incremental and amounts != "incremental":
        triangle, is_incremental = triangle.incr_to_cum(), False
    cells = np.asarray(triangle.set_backend("numpy").values, dtype=float)[0, 0]
    origins = np.tile(triangle.origin, cells.shape[1])
    frame = pd.DataFrame({"origin": origins, "development": triangle.valuation, "amount": cells.ravel("F")})
    starts = np.tile(triangle.origin.to_timestamp(), cells.shape[1])
    frame = frame[(frame["development"] >= starts) & (frame["development"] <= triangle.valuation_date)]
    # chainladder keeps 0 as NaN. It adds up such increments as 0, but an empty cumulative amount may be unknown.
    frame = frame.fillna({"amount": 0.0}) if is_incremental else frame.dropna()
    return pd.DataFrame(frame.astype({"origin": str}))


def _require_observed(triangle: Any, name: str) -> None:
    if (count := triangle.shape[0] * triangle.shape[1]) > 1:
        remedy = "Pick one column and one index, as in triangle['paid'].iloc[0], or add them up with sum()."
        raise InputError.at(name, f"The Triangle holds {count} triangles.", remedy)
    if triangle.is_pattern or triangle.is_ultimate:
        raise InputError.at(name, "The Triangle holds factors or projections.", "Pass the observed amounts.")
    if triangle.origin_close != "DEC" or triangle.origin_grain == "S":
        cause = "The Triangle's origins are not calendar years, quarters or months."
        raise InputError.at(name, cause, "Pass a DataFrame with a row for each accident year.")
