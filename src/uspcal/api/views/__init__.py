"""Results in a terminal or a notebook. Loaded when one is first shown; pandas and matplotlib only when asked for."""

from typing import TYPE_CHECKING

from uspcal.api.views.summaries import summary_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def as_text(result: object) -> str:
    return summary_of(result).text()


def as_html(result: object) -> str:
    return summary_of(result).html()


def as_frame(result: object) -> "pd.DataFrame":
    from uspcal.api.views.frames import frame_of

    return frame_of(result)


def as_figure(result: object, language: str | None) -> "Figure":
    from uspcal.reporting.plots import plot

    return plot(result, language)
