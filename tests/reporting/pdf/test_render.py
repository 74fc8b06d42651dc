"""The PDF renderer, judged by the file that it writes. It covers reportlab's known habits."""

from datetime import date
from io import BytesIO
from itertools import pairwise

import pytest
from pypdf import PdfReader

from uspcal.reporting.document import (
    PLACE,
    PLACES,
    Axis,
    Band,
    Bars,
    Chart,
    Column,
    Cover,
    Curve,
    Document,
    Intervals,
    PlaceOf,
    Pointer,
    Points,
    Reference,
    Total,
    link,
)
from uspcal.reporting.pdf import theme
from uspcal.reporting.pdf.formulas import typeset
from uspcal.reporting.pdf.pen import Pen, indent
from uspcal.reporting.pdf.render import render_pdf
from uspcal.reporting.pdf.text import _extent, _wrapped

MARKUP = 'P&C <b>x</b> <img src="logo.png"/> &amp; {x} $y$ (a\\b'


def read(doc, **cover):
    return PdfReader(BytesIO(render_pdf(doc.content(Cover(**{"title": "Title", "dated": date(2025, 12, 31)} | cover)))))


def body_pages(doc):
    return [page.extract_text() for page in read(doc).pages[2:]]


def opened(title="Chapter"):
    doc = Document()
    doc.chapter(title)
    return doc


@pytest.fixture
def drawn(monkeypatch):
    """The left, right and baseline of each level text that gets drawn."""
    found, draw = [], Pen.text

    def record(pen, x, baseline, text, style, align="left"):
        left = x - indent(align, style.width(text))
        found.append((left, left + style.width(text), baseline))
        draw(pen, x, baseline, text, style, align)

    monkeypatch.setattr(Pen, "text", record)
    return found


def assert_within_margins(drawn):
    assert min(left for left, _right, _y in drawn) >= theme.LEFT - 0.1
    assert max(right for _left, right, _y in drawn) <= theme.LEFT + theme.WIDTH + 0.1
    assert max(y for *_edges, y in drawn) < theme.PAGE_HEIGHT - 30


def test_markup_stays_text_in_the_body_contents_header_and_bookmarks():
    doc = opened(MARKUP)
    doc.paragraph(MARKUP)
    doc.callout("", MARKUP)
    doc.table("", [Column("")], [[MARKUP]])
    pdf = read(doc, owner=MARKUP)
    cover, contents, page = (" ".join(page.extract_text().split()) for page in pdf.pages)
    assert MARKUP in cover
    assert contents.count(MARKUP) == 2  # the header and the entry
    assert page.count(MARKUP) == 6  # both sides of the header, the heading and the three blocks
    assert pdf.outline[1].title == f"1 {MARKUP}"
    assert not pdf.pages[2].images


@pytest.mark.parametrize("text", ["Łódź Brașov Plzeň Győr", "Ασφαλιστική Ένωση", "Застраховане їжак", "−1 ≤ σ² ≈ √∑ €"])
def test_european_letters_and_signs_are_drawn_in_every_style(text):
    doc = opened(text)
    doc.paragraph(text)
    doc.table("", [Column(text)], [[text]])
    page = "".join(body_pages(doc)[0].split())
    assert page.count("".join(text.split())) == 5
    assert "[U+" not in page


def test_a_character_without_a_glyph_is_spelt_out():
    doc = opened()
    doc.paragraph("a中b\x00cא 1\u202f000")
    page = body_pages(doc)[0]
    assert "a[U+4E2D]b[U+0000]c[U+05D0]" in page
    assert "U+202F" not in page


def test_every_font_is_embedded():
    doc = opened()
    doc.formula(r"\hat\sigma = \sqrt{x}", "Annex")
    fonts = [font.get_object() for page in read(doc).pages for font in page["/Resources"]["/Font"].values()]
    assert fonts
    assert all("/FontFile2" in font["/FontDescriptor"] for font in fonts)


def test_long_words_and_many_paragraphs_stay_on_the_page_and_lose_nothing(drawn):
    text = "Ж" * 500 + "\n\n" + "\n".join(f"line{number}." for number in range(120))
    doc = opened("W" * 200)
    doc.callout("Title", text)
    doc.table("Caption", [Column("a"), Column("b")], [["label", text]])
    pdf = read(doc, owner="W" * 900, small_print="word " * 2000, facts=[("Fact", "word " * 300)])
    whole = "".join(page.extract_text() for page in pdf.pages)
    assert whole.count("Ж") == 1000
    assert all(whole.count(f"line{number}.") == 2 for number in range(120))
    assert_within_margins(drawn)


