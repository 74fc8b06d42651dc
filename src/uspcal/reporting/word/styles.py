"""The page and the named styles, through which a user restyles the whole document. Lengths are points."""

from dataclasses import dataclass

from docx.document import Document
from docx.oxml.ns import qn
from docx.shared import Pt

from uspcal.reporting.document.palette import GREY, INK, NAVY, RED, RULE, TONE_INK, TONE_WASH, Colour
from uspcal.reporting.word.markup import Element, element, hex_of, twips

PAGE_WIDTH, PAGE_HEIGHT, MARGIN = 595.3, 841.9, 60.0
WIDTH = PAGE_WIDTH - 2 * MARGIN
CELL_SIZE, CELL_PADDING = 8.0, 3.5
CHAPTERS, ANNEXES, BULLETS = 1, 2, 3  # the lists that number them
TABLE_STYLE = "ReportTable"

_SERIF, _SANS = "Times New Roman", "Arial"


@dataclass(frozen=True)
class _Style:
    name: str  # Word knows its built-in styles by these names, and translates them
    size: float = 10.5
    font: str = _SERIF
    colour: Colour = INK
    bold: bool = False
    before: float = 0
    after: float = 6
    keep: bool = False  # with the next paragraph
    level: int | None = None  # in the outline
    listed: tuple[int, int] | None = None  # the list and its level
    wash: Colour | None = None
    bar: Colour | None = None
    tabs: tuple[tuple[float, str, str], ...] = ()  # position, alignment and leader
    indent: float = 0
    centred: bool = False


_RIGHT, _DOTTED = (WIDTH, "right", "none"), (WIDTH, "right", "dot")
_STYLES = {
    "Normal": _Style("Normal"),
    "BodyText": _Style("Body Text", before=3),
    "Title": _Style("Title", 30, colour=NAVY, bold=True, before=110, after=10),
    "PaperTitle": _Style("Paper Title", 18, colour=NAVY, bold=True, after=2, keep=True),
    "Subtitle": _Style("Subtitle", 14, colour=GREY, after=40),
    "Owner": _Style("Owner", 22, colour=NAVY, bold=True, after=10),
    "Stamp": _Style("Stamp", 10, _SANS, RED, bold=True, after=12),
    "Heading1": _Style("heading 1", 18, _SERIF, NAVY, True, 24, 8, keep=True, level=0, listed=(CHAPTERS, 0)),
    "Heading2": _Style("heading 2", 13.5, _SERIF, NAVY, True, 16, 5, keep=True, level=1, listed=(CHAPTERS, 1)),
    "Heading3": _Style("heading 3", 11, _SERIF, NAVY, True, 11, 3, keep=True, level=2),
    "TOCHeading": _Style("TOC Heading", 18, colour=NAVY, bold=True, after=8, keep=True),
    "TOC1": _Style("toc 1", colour=NAVY, bold=True, before=5, after=0, tabs=((22, "left", "none"), _DOTTED)),
    "TOC2": _Style("toc 2", 10, after=0, indent=22, tabs=((50, "left", "none"), _DOTTED)),
    "ListBullet": _Style("List Bullet", after=3, listed=(BULLETS, 0)),
    "SmallBullet": _Style("Small Bullet", 9.5, after=3, listed=(BULLETS, 0)),
    "Note": _Style("Note", 9.5, before=3),
    "Caption": _Style("caption", 8.5, _SANS, NAVY, before=10, after=3, keep=True),
    "Picture": _Style("Picture", after=8),
    "Equation": _Style("Equation", before=3, after=3, centred=True),
    "Reference": _Style("Equation Reference", 8, _SANS, GREY, tabs=(_RIGHT,)),
    "TableText": _Style("Table Text", CELL_SIZE, _SANS, before=2, after=2),
    "TableCompact": _Style("Table Compact", CELL_SIZE, _SANS, before=0.5, after=0.5),
    "TableHeading": _Style("Table Heading", CELL_SIZE, _SANS, NAVY, True, 2, 2, keep=True),
    "AfterTable": _Style("After Table", 4, after=0),
    "KeyFigure": _Style("Key Figure", 17, colour=NAVY, bold=True, after=0),
    "Header": _Style("header", 7.5, _SANS, GREY, after=0, tabs=(_RIGHT,)),
    "Footer": _Style("footer", 7, _SANS, GREY, after=0, tabs=(_RIGHT,)),
    **{
        f"Callout{tone.title()}": _Style(f"Callout {tone.title()}", 10, before=8, after=8, wash=wash, bar=bar, indent=8)
        for (tone, wash), bar in zip(TONE_WASH.items(), TONE_INK.values(), strict=True)
    },
}


