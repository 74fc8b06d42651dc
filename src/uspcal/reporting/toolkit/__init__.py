r"""Typesetting for the dossier. It knows nothing of insurance.

    doc = Document()
    doc.chapter(_("Premium risk"), anchor="premium")
    doc.paragraph([strong(_("The fit is poor.")), " ", user_text])
    doc.formula(r"\hat\sigma \sqrt{\frac{T+1}{T-1}}", _("Annex XVII, B(4)"))
    doc.table(_("Losses"), [Column(_("Year")), Column(_("Loss"), "amount")], [(2011, 5.0), Total((_("Total"), 5.0))])
    doc.figure(_("Losses"), Chart(Axis(_("Year"), "whole"), Axis(_("Loss")), [Points(years, losses)]))
    pdf = doc.render(Cover(title=_("Dossier"), dated=reference_date))

A string is always plain text: there is no markup, hence nothing to escape. Everything is measured as it is added and
paginated once, so page numbers are known before the first page is drawn.
"""

from uspcal.reporting.toolkit.axes import Axis
from uspcal.reporting.toolkit.blocks import KeyFigure
from uspcal.reporting.toolkit.charts import Chart
from uspcal.reporting.toolkit.document import Document
from uspcal.reporting.toolkit.marks import Band, Bars, Curve, Intervals, Mark, Points, Reference, Spans
from uspcal.reporting.toolkit.pages import Cover
from uspcal.reporting.toolkit.tables import Cell, Column, Row, Total
from uspcal.reporting.toolkit.text import (
    PAGE,
    Inline,
    Math,
    PageOf,
    Text,
    emphasis,
    link,
    muted,
    strong,
    with_page,
    with_symbols,
)
from uspcal.reporting.toolkit.theme import Tone

__all__ = [
    "PAGE",
    "Axis",
    "Band",
    "Bars",
    "Cell",
    "Chart",
    "Column",
    "Cover",
    "Curve",
    "Document",
    "Inline",
    "Intervals",
    "KeyFigure",
    "Mark",
    "Math",
    "PageOf",
    "Points",
    "Reference",
    "Row",
    "Spans",
    "Text",
    "Tone",
    "Total",
    "emphasis",
    "link",
    "muted",
    "strong",
    "with_page",
    "with_symbols",
]