def test_a_wide_triangle_is_cut_into_blocks_that_hold_every_cell_once(drawn):
    size = 30
    rows = [[1990 + i, *(10**9 + 1000 * i + j if i + j < size else "" for j in range(size))] for i in range(size)]
    doc = opened()
    doc.table("Paid", [Column("Year"), *(Column(str(j), "amount") for j in range(size))], rows)
    words = " ".join(body_pages(doc)).split()
    cells = sorted(word for word in words if word.startswith("1,000,"))
    assert cells == sorted(f"{cell:,}" for row in rows for cell in row[1:] if cell)
    assert words.count("1990") > 1
    assert words.count("2019") == 1  # the youngest year has nothing in the later blocks
    assert_within_margins(drawn)


def test_a_long_table_repeats_its_header_and_its_work_grows_in_proportion(monkeypatch):
    measured, width = [], theme.Style.width
    monkeypatch.setattr(theme.Style, "width", lambda style, text: measured.append(text) or width(style, text))

    def work(count):
        measured.clear()
        _wrapped.cache_clear()
        _extent.cache_clear()
        doc = opened()
        doc.table("Claims", [Column("Identifier"), Column("Amount", "amount")], ((f"c{n}", n) for n in range(count)))
        pages = body_pages(doc)
        assert all("Identifier" in page for page in pages)
        assert all("continued" in page for page in pages[1:])
        return len(measured)

    assert work(1200) < 4.2 * work(300)


def test_amounts_in_a_column_share_their_decimals_and_none_is_a_dash():
    doc = opened()
    doc.table("", [Column("a", "amount"), Column("b", "amount")], [(565.64, 1.5), (None, 2), Total((4696.2, ""))])
    assert "566 1.50\n– 2.00\n4,696" in body_pages(doc)[0]


def test_signed_amounts_share_their_decimals_too():
    doc = opened()
    doc.table("", [Column("a", "+amount"), Column("b", "+amount")], [(256.79, 1.5), (2658.2, 2)])
    assert "+257 +1.50\n+2,658 +2.00" in body_pages(doc)[0]


@pytest.mark.parametrize("lines", range(40, 50))
def test_a_heading_stays_with_what_follows(lines):
    doc = opened()
    doc.paragraph("filler\n" * lines + "end")
    doc.section("Lonely")
    doc.table("Caption", [Column("Head")], [["first"]] + [["more"]] * 30)
    (page,) = (page for page in body_pages(doc) if "Lonely" in page)
    assert "first" in page


def test_contents_bookmarks_and_references_give_the_true_page():
    doc = opened("First")
    doc.paragraph([link("Go to", "far"), " ", PlaceOf("far")])
    doc.paragraph("filler\n" * 60)
    far = Document()
    far.annex("Far away", anchor="far")
    doc.alternatives([far])
    pdf = read(doc, stamp="DRAFT")
    pages = [" ".join(page.extract_text().split()) for page in pdf.pages]
    assert "A Far away" in pages[4]
    assert "A Far away 5" in pages[1]
    assert "Go to 5" in pages[2]
    assert pdf.get_destination_page_number(pdf.outline[-1]) == 4
    assert all(f"Page {number} of 5" in page for number, page in enumerate(pages[1:], 2))
    assert all("DRAFT" in page for page in pages)


def test_a_place_is_called_a_page():
    doc = opened()
    doc.paragraph(Pointer(f"Read on from {PLACE}.", "here"))
    doc.table("", [Column("What"), PLACES], [["This", PlaceOf("here")]], anchor="here")
    page = " ".join(body_pages(doc)[0].split())
    assert "Read on from page 3" in page
    assert "What Page This 3" in page


def test_the_fullest_version_that_fits_a_page_is_shown_on_a_page_of_its_own():
    def version(lines):
        draft = Document()
        draft.paragraph("filler\n" * lines + f"end of {lines}")
        return draft

    doc = opened()
    doc.paragraph("before")
    doc.alternatives(map(version, (80, 30, 5)))
    doc.paragraph("after")
    first, second, third = body_pages(doc)
    assert "before" in first and "end of 30" in second and "after" in third


def test_what_belongs_together_moves_to_the_next_page_whole():
    doc = opened()
    doc.paragraph("filler\n" * 40 + "end")
    with doc.together():
        for index in range(10):
            doc.paragraph(f"part{index}")
    assert [page.count("part") for page in body_pages(doc)] == [0, 10]


def test_a_link_to_nowhere_is_refused():
    doc = opened()
    doc.paragraph(link("Go", "nowhere"))
    with pytest.raises(KeyError, match="nowhere"):
        read(doc)


def test_formulas_stack_and_brackets_grow():
    letter, fraction = typeset("x", 10), typeset(r"\frac{x}{y}", 10)
    assert fraction.ascent > letter.ascent and fraction.descent > 5
    assert typeset(r"(\frac{x}{y})", 10).descent > fraction.descent > typeset("(x)", 10).descent
    assert typeset(r"\sqrt{\frac{x}{y}}", 10).ascent > fraction.ascent
    assert typeset(r"\sum_{i=1}^n", 10).ascent > typeset(r"\sum", 10).ascent


