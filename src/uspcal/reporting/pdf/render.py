"""From blocks to strips, and from those to the file."""

from collections.abc import Sequence
from typing import assert_never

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
from uspcal.reporting.pdf import blocks, charts, tables
from uspcal.reporting.pdf.flow import Strip, as_block, as_whole, height_of
from uspcal.reporting.pdf.pages import write_pdf
from uspcal.reporting.pdf.picture import picture
from uspcal.reporting.pdf.theme import BODY, HEIGHT, REMARK

_MOST_CONTENTS, _MOST_CHAPTERS = 44, 20  # the entries that one page holds, and the taller ones among them


def render_pdf(content: Content) -> bytes:
    """The same content gives the same bytes."""
    with speaking(content.language):
        settled = settle(content.blocks, fits_one_page)
        body = _flow(settled)
        if not content.cover.has_page:
            title = blocks.heading("", content.cover.title, 0) + _strips(Note(content.cover.subtitle))
            return write_pdf(content.cover, [], title + body)
        body[0].starts_page = True
        return write_pdf(content.cover, _listed(settled), body)


def fits_one_page(version: Sequence[Block]) -> bool:
    strips = _flow(version)
    return height_of(strips) - strips[0].space_before <= HEIGHT


def _listed(settled: Sequence[Block]) -> list[Heading]:
    headings = [block for block in walk(settled) if isinstance(block, Heading) and block.level < 2]
    major = [heading for heading in headings if not heading.minor]
    chapters = [heading for heading in major if heading.level == 0]
    if len(chapters) > _MOST_CHAPTERS:
        return chapters
    return next((listed for listed in (headings, major) if len(listed) <= _MOST_CONTENTS), chapters)


def _flow(settled: Sequence[Block]) -> list[Strip]:
    flow: list[Strip] = []
    after_break = False
    for block in settled:
        strips = _strips(block)
        strips[0].opens_block = True
        if isinstance(block, Heading | Table | Figure) and block.anchor:
            strips[0].anchors = (block.anchor,)
        if isinstance(block, Note | Equation) and flow:
            flow[-1].keep_with_next = True
        apart = isinstance(block, Together) and block.apart
        strips[0].starts_page |= apart or after_break
        after_break = apart
        flow += strips
    return flow


def _strips(block: Block) -> list[Strip]:
    match block:
        case Heading():
            return blocks.heading(block.number, block.title, block.level)
        case Paragraph():
            strips = as_block(blocks.lines(block.text, BODY), 6)
            strips[-1].keep_with_next = block.keep_with_next
            return strips
        case Note():
            return as_block(blocks.lines(block.text, REMARK), 4)
        case Bullets():
            style = BODY.sized(9.5) if block.small else BODY
            return [strip for item in block.items for strip in as_block(blocks.labelled("•", item, style, 11), 3.5)]
        case Callout():
            return blocks.callout(block.title, block.text, block.tone)
        case KeyFigures():
            return [blocks.key_figures(block.figures)]
        case Equation():
            return [blocks.formula(block.source, block.reference)]
        case Table():
            return tables.table(block)
        case Figure():
            return charts.figure(block)
        case Picture():
            return picture(block)
        case Together():
            return _flow(block.blocks) if block.apart else as_whole(_flow(block.blocks), at_any_cost=False)
        case Alternatives():
            raise TypeError("alternatives must be settled before they are laid out")
        case _:
            assert_never(block)
