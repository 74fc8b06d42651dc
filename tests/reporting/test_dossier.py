"""The dossier says what the results say."""

import os
import re
import subprocess
import sys
from io import BytesIO
from pathlib import Path

import pytest
import yaml
from pypdf import PdfReader

import uspcal
from uspcal.language import format_value, speaking
from uspcal.law import SEGMENTS
from uspcal.reporting.chapters.findings import ranked_findings
from uspcal.reporting.document.blocks import Heading
from uspcal.reporting.document.outline import settle, walk
from uspcal.reporting.dossier import build_dossier, render_dossier

CONFIGS = Path(__file__).parents[2] / "configs"
SUMMARY = 2  # its index, after the cover and the contents
RUNOFF = {"history": str(CONFIGS / "data" / "medical_liability_net_runoff.csv")}
PAID = {"paid": str(CONFIGS / "data" / "medical_liability_net_paid.csv")}
VOLUME = {"premium": 36_000_000, "reserve": 118_000_000}


def pages_of(results):
    """The text of each page; the contents count as one, however long."""
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(render_dossier(results))).pages]
    end = next(index for index, page in enumerate(pages) if "Before signing" in page)
    return [pages[0], " ".join(pages[1:end]), *pages[end:]]


def run(folder, segments, **changes):
    study = {
        "format": 1,
        "undertaking": {"name": "Test Mutual"},
        "reference_date": "2012-12-31",
        "law_date": "2026-12-31",
        "currency": "EUR",
        "simulations": 999,
        "segments": segments,
    }
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(study | changes, allow_unicode=True), encoding="utf-8")
    return uspcal.run_study(path)


@pytest.fixture(scope="module")
def medical(example_run):
    results = example_run("medical_liability")[1]
    return results, pages_of(results)


@pytest.fixture(scope="module")
def composite(example_run):
    results = example_run("composite")[1]
    return results, pages_of(results)


@pytest.fixture(params=["medical", "composite"])
def example(request):
    return request.getfixturevalue(request.param)


def test_the_summary_is_one_page_with_every_headline_figure(example):
    results, pages = example
    assert "1 Summary" in pages[SUMMARY]
    assert "2 Findings" in pages[SUMMARY + 1]
    summary, whole = pages[SUMMARY], results.solvency
    assert re.search(f"{whole.standard.ratio:.1%} .* {whole.usp.ratio:.1%}", summary)
    assert f"{whole.standard.scr:,.0f}" in summary and f"{whole.usp.scr:,.0f}" in summary
    words = {"supported": "supported", "with_reservations": "with reservations", "not_supported": "not supported"}
    assert results.application.subjects
    for method in map(results.method_of, results.application.subjects):
        (low, high), place = method.uncertainty.usp, "yes" if method.uncertainty.standard_inside else "no"
        row = f"{method.standard:.1%} {method.usp:.1%} {low:.1%} to {high:.1%} {place}"
        assert f"{row} {words[method.assessment.status]}" in summary
    parts = [int(n.replace(",", "").replace("−", "-")) for n in re.findall(r"\(([+−][\d,]+)\)", summary)]
    assert sum(parts) == pytest.approx(whole.change, abs=len(parts) / 2)


def test_the_ratio_leaves_out_no_parameter_whose_inputs_are_given(example):
    assert "leaves out" not in example[1][SUMMARY]


def test_a_rejection_of_the_chosen_method_heads_the_findings(medical):
    results = medical[0]
    ranked = [finding for _gravity, finding in ranked_findings(results)]
    reserve = results.segments["general_liability"].reserve
    rejections = [finding for finding in ranked if finding.code == "assumption_rejected"]
    assert ranked[0] is rejections[0] and str(reserve.method.title) in str(ranked[0].message)
    assert str(ranked[1].message).startswith("The overall test rejects the assumptions of the net premium risk method")
    assert rejections[-1] is [finding for finding in ranked if finding.severity == "warning"][-1]
    assert "Merz-Wüthrich" in str(rejections[-1].message)


def test_the_blocks_alone_give_the_headings_that_the_pdf_prints(medical):
    results, pages = medical
    content = build_dossier(results)
    with speaking(content.language):
        headings = [block for block in walk(settle(content.blocks)) if isinstance(block, Heading) and block.number]
    titles = [" ".join(f"{heading.number} {heading.title}".split()) for heading in headings]
    assert titles[:2] == ["1 Summary", "2 Findings"]
    assert [title for title in titles if title not in " ".join(pages[SUMMARY:])] == []


def test_the_medical_summary_shows_the_hard_case(medical):
    summary = medical[1][SUMMARY]
    assert re.search(r"methods disagree, .*4\.9%.*15\.7%", summary)
    assert "The evidence supports none of them." in summary
    assert "the data contradict what the method assumes" in summary


def verdict_in_words(test):
    if test.spared_by_adjustment:
        return "rejected before adjustment"
    return "inconclusive" if test.inconclusive else test.verdict.replace("_", " ")