@pytest.mark.parametrize("source", [r"\frac{a}", "(a", "a)", r"\sigmaa", "x^", "{a"])
def test_a_slip_in_a_formula_is_refused(source):
    with pytest.raises(ValueError, match="formula"):
        typeset(source, 10)


def test_a_wide_formula_is_set_smaller(drawn):
    doc = opened()
    doc.formula(" + ".join(["x_i^2"] * 40))
    read(doc)
    assert_within_margins(drawn)


def test_every_mark_is_drawn_as_vectors_even_on_flat_or_no_data():
    marks = [
        Band([1, 2], [0, 0], [2, 3], "band"),
        Curve([1, 2], [1, None], label="curve"),
        Bars([1, 2], [1, -1], label="bars"),
        Intervals([1], [2], [1], "intervals"),
        Reference(x=1.5, label="reference"),
    ]
    doc = opened()
    doc.figure(
        "Caption",
        Chart(Axis("x"), Axis("y"), marks),
        Chart(Axis(log=True), Axis(), [Points([5, 5], [0, 0], label="points")]),
        Chart(Axis(), Axis(categories=["only"]), [Points([], [], label="absent")]),
    )
    page = read(doc).pages[2]
    text = page.extract_text()
    assert all(label in text for label in ("band", "curve", "bars", "intervals", "reference", "points", "only"))
    assert "absent" not in text
    assert not page.images


def line_chart(y=None):
    return Chart(Axis("Across"), y or Axis("Up"), [Points([0, 1], [0, 1])])


def test_text_fills_the_gap_that_a_figure_leaves_and_the_figure_waits_for_the_end_of_a_table():
    doc = opened()
    doc.paragraph("filler\n" * 40 + "end")
    doc.figure("Floating", line_chart(), shape="tall")
    doc.table("Caption", [Column("Head")], [[f"row{index}"] for index in range(30)])
    first, second = body_pages(doc)
    assert "row0" in first and "Floating" not in first
    assert second.index("Head") < second.index("row29") < second.index("Floating")


def tall_figure(doc):
    chart = Chart(Axis("Across"), Axis("Up"), [Points([0, 1], [0, 1], label="closing")])
    doc.figure("opening", *[chart] * 3, columns=1, shape="tall")


def long_box(doc):
    doc.callout("opening", "line\n" * 30 + "closing", "warning")


def triangle(doc):
    rows = [["closing" if i == 11 else "year", *[1.0] * (12 - i), *[""] * i] for i in range(12)]
    doc.table("opening", [Column("Year"), *[Column("Age", "amount")] * 12], rows + rows[-1:] * 8)


@pytest.mark.parametrize("write", [tall_figure, long_box, triangle])
def test_a_figure_a_box_and_a_triangle_are_not_parted(write):
    doc = opened()
    doc.paragraph("filler\n" * 38 + "end")
    write(doc)
    assert [("opening" in page, "closing" in page) for page in body_pages(doc)] == [(False, False), (True, True)]


def long_together(doc):
    with doc.together():
        for words in ("opening", *["part"] * 20, "closing"):
            doc.paragraph(words)


def tall_triangle(doc):
    rows = [["closing" if i == 39 else "year", *[1.0] * (12 - i // 4), *[""] * (i // 4)] for i in range(40)]
    doc.table("opening", [Column("Year"), *[Column("Age", "amount")] * 12], rows)


@pytest.mark.parametrize("write", [long_together, tall_triangle])
def test_what_can_be_parted_does_not_leave_half_a_page_empty(write):
    doc = opened()
    doc.paragraph("filler\n" * 22 + "end")
    write(doc)
    assert [("opening" in page, "closing" in page) for page in body_pages(doc)] == [(True, False), (False, True)]


def test_a_box_that_no_page_can_hold_is_parted_within_the_margins(drawn):
    doc = opened()
    doc.callout("Title", "line\n" * 90)
    assert sum(page.count("line") for page in body_pages(doc)) == 90
    assert_within_margins(drawn)


def test_a_figure_stays_in_its_section():
    doc = opened()
    doc.paragraph("filler\n" * 40 + "end")
    doc.figure("Floating", line_chart(), shape="tall")
    doc.section("Next")
    doc.paragraph("Short.")
    second = body_pages(doc)[1]
    assert second.index("Floating") < second.index("Next")


def test_long_category_labels_wrap_without_touching(drawn):
    names = [f"{word} " * 25 + "fin" for word in ("première", "seconde")]
    doc = opened()
    doc.figure("Caption", line_chart(Axis(categories=names)), shape="low")
    (page,) = body_pages(doc)
    assert all(name in " ".join(page.split()) for name in names)
    lines = sorted({y for left, right, y in drawn if right - left > 150 and left < 200 and 130 < y < 700})
    assert len(lines) >= 6
    assert min(lower - upper for upper, lower in pairwise(lines)) >= theme.CHART.size
