"""The examples as they are laid out, and what the dossier must never print."""

import csv
import re
import shutil
from dataclasses import dataclass, field
from io import BytesIO
from itertools import pairwise
from math import log
from pathlib import Path

import pytest
import yaml
from pypdf import PdfReader

import uspcal
from uspcal.reporting.document import Figure, Points
from uspcal.reporting.document.outline import settle, walk
from uspcal.reporting.dossier import render_dossier
from uspcal.reporting.pdf import pages, render, theme
from uspcal.reporting.pdf.flow import paginate
from uspcal.reporting.pdf.pen import Pen, indent

CONFIGS = Path(__file__).parents[3] / "configs"
LEAST_FILL = 0.7
MOST_BODY_PAGES = 22  # "near 20", with the cover and the contents
GIANT, MISDATED, LATE, DOUBLED = 7_654_321, 432_198, 319_876, 21_987


@dataclass
class Dossier:
    results: object
    pdf: PdfReader = None
    laid_out: list = field(default_factory=list)
    charts: list = field(default_factory=list)
    drawn: list = field(default_factory=list)  # text, left and right

    @property
    def text(self):
        return " ".join(" ".join(text for text, *_edges in self.drawn).split())

    def page_of(self, chapter):
        entry = next(e for e in self.pdf.outline if not isinstance(e, list) and e.title.split()[0] == chapter)
        return self.pdf.get_destination_page_number(entry) + 1


def study_in(folder, name):
    shutil.copytree(CONFIGS / "data", folder / "data")
    return yaml.safe_load((CONFIGS / name).read_text(encoding="utf-8")) | {"simulations": 999}


def lay_out(folder, study):
    for path in CONFIGS.iterdir():
        if path.name != "data" and path.suffix not in (".py", ".yaml"):
            (shutil.copytree if path.is_dir() else shutil.copy)(path, folder / path.name)
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    return rendered(uspcal.run_study(folder / "study.yaml"))


def rendered(results):
    dossier = Dossier(results)
    text = Pen.text

    def record_pages(strips):
        dossier.laid_out = paginate(strips)
        return dossier.laid_out

    def record_charts(blocks, fits):
        settled = settle(blocks, fits)
        dossier.charts = [chart for block in walk(settled) if isinstance(block, Figure) for chart in block.charts]
        return settled

    def record_text(pen, x, baseline, words, style, align="left"):
        left = x - indent(align, style.width(words))
        is_upright = baseline == theme.PAGE_HEIGHT
        dossier.drawn.append((words, *((theme.LEFT,) * 2 if is_upright else (left, left + style.width(words)))))
        text(pen, x, baseline, words, style, align)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pages, "paginate", record_pages)
        patch.setattr(render, "settle", record_charts)
        patch.setattr(Pen, "text", record_text)
        dossier.pdf = PdfReader(BytesIO(render_dossier(dossier.results)))
    assert dossier.laid_out and dossier.charts and dossier.drawn
    return dossier


@pytest.fixture(scope="module")
def medical(example_run):
    return rendered(example_run("medical_liability")[1])


@pytest.fixture(scope="module")
def composite(example_run):
    return rendered(example_run("composite")[1])