def test_every_method_test_and_finding_is_printed(example):
    results, pages = example
    text = " ".join(pages)
    parameters = [parameter for *_place, parameter in results.parameters()]
    reasons = [parameter.because for parameter in parameters if parameter.because]
    methods = [method for parameter in parameters for method in parameter.methods.values()]
    assert reasons and methods and results.findings
    assert [reason for reason in reasons if reason not in text] == []
    for method in methods:
        assert f"Estimate before credibility E {method.estimate:.2%}" in text
        assert f"{format_value(method.title, 'The')} gives a USP of {method.usp:.2%}" in text
        assert method.tests
        for test in method.tests:
            figures = (
                (test.statistic, "num3"),
                (test.p_value, "p"),
                (test.adjusted_p_value, "p"),
                (test.draws, "num0"),
            )
            row = [*(format_value(*figure) for figure in figures), verdict_in_words(test)]
            assert " ".join(" ".join(row).split()) in text
    assert all(
        " ".join(str(finding.message).split()) in text
        for finding in results.findings
        if finding.audience == "supervisor"
    )
    assert "confirmed" not in text
    assert "[U+" not in text


def test_the_annex_holds_every_cell_of_the_triangle(medical):
    results, pages = medical
    words = set(" ".join(pages[-10:]).split())
    cells = results.segments["general_liability"].reserve.methods["merz_wuthrich"].details.cells
    known = [f"{cell:,.0f}" for row in cells for cell in row if cell is not None]
    assert len(known) == len(cells) * (len(cells) + 1) // 2 > 0
    assert set(known) <= words


def test_made_up_data_are_labelled_on_every_page_and_real_data_are_credited(composite, medical):
    assert all("MADE-UP DATA" in page for page in composite[1])
    assert not any("MADE-UP" in page for page in medical[1])
    assert "La Médicale de France" in medical[0].study.credit
    assert medical[0].study.credit in medical[1][0]


def test_unchecked_law_is_marked_beside_the_figures_that_it_moves(composite):
    text = " ".join(composite[1])
    assert re.search(r"interpretations? of the regulation\. An undertaking-specific adjustment factor alone", text)
    assert "checked against the Official Journal on 2 March 2026, by the legal department." in text
    assert "secondary source" not in text
    application = composite[0].application.model_copy(update={"law_check": None})
    unchecked = repr(build_dossier(composite[0].model_copy(update={"application": application})).blocks)
    assert re.search("The undertaking takes (this rule|these rules) from a secondary source", unchecked)
    assert "takes the rules of Regulation 2026/269 from secondary sources" in unchecked
    assert "Official Journal" not in unchecked


