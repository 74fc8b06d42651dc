"""Paragraphs, with their links and cross-references."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import assert_never, cast
from zlib import crc32

from docx.oxml.text.run import CT_R

from uspcal.reporting.document.palette import GREY, TONE_INK
from uspcal.reporting.document.text import Align, Math, PlaceOf, Span, Text
from uspcal.reporting.layout.paper import in_pages
from uspcal.reporting.word.equations import equation
from uspcal.reporting.word.markup import Element, element, field, hex_of

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_UNKNOWN_PAGE = "…"


def paragraph(style: str, *content: Element, align: Align = "left") -> Element:
    alignment = [] if align == "left" else [element("w:jc", val="center" if align == "centre" else align)]
    return element("w:p", element("w:pPr", element("w:pStyle", val=style), *alignment), *content)


def runs(text: Text, *, bold: bool = False) -> Iterator[Element]:
    for item in in_pages(text):
        match item:
            case str():
                yield from [_run(Span(item, bold=bold))] if item else []
            case Span():
                run = _run(replace(item, bold=bold or item.bold))
                yield linked(item.anchor, run) if item.anchor else run
            case Math():
                yield from [equation(item.source)] if item.source else []
            case PlaceOf():
                yield from field(rf"PAGEREF {_bookmark(item.anchor)} \h", _UNKNOWN_PAGE)
            case _:
                assert_never(item)


def caption(number: str, text: str, anchor: str | None) -> Element:
    """Its number is a field, so that it follows when the user adds or removes another."""
    label, count, rest = re.split(r"(\d+)", number, maxsplit=1)
    numbered = [*runs(label), *field(rf"SEQ {label.strip()} \* ARABIC", count), *runs(rest)]
    return paragraph("Caption", *anchored(anchor, *numbered), *runs(["\N{EN SPACE}", text]))


def anchored(anchor: str | None, *content: Element) -> list[Element]:
    if not anchor:
        return list(content)
    key = _key(anchor)
    return [element("w:bookmarkStart", id=key, name=_bookmark(anchor)), *content, element("w:bookmarkEnd", id=key)]


def linked(anchor: str, *content: Element) -> Element:
    return element("w:hyperlink", *content, anchor=_bookmark(anchor))


def _key(anchor: str) -> int:
    return crc32(anchor.encode()) >> 1


def _bookmark(anchor: str) -> str:
    """Word allows 40 letters and digits, and hides a name that starts so."""
    return f"_Ref{_key(anchor)}"


def _run(span: Span) -> Element:
    colour = GREY if span.muted else TONE_INK[span.tone] if span.tone else None
    look = [element(tag) for tag, wanted in (("w:b", span.bold), ("w:i", span.italic)) if wanted]
    look += [element("w:color", val=hex_of(colour))] if colour else []
    run = cast(CT_R, element("w:r", *([element("w:rPr", *look)] if look else [])))
    run.text = _NOT_IN_XML.sub(" ", span.text.replace("\r\n", "\n"))
    return run
