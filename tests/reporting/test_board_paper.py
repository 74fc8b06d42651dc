"""The board paper. The expected recommendations follow by hand from the rules in docs/guide/board-paper.md."""

import re
from dataclasses import replace
from datetime import date
from io import BytesIO
from itertools import cycle
from typing import get_args

import docx
import pytest
from filings import MadeUp
from libreoffice import convert, needs_libreoffice
from pypdf import PdfReader
from studies import NET, RUNOFF, uspcal_command, write_study, write_table

import uspcal
from uspcal.capital.attribution import Contribution
from uspcal.language import languages
from uspcal.law import SEGMENTS, Law
from uspcal.pipeline.advice import _OBSTACLES, advise
from uspcal.pipeline.calibrating.segments import segment_results
from uspcal.pipeline.capital.modules import solvency
from uspcal.pipeline.capital.undertaking import solvency_of
from uspcal.reporting.board.paper import build_board_paper
from uspcal.reporting.board.recommendations import GROUNDS
from uspcal.reporting.pdf.render import render_pdf
from uspcal.reporting.word.render import render_word
from uspcal.results.advice import VERDICTS, Ground, Recommendation
from uspcal.results.assessment import Reason, ReasonCode
from uspcal.results.projection import ProjectedParameter, ProjectedYear

JARGON = re.compile(
    r"\b(?:USPs?|SCR|MCR|BSCR|ORSA|MSEP)\b|[=σ√{}]|\w_\w|(?i:p-val|valeur p|lognormal|log-normal|Merz|bootstrap|sigma"
    r"|deviation|écarts?.types?|cr[eé]dibilit|interval|quantile|hypoth[eè]s[ie]|variance|calibr|\bArticle\b|\bAnnex)"
)


def pages_of(results, advice=None):
    pdf = render_pdf(build_board_paper(results, advice or advise(results)))
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(results):
    return " ".join(pages_of(results))


def in_language(results, language):
    return results.model_copy(update={"study": results.study.model_copy(update={"language": language})})


def grounds(results):
    return {(each.segment, each.risk): each.ground for each in advise(results).recommendations}


def with_method(results, key, risk, **changes):
    segment = results.segments[key]
    parameter = segment.parameters[risk]
    methods = parameter.methods | {parameter.used: parameter.method.model_copy(update=changes)}
    segment = segment.model_copy(update={risk: parameter.model_copy(update={"methods": methods})})
    return results.model_copy(update={"segments": results.segments | {key: segment}})


@pytest.fixture
def composite(example_run):
    return example_run("composite")[1]


def test_every_reason_and_ground_is_provided_for():
    assert set(_OBSTACLES) == set(get_args(ReasonCode))
    assert list(GROUNDS) == [ground for each in VERDICTS.values() for ground in each] == list(get_args(Ground))


@pytest.mark.parametrize(
    ("code", "verdict"),
    [
        ("overall_test_rejects", "do_not_apply"),
        ("implausible_figure", "apply_once_cured"),
        ("requirement_not_met", "apply_once_cured"),
        ("single_test_rejects", "apply_once_cured"),
        (None, "apply"),
    ],
)
def test_the_assessment_decides_for_a_parameter_that_saves(composite, code, verdict):
    assessment = composite.segments["medical_expense"].premium.method.assessment
    reasons = (Reason.model_construct(code=code),) if code else ()
    results = with_method(
        composite, "medical_expense", "premium", assessment=assessment.model_copy(update={"reasons": reasons})
    )
    assert [each.verdict for each in advise(results).recommendations if each.segment == "medical_expense"] == [verdict]


@pytest.mark.parametrize(("upper", "ground"), [(0.049, "saves"), (0.069, "saves_for_now"), (0.071, "uncertain")])
def test_the_saving_is_weighed_against_its_uncertainty(composite, upper, ground):
    uncertainty = composite.segments["medical_expense"].premium.method.uncertainty
    uncertainty = uncertainty.model_copy(update={"usp": (0.02, upper)})
    results = with_method(composite, "medical_expense", "premium", standard=0.05, usp=0.03, uncertainty=uncertainty)
    assert grounds(results)["medical_expense", "premium"] == ground


