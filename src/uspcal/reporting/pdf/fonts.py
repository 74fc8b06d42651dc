"""The embedded typefaces, and which of them draws each character."""

import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import Literal, NamedTuple

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

Family = Literal["serif", "sans"]

# Regular, bold, italic and bold italic.
_STIX = ("STIXGeneral", "STIXGeneralBol", "STIXGeneralItalic", "STIXGeneralBolIta")
_DEJAVU_SERIF = ("DejaVuSerif", "DejaVuSerif-Bold", "DejaVuSerif-Italic", "DejaVuSerif-BoldItalic")
_DEJAVU_SANS = ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique", "DejaVuSans-BoldOblique")
_FALLBACKS: dict[Family, tuple[tuple[str, ...], ...]] = {
    "serif": (_STIX, _DEJAVU_SERIF, _DEJAVU_SANS),
    "sans": (_DEJAVU_SANS, _STIX),
}
_DEJAVU_CONDENSED = 0.9  # the proportion of DejaVu's own condensed cut
_DEJAVU_BESIDE_STIX = 0.88  # brings the two x-heights level


class Face(NamedTuple):
    family: Family
    bold: bool = False
    italic: bool = False


class Run(NamedTuple):
    """Characters that one font draws. `width` and `scale` are shares of the type size."""

    font: str
    text: str
    width: float
    scale: float
    stretch: float


@lru_cache(maxsize=1 << 15)
def runs(text: str, face: Face) -> tuple[Run, ...]:
    """Share `text` among the fonts. A character that none can draw is spelt out, as in [U+4E2D]."""
    if text.isascii() and text.isprintable():
        return (_run(_font_for("a", face) or "", text, face),)
    drawable = "".join(_drawable(character, face) for character in unicodedata.normalize("NFC", text))
    return tuple(
        _run(font or "", "".join(characters), face)
        for font, characters in groupby(drawable, lambda character: _font_for(character, face))
    )


@lru_cache(maxsize=1 << 15)
def width_of(text: str, face: Face) -> float:
    """As a share of the type size."""
    return sum(run.width for run in runs(text, face))


def spelt_out(text: str) -> list[str]:
    """The characters of `text` that some face cannot draw, once each."""
    characters = dict.fromkeys(unicodedata.normalize("NFC", text))
    return [each for each in characters if any(len(_drawable(each, Face(family))) > 1 for family in _FALLBACKS)]


@cache
def load_font(name: str) -> TTFont:
    # Importing matplotlib would take longer than the whole dossier; only its files are needed.
    package = find_spec("matplotlib")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the dossier's fonts come with matplotlib, which is not installed")
    font = TTFont(name, str(Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"))
    registerFont(font)
    return font


def _run(font: str, text: str, face: Face) -> Run:
    is_dejavu = font.startswith("DejaVu")
    scale = _DEJAVU_BESIDE_STIX if is_dejavu and face.family == "serif" else 1.0
    stretch = _DEJAVU_CONDENSED if is_dejavu else 1.0
    return Run(font, text, load_font(font).stringWidth(text, scale) * stretch, scale, stretch)


def _drawable(character: str, face: Face) -> str:
    if character in "\N{SOFT HYPHEN}\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}":
        return ""
    if _font_for(character, face):
        return character
    return " " if character.isspace() else f"[U+{ord(character):04X}]"


@cache
def _font_for(character: str, face: Face) -> str | None:
    # Right-to-left scripts would come out backwards, which is worse than spelt out.
    backwards = unicodedata.bidirectional(character) in ("R", "AL")
    if backwards or unicodedata.category(character).startswith("C") or ord(character) > 0xFFFF:
        return None
    for cut in (face.bold + 2 * face.italic, 0):
        for fonts in _FALLBACKS[face.family]:
            if ord(character) in load_font(fonts[cut]).face.charToGlyph:
                return fonts[cut]
    return None
