"""From blocks to the paragraphs and tables of a Word file."""

from collections.abc import Sequence
from io import BytesIO
from typing import assert_never, cast

import docx
from babel.core import get_global
from docx.document import Document
from docx.oxml.ns import qn
from docx.oxml.text.paragraph import CT_P

from uspcal.language import speaking
from uspcal.reporting.document.blocks import (
    Alternatives,
    Block,
    Bullets,
    Callout,
    Content,
    Equation,
    Heading,
    KeyFigures,
    Note,
    Paragraph,
    Together,
)
from uspcal.reporting.document.charts import Figure
from uspcal.reporting.document.outline import settle, walk
from uspcal.reporting.document.picture import Picture
from uspcal.reporting.document.tables import Table
from uspcal.reporting.document.text import strong
from uspcal.reporting.word import pages, pictures, styles, tables
from uspcal.reporting.word.equations import equation
from uspcal.reporting.word.markup import Element, element
from uspcal.reporting.word.text import anchored, paragraph, runs

_FEWEST_CONTENTS = 8  # a document with fewer headings needs no list of them


def render_word(content: Content, caveat: str = "") -> bytes:
    """`caveat` stands at the foot of every page."""
    with speaking(content.language):
        settled, document, locale = settle(content.blocks), docx.Document(), _locale(content.language)
        styles.set_up(document, locale)
        pages.write_properties(document, content.cover, caveat, locale)
        pages.write_margins(document, content.cover, caveat)
        headings = [block for block in walk(settled) if isinstance(block, Heading) and block.level < 2]
        if content.cover.has_page:
            document.element.body[:0] = [
                *pages.cover_page(document, content.cover),
                *_on_a_new_page(pages.contents(headings) if len(headings) >= _FEWEST_CONTENTS else []),
                *_on_a_new_page(_flow(document, settled)),
            ]
        else:
            title = paragraph("PaperTitle", *runs(content.cover.title))
            document.element.body[:0] = [title, *_flow(document, [Note(content.cover.subtitle), *settled])]
    for number, drawing in enumerate(document.element.iter(qn("wp:docPr")), 1):
        drawing.set("id", str(number))
    file = BytesIO()
    document.save(file)
    return file.getvalue()


def _locale(language: str) -> str:
    """A spelling checker wants a country too."""
    likely = "en_GB" if language == "en" else get_global("likely_subtags").get(language, language)
    return f"{language}-{likely.rpartition('_')[2]}" if "_" in likely else language


def _flow(document: Document, settled: Sequence[Block]) -> list[Element]:
    flow: list[Element] = []
    after_break = False
    for block in settled:
        made = _elements(document, block)
        if isinstance(block, Note | Equation):
            _kept(flow[-1:])
        apart = isinstance(block, Together) and block.apart
        flow += _on_a_new_page(made) if apart or after_break else made
        after_break = apart
    return flow


def _elements(document: Document, block: Block) -> list[Element]:
    match block:
        case Heading():
            made = paragraph(f"Heading{block.level + 1}", *anchored(block.anchor, *runs(block.title)))
            if block.number[:1].isalpha():
                made[0].append(styles.numbered(styles.ANNEXES, block.level))
            return [made]
        case Paragraph():
            made = paragraph("BodyText", *runs(block.text))
            return _kept([made]) if block.keep_with_next else [made]
        case Note():
            return [paragraph("Note", *runs(block.text))]
        case Bullets():
            return [paragraph("SmallBullet" if block.small else "ListBullet", *runs(item)) for item in block.items]
        case Callout():
            title = runs([strong(block.title, block.tone), "\n"] if block.title else [])
            return [paragraph(f"Callout{block.tone.title()}", *title, *runs(block.text))]
        case KeyFigures():
            return tables.key_figures(block.figures)
        case Equation():
            made = paragraph("Equation", element("m:oMathPara", equation(block.source)))
            if not block.reference:
                return [made]
            return [*_kept([made]), paragraph("Reference", *runs(block.reference), align="right")]
        case Table():
            return tables.table(block)
        case Figure():
            return pictures.figure(document, block)
        case Picture():
            return pictures.own_picture(document, block)
        case Together():
            group = _flow(document, block.blocks)
            return group if block.apart else [*_kept(group[:-1]), *group[-1:]]
        case Alternatives():
            raise TypeError("alternatives must be settled before they are laid out")
        case _:
            assert_never(block)


def _kept(elements: list[Element]) -> list[Element]:
    """The same, tied to whatever follows them."""
    for each in _paragraphs(elements):
        each.get_or_add_pPr().keepNext_val = True
    return elements


def _on_a_new_page(elements: list[Element]) -> list[Element]:
    for first in _paragraphs(elements)[:1]:
        first.get_or_add_pPr().pageBreakBefore_val = True
    return elements


def _paragraphs(elements: Sequence[Element]) -> list[CT_P]:
    return [cast(CT_P, found) for each in elements for found in each.iter(qn("w:p"))]
