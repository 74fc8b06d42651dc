"""Saying what --force moved aside."""

from collections.abc import Iterable
from pathlib import Path

from rich.console import Console

from uspcal.cli.display import plain_text


def show_moved_aside(places: Iterable[Path | None]) -> None:
    for place in filter(None, places):
        Console(soft_wrap=True).print(plain_text("Moved aside to: ", "bold") + plain_text(place))
