r"""A document as plain blocks, for any renderer. It knows nothing of insurance, nor of pages, points or fonts.

    doc = Document()
    doc.chapter(_("Premium risk"), anchor="premium")
    doc.paragraph([strong(_("The fit is poor.")), " ", user_text])
    doc.formula(r"\hat\sigma \sqrt{\frac{T+1}{T-1}}", _("Annex XVII, B(4)"))
    doc.table(_("Losses"), [Column(_("Year")), Column(_("Loss"), "amount")], [(2011, 5.0), Total((_("Total"), 5.0))])
    doc.figure(_("Losses"), Chart(Axis(_("Year"), "whole"), Axis(_("Loss")), [Points(years, losses)]))
    content = doc.content(Cover(title=_("Dossier"), dated=reference_date))

A string is always plain text: there is no markup, hence nothing to escape.
"""

from uspcal.reporting.document.axes import Axis
from uspcal.reporting.document.blocks import Content, Cover, KeyFigure
from uspcal.reporting.document.builder import Document
from uspcal.reporting.document.charts import Chart, Figure
from uspcal.reporting.document.marks import Band, Bars, Curve, Intervals, Mark, Points, Reference, Spans
from uspcal.reporting.document.tables import PLACES, Cell, Column, Row, Total, amount_spec
from uspcal.reporting.document.text import (
    PLACE,
    Inline,
    Math,
    PlaceOf,
    Pointer,
    Text,
    Tone,
    emphasis,
    link,
    muted,
    strong,
    with_symbols,
)

__all__ = [
    "PLACE",
    "PLACES",
    "Axis",
    "Band",
    "Bars",
    "Cell",
    "Chart",
    "Column",
    "Content",
    "Cover",
    "Curve",
    "Document",
    "Figure",
    "Inline",
    "Intervals",
    "KeyFigure",
    "Mark",
    "Math",
    "PlaceOf",
    "Pointer",
    "Points",
    "Reference",
    "Row",
    "Spans",
    "Text",
    "Tone",
    "Total",
    "amount_spec",
    "emphasis",
    "link",
    "muted",
    "strong",
    "with_symbols",
]
