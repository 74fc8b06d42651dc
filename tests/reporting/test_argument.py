"""Each parameter's section concludes first, and then argues."""

from pathlib import Path

import pytest
import yaml

import uspcal
from uspcal.reporting.chapters.annexes.classical import write_classical_annex
from uspcal.reporting.chapters.annexes.directories import write_directories
from uspcal.reporting.chapters.application.sign_off import write_sign_off
from uspcal.reporting.chapters.argument.assumption_tests import write_tests
from uspcal.reporting.chapters.argument.conclusion import support_of, write_conclusion
from uspcal.reporting.chapters.argument.verdicts import tests_in_words as in_words
from uspcal.reporting.chapters.capital.chapter import write_capital
from uspcal.reporting.chapters.cross_checks.chapter import write_cross_checks
from uspcal.reporting.chapters.findings import write_findings
from uspcal.reporting.chapters.segments.chapter import write_segments
from uspcal.reporting.chapters.sought import sought_parameters
from uspcal.reporting.chapters.summary.signing_points import signing_points
from uspcal.reporting.document import Document, Figure
from uspcal.reporting.document.blocks import Bullets, Callout, Heading, Paragraph
from uspcal.reporting.document.outline import walk
from uspcal.reporting.document.tables import Table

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


def test_what_decides_stands_apart_from_reservations_and_each_has_its_cure(medical):
    doc, method = Document(), medical.segments["general_liability"].premium.method
    write_conclusion(doc, method, "The figure.")
    blocks = list(walk(doc.blocks))
    lead = next(at for at, block in enumerate(blocks) if isinstance(block, Paragraph))
    decisive, reservations = repr(blocks[:lead]), repr(blocks[lead:])
    assert "Tested together" in decisive and "the standard parameter should stay" in decisive
    assert "reservation" not in decisive and "Tested together" not in reservations
    assert reservations.count("the data reject") == 1
    small = [test.p_value for test in method.tests if test.p_value <= 0.05]
    assert len(small) == 3 and all(f"(p-value {p:.3f})" in reservations for p in small)


def test_an_interval_from_a_rejected_model_establishes_no_difference(medical, example_run):
    words = "the interval does not establish a difference"
    assert repr(chapter(medical)).count(words) == 2
    assert words not in repr(chapter(example_run("from_ledger")[1]))


def test_assumptions_rejected_together_are_not_said_to_pass(medical):
    (finding,) = (str(each.message) for each in medical.findings if each.code == "marginal_pass")
    assert finding.startswith("The overall test rejects the assumptions of the net premium risk method")


def test_only_the_furthest_cross_checks_are_explained(example_run):
    doc = Document()
    write_cross_checks(doc, example_run("medical_cross_checks")[1])
    listed = next(block for block in doc.blocks if isinstance(block, Bullets)).items
    assert [item[0].text for item in listed] == ["Hertig.", "Craighead, to the curve's limit.", "London chain."]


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


def test_the_departure_behind_a_power_is_not_stated_as_a_fact(medical):
    doc = Document()
    write_tests(doc, medical.segments["general_liability"].premium.method.tests)
    assert "simulations of a hypothetical case where a fixed amount makes up 25%" in str(doc.blocks)


def test_intercepts_are_written_as_amounts_apart_from_the_slopes(medical):
    doc = Document()
    write_classical_annex(doc, medical)
    tables = [block for block in walk(doc.blocks) if isinstance(block, Table)]
    intercepts = [table for table in tables if table.caption.startswith("Intercepts")]
    assert intercepts and all(table.columns[1].spec == "amount" for table in intercepts)
    assert not any("Intercept" in row for table in tables for row in table.rows)


def test_a_reinsurance_factor_is_not_asked_whether_its_volume_reconciles(example_run):
    segments = example_run("composite")[1].segments.values()
    methods = [parameter.method for segment in segments for parameter in segment.parameters.values()]
    asked = {
        (method.parameter == "reinsurance_factor", "volume" in [answer.id for answer in method.answers])
        for method in methods
        if method
    }
    assert asked == {(True, False), (False, True)}


@pytest.mark.parametrize("write", [write_findings, write_capital, write_sign_off])
def test_a_page_read_without_the_summary_still_says_what_is_not_supported(write, medical, example_run):
    def text(results):
        doc = Document()
        write(doc, results)
        return repr(doc.blocks)

    assert "does not support “General liability, premium risk” and “General liability, reserve risk”." in text(medical)
    assert "does not support" not in text(example_run("composite")[1])


def test_the_findings_are_no_clean_bill_when_the_overall_test_alone_rejects(medical):
    doc = Document()
    write_findings(doc, medical.model_copy(update={"findings": ()}))
    assert "The evidence does not support" in repr(doc.blocks) and "raised no finding" not in repr(doc.blocks)


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    """A premium history that is rebuilt from a triangle, under statements that were written for booked figures."""
    folder = tmp_path_factory.mktemp("rebuilt")
    premiums = "year,premium\n" + "".join(f"{year},{30 + year % 3}000000\n" for year in range(1990, 2013))
    (folder / "premiums.csv").write_text(premiums, encoding="utf-8")
    preparation = {"paid": str(DATA / "medical_liability_net_paid.csv"), "premiums": "premiums.csv"}
    methods = {"lognormal_net": {}, "lognormal_gross": {"history": str(DATA / "medical_liability_gross_history.csv")}}
    study = {
        "format": 1,
        "undertaking": {"name": "Test Mutual"},
        "reference_date": "2012-12-31",
        "law_date": "2026-12-31",
        "currency": "EUR",
        "simulations": 999,
        "segments": {"general_liability": {"preparation": preparation, "premium": methods | {"use": "lognormal_net"}}},
        "application": {"first_estimates": "Each loss stands as it was booked."},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    return uspcal.run_study(folder / "study.yaml")


def test_a_statement_in_doubt_is_told_beside_the_conclusion_that_ignores_it(rebuilt, medical):
    def told(results):
        points = repr(signing_points(results, sought_parameters(results)))
        return "statements leave a requirement in doubt" in points, "does not cover the" in repr(chapter(results))

    assert told(rebuilt) == (True, True)
    assert told(medical) == (False, False)  # its doubt comes from the back-test, and is a reservation already


def test_an_adjustment_needs_a_reason_but_the_source_data_do_not(rebuilt):
    table = next(b for b in chapter(rebuilt) if isinstance(b, Table) and b.caption.startswith("Adjustments made"))
    source, rebuilding = (row[1] for row in table.rows)
    assert source is None and rebuilding.text == "No reason has been stated."


def test_the_directory_says_what_each_table_holds_and_for_which_segment(rebuilt):
    doc = Document()
    write_directories(doc, rebuilt)
    table = next(block for block in doc.blocks if isinstance(block, Table))
    assert {(row[1], row[3]) for row in table.rows} == {
        ("Triangle of payments", "General liability: preparation and checks"),
        ("Premiums", "General liability: preparation and checks"),
        ("Premium history", "General liability, premium risk, for comparison only"),
    }
