"""Data in memory, as the cross-checks take them."""

from typing import Literal

from numpy.typing import ArrayLike

from uspcal.api.inputs import read_frame
from uspcal.data import Series, Triangle
from uspcal.findings import InputError
from uspcal.reading.formats.in_memory import TableLike, frame_of, triangle_frame
from uspcal.study.sources import PremiumsSource, TriangleSource


def triangle(table: TableLike | ArrayLike, amounts: Literal["cumulative", "incremental"] | None = None) -> Triangle:
    """From a wide or long table, or a row for each accident year (NaN for the future). It is checked as a file is."""
    if amounts not in (None, "cumulative", "incremental"):
        raise InputError.at("amounts", f"{amounts!r} is not an option.", "Pass 'cumulative' or 'incremental'.")
    read: Triangle = read_frame(
        triangle_frame(table, "triangle", amounts), TriangleSource(file="triangle", amounts=amounts)
    ).data
    return read


def premiums(table: TableLike) -> Series:
    """From columns `year` and `premium`."""
    read: Series = read_frame(frame_of(table, "premiums"), PremiumsSource(file="premiums")).data
    return read