def test_a_segment_that_saves_stays_whole(composite):
    assert grounds(composite)["motor_liability", "premium"] == "completes_segment"
    rejected = composite.segments["motor_liability"].reserve.method.assessment.model_copy(
        update={"reasons": (Reason.model_construct(code="overall_test_rejects"),)}
    )
    alone = with_method(composite, "motor_liability", "reserve", assessment=rejected)
    assert grounds(alone)["motor_liability", "premium"] in VERDICTS["do_not_apply"]


@pytest.mark.parametrize(("chance", "ground"), [(0.49, "saves"), (0.5, "uncertain")])
def test_a_saving_that_the_plan_may_well_reverse_is_not_recommended(composite, chance, ground):
    ahead = ProjectedParameter.model_construct(segment="medical_expense", risk="premium", chance_above_standard=chance)
    year = ProjectedYear.model_construct(law_date=date(2027, 12, 31), standard=100, usp=80, parameters=(ahead,))
    results = composite.model_copy(update={"projection": (year,)})
    assert grounds(results)["medical_expense", "premium"] == ground
    assert advise(results).by_year[0].yearly == pytest.approx(0.0475 * 20)


def test_a_saving_that_lost_diversification_outweighs_is_none(composite):
    health = composite.scr.health
    lost = Contribution("medical_expense", "diversification", 0.5, 1.0, 1e4, 1e4)
    health = health.model_copy(update={"contributions": (*health.contributions, lost)})
    results = composite.model_copy(update={"scr": composite.scr.model_copy(update={"health": health})})
    assert grounds(results)["medical_expense", "premium"] == "diversification"


def test_the_capital_with_the_recommended_parameters_is_that_of_a_study_without_the_others(composite, example_run):
    study = example_run("composite")[0]
    kept = dict(study.study.segments)
    dropped = [each for each in advise(composite).recommendations if each.effect and not each.is_recommended]
    assert {each.risk for each in dropped} >= {"reserve", None}
    for each in dropped:
        if each.risk:
            choice = getattr(kept[each.segment], each.risk).model_copy(update={"use": "standard"})
            kept[each.segment] = kept[each.segment].model_copy(update={each.risk: choice})
    rerun, law = replace(study, study=study.study.model_copy(update={"segments": kept})), Law(composite.law.date)
    scr = solvency(segment_results(rerun, law, None), law)
    whole, _findings = solvency_of(rerun.study, scr, {}, law, None)
    assert advise(composite).recommended_capital == pytest.approx(whole.usp.scr)


def test_the_effects_add_up_and_the_cost_is_six_percent(composite):
    advice = advise(composite)
    assert sum(each.effect or 0 for each in advice.recommendations) == pytest.approx(composite.solvency.change)
    assert advice.today.yearly == pytest.approx(-0.06 * composite.solvency.change)


@pytest.mark.parametrize("language", languages())
@pytest.mark.parametrize("name", ["composite", "medical_liability"])
def test_the_paper_is_short_and_free_of_jargon(example_run, name, language):
    pages = pages_of(in_language(example_run(name)[1], language))
    assert len(pages) <= 3
    assert JARGON.findall(" ".join(pages)) == []


def test_the_decision_comes_first_and_the_risks_are_told(composite):
    text = text_of(composite)
    assert text.index("The board is asked to approve") < text.index("The data are made up") < text.index("Solvency")
    assert f"{composite.solvency.usp.ratio:.0%}" in text
    for risk in ("favourable segments must be justified", "cannot simply be given up", "not recommended"):
        assert risk in text


def test_each_plan_year_has_its_ratios_or_else_its_capital(composite):
    text, last = text_of(composite), composite.projection[-1]
    for year in composite.projection:
        assert f"{year.year} {year.standard_ratio:.0%} {year.usp_ratio:.0%}" in text
    assert "Figure 1" in text and "That rate becomes 4.75% in 2027" in text
    nothing = dict.fromkeys(("own_funds", "standard_ratio", "usp_ratio", "usp_ratio_range"))
    unfunded = tuple(year.model_copy(update=nothing) for year in composite.projection)
    text = text_of(composite.model_copy(update={"projection": unfunded}))
    assert f"{last.year} {last.standard / 1000:.2f} {last.usp / 1000:.2f}" in text  # the study is in thousands


