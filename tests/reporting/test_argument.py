"""Each parameter's section concludes first, and then argues."""

from pathlib import Path

import pytest
import yaml

import uspcal
from uspcal.reporting.chapters.conclusion import support_of, write_conclusion
from uspcal.reporting.chapters.segments import write_segments
from uspcal.reporting.chapters.verdicts import tests_in_words as in_words
from uspcal.reporting.document import Document, Figure
from uspcal.reporting.document.blocks import Callout, Heading
from uspcal.reporting.document.outline import walk

DATA = Path(__file__).parents[2] / "configs" / "data"


def chapter(results):
    doc = Document()
    write_segments(doc, results)
    return list(walk(doc.blocks))


@pytest.fixture(scope="module")
def medical(example_run):
    return example_run("medical_liability")[1]


def test_a_section_opens_with_its_conclusion_and_argues_in_order(medical):
    blocks = chapter(medical)
    start = next(at for at, block in enumerate(blocks) if isinstance(block, Heading) and block.title == "Reserve risk")
    section = [block for block in blocks[start + 1 :] if isinstance(block, Callout | Heading | Figure)]
    assert section[0].title == "Conclusion: the parameter is not supported"
    assert [block.title for block in section if isinstance(block, Heading)][:5] == [
        "Why the risk profile differs from the standard",
        "Choice of method",
        "The data",
        "The evidence",
        "Robustness",
    ]
    first_chart = next(block for block in section if isinstance(block, Figure)).charts[0]
    assert first_chart.marks[-1].y == medical.segments["general_liability"].reserve.method.details.ratios


def test_no_count_of_zero_stands_alone_over_small_p_values(medical):
    gross = medical.segments["general_liability"].premium.methods["lognormal_gross"]
    assert not gross.rejected
    assert "The overall test rejects" in in_words(gross)
    assert "4 tests out of 5 reject; none does after adjustment" in in_words(gross)


def test_results_without_an_assessment_get_no_conclusion_but_keep_their_rejections(medical):
    method = medical.segments["general_liability"].reserve.method
    released = method.model_copy(update={"assessment": None, "overall_p_value": None})
    doc = Document()
    write_conclusion(doc, released, "The figure.")
    assert [block.title for block in doc.blocks if isinstance(block, Callout)] == [
        "The data do not support all of this method's assumptions"
    ]
    assert support_of(released) == "Not assessed"
    assert "overall" not in in_words(released)


def test_the_risk_profile_is_printed_once_for_its_own_segment(tmp_path):
    reserve = {"lognormal": {"history": str(DATA / "medical_liability_net_runoff.csv")}}
    premium = {"lognormal_net": {"history": str(DATA / "medical_liability_net_history.csv")}}
    study = {
        "format": 1,
        "undertaking": {"name": "Test Mutual"},
        "reference_date": "2012-12-31",
        "law_date": "2026-12-31",
        "currency": "EUR",
        "simulations": 999,
        "segments": {"general_liability": {"premium": premium, "reserve": reserve}, "assistance": {"reserve": reserve}},
        "application": {"segments": {"general_liability": {"risk_profile": "We insure surgeons."}}},
    }
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    text = repr(chapter(uspcal.run_study(tmp_path / "study.yaml")))
    assert text.count("We insure surgeons.") == text.count("is given under premium risk") == 1
    assert text.count("has not yet stated") == 1
