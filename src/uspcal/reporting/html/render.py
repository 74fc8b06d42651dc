"""From blocks to HTML, for a page that brings its own styles. It holds no script and no inline style."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import assert_never
from xml.etree.ElementTree import Element

from uspcal.language import _, active_language, speaking
from uspcal.reporting.document.blocks import (
    Alternatives,
    Block,
    Bullets,
    Callout,
    Content,
    Cover,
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
from uspcal.reporting.html.charts import charts_and_legend
from uspcal.reporting.html.markup import element, written
from uspcal.reporting.html.text import Writer, formula, identifier


def render_html(content: Content) -> str:
    """The whole document: its contents, then its cover and its text."""
    with speaking(content.language):
        settled = settle(content.blocks)
        text = element("article", _cover(content.cover), *_body(settled, numbered=True), class_="document")
        return written(element("div", _contents(settled), text, class_="reader", lang=content.language))


def render_excerpt(blocks: Sequence[Block]) -> str:
    """In the active language. Its tables and figures have no numbers, which would not be those of the whole."""
    return written(element("div", *_body(settle(blocks), numbered=False), class_="document", lang=active_language()))


def _cover(cover: Cover) -> Element:
    lines = (("stamp", cover.stamp), ("owner", cover.owner))
    facts = (element("div", element("dt", label), element("dd", value)) for label, value in cover.facts)
    return element(
        "header",
        *([_image(Picture(cover.logo), cover.owner, "logo")] if cover.logo else []),
        *(element("p", text, class_=look) for look, text in lines if text),
        element("h2", cover.title),
        element("p", cover.subtitle),
        element("dl", *facts),
        *(element("p", text, class_="remark") for text in (cover.small_print, cover.notice) if text),
        class_="cover",
    )


def _contents(settled: Sequence[Block]) -> Element:
    entries = (
        element("li", element("a", *_numbered(block.number, block.title), href=f"#{identifier(block.anchor)}"))
        for block in walk(settled)
        if isinstance(block, Heading) and block.level == 0
    )
    return element("nav", element("ol", *entries), class_="contents", aria_label=_("Contents"))


def _body(settled: Sequence[Block], *, numbered: bool) -> Iterator[Element]:
    writer = Writer(settled)
    return (_element(block, writer, numbered) for block in walk(settled))


def _element(block: Block, writer: Writer, numbered: bool) -> Element:
    match block:
        case Heading():
            return element(f"h{block.level + 2}", *_numbered(block.number, block.title), id=identifier(block.anchor))
        case Paragraph() | Note():
            return element("p", *writer.nodes(block.text), class_="remark" if isinstance(block, Note) else None)
        case Bullets():
            items = (element("li", *writer.nodes(item)) for item in block.items)
            return element("ul", *items, class_="remark" if block.small else None)
        case Callout():
            title = [element("strong", block.title)] if block.title else []
            return element("div", *title, element("p", *writer.nodes(block.text)), class_=f"box box-{block.tone}")
        case KeyFigures():
            figures = (
                element("div", element("dt", each.label), element("dd", each.value), element("dd", each.remark))
                for each in block.figures
            )
            return element("dl", *figures, class_="key-figures")
        case Equation():
            return element("div", formula(block.source, "block"), element("span", block.reference), class_="equation")
        case Table():
            return element("figure", *_caption(block, numbered), _table(block, writer), id=identifier(block.anchor))
        case Figure():
            return element("figure", *_caption(block, numbered), *charts_and_legend(block), id=identifier(block.anchor))
        case Picture():
            return element("figure", *_caption(block, numbered), _image(block, block.caption))
        case Together() | Alternatives():
            raise ValueError("the blocks must be settled and their groups opened")
        case _:
            assert_never(block)


def _numbered(number: str, title: str) -> list[Element | str]:
    return [element("span", number, class_="numeral"), " ", title] if number else [title]


def _caption(block: Table | Figure | Picture, numbered: bool) -> list[Element]:
    return [element("figcaption", *_numbered(block.number * numbered, block.caption))] if block.caption else []


def _table(block: Table, writer: Writer) -> Element:
    """One that is too wide scrolls sideways, by keyboard too."""
    aligns = [None if column.alignment == "left" else column.alignment for column in block.columns]
    titles = [
        element("th", *writer.nodes(column.title), scope="col", class_=align)
        for column, align in zip(block.columns, aligns, strict=True)
    ]
    rows = []
    for cells, is_total in zip(zip(*block.written_columns(), strict=True), block.totals, strict=True):
        made = (
            element("th", *writer.nodes(cell), scope="row", class_=align)
            if index < block.frozen
            else element("td", *writer.nodes(cell), class_=align)
            for index, (cell, align) in enumerate(zip(cells, aligns, strict=True))
        )
        rows.append(element("tr", *made, class_="total" if is_total else None))
    head = [element("thead", element("tr", *titles))] if any(column.title for column in block.columns) else []
    table = element("table", *head, element("tbody", *rows), aria_label=block.caption)
    return element("div", table, class_="sideways compact" if block.compact else "sideways")


def _image(picture: Picture, description: str, look: str | None = None) -> Element:
    file = BytesIO()
    picture.image().save(file, "PNG")
    image = element("img", src=f"data:image/png;base64,{b64encode(file.getvalue()).decode()}", class_=look)
    image.set("alt", description)
    return image
