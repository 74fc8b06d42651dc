"""What surrounds the content: the cover, the contents, the header and footer, and the file's properties."""

import re
from collections.abc import Sequence
from datetime import datetime, time
from io import BytesIO

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from uspcal.language import _
from uspcal.reporting.document.blocks import Cover, Heading
from uspcal.reporting.document.picture import Picture
from uspcal.reporting.document.tables import Column, Table
from uspcal.reporting.document.text import PlaceOf, strong
from uspcal.reporting.word.markup import Element, element, field, field_end, field_start
from uspcal.reporting.word.pictures import picture
from uspcal.reporting.word.tables import table
from uspcal.reporting.word.text import linked, paragraph, runs

_LONGEST_PROPERTY = 255
_FOR_WORD_ALONE = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
    ' xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15"/><mc:Fallback/></mc:AlternateContent>'
)


def cover_page(document: Document, cover: Cover) -> list[Element]:
    lines = {"Title": cover.title, "Subtitle": cover.subtitle, "Owner": cover.owner, "Stamp": cover.stamp}
    return [
        *([_logo(document, cover.logo, cover.owner)] if cover.logo else []),
        *(paragraph(style, *runs(text)) for style, text in lines.items() if text),
        *table(Table("", [Column(""), Column("")], cover.facts)),
        *([paragraph("Note", *runs(cover.small_print))] if cover.small_print else []),
    ]


def contents(headings: Sequence[Heading]) -> list[Element]:
    """Word makes the list again on opening. LibreOffice never does, and freezes the page numbers within a contents
    field, so it is shown the entries without the field: it then keeps their page numbers up to date."""
    entries = [
        paragraph(
            f"TOC{each.level + 1}",
            linked(each.anchor, *runs(f"{each.number}\t{each.title}\t")),
            *runs(PlaceOf(each.anchor)),
        )
        for each in headings
    ]
    entries[0][1:1] = [_for_word_alone(part) for part in field_start(r'TOC \o "1-2" \h \z')]
    entries[-1].append(_for_word_alone(field_end()))
    return [paragraph("TOCHeading", *runs(_("Contents"))), *entries]


def write_margins(document: Document, cover: Cover, caveat: str) -> None:
    page = document.sections[0]
    numbers = re.split("(PAGE|NUMPAGES)", _("Page {page} of {pages}", page="PAGE", pages="NUMPAGES"))
    place = [run for index, part in enumerate(numbers) for run in (field(part, "1") if index % 2 else runs(part))]
    page.header._element[:] = [paragraph("Header", *runs([cover.owner, "\t", strong(cover.stamp, "error")]))]
    page.footer._element[:] = [
        paragraph("Footer", *runs([cover.footer, "\t"]), *place),
        *(paragraph("Footer", *runs(line)) for line in (cover.notice, caveat) if line),
    ]


def write_properties(document: Document, cover: Cover, caveat: str, locale: str) -> None:
    properties = document.core_properties
    texts = {"title": cover.title, "subject": cover.subtitle, "author": cover.owner, "comments": caveat}
    for name, text in texts.items():
        setattr(properties, name, " ".join(text.split())[:_LONGEST_PROPERTY])
    properties.language, properties.last_modified_by = locale, "uspcal"
    properties.created = properties.modified = datetime.combine(cover.dated, time(12))
    # Without the second, Word opens the file in the mode of its 2007 version.
    mode = element("w:compatSetting", name="compatibilityMode", uri="http://schemas.microsoft.com/office/word", val=15)
    settings = document.settings.element
    settings[:] = [element("w:updateFields", val="true"), element("w:compat", mode), *settings.findall(qn("m:mathPr"))]
    package = document.part.package.rels
    for key in [key for key, relation in package.items() if relation.reltype.endswith("/thumbnail")]:
        del package[key]  # the template's own


def _for_word_alone(part: Element) -> Element:
    alternatives = parse_xml(_FOR_WORD_ALONE)
    alternatives[0].append(part)
    return element("w:r", alternatives)


def _logo(document: Document, logo: bytes, owner: str) -> Element:
    image, upright = Picture(logo).image(), BytesIO()
    image.thumbnail((1200, 400))
    image.save(upright, "PNG")
    return picture(document, upright.getvalue(), min(200, 60 * image.width / image.height), owner)
