"""The summary holds to one page, whatever the study."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from uspcal.findings import Finding, Message
from uspcal.language import speaking
from uspcal.law import SEGMENTS
from uspcal.reporting import anchors
from uspcal.reporting.chapters.summary import write_summary
from uspcal.reporting.document import Cover, Document
from uspcal.reporting.pdf.render import render_pdf
from uspcal.results.update import Move, ParameterMove, Update


def crowded(results):
    """The composite with both parameters in all sixteen segments, implausible figures, and a previous year."""
    motor = results.segments["motor_liability"]
    doubtful = {}
    for risk, parameter in motor.parameters.items():
        assessment = parameter.method.assessment.model_copy(update={"status": "with_reservations"})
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
    )
    return results.model_copy(
        update={"segments": segments, "findings": (*findings, *results.findings), "update": update}
    )


def summary_pdf(results, language):
    with speaking(language):
        doc = Document()
        write_summary(doc, results)
        for anchor in (anchors.FINDINGS, anchors.UPDATE, anchors.REVISION, *map(anchors.of_segment, SEGMENTS)):
            doc.chapter("Later", anchor=anchor)
        return render_pdf(doc.content(Cover(title="Cover", dated=results.study.reference_date)))


@pytest.mark.parametrize(
    ("language", "first", "moved"),
    [("en", "leaves out", "7.0% to 8.0%"), ("fr", "ne tient pas compte", "7,0 % à 8,0 %")],
)
def test_the_most_crowded_summary_is_one_page(example_run, language, first, moved):
    pdf = PdfReader(BytesIO(summary_pdf(crowded(example_run("composite")[1]), language)))
    summary, following = (" ".join(page.extract_text().split()) for page in pdf.pages[2:4])
    assert first in summary and moved in summary and "An implausible figure" in summary
    assert "2 Later" in following and "Later" not in summary
    assert "%" not in following and "•" not in following
