"""The undertaking's own words, with their lists, tables and pictures."""

import re
from base64 import b64decode
from collections.abc import Sequence
from dataclasses import replace

from uspcal.reporting.document import Column, Document, Inline, emphasis
from uspcal.reporting.document.text import Align
from uspcal.results.application import Block, Phrase

_SIDES: dict[str, Align] = {"left": "left", "center": "centre", "right": "right"}
_FIGURE = re.compile(r"[-+−–(]?[\d\s.,]*%?\)?")


def write_prose(doc: Document, blocks: Sequence[Block], lead: Sequence[Inline] = ()) -> None:
    """`lead` opens the first paragraph, or stands above whatever else comes first."""
    if lead and blocks[0].kind != "paragraph":
        doc.paragraph(lead, keep_with_next=True)
        lead = ()
    for index, block in enumerate(blocks):
        _write_block(doc, block, () if index else lead)


def _write_block(doc: Document, block: Block, lead: Sequence[Inline]) -> None:
    text = _styled(block.phrases, bold=block.kind == "heading")
    if block.kind == "picture":
        doc.picture(b64decode(block.image), _plain(block.phrases))
    elif block.kind == "table":
        _write_table(doc, block)
    elif block.kind != "item":
        doc.paragraph([*lead, *text], keep_with_next=block.kind == "heading")
    elif block.depth == 1 and not block.number:
        doc.bullets([text])
    else:
        doc.paragraph(["\N{EN SPACE}" * 2 * (block.depth - 1), block.number or "–", " ", *text])


def _write_table(doc: Document, block: Block) -> None:
    header, *rows = block.rows

    def side(index: int) -> Align:
        holds_figures = index > 0 and all(_FIGURE.fullmatch(_plain(row[index])) for row in rows)
        return _SIDES.get(block.sides[index], "right" if holds_figures else "left")

    columns = [Column(_plain(title), align=side(index)) for index, title in enumerate(header)]
    doc.table("", columns, [[_styled(cell) or "" for cell in row] for row in rows])


def _styled(phrases: Sequence[Phrase], *, bold: bool = False) -> list[Inline]:
    return [replace(emphasis(each.text), bold=each.bold or bold, italic=each.italic) for each in phrases]


def _plain(phrases: Sequence[Phrase]) -> str:
    return "".join(each.text for each in phrases)