def test_a_rise_in_capital_is_called_so(example_run):
    text = text_of(example_run("medical_liability")[1])
    for words in ("make no application", "Rise in the capital", "may understate our risk", "is a draft"):
        assert words in text
    assert "saved" not in text


def test_little_input_is_owned_up_to(tmp_path):
    short = write_table(tmp_path, "short.csv", "year,premium,loss", [(2010 + i, 3e7, 2e7 + i * 1e6) for i in range(3)])
    segment = {"premium": {"lognormal_net": {"history": short}}, "reserve": {"lognormal": {"history": RUNOFF}}}
    text = text_of(uspcal.run_study(write_study(tmp_path, segment)))
    for words in ("Too early: needs 2014 data", "no solvency ratio", "no business plan"):
        assert words in text
    unsized = write_study(tmp_path, {"volume": None, "premium": {"lognormal_net": {"history": NET}}})
    assert "The effect on capital is not known" in text_of(uspcal.run_study(unsized))
    assert "examines no own parameter" in text_of(uspcal.run_study(write_study(tmp_path)))


@pytest.fixture
def crowded(composite):
    """Every segment, every ground, every caution and ten years of plan, in the wordier language."""
    model, advice = composite.segments["motor_liability"], advise(composite)
    capital = {"standard": 1e5, "usp": 9e4, "usp_range": (8e4, 1.1e5), "own_funds": 9e4, "margin_released": 0}
    ratios = {"standard_ratio": 0.9, "usp_ratio": 1.0, "usp_ratio_range": (0.82, 1.12), "chance_above_standard": 0.2}
    last = ProjectedYear(year=2035, law_date="2035-12-31", parameters=(), **capital, **ratios)
    changes = {
        "segments": {key: model.model_copy(update={"name": each.name}) for key, each in SEGMENTS.items()},
        "projection": tuple(last.model_copy(update={"year": 2025 + i}) for i in range(11)),
        "application": composite.application.model_copy(update={"draft": True}),
    }
    places = [*((key, risk) for key in SEGMENTS for risk in ("premium", "reserve")), ("health", None)]
    recommendations = tuple(
        Recommendation(segment=key, risk=risk, ground=ground, is_calibrated=True, above_standard=True, effect=-1e3)
        for (key, risk), ground in zip(places, cycle(GROUNDS))
    )
    advice = replace(advice, recommendations=recommendations, by_year=(advice.today,) * 11)
    return in_language(composite.model_copy(update=changes), "fr"), advice


def test_sixteen_segments_fit_three_pages(crowded):
    pages = pages_of(*crowded)
    assert len(pages) == 3
    assert JARGON.findall(" ".join(pages)) == []


@needs_libreoffice
def test_they_do_in_word_too(crowded, tmp_path):
    (tmp_path / "paper.docx").write_bytes(render_word(build_board_paper(*crowded), "Not sealed."))
    assert len(PdfReader(convert(tmp_path, ["paper.docx"], "pdf") / "paper.pdf").pages) == 3


def test_a_filing_alone_leads_to_a_board_paper(tmp_path):
    MadeUp(segments=("fire_property",)).write_xbrl(tmp_path / "ars.xbrl")
    assert uspcal_command("init", tmp_path / "new", "--from", tmp_path / "ars.xbrl").exit_code == 0
    (study,) = (tmp_path / "new").glob("*.yaml")
    ran = uspcal_command("run", study, "--out", tmp_path / "packs")
    assert ran.exit_code == 0, ran.output
    pack = tmp_path / "packs" / study.stem
    assert uspcal_command("export", pack, "--out", tmp_path / "export").exit_code == 0
    first = " ".join(PdfReader(tmp_path / "export" / "board_paper.pdf").pages[0].extract_text().split())
    for words in ("The board is asked", "is a draft", "Fire and other damage to property", "not the sealed document"):
        assert words in first
    assert docx.Document(tmp_path / "export" / "board_paper.docx").paragraphs[0].text == "Board paper"
    assert not list(pack.rglob("board*"))
