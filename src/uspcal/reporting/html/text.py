"""Running text, and links to anchors."""

from collections.abc import Iterator, Sequence
from typing import assert_never
from urllib.parse import quote
from xml.etree.ElementTree import Element

from uspcal.language import _
from uspcal.reporting.document.blocks import Block, Heading
from uspcal.reporting.document.charts import Figure
from uspcal.reporting.document.mathml import mathml
from uspcal.reporting.document.outline import walk
from uspcal.reporting.document.tables import Table
from uspcal.reporting.document.text import PLACE, Math, PlaceOf, PlaceTitle, Pointer, Span, Text, inlines
from uspcal.reporting.html.markup import Node, element


def identifier(anchor: str | None) -> str | None:
    """The prefix keeps a user's name for something apart from the identifiers of the page around."""
    return anchor and "at-" + quote(anchor, safe="").replace("-", "%2D").replace("%20", "-").replace("%", ":")


def formula(source: str, display: str) -> Element:
    root = mathml(source)
    root.attrib = {"display": display}
    return root


class Writer:
    """A screen has no pages, so a place is the number of the section that holds it."""

    def __init__(self, settled: Sequence[Block]) -> None:
        self._sections: dict[str, str] = {}
        number = ""
        for block in walk(settled):
            if isinstance(block, Heading):
                number = block.number or number
            if isinstance(block, Heading | Table | Figure) and block.anchor:
                self._sections[block.anchor] = number

    def nodes(self, text: Text) -> Iterator[Node]:
        for item in inlines(text):
            match item:
                case str():
                    yield item
                case Span():
                    yield self._linked(_styled(item), item.anchor)
                case Math():
                    yield from [formula(item.source, "inline")] if item.source else []
                case PlaceOf():
                    yield self._linked(self._sections.get(item.anchor, ""), item.anchor)
                case Pointer():
                    yield from self._pointer(item)
                case PlaceTitle():
                    yield _("Section")
                case _:
                    assert_never(item)

    def _pointer(self, pointer: Pointer) -> Sequence[Node]:
        before, place, after = pointer.sentence.partition(PLACE)
        if not place:
            return [self._linked(before, pointer.anchor)]
        number = self._sections.get(pointer.anchor)
        name = _("section {number}", number=number) if number else _("the relevant section of the dossier")
        return [before, self._linked(name, pointer.anchor), after]

    def _linked(self, node: Node, anchor: str | None) -> Node:
        """An excerpt may lack the place that a link leads to."""
        return element("a", node, href=f"#{identifier(anchor)}") if anchor in self._sections else node


def _styled(span: Span) -> Node:
    node: Node = span.text
    for tag, wanted in (("em", span.italic), ("strong", span.bold)):
        node = element(tag, node) if wanted else node
    look = "muted" if span.muted else span.tone
    return element("span", node, class_=f"ink-{look}") if look else node
