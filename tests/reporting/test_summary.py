"""The summary holds to one page, whatever the study."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from uspcal.findings import Finding, Message
from uspcal.language import speaking
from uspcal.law import SEGMENTS
from uspcal.reporting import anchors
from uspcal.reporting.chapters.summary.capital import write_moves
from uspcal.reporting.chapters.summary.chapter import write_summary
from uspcal.reporting.chapters.what_if.chapter import write_what_if
from uspcal.reporting.document import Cover, Document
from uspcal.reporting.document.tables import Table
from uspcal.reporting.pdf.render import render_pdf
from uspcal.results.assessment import Reason
from uspcal.results.update import Move, ParameterMove, Update


def crowded(results):
    """The composite with both parameters in all sixteen segments, implausible figures, a previous year, and a
    revision shock that the ratio leaves out."""
    motor = results.segments["motor_liability"]
    doubtful, words = {}, Message.verbatim("Words.")
    reason = Reason(code="requirement_in_doubt", leads_to="with_reservations", text=words, cure=words)
    reserved = {"status": "with_reservations", "reasons": (reason,)}
    for risk, parameter in motor.parameters.items():
        assessment = parameter.method.assessment.model_copy(update=reserved)
        method = parameter.method.model_copy(update={"assessment": assessment})
        doubtful[risk] = parameter.model_copy(update={"methods": {parameter.used: method}})
    motor = motor.model_copy(update=doubtful)
    segments = {key: motor.model_copy(update={"name": segment.name}) for key, segment in SEGMENTS.items()}
    message = Message.verbatim("An implausible figure is told in about this many words. " * 3)
    findings = [Finding("warning", "implausible_loss_ratio", message, key) for key in SEGMENTS]
    capital = Move(before=60_000, after=62_000, causes={"new_year": 2_000})
    move = ParameterMove(segment="fire_property", risk="premium", before=0.07, after=0.08, causes={"new_year": 0.01})
    update = Update(
        reference_date="2024-12-31",
        law_date="2025-12-31",
        sha256="",
        parameters=(move,),
        scr={"non_life": capital, "health": capital},
        revision={"health": (0.8, 0.9)},
        verdicts=(),
        verdicts_compared=0,
        remarks=(),
        ratio=(2.1, 2.358),
    )
    solvency = results.solvency.model_copy(update={"revision": {}})
    changes = {"segments": segments, "findings": (*findings, *results.findings), "update": update}
    return results.model_copy(update=changes | {"solvency": solvency})


def summary_pdf(results, language):
    with speaking(language):
        doc = Document()
        write_summary(doc, results)
        for anchor in (anchors.FINDINGS, anchors.UPDATE, anchors.REVISION, *map(anchors.of_segment, SEGMENTS)):
            doc.chapter("Later", anchor=anchor)
        return render_pdf(doc.content(Cover(title="Cover", dated=results.study.reference_date)))


@pytest.mark.parametrize(
    ("language", "first", "moved"),
    [("en", "leaves out", "7.00% to 8.00%"), ("fr", "ne tient pas compte", "7,00 % à 8,00 %")],
)
def test_the_most_crowded_summary_is_one_page(example_run, language, first, moved):
    pdf = PdfReader(BytesIO(summary_pdf(crowded(example_run("composite")[1]), language)))
    summary, following = (" ".join(page.extract_text().split()) for page in pdf.pages[2:4])
    assert first in summary and moved in summary and "An implausible figure" in summary
    assert "2 Later" in following and "Later" not in summary
    assert "%" not in following and "•" not in following


def blocks(write, results, **options):
    doc = Document()
    write(doc, results, **options)
    return doc.content(Cover(title="Cover", dated=results.study.reference_date)).blocks


@pytest.mark.parametrize("brief", [False, True])
def test_what_moved_has_its_cause_and_the_earlier_ratio(example_run, brief):
    text = repr(blocks(write_moves, crowded(example_run("composite")[1]), brief=brief))
    assert "from 7.00% to 8.00%, mainly because of the experience observed since then." in text
    assert "The solvency ratio with the USPs was then 210.0%." in text


def test_parameters_that_no_test_could_have_faulted_are_named(example_run):
    results = example_run("composite")[1]
    assert all(test.power < 0.1 for test in results.segments["income_protection"].reserve.method.tests)
    page = " ".join(PdfReader(BytesIO(summary_pdf(results, "en"))).pages[2].extract_text().split())
    named = "“Marine, aviation and transport, reserve risk” and “Income protection, reserve risk”."
    assert f"Every test is inconclusive for {named}" in page


def test_the_scenarios_show_every_module_in_whole_units(example_run):
    table = next(each for each in blocks(write_what_if, example_run("composite")[1]) if isinstance(each, Table))
    non_life, health = table.written_columns()[2:4]
    assert not any("." in cell for cell in (*non_life, *health))
