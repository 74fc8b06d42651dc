"""How running text breaks into lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from uspcal.language import active_language, format_value
from uspcal.reporting.document.palette import GREY, NAVY, TONE_INK
from uspcal.reporting.document.text import Align, Inline, Math, PlaceOf, Span, Text, inlines
from uspcal.reporting.layout.paper import in_pages
from uspcal.reporting.pdf.formulas import typeset
from uspcal.reporting.pdf.glyph_boxes import Box
from uspcal.reporting.pdf.pen import Pen, indent
from uspcal.reporting.pdf.theme import Style

_WORDS = re.compile(r"\r\n|[\n\r]|[ \t]+|[^ \t\r\n]+")
_ROUNDING = 0.01
_STOPS = (".", ",", ":", ";")


@dataclass(slots=True)
class _Piece:
    content: str | Box | PlaceOf
    width: float
    style: Style
    anchor: str | None = None


@dataclass(slots=True)
class Line:
    style: Style
    pieces: list[_Piece] = field(default_factory=list)
    width: float = 0.0

    @property
    def plain(self) -> str:
        return "".join(piece.content for piece in self.pieces if isinstance(piece.content, str))

    def draw(self, pen: Pen, x: float, top: float, room: float = 0.0, align: Align = "left") -> None:
        x += indent(align, room - self.width)
        baseline = top + self.style.baseline
        for piece in self.pieces:
            width = piece.width
            if isinstance(piece.content, PlaceOf) and align == "left":
                width = piece.style.width(format_value(pen.pages[piece.content.anchor]))
            if piece.anchor:
                pen.link(x, top, width, self.style.leading, piece.anchor)
            if isinstance(piece.content, Box):
                piece.content.draw(pen, x, baseline)
            elif isinstance(piece.content, PlaceOf):
                pen.text(x + width, baseline, format_value(pen.pages[piece.content.anchor]), piece.style, "right")
            else:
                pen.text(x, baseline, piece.content, piece.style)
            x += width

    def add(self, piece: _Piece) -> None:
        self.width += piece.width
        last = self.pieces[-1] if self.pieces else None
        if last and last.style is piece.style and isinstance(last.content, str) and isinstance(piece.content, str):
            self.pieces[-1] = _Piece(last.content + piece.content, last.width + piece.width, last.style, last.anchor)
        else:
            self.pieces.append(piece)


def wrap(text: Text, style: Style, room: float) -> list[Line]:
    """Break `text` at spaces and line ends, and inside a word only if it is wider than `room`."""
    return list(_wrapped(inlines(text), style, room, active_language()))


def extent(text: Text, style: Style) -> tuple[float, float]:
    """The width of the widest word, and of the longest line if none is wrapped."""
    return _extent(inlines(text), style, active_language())


# Each segment repeats the sentences of the others. A formula and a page's number depend on the language.
@lru_cache(maxsize=1 << 13)
def _wrapped(text: tuple[Inline, ...], style: Style, room: float, _language: str) -> list[Line]:
    lines = [Line(style)]
    gap: _Piece | None = None
    for word in _pieces(text, style):
        if word.content == "\n":
            lines.append(Line(style))
            gap = None
        elif word.content == " ":
            gap = word if lines[-1].pieces else None
        else:
            for piece in _fitting(word, room):
                overflows = lines[-1].width + (gap.width if gap else 0) + piece.width > room + _ROUNDING
                # A stop after a symbol hangs in the margin rather than opening the next line.
                if overflows and lines[-1].pieces and (gap or piece.content not in _STOPS):
                    lines.append(Line(style))
                elif gap:
                    lines[-1].add(gap)
                lines[-1].add(piece)
                gap = None
    return lines


@lru_cache(maxsize=1 << 13)
def _extent(text: tuple[Inline, ...], style: Style, _language: str) -> tuple[float, float]:
    widest = longest = line = 0.0
    for piece in _pieces(text, style):
        line = 0.0 if piece.content == "\n" else line + piece.width
        widest, longest = max(widest, piece.width), max(longest, line)
    return widest, longest


def shorten(text: str, style: Style, room: float) -> str:
    """`text` on one line, cut with an ellipsis if it is wider than `room`."""
    text = re.sub(r"[ \t\r\n]+", " ", text).strip()
    if style.width(text) <= room:
        return text
    kept = next(_fitting(_Piece(text, style.width(text), style), room - style.width("…")))
    return f"{kept.content}…"


def _pieces(text: Text, style: Style) -> Iterator[_Piece]:
    for item in in_pages(text):
        if isinstance(item, Math):
            box = typeset(item.source, style.size * (1.2 if style.face.family == "sans" else 1.0))
            yield _Piece(box, box.width, style)
        elif isinstance(item, PlaceOf):
            yield _Piece(item, style.width("000"), style.coloured(NAVY), item.anchor)
        else:
            yield from _words(item, style, None) if isinstance(item, str) else _words(*_unpack(item, style))


def _words(text: str, style: Style, anchor: str | None) -> Iterator[_Piece]:
    for word in _WORDS.findall(text):
        if word[0] in "\r\n":
            yield _Piece("\n", 0.0, style)
        else:
            word = " " if word[0] in " \t" else word
            yield _Piece(word, style.width(word), style, anchor)


def _unpack(span: Span, style: Style) -> tuple[str, Style, str | None]:
    face = style.face._replace(bold=span.bold or style.face.bold, italic=span.italic or style.face.italic)
    colour = GREY if span.muted else TONE_INK[span.tone] if span.tone else style.colour
    return span.text, style._replace(face=face, colour=colour), span.anchor


def _fitting(word: _Piece, room: float) -> Iterator[_Piece]:
    if word.width <= room + _ROUNDING or not isinstance(word.content, str):
        yield word
        return
    part, width = "", 0.0
    for character in word.content:
        step = word.style.width(character)
        if part and width + step > room:
            yield _Piece(part, width, word.style, word.anchor)
            part, width = "", 0.0
        part, width = part + character, width + step
    yield _Piece(part, width, word.style, word.anchor)
