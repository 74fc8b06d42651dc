"""The shapes of a typeset formula. Each is a box about a baseline, and boxes nest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from uspcal.reporting.document.palette import INK
from uspcal.reporting.pdf.fonts import Face
from uspcal.reporting.pdf.pen import Pen
from uspcal.reporting.pdf.theme import Style

_AXIS = 0.26  # the height of a minus sign, in ems
_STROKE = 0.05
_SHORT_LETTERS = frozenset("acegmnopqrsuvwxyzαγεηικμνπρστυχω,.")
_DESCENDING_LETTERS = frozenset("fgjpqyQβγζημξρφχψ(),[]")


@dataclass(frozen=True)
class Box:
    width: float
    ascent: float
    descent: float
    draw: Callable[[Pen, float, float], None]  # at a left edge and a baseline
    lean: float = 0.0  # how far an italic letter's top overhangs


def space(width: float) -> Box:
    return Box(width, 0, 0, lambda pen, x, y: None)


def letters(text: str, size: float, italic: bool = False) -> Box:
    style = Style(Face("serif", italic=italic), size)
    ascent = 0.46 if set(text) <= _SHORT_LETTERS else 0.68
    descent = 0.21 if set(text) & _DESCENDING_LETTERS else 0.0
    # An italic f or j reaches beyond its own width on both sides.
    lead = 0.14 * size if italic and text in ("f", "j") else 0.0
    lean = size * (0.16 if text == "f" else 0.07 if text.isupper() else 0.035) if italic else 0.0
    return Box(
        lead + style.width(text) + lean,
        ascent * size,
        descent * size,
        lambda pen, x, y: pen.text(x + lead, y, text, style),
        lean,
    )


def overlay(width: float, *placed: tuple[Box, float, float]) -> Box:
    """Boxes, each at a distance from the left and a rise above the baseline."""

    def draw(pen: Pen, x: float, y: float) -> None:
        for box, right, rise in placed:
            box.draw(pen, x + right, y - rise)

    ascent = max((box.ascent + rise for box, _right, rise in placed), default=0.0)
    descent = max((box.descent - rise for box, _right, rise in placed), default=0.0)
    return Box(width, ascent, descent, draw)


def row(boxes: Sequence[Box]) -> Box:
    if len(boxes) == 1:
        return boxes[0]
    placed, width = [], 0.0
    for box in boxes:
        placed.append((box, width, 0.0))
        width += box.width
    return overlay(width, *placed)


def fraction(above: Box, below: Box, size: float) -> Box:
    width, gap = max(above.width, below.width) + 0.5 * size, 0.2 * size
    return overlay(
        width,
        (above, (width - above.width) / 2, _AXIS * size + gap + max(above.descent, 0.12 * size)),
        (_bar(width - 0.2 * size, size), 0.1 * size, _AXIS * size),
        (below, (width - below.width) / 2, _AXIS * size - gap - max(below.ascent, 0.62 * size)),
    )


def scripts(base: Box, below: Box | None, above: Box | None, size: float) -> Box:
    placed = [(base, 0.0, 0.0)]
    if above:
        placed.append((above, base.width + 0.02 * size, max(0.4 * size, base.ascent - 0.4 * size)))
    if below:
        placed.append((below, base.width - base.lean, -max((0.28 if above else 0.2) * size, base.descent - size / 8)))
    return overlay(max(right + box.width for box, right, _rise in placed) + 0.04 * size, *placed)


def summation(sign: str, below: Box | None, above: Box | None, size: float) -> Box:
    glyph = letters(sign, 1.35 * size)
    glyph = Box(glyph.width, 1.03 * size, 0.35 * size, glyph.draw)
    width = max(box.width for box in (glyph, below, above) if box)
    thin = 0.15 * size
    placed = [(glyph, (width - glyph.width) / 2, -0.08 * size)]
    if above:
        placed.append((above, (width - above.width) / 2, 1.08 * size + above.descent))
    if below:
        placed.append((below, (width - below.width) / 2, -1.05 * size))
    return row([space(thin), overlay(width, *placed), space(thin)])


def root(inside: Box, size: float) -> Box:
    top, bottom, hook = max(inside.ascent, 0.68 * size) + 0.2 * size, inside.descent + 0.05 * size, 0.7 * size
    width = hook + inside.width + 0.15 * size

    def draw(pen: Pen, x: float, y: float) -> None:
        knee, foot = (x + 0.2 * hook, y + bottom - min(0.5 * (top + bottom), 0.8 * size)), (x + hook / 2, y + bottom)
        outline = [(x + 0.03 * hook, knee[1] + 0.1 * size), knee, foot, (x + 0.9 * hook, y - top), (x + width, y - top)]
        pen.line(outline, INK, _STROKE * size)
        pen.line([knee, (foot[0] - 0.02 * size, foot[1] - 0.06 * size)], INK, 1.8 * _STROKE * size)
        inside.draw(pen, x + hook, y)

    return Box(width + 0.1 * size, top + _STROKE * size, bottom, draw)


def accent(kind: str, base: Box, size: float) -> Box:
    rise = base.ascent + 0.11 * size
    middle, half = base.width / 2 + (0.05 * size if base.lean else 0), max(0.16 * size, base.width / 2 - 0.12 * size)

    def draw(pen: Pen, x: float, y: float) -> None:
        base.draw(pen, x, y)
        peak = 0.14 * size if kind == "hat" else 0.0
        outline = [(x + middle - half, y - rise), (x + middle, y - rise - peak), (x + middle + half, y - rise)]
        pen.line(outline, INK, _STROKE * size)

    return Box(base.width, rise + 0.15 * size, base.descent, draw, base.lean)


def fenced(opening: str, inside: Box, closing: str, size: float) -> Box:
    if inside.ascent < 0.95 * size and inside.descent < 0.5 * size:
        return row([letters(opening, size), inside, letters(closing, size)])
    ascent, descent = inside.ascent + 0.08 * size, max(inside.descent, 0.2 * size) + 0.08 * size
    return row([_fence(opening, ascent, descent, size), inside, _fence(closing, ascent, descent, size)])


def _fence(sign: str, ascent: float, descent: float, size: float) -> Box:
    width = 0.45 * size

    def draw(pen: Pen, x: float, y: float) -> None:
        tips, back = (x + 0.85 * width, x + 0.05 * width) if sign in "([" else (x + 0.15 * width, x + 0.95 * width)
        top, bottom, bend = y - ascent, y + descent, (ascent + descent) / 4
        if sign in "()":
            belly = back + 0.24 * (tips - back)
            outer = [(tips, top), (back, top + bend), (back, bottom - bend), (tips, bottom)]
            inner = [(belly, bottom - bend), (belly, top + bend), (tips, top)]
            pen.curves(outer + inner, INK)
        else:
            spine = (tips + 2 * back) / 3
            pen.line([(tips, top), (spine, top), (spine, bottom), (tips, bottom)], INK, _STROKE * size)

    return Box(width, ascent, descent, draw)


def _bar(width: float, size: float) -> Box:
    return Box(width, 0, 0, lambda pen, x, y: pen.rule(x, y, width, INK, _STROKE * size))
