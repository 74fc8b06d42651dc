from datetime import date

import pytest
from lxml import html

from uspcal.language import speaking
from uspcal.reporting.document import (
    PLACE,
    Axis,
    Chart,
    Column,
    Cover,
    Document,
    KeyFigure,
    Pointer,
    Points,
    Reference,
    Total,
    link,
    strong,
)
from uspcal.reporting.document.charts import Figure
from uspcal.reporting.document.outline import settle, walk
from uspcal.reporting.dossier import build_dossier
from uspcal.reporting.html.render import render_excerpt, render_html

MARKUP = '"><script>alert(1)</script> & co'


def excerpt(doc):
    return html.fromstring(render_excerpt(doc.blocks))


def test_text_is_never_markup():
    doc = Document()
    doc.chapter(MARKUP, anchor=MARKUP)
    doc.paragraph([MARKUP, strong(MARKUP), link(MARKUP, MARKUP)])
    doc.callout(MARKUP, MARKUP)
    doc.key_figures(KeyFigure(MARKUP, MARKUP, MARKUP))
    doc.table(MARKUP, [Column(MARKUP)], [[MARKUP]])
    doc.figure(MARKUP, Chart(Axis(MARKUP), Axis(categories=[MARKUP]), [Points([1], [0], label=MARKUP)], MARKUP))
    page = render_html(doc.content(Cover(title=MARKUP, dated=date(2025, 12, 31), facts=[(MARKUP, MARKUP)])))
    assert not html.fromstring(page).xpath("//script")
    assert html.fromstring(page).xpath("string(//tbody//th)") == MARKUP


def test_numbers_and_formulas_are_in_the_language():
    doc = Document()
    doc.table("", [Column("Year"), Column("Share", "pct1")], [["2025", 0.125], Total(["All", 1.0])])
    doc.formula(r"\frac{0.5}{\sigma}")
    with speaking("fr"):
        page = excerpt(doc)
    assert page.xpath("string(//td)").split() == ["12,5", "%"]
    assert page.xpath("string(//tr[@class='total']/th)") == "All"
    assert [node.text_content() for node in page.xpath("//math//mfrac/*")] == ["0,5", "\N{GREEK SMALL LETTER SIGMA}"]


def test_a_place_is_its_section_and_an_excerpt_has_no_dead_link():
    doc = Document()
    doc.chapter("First")
    doc.paragraph([Pointer(f"See {PLACE}.", "here"), " ", Pointer(f"Or {PLACE}.", "absent")])
    doc.section("Second")
    doc.subheading("Third", anchor="here")
    page = excerpt(doc)
    assert page.xpath("string(//p)") == "See section 1.1. Or the relevant section of the dossier."
    assert page.xpath("//a/@href") == ["#" + page.xpath("//h4/@id")[0]]


def test_a_point_lies_where_the_axis_says():
    doc = Document()
    doc.figure("", Chart(Axis(), Axis(), [Points([0, 5, 10], [0, 20, 40]), Reference(y=20)]))
    page = excerpt(doc)
    low, middle, high = (float(y) for y in page.xpath("//circle/@cy"))
    assert high < middle < low
    assert middle == pytest.approx((low + high) / 2, abs=0.1)
    assert float(page.xpath("//text[@text-anchor='end'][.='20']/@y")[0]) == pytest.approx(middle + 4, abs=0.2)
    assert page.xpath("//svg//svg/polyline/@points")[0].endswith(f",{middle}")


@pytest.mark.parametrize("name", ["composite", "medical_liability"])
def test_a_dossier_has_every_figure_and_each_link_leads_somewhere(example_run, name):
    content = build_dossier(example_run(name)[1])
    page = html.fromstring(render_html(content))
    identifiers, targets = page.xpath("//@id"), {href[1:] for href in page.xpath("//a/@href")}
    assert len(set(identifiers)) == len(identifiers)
    assert len(targets) > 10
    assert targets <= set(identifiers)
    assert "the relevant section of the dossier" not in page.text_content()
    assert len(page.xpath("//figure[svg]")) == sum(isinstance(each, Figure) for each in walk(settle(content.blocks)))
    assert not page.xpath("//@style")