def test_another_process_gives_the_same_bytes_from_the_results_file(medical, tmp_path):
    results = medical[0]
    (tmp_path / "results.json").write_text(results.to_json(), encoding="utf-8")
    script = (
        "import sys, pathlib; from uspcal.results import Results; from uspcal.reporting.dossier import render_dossier;"
        "results = Results.model_validate_json(pathlib.Path('results.json').read_bytes());"
        "pathlib.Path('dossier.pdf').write_bytes(render_dossier(results));"
        "assert not {'matplotlib', 'pandas'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, env=os.environ | {"PYTHONHASHSEED": "7"})
    assert (tmp_path / "dossier.pdf").read_bytes() == render_dossier(results)


def test_sixteen_troubled_segments_still_fit_one_page_and_the_rest_is_counted(tmp_path):
    reserve = {"lognormal": RUNOFF, "merz_wuthrich": PAID | {"years": [2007, 2012]}}
    results = run(tmp_path, {key: {"volume": VOLUME, "reserve": reserve} for key in SEGMENTS}, simulations=199)
    pdf = PdfReader(BytesIO(render_dossier(results)))
    starts = {
        entry.title: pdf.get_destination_page_number(entry) for entry in pdf.outline if not isinstance(entry, list)
    }
    assert starts["2 Findings"] == starts["1 Summary"] + 1
    summary = " ".join(pdf.pages[starts["1 Summary"]].extract_text().split())
    assert all(str(segment.name).split()[-1] in summary for segment in SEGMENTS.values())
    statuses = [segment.reserve.method.assessment.status for segment in results.segments.values()]
    refused, reserved = statuses.count("not_supported"), statuses.count("with_reservations")
    assert refused + reserved == len(SEGMENTS)
    assert (summary.count("% not supported"), summary.count("% with reservations")) == (refused, reserved)
    assert f"The evidence does not support {refused} parameters." in summary
    assert re.search(r"\d+ further points are set out", summary)


def test_a_method_that_is_not_applicable_gives_its_reason_and_no_figure(tmp_path):
    reserve = {"lognormal": RUNOFF | {"years": [2010, 2012]}, "use": "lognormal"}
    results = run(tmp_path, {"general_liability": {"volume": VOLUME, "reserve": reserve}})
    method = results.segments["general_liability"].reserve.methods["lognormal"]
    pages = pages_of(results)
    text = " ".join(pages)
    assert "could not be calibrated" in pages[SUMMARY]
    assert f"This method is not applicable, because {method.reason}." in text
    assert f"would give an estimate of {method.full_history.estimate:.2%}" in text
    assert "gives a USP of" not in text


def test_a_study_without_volumes_claims_no_scr(tmp_path):
    pages = pages_of(run(tmp_path, {"general_liability": {"reserve": {"lognormal": RUNOFF}}}))
    assert "No solvency capital requirement (SCR) is given" in pages[SUMMARY]
    assert "no volume is given for General liability" in " ".join(pages)


def test_a_study_without_methods_claims_no_test(tmp_path):
    summary = pages_of(run(tmp_path, {"assistance": {"volume": VOLUME}}))[SUMMARY]
    assert "No standard premium or reserve risk parameter is replaced" in summary
    assert "reject" not in summary


def test_the_undertakings_words_stay_as_written(tmp_path):
    name, words = "Łódź P&C <i>Ένωση</i>", 'See <img src="x.png"/> & $\\frac{a}$ {b}.'
    reserve = {"lognormal": RUNOFF, "use": "lognormal", "because": words}
    pages = pages_of(run(tmp_path, {"assistance": {"volume": VOLUME, "reserve": reserve}}, undertaking={"name": name}))
    assert all(name in page for page in pages)
    assert words in " ".join(pages)


def test_a_reason_among_the_statements_is_not_called_missing(composite, tmp_path):
    pages = composite[1]
    text = " ".join(pages)
    assert "The undertaking gives no reason for this choice" not in text
    page = re.search(r"reason is among its statements, from page (\d+)", text)[1]
    assert "Choice of method Motor vehicle liability. For premium risk" in pages[int(page) - 1]
    bare = run(tmp_path, {"assistance": {"reserve": {"lognormal": RUNOFF, "use": "lognormal"}}})
    assert "The undertaking gives no reason for this choice" in " ".join(pages_of(bare))


def test_the_premium_and_reserve_scr_is_not_called_the_modules(medical):
    results, text = medical[0], " ".join(medical[1])
    capital = results.scr.modules["non_life"].usp
    assert f"With it, the capital for non-life premium and reserve risk is {capital:,.0f}" in text
    assert "module's SCR" not in text


def test_a_breach_in_the_back_test_is_not_played_down(medical):
    said = re.findall(r"the loss (never )?exceeded three times the USP.*?200 years, so ([^.]*)", " ".join(medical[1]))
    assert {(bool(never), words) for never, words in said} == {
        (True, "its absence proves little"),
        (False, "even one occurrence counts against the USP"),
    }


def test_a_cover_explains_the_two_standard_figures_wherever_they_meet(tmp_path):
    # The standard 9% times 1 - (20 - 2) / 27.
    cover = {"best_estimate": 100, "attachment": 105, "cover": 20, "share": 1, "extra_premium": 2}
    segment = {"volume": VOLUME, "reserve": {"lognormal": RUNOFF}, "non_proportional_cover": True}
    segments = {"motor_liability": segment | {"adverse_development_cover": cover}}
    pages = pages_of(run(tmp_path, segments, law_date="2027-06-30"))
    assert "are before any adverse development cover" in pages[SUMMARY]
    both = "is 3.00% with the adverse development cover. A USP replaces the figure without it, 9.00%."
    assert " ".join(pages).count(both) == 3  # the application, the segment and the sign-off
    assert "are before any adverse" not in pages_of(run(tmp_path, segments))[SUMMARY]


def test_a_row_on_the_quality_of_the_data_leads_to_the_checks(composite):
    results, pages = composite
    found = re.findall(r"statement on validation\. stated by the undertaking (\d+)", " ".join(pages))
    assert len(found) == len(results.segments)
    assert all("Quality of the data" in pages[int(page) - 1] for page in found)


def test_the_back_test_of_a_factor_does_not_claim_years_on_both_sides(composite):
    results, text = composite[0], " ".join(composite[1])
    test = results.segments["general_liability"].premium.method.back_test
    assert test.closings
    assert all(closing.outcome < closing.usp for closing in test.closings)
    assert "It never exceeded the USP or the standard parameter. One year's factor" in text
    assert "both sides" not in text


def test_a_method_without_a_back_test_has_no_table_for_one(composite):
    results, text = composite[0], " ".join(composite[1])
    methods = [method for *_place, parameter in results.parameters() for method in parameter.methods.values()]
    tested = sum(method.back_test is not None for method in methods)
    assert text.count("The calibration without each year in turn") == len(methods) == tested + 1
    assert text.count("The back-test at each valuation date") == tested


def test_the_tail_is_not_said_to_rest_on_factors_that_its_fit_leaves_out(composite):
    results, text = composite[0], " ".join(composite[1])
    method = results.segments["marine_aviation_transport"].reserve.method
    tail = method.diagnostics.tail
    assert len(tail.developments) < len(method.details.steps)
    assert f"fitted to the factors above 1 gives a tail factor of {tail.factor:.4f}" in text
