"""Running text. A string is always plain; emphasis, symbols and cross-references are objects."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

Align = Literal["left", "centre", "right"]
Tone = Literal["neutral", "warning", "error"]

PLACE = "\N{OBJECT REPLACEMENT CHARACTER}"  # stands for a cross-reference in a sentence


@dataclass(frozen=True)
class Span:
    text: str
    bold: bool = False
    italic: bool = False
    muted: bool = False
    tone: Tone | None = None
    anchor: str | None = None


@dataclass(frozen=True)
class Math:
    r"""A symbol or a formula, as source in a small part of LaTeX's notation. Never give it a user's text.

    Letters are italic variables; `^` and `_` add scripts; braces group. Round and square brackets grow with what they
    hold, without `\left` and `\right`. Commands: `\frac{a}{b}`, `\sqrt{a}`, `\sum_{i}^{n}`, `\prod`, `\hat`, `\bar`,
    `\text{upright}`, `\ln`, `\exp`, `\min`, `\max`, the Greek letters, `\cdot`, `\times`, `\le`, `\ge`, `\ne`,
    `\approx`, `\infty`, `\dots`, and the spaces `\,`, `\quad` and `\qquad`. Decimal numbers have a point here, and are
    shown as the document's language writes them.
    """

    source: str


@dataclass(frozen=True)
class PlaceOf:
    """A cross-reference: where `anchor` is, in the renderer's own terms. The anchor may come later."""

    anchor: str


@dataclass(frozen=True)
class Pointer:
    """A sentence that leads to `anchor`. Where it holds `PLACE`, the renderer names the place: "page 9", say."""

    sentence: str
    anchor: str


@dataclass(frozen=True)
class PlaceTitle:
    """The renderer's word for what a `PlaceOf` gives: "Page", say."""


Inline = str | Span | Math | PlaceOf | Pointer | PlaceTitle
Text = Inline | Sequence[Inline]


def strong(text: str, tone: Tone | None = None) -> Span:
    return Span(text, bold=True, tone=tone)


def emphasis(text: str) -> Span:
    return Span(text, italic=True)


def muted(text: str) -> Span:
    """Grey where it fills a cell by itself; within other text it takes that text's colour."""
    return Span(text, muted=True)


def link(text: str, anchor: str) -> Span:
    return Span(text, anchor=anchor)


def with_symbols(sentence: str) -> list[Inline]:
    """A sentence of our own with its symbols between dollar signs. Never give it a user's text."""
    return [Math(part) if index % 2 else part for index, part in enumerate(sentence.split("$"))]


def inlines(text: Text) -> tuple[Inline, ...]:
    return (text,) if isinstance(text, Inline) else tuple(text)


def without_grey_parts(text: Text) -> Text:
    if isinstance(text, Inline):
        return text
    return [replace(part, muted=False) if isinstance(part, Span) else part for part in text]


def in_one_colour(text: Text) -> tuple[Inline, ...]:
    """Running text is all in ink. Bold and italics stay."""
    return tuple(replace(part, muted=False, tone=None) if isinstance(part, Span) else part for part in inlines(text))
