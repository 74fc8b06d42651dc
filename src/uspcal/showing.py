"""How results show themselves. The classes lie below the code that words and draws them, so the package hands it in."""

from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, Protocol

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Views(Protocol):
    def as_text(self, result: object, /) -> str: ...

    def as_html(self, result: object, /) -> str: ...

    def as_frame(self, result: object, /) -> "pd.DataFrame": ...

    def as_figure(self, result: object, language: str | None, /) -> "Figure": ...


class Shown:
    """A result that prints a short summary, as text or in a notebook. A dataclass needs `repr=False`."""

    load_views: ClassVar[Callable[[], Views]]  # set by `uspcal/__init__.py`

    def __repr__(self) -> str:
        return Shown.load_views().as_text(self)

    def __str__(self) -> str:
        return repr(self)

    def _repr_html_(self) -> str:
        return Shown.load_views().as_html(self)


class Plotted(Shown):
    """A result that also gives a table and a figure. Its own docstring says what they hold."""

    def to_frame(self) -> "pd.DataFrame":
        """The main figures as a DataFrame, unrounded."""
        return Shown.load_views().as_frame(self)

    def plot(self, *, language: str | None = None) -> "Figure":
        """The result's charts, as a matplotlib figure that pyplot does not hold.

        Parameters
        ----------
        language : {"en", "fr"}, optional
            By default the study's for `Results`, and English for the others.
        """
        return Shown.load_views().as_figure(self, language)
