"""Data in memory, as the cross-checks take them."""

from typing import Literal

from numpy.typing import ArrayLike

from uspcal.api.inputs import check_option, read_frame
from uspcal.data import Series, Triangle
from uspcal.reading.formats.in_memory import TableLike, frame_of, triangle_frame
from uspcal.study.sources import PremiumsSource, TriangleSource


def triangle(table: TableLike | ArrayLike, amounts: Literal["cumulative", "incremental"] | None = None) -> Triangle:
    """Make a triangle for the cross-checks. It is checked as a file is.

    Parameters
    ----------
    table : DataFrame, mapping of columns, array or chainladder.Triangle
        A wide or long table; or a row for each accident year, which are then numbered from 1. The future is NaN or left
        out.
    amounts : {"cumulative", "incremental"}, optional
        What the cells hold. Say it when the figures leave a doubt.

    Returns
    -------
    Triangle
        Cumulative amounts.

    Examples
    --------
    >>> from uspcal.cross_checks import triangle
    >>> paid = triangle([[400, 320, 100], [440, 320], [480]], amounts="incremental")
    >>> paid.latest.tolist()
    [820.0, 760.0, 480.0]
    """
    if amounts is not None:
        check_option("amounts", amounts, ["cumulative", "incremental"])
    read: Triangle = read_frame(
        triangle_frame(table, "triangle", amounts), TriangleSource(file="triangle", amounts=amounts)
    ).data
    return read


def premiums(table: TableLike) -> Series:
    """Make the earned premiums for the cross-checks. They are checked as a file is.

    Parameters
    ----------
    table : DataFrame or mapping of columns
        With the columns `year` and `premium`, in the triangle's unit of money.

    Returns
    -------
    Series
        A premium for each accident year.

    Examples
    --------
    >>> from uspcal.cross_checks import premiums
    >>> earned = premiums({"year": [2023, 2024], "premium": [1400, 1450]})
    >>> earned.years.tolist()
    [2023, 2024]
    """
    read: Series = read_frame(frame_of(table, "premiums"), PremiumsSource(file="premiums")).data
    return read
