"""The Word renderer and the plain workbook, on small documents."""

from datetime import date
from io import BytesIO
from zipfile import ZipFile

import docx
import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from uspcal.language import format_value, speaking
from uspcal.reporting.document import PLACES, Column, Cover, Document, Math, PlaceOf, Total, link, strong
from uspcal.reporting.document.mathml import linear
from uspcal.reporting.pdf.render import render_pdf
from uspcal.reporting.table_sheets import render_tables
from uspcal.reporting.word.render import render_word

COVER = Cover(title="Report", dated=date(2025, 12, 31), owner="A & <B>", stamp="DRAFT")


def word(doc):
    return docx.Document(BytesIO(render_word(doc.content(COVER), "Not sealed.")))


def test_headings_captions_and_references_are_words_own():
    with speaking("fr"):
        doc = Document()
        doc.chapter("One")
        doc.paragraph([link("See", "losses"), PlaceOf("losses"), " a\x0b<b>"])
        doc.table("Losses", [Column("Year"), Column("Loss", "pct1")], [(2011, 0.5)], anchor="losses")
        document = word(doc)
    body = document.element.body
    styles = {each.text: each.style.name for each in document.paragraphs}
    assert styles["One"] == "Heading 1"
    assert styles["Tableau 1\N{EN SPACE}Losses"] == "Caption"
    (target,) = body.xpath("//w:hyperlink/@w:anchor")
    assert target in body.xpath("//w:p[w:pPr/w:pStyle/@w:val='Caption']/w:bookmarkStart/@w:name")
    assert body.xpath("//w:instrText/text()") == [rf" PAGEREF {target} \h ", r" SEQ Tableau \* ARABIC "]
    assert body.xpath("//w:tr[w:trPr/w:tblHeader]//w:t/text()") == ["Year", "Loss"]
    assert document.styles.element.xpath("//w:lang/@w:val") == ["fr-FR"]
    assert document.sections[0].footer.paragraphs[-1].text == "Not sealed."
    assert document.sections[0].header.paragraphs[0].text == "A & <B>\tDRAFT"


def test_a_wide_table_is_cut_and_loses_no_cell():
    doc, amounts = Document(), [1_000_000 + year for year in range(30)]
    doc.table("Paid", [Column("Year"), *(Column(str(year), "amount") for year in range(30))], [(2011, *amounts)])
    rows = [[cell.text for cell in table.rows[1].cells] for table in word(doc).tables]
    assert len(rows) > 1
    assert {row[0] for row in rows} == {"2011"}
    assert [text for row in rows for text in row[1:]] == [f"{amount:,}" for amount in amounts]


def test_an_equation_keeps_its_structure():
    with speaking("fr"):
        doc = Document()
        doc.formula(r"\hat\sigma = \sum_{t=1}^T (x_t - \bar x)^2 + \sqrt{\frac{0.75}{T}} S'_j")
        (equation,) = word(doc).element.body.xpath("//m:oMath")

    def text(path):
        return "".join(equation.xpath(f"{path}//m:t/text()", namespaces=equation.nsmap))

    assert (text("m:acc"), text("m:sSub/m:e")) == ("σ", "S′")
    assert [text(f"m:nary/m:{part}") for part in ("sub", "sup")] == ["t=1", "T"]
    assert text("m:nary/m:e/m:sSup/m:e/m:d") == "xt−x"
    assert [text(f"m:rad/m:e/m:f/m:{part}") for part in ("num", "den")] == ["0,75", "T"]


def test_a_formula_in_a_cell_keeps_its_meaning():
    assert linear(r"\sqrt{\frac{T + 1}{T - 1}} s_{j}^2") == "√((T+1)/(T−1))s_j^2"


@pytest.mark.parametrize("language", ["en", "fr"])
def test_numbers_are_numbers_and_text_is_never_a_formula(language):
    with speaking(language):
        doc = Document()
        doc.chapter("One", anchor="one")
        columns = [Column(Math(r"\sigma")), Column("Share", "pct1"), Column("Printed", align="right"), PLACES]
        rows = [
            ("=1+1", 0.123456, format_value(-1234.5, "num1"), PlaceOf("one")),
            ("007", None, strong(format_value(0.157, "pct2")), ""),
            Total(("1.5", 1.0, "< 0.001", "")),
        ]
        doc.table("Shares", columns, rows)
        sheet = openpyxl.load_workbook(BytesIO(render_tables(doc.content(COVER), "Not sealed."))).worksheets[1]
    assert sheet["A2"].value == "DRAFT · Not sealed."
    assert list(sheet.iter_rows(min_row=6, values_only=True)) == [
        ("=1+1", 0.123456, -1234.5, "§\N{NO-BREAK SPACE}1"),
        ("007", None, 0.157, None),
        ("1.5", 1, "< 0.001", None),
    ]
    assert (sheet["A5"].value, sheet["A6"].data_type) == ("σ", "s")
    assert [sheet[cell].number_format for cell in ("B6", "C6", "C7")] == ["0.0%", "#,##0.0", "0.00%"]


def test_a_logo_in_sixteen_bits_of_grey_is_not_washed_out():
    file = BytesIO()
    Image.new("I;16", (40, 20), 128 * 256).save(file, "PNG")
    doc = Document()
    doc.paragraph("Words.")
    content = doc.content(Cover(title="Title", dated=date(2025, 12, 31), logo=file.getvalue()))
    in_word = Image.open(BytesIO(ZipFile(BytesIO(render_word(content))).read("word/media/image1.png")))
    in_pdf = PdfReader(BytesIO(render_pdf(content))).pages[0].images[0].image
    assert in_word.convert("L").getpixel((0, 0)) == in_pdf.convert("L").getpixel((0, 0)) == 128
