"""Running text without its looks."""

from collections.abc import Mapping
from typing import assert_never

from uspcal.language import _
from uspcal.reporting.document.mathml import linear
from uspcal.reporting.document.text import PLACE, Inline, Math, PlaceOf, PlaceTitle, Pointer, Span, Text, inlines


def plain(text: Text, places: Mapping[str, str] | None = None) -> str:
    """`places` names the place of each anchor, where there are no pages."""
    return "".join(_plain(item, places or {}) for item in inlines(text))


def _plain(item: Inline, places: Mapping[str, str]) -> str:
    match item:
        case str():
            return item
        case Span():
            return item.text
        case Math():
            return linear(item.source)
        case PlaceOf():
            return places.get(item.anchor, "")
        case Pointer():
            return item.sentence.replace(PLACE, places.get(item.anchor, ""))
        case PlaceTitle():
            return _("Place")
        case _:
            assert_never(item)