@pytest.fixture(scope="module")
def ledger(tmp_path_factory):
    """The ledger example, with claims that stand out by name and by amount."""
    folder = tmp_path_factory.mktemp("ledger")
    study = study_in(folder, "from_ledger.yaml")
    rows = [
        ("SECRET-1", "2019-03-01", "2019-03-02", "2019-04-01", GIANT),
        ("SECRET-2", "2020-03-01", "2020-02-01", "2020-04-01", MISDATED),
        ("SECRET-3", "2025-03-01", "2025-03-02", "2026-01-15", LATE),
        *[("SECRET-4", "2021-03-01", "2021-03-02", "2021-04-01", DOUBLED)] * 2,
    ]
    with (folder / "data" / "ledger" / "ledger.csv").open("a", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows((*row, 0, "", "", "Cars") for row in rows)
    preparation = study["segments"]["motor_liability"]["preparation"]
    preparation["ledger"] = {"file": preparation["ledger"], "impossible_dates": "leave_out"}
    del preparation["reconciliation"]  # the accounts lack these claims, so the gap would be their amount
    preparation["large_claims"]["claims"] = ["SECRET-1"]
    change = {"preparation": {"large_claims": {"claims": ["SECRET-1", "SECRET-4"]}}}
    return lay_out(folder, study | {"scenarios": {"One more": {"segments": {"motor_liability": change}}}})


@pytest.fixture(scope="module")
def french(medical):
    study = medical.results.study.model_copy(update={"language": "fr"})
    return rendered(medical.results.model_copy(update={"study": study}))


@pytest.fixture(params=["medical", "french", "ledger", "composite"])
def dossier(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("name", ["medical", "french", "ledger"])
def test_the_body_of_one_segment_stays_near_twenty_pages(request, name):
    assert request.getfixturevalue(name).page_of("A") <= MOST_BODY_PAGES


def test_the_contents_take_one_page(dossier):
    assert dossier.page_of("1") == 3


def test_pages_are_full_unless_a_break_is_asked_for(dossier):
    for number, (page, following) in enumerate(pairwise(dossier.laid_out), 2):
        top, last = page[-1]
        assert top + last.height <= theme.BOTTOM + 0.01, number
        if not following[0][1].starts_page:
            assert (top + last.height - theme.TOP) / theme.HEIGHT >= LEAST_FILL, number


def test_no_figure_or_box_is_parted(dossier):
    def is_parted(last):
        return last.whole and not last.may_part

    assert sum(strip.whole for page in dossier.laid_out for _top, strip in page) > 20
    assert [number for number, page in enumerate(dossier.laid_out, 3) if is_parted(page[-1][1])] == []


def test_no_figure_interrupts_a_table_a_box_or_a_paragraph(dossier):
    strips = [strip for page in dossier.laid_out for _top, strip in page]
    after_figures = [after for before, after in pairwise(strips) if before.floats and not after.floats]
    assert after_figures and all(strip.opens_block for strip in after_figures)


def test_no_page_ends_on_a_heading_or_a_caption(dossier):
    for number, page in enumerate(dossier.laid_out, 2):
        assert not page[-1][1].keep_with_next or not any(strip.opens_section for _top, strip in page[-4:]), number
        assert not page[-1][1].anchors, number


def test_the_signatures_are_on_the_page_of_the_declaration(dossier):
    texts = (page.extract_text() for page in dossier.pdf.pages)
    text = next(text for text in texts if re.search("The undersigned|Les soussignés", text))
    assert text.count("_" * 26) == 3 * max(len(dossier.results.application.signatories), 1)


def test_all_text_is_within_the_margins(dossier):
    assert [each for each in dossier.drawn if each[1] < theme.LEFT - 0.1] == []
    assert [each for each in dossier.drawn if each[2] > theme.LEFT + theme.WIDTH + 4] == []  # a stop may hang


def test_every_axis_is_labelled_and_no_category_is_cut(dossier):
    text = dossier.text
    for chart in dossier.charts:
        for axis in (chart.x, chart.y):
            assert axis.label or axis.categories, chart
            assert [name for name in axis.categories if " ".join(name.split()) not in text] == []


def test_no_claim_is_named_and_no_single_amount_is_printed(ledger):
    text = ledger.text
    for mention in ("exclude 1 claim with impossible dates.", "exclude 1 entry dated", "1 repeats an earlier one"):
        assert mention in text
    assert not re.search(r"SECRET|M\d{5}", text)
    assert [amount for amount in (GIANT, MISDATED, LATE, DOUBLED) if f"{amount:,}" in text] == []


def test_the_quantile_chart_plots_no_single_large_claim(ledger):
    claims = ledger.results.segments["motor_liability"].premium.methods["excess_of_loss"].diagnostics.observed
    assert max(claims) >= log(GIANT)
    (chart,) = (chart for chart in ledger.charts if chart.y.label == "Logarithm of the amount")
    (points,) = (mark for mark in chart.marks if isinstance(mark, Points))
    assert max(points.y) == pytest.approx(sum(claims[-5:]) / 5, abs=0.2)
    assert not set(points.y) & set(claims[-25:])


def test_a_thin_year_and_a_slip_of_unit_give_no_claim_away(tmp_path):
    amounts = {year: [1000 + 37 * year % 91 + 211 * i for i in range(12)] for year in range(2019, 2025)}
    amounts[2025] = [987_654]
    lines = ["year,amount", *(f"{year},{amount}" for year, each in amounts.items() for amount in each)]
    (tmp_path / "claims.csv").write_text("\n".join(lines), encoding="utf-8")
    study = {
        "format": 1,
        "undertaking": {"name": "Test Mutual"},
        "reference_date": "2025-12-31",
        "law_date": "2026-12-31",
        "currency": "EUR",
        "simulations": 999,
        "segments": {"motor_liability": {"premium": {"excess_of_loss": {"claims": "claims.csv", "retention": 10}}}},
    }
    text = lay_out(tmp_path, study).text
    assert "the retention is 10" in text
    assert [each for each in amounts.values() if re.search(rf"(?<![\d,]){max(each):,}(?![\d,])", text)] == []
    # Were every other year's total shown, the grand total would give the lone claim.
    assert sum(f"{sum(each):,}" in text for each in amounts.values()) == len(amounts) - 2
