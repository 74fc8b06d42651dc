"""Paragraphs, headings, callouts, key figures and formulas, as strips."""

from collections.abc import Sequence
from functools import partial

from uspcal.reporting.document import palette
from uspcal.reporting.document.blocks import KeyFigure
from uspcal.reporting.document.text import Text, Tone, strong
from uspcal.reporting.pdf import theme
from uspcal.reporting.pdf.flow import Strip, as_block, as_whole
from uspcal.reporting.pdf.formulas import typeset
from uspcal.reporting.pdf.pen import Pen
from uspcal.reporting.pdf.text import Line, wrap
from uspcal.reporting.pdf.theme import BODY, LEFT, NOTE, WIDTH, Style

_SPACE_ABOVE_HEADING = (28.0, 18.0, 12.0)
_CALLOUT_PADDING = 6.0
_REFERENCE_WIDTH = 84.0
_FORMULA_SIZE = 10.5


def lines(text: Text, style: Style, left: float = LEFT, room: float = WIDTH) -> list[Strip]:
    return [
        Strip(style.leading * (1 if line.pieces else 0.45), partial(_draw_line, line, left))
        for line in wrap(text, style, room)
    ]


def labelled(label: str, text: Text, style: Style, hang: float) -> list[Strip]:
    """Lines that hang beside a bullet or a number."""
    strips = lines(text, style, LEFT + hang, WIDTH - hang)
    draw_first = strips[0].draw

    def draw(pen: Pen, top: float) -> None:
        pen.text(LEFT, top + style.baseline, label, style)
        draw_first(pen, top)

    strips[0].draw = draw
    return strips


def heading(number: str, title: str, level: int) -> list[Strip]:
    style = theme.HEADINGS[level]
    strips = labelled(number, title, style, style.width(number) + 0.7 * style.size if number else 0.0)
    strips[0].opens_section = level < 2
    if level == 0:
        strips.append(Strip(7, lambda pen, top: pen.rule(LEFT, top + 4, WIDTH, palette.NAVY, 0.8)))
    return kept(as_block(strips, _SPACE_ABOVE_HEADING[level]))


def kept(strips: list[Strip]) -> list[Strip]:
    """The same strips, tied to whatever follows them."""
    for strip in strips:
        strip.keep_with_next = True
    return strips


def callout(title: str, text: Text, tone: Tone) -> list[Strip]:
    style, left, room = BODY.sized(10), LEFT + 11, WIDTH - 20
    padding = [Strip(_CALLOUT_PADDING, lambda pen, top: None) for _side in range(2)]
    body = (lines(strong(title, tone), style, left, room) if title else []) + lines(text, style, left, room)
    return as_whole(as_block([_washed(strip, tone) for strip in (padding[0], *body, padding[1])], 9, together=4))


def key_figures(figures: Sequence[KeyFigure]) -> Strip:
    gap, padding = 8.0, 8.0
    width = (WIDTH - gap * (len(figures) - 1)) / len(figures)
    room, large = width - 2 * padding, Style(theme.SERIF_BOLD, 19, palette.NAVY)
    large = large.sized(min(large.size, *(large.size * room / max(large.width(f.value), 1) for f in figures)))
    labels = [wrap(figure.label, NOTE.coloured(palette.INK), room) for figure in figures]
    remarks = [wrap(figure.remark, NOTE.coloured(palette.INK), room) if figure.remark else [] for figure in figures]
    value_top = padding + NOTE.leading * max(map(len, labels))
    height = value_top + large.leading + NOTE.leading * max(map(len, remarks)) + padding - 2

    def draw(pen: Pen, top: float) -> None:
        for index, figure in enumerate(figures):
            x = LEFT + index * (width + gap)
            pen.box(x, top, width, height, palette.WASH)
            draw_lines(pen, labels[index], x + padding, top + padding)
            pen.text(x + padding, top + value_top + large.baseline, figure.value, large)
            draw_lines(pen, remarks[index], x + padding, top + value_top + large.leading)

    return Strip(height, draw, space_before=9)


def formula(source: str, reference: str) -> Strip:
    margin = 14.0
    room = WIDTH - margin - (_REFERENCE_WIDTH + 8 if reference else 0)
    box = typeset(source, _FORMULA_SIZE)
    if box.width > room:
        box = typeset(source, _FORMULA_SIZE * room / box.width)
    cited = wrap(reference, NOTE, _REFERENCE_WIDTH)
    above_axis = max(box.ascent - 3, len(cited) * NOTE.leading / 2)
    below_axis = max(box.descent + 3, len(cited) * NOTE.leading / 2)

    def draw(pen: Pen, top: float) -> None:
        box.draw(pen, LEFT + margin, top + above_axis + 3)
        for index, line in enumerate(cited):
            line.draw(pen, LEFT, top + above_axis + (index - len(cited) / 2) * NOTE.leading, WIDTH, "right")

    return Strip(above_axis + below_axis + 2, draw, space_before=8)


def draw_lines(pen: Pen, wrapped: Sequence[Line], x: float, top: float) -> None:
    for index, line in enumerate(wrapped):
        line.draw(pen, x, top + index * line.style.leading)


def _draw_line(line: Line, left: float, pen: Pen, top: float) -> None:
    line.draw(pen, left, top)


def _washed(strip: Strip, tone: Tone) -> Strip:
    def draw(pen: Pen, top: float) -> None:
        # The overlap hides the seams that viewers show between abutting fills.
        pen.box(LEFT, top, WIDTH, strip.height + 0.6, palette.TONE_WASH[tone])
        pen.box(LEFT, top, 2.5, strip.height + 0.6, palette.TONE_INK[tone])
        strip.draw(pen, top)

    return Strip(strip.height, draw)