def set_up(document: Document, locale: str) -> None:
    """Replaces the page, styles and lists of python-docx's template."""
    page = document.sections[0]
    page.page_width, page.page_height = Pt(PAGE_WIDTH), Pt(PAGE_HEIGHT)
    page.left_margin = page.right_margin = Pt(MARGIN)
    page.top_margin = page.bottom_margin = Pt(68)
    page.header_distance = page.footer_distance = Pt(30)

    styles = document.styles.element
    for style in styles.findall(qn("w:style")):
        if style.get(qn("w:styleId")) not in ("DefaultParagraphFont", "TableNormal", "NoList"):
            styles.remove(style)
    styles.extend([*(_paragraph_style(key, style) for key, style in _STYLES.items()), _table_style()])
    for language in styles.iter(qn("w:lang")):
        language.set(qn("w:val"), locale)

    lists = {
        CHAPTERS: [_level(0, "decimal", "%1", 28, "Heading1"), _level(1, "decimal", "%1.%2", 34, "Heading2")],
        ANNEXES: [_level(0, "upperLetter", "%1", 28), _level(1, "decimal", "%1.%2", 34)],
        BULLETS: [_level(0, "bullet", "•", 12, "ListBullet")],
    }
    document.part.numbering_part.element[:] = [
        *(element("w:abstractNum", *levels, abstractNumId=key) for key, levels in lists.items()),
        *(element("w:num", element("w:abstractNumId", val=key), numId=key) for key in lists),
    ]


def numbered(key: int, level: int) -> Element:
    return element("w:numPr", element("w:ilvl", val=level), element("w:numId", val=key))


def rule(side: str, colour: Colour, weight: float, space: int = 0) -> Element:
    return element(f"w:{side}", val="single", sz=round(8 * weight), space=space, color=hex_of(colour))


def shading(colour: Colour) -> Element:
    return element("w:shd", val="clear", color="auto", fill=hex_of(colour))


def _paragraph_style(key: str, style: _Style) -> Element:
    tabs = [element("w:tab", val=align, leader=leader, pos=twips(at)) for at, align, leader in style.tabs]
    layout = [
        *([element("w:keepNext")] if style.keep else []),
        element("w:widowControl"),
        *([numbered(*style.listed)] if style.listed else []),
        *([element("w:pBdr", rule("left", style.bar, 2.5, 6))] if style.bar else []),
        *([shading(style.wash)] if style.wash else []),
        *([element("w:tabs", *tabs)] if tabs else []),
        element("w:spacing", before=twips(style.before), after=twips(style.after), line=250, lineRule="auto"),
        *([element("w:ind", left=twips(style.indent))] if style.indent else []),
        *([element("w:jc", val="center")] if style.centred else []),
        *([element("w:outlineLvl", val=style.level)] if style.level is not None else []),
    ]
    letters = [
        element("w:rFonts", ascii=style.font, hAnsi=style.font, cs=style.font),
        *([element("w:b")] if style.bold else []),
        element("w:color", val=hex_of(style.colour)),
        element("w:sz", val=round(2 * style.size)),
    ]
    is_base = key == "Normal"
    return element(
        "w:style",
        element("w:name", val=style.name),
        *([] if is_base else [element("w:basedOn", val="Normal")]),
        *([element("w:next", val="BodyText")] if style.level is not None else []),
        element("w:qFormat"),
        element("w:pPr", *layout),
        element("w:rPr", *letters),
        type="paragraph",
        default=int(is_base),
        styleId=key,
    )


def _table_style() -> Element:
    padding = (element(f"w:{side}", w=twips(CELL_PADDING), type="dxa") for side in ("left", "right"))
    rules = element("w:tblBorders", rule("top", NAVY, 0.6), rule("bottom", RULE, 0.4), rule("insideH", RULE, 0.3))
    header = element("w:tcPr", element("w:tcBorders", rule("bottom", NAVY, 0.6)), element("w:vAlign", val="bottom"))
    return element(
        "w:style",
        element("w:name", val="Report Table"),
        element("w:basedOn", val="TableNormal"),
        element("w:tblPr", rules, element("w:tblCellMar", *padding)),
        element("w:tblStylePr", header, type="firstRow"),
        type="table",
        styleId=TABLE_STYLE,
    )


def _level(level: int, kind: str, pattern: str, hang: float, style: str = "") -> Element:
    return element(
        "w:lvl",
        element("w:start", val=1),
        element("w:numFmt", val=kind),
        *([element("w:pStyle", val=style)] if style else []),
        element("w:lvlText", val=pattern),
        element("w:pPr", element("w:ind", left=twips(hang), hanging=twips(hang))),
        ilvl=level,
    )
