"""The dossier as an application. The requirements expected are those of Annex XVII and Regulation 2015/498."""

import re
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader
from studies import GROSS, NET, PAID, RUNOFF, VOLUME, codes, uspcal_command, write_study, write_table

import uspcal
from uspcal.findings import InputError, Message
from uspcal.methods.table import METHODS
from uspcal.pipeline.application.requirements import quality_requirement
from uspcal.pipeline.application.topics import OF_THE_DATA, OF_THE_WHOLE
from uspcal.pipeline.load import load_study
from uspcal.pipeline.quality.checks import check_quality
from uspcal.reading.documents.markdown import read_markdown
from uspcal.reading.documents.prose import Phrase
from uspcal.reporting.dossier import render_dossier
from uspcal.results import Results

RESERVE = {"reserve": {"lognormal": {"history": RUNOFF}}}
COMPLETE = {topic: f"Our words on {topic}." for topic in OF_THE_WHOLE | OF_THE_DATA} | {
    "start_date": "2026-12-31",
    "signatories": ["Chief executive"],
}
ALWAYS = {
    *("decision", "start_date", "scope", "other_applications", "monitoring", "signatories", "representativeness"),
    *("data_sources", "validation", "external_data", "expert_judgement", "reinsurance", "expenses"),
    *("new_application", "finite_reinsurance", "calibration", "data_process", "external_sources", "adjustment_policy"),
    "risk_profile",
}


def pages_of(results, logo=None):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(render_dossier(results, logo))).pages]


def standings(results):
    return {row.id: row.standing for table in results.application.compliance for row in table.requirements}


def gaps(path):
    return {gap.key for gap in load_study(path).application.gaps}


def claims(folder):
    rows = [(2003 + i % 10, round(1.09 ** (i * 37 % 101), 2)) for i in range(100)]
    return write_table(folder, "claims.csv", "year,amount", rows)


def image(size=(60, 20), kind="PNG"):
    file = BytesIO()
    Image.new("L", size).save(file, kind)
    return file.getvalue()


@pytest.fixture(scope="module")
def draft(tmp_path_factory):
    results = uspcal.run_study(write_study(tmp_path_factory.mktemp("draft"), RESERVE, data={"made_up": True}))
    return results, pages_of(results)


@pytest.fixture(scope="module")
def complete(tmp_path_factory):
    folder = tmp_path_factory.mktemp("complete")
    (folder / "decision.md").write_text(
        "The **board** of Łódź & <b>Co</b>\n\n- [one](x.png)\n  - two\n", encoding="utf-8"
    )
    (folder / "logo.png").write_bytes(image())
    keys = COMPLETE | {"decision": {"file": "decision.md"}, "logo": "logo.png", "confidentiality": "Secret {x} <i>"}
    path = write_study(folder, RESERVE, application=keys)
    results = uspcal.run_study(path)
    return results, pages_of(results), load_study(path)


def test_check_lists_each_gap_and_run_gives_one_line_and_neither_fails(tmp_path):
    path = write_study(tmp_path, RESERVE)
    checked, ran = uspcal_command("check", path), uspcal_command("run", path, "--out", tmp_path / "out")
    assert checked.exit_code == ran.exit_code == 0
    assert set(re.findall(r"(?m)^  (\w+): ", checked.output)) == {*ALWAYS, "because"}
    assert "\nsegments.general_liability.reserve\n  because: " in checked.output
    assert ran.output.count("DRAFT") == 1


def test_only_the_chosen_methods_ask_for_statements(tmp_path):
    methods = {"lognormal_net": {"history": NET}, "excess_of_loss": {"claims": claims(tmp_path), "retention": 500}}
    always = {f"application.{topic}" for topic in ALWAYS}
    for use, own in (("lognormal_net", "catastrophes"), ("excess_of_loss", "treaty")):
        path = write_study(tmp_path, {"premium": methods | {"use": use, "because": "It fits."}})
        assert gaps(path) == always | {f"application.{own}", "application.first_estimates"}
    assert not gaps(write_study(tmp_path, {"premium": methods | {"use": "standard"}}))


def test_without_a_choice_the_application_is_for_the_method_that_the_run_takes(tmp_path):
    premium = {"lognormal_gross": {"history": GROSS}, "lognormal_net": {"history": NET}}
    results = uspcal.run_study(write_study(tmp_path, {"premium": premium}))
    assert [subject.method for subject in results.application.subjects] == ["lognormal_net"]
    assert results.segments["general_liability"].premium.used == "lognormal_net"


def test_one_segments_statement_does_not_speak_for_another(tmp_path):
    segments = {key: {"volume": VOLUME, **RESERVE} for key in ("assistance", "general_liability")}
    keys = COMPLETE | {"expenses": None, "segments": {"assistance": {"expenses": "Included."}}}
    path = write_study(tmp_path, segments=segments, application=keys)
    assert gaps(path) == {"application.segments.general_liability.expenses"}
    results = uspcal.run_study(path)
    rows = {t.subject.segment: t.requirements for t in results.application.compliance if t.subject}
    assert {key: row.standing for key in rows for row in rows[key] if row.id == "expenses"} == {
        "general_liability": "to_state",
        "assistance": "stated",
    }
    bodies = (re.sub(r"^Test Mutual .*? Page \d+ of \d+ ", "", page) for page in pages_of(results))
    assert "General liability. Missing. Assistance. Included." in " ".join(bodies)


def test_a_draft_is_marked_on_every_page_and_shows_its_gaps(draft):
    results, pages = draft
    assert all("DRAFT · MADE-UP DATA, NOT FOR FILING" in page for page in pages)
    gaps, text = results.application.gaps, " ".join(pages)
    assert f"The dossier is a draft. The undertaking has yet to make {len(gaps)} statements." in pages[2]
    assert set(re.findall(r"yet to make (\d+)", text)) == {str(len(gaps))}
    assert all(str(gap.title) in text for gap in gaps)
    assert not any(gap.key in text.replace(" ", "") for gap in gaps)
    assert "stated" not in standings(results).values()


def test_a_complete_application_is_no_draft_and_prints_every_statement(complete):
    results, pages, _loaded = complete
    text = " ".join(pages)
    assert "DRAFT" not in text
    assert all("Secret {x} <i>" in page for page in pages)
    assert all(f"Our words on {topic}." in text for topic in ALWAYS - {"decision", "start_date", "signatories"})
    assert "The board of Łódź & <b>Co</b> • [one](x.png) – two" in text
    assert re.search(r"Signature Chief executive _+ _+ _+", text)
    assert Results.model_validate_json(results.to_json()).application.statements[0].blocks[0].phrases[1].bold


def test_a_statement_or_a_test_never_makes_a_requirement_met(complete):
    found = standings(complete[0])
    assert {name for name, standing in found.items() if standing == "met"} == {"standardised", "applicable", "length"}
    assert found["representativeness"] == "stated"
    verdicts = {t.id: t.verdict for t in complete[0].segments["general_liability"].reserve.method.tests}
    assert (verdicts["trend"], found["independence"]) == ("rejected", "not_met")
    tests = {t.id: t for t in complete[0].segments["general_liability"].reserve.method.tests}
    assert tests["lognormality"].power < 0.1  # so that passing it shows nothing
    assert (verdicts["lognormality"], found["lognormality"]) == ("not_rejected", "not_shown")


def test_a_study_that_was_complete_at_the_first_release_is_no_draft_and_claims_no_more(tmp_path):
    later = {name for name, topic in (OF_THE_WHOLE | OF_THE_DATA).items() if not topic.draft_without}
    path = write_study(tmp_path, RESERVE, application={k: v for k, v in COMPLETE.items() if k not in later})
    results, checked = uspcal.run_study(path), uspcal_command("check", path)
    assert results.complete and not results.application.draft
    assert "application_incomplete" in codes(results, "warning")
    assert {name for name, standing in standings(results).items() if standing == "to_state"} == {
        *("data_process", "data_processing", "assumptions_justified", "external_sources", "finite_reinsurance"),
        *("adjustment_policy", "new_application", "calibration"),
    }
    assert checked.exit_code == 0 and "finite_reinsurance:" in checked.output and "DRAFT" not in checked.output
    text = " ".join(pages_of(results))
    assert "The application is incomplete. The undertaking has yet" in text and "DRAFT" not in text


@pytest.mark.parametrize(("law_date", "asked"), [("2026-12-31", False), ("2027-01-30", True)])
def test_an_adverse_development_cover_needs_its_statement_once_it_is_recognised(tmp_path, law_date, asked):
    cover = {"best_estimate": 100, "attachment": 105, "cover": 20, "share": 1, "extra_premium": 2}
    segment = RESERVE | {"adverse_development_cover": cover, "non_proportional_cover": True}
    assert ("application.adverse_development_cover" in gaps(write_study(tmp_path, segment, law_date=law_date))) == asked


def test_years_left_out_without_a_reason_put_the_data_process_in_doubt(tmp_path):
    reserve = {"lognormal": {"history": RUNOFF, "years": [2003, 2012]}}
    results = uspcal.run_study(write_study(tmp_path, {"reserve": reserve}, application=COMPLETE))
    assert standings(results)["data_process"] == "in_doubt"


def test_a_row_gives_the_page_of_its_evidence(complete):
    pages = complete[1]
    page = re.search(r"include servicing expenses\. stated by the undertaking (\d+)", " ".join(pages))[1]
    assert "Our words on expenses." in pages[int(page) - 1]


def test_a_warning_outweighs_a_statement_and_a_later_law_is_pointed_out(tmp_path):
    premium = {"excess_of_loss": {"claims": claims(tmp_path), "retention": 500, "share": "80%"}}
    path = write_study(tmp_path, {"premium": premium}, application=COMPLETE | {"start_date": "2027-03-31"})
    found = standings(uspcal.run_study(path))
    assert (found["treaty"], found["premium_risk"], found["law_at_start"]) == ("in_doubt", "not_shown", "in_doubt")


def test_the_less_conservative_reserve_method_is_in_doubt(tmp_path):
    reserve = RESERVE["reserve"] | {"merz_wuthrich": {"paid": PAID}, "use": "merz_wuthrich"}
    path = write_study(tmp_path, {"reserve": reserve}, application=COMPLETE)
    assert standings(uspcal.run_study(path))["most_accurate"] == "in_doubt"


def test_a_method_that_is_not_applicable_meets_nothing(tmp_path):
    reserve = {"lognormal": {"history": RUNOFF, "years": [2010, 2012]}}
    results = uspcal.run_study(write_study(tmp_path, {"reserve": reserve}, application=COMPLETE))
    assert standings(results)["applicable"] == "not_met"
    assert "met" not in standings(results).values()
    assert "not calibrated" in next(page for page in pages_of(results) if "The undersigned" in page)


def test_the_composite_could_be_filed(example_run):
    results = example_run("composite")[1]
    assert {results.method_of(subject).assessment.status for subject in results.application.subjects} == {"supported"}
    assert not {"not_met", "in_doubt", "to_state"} & {name for name, n in results.application.counts.items() if n}
    assert all(finding.severity == "note" or finding.accepted for finding in results.findings)


def test_a_general_statement_does_not_answer_for_a_rebuilt_history(tmp_path):
    segment = {"reserve": {"lognormal": {"paid": PAID}}}
    general = uspcal.run_study(write_study(tmp_path, segment, application=COMPLETE))
    assert standings(general)["accuracy"] == "in_doubt"
    own = COMPLETE | {"segments": {"general_liability": {"accuracy": "No best estimates were kept."}}}
    assert standings(uspcal.run_study(write_study(tmp_path, segment, application=own)))["accuracy"] == "stated"


def test_data_that_are_not_reconciled_are_not_called_consistent(example_run):
    results = example_run("composite")[1]
    assert quality_requirement("motor_liability", results.segments["motor_liability"]).standing == "not_shown"
    assert standings(results)["quality.motor_liability"] == "stated"  # by the statement on validation
    assert standings(results)["quality.marine_aviation_transport"] == "consistent"  # it has its accounts


def test_a_break_in_the_run_off_is_named_and_weighs_on_reserve_risk_alone(example_run):
    segment = example_run("medical_liability")[1].segments["general_liability"]

    def doubts(parameter):
        reasons = parameter.methods[parameter.used].assessment.reasons
        return [str(reason.detail) for reason in reasons if reason.about == "quality.general_liability"]

    assert doubts(segment.premium) == []
    assert doubts(segment.reserve) == ["Of the 8 checks on the data, 1 calls for an explanation (breaks in volume)."]


def test_a_break_in_the_premiums_of_a_preparation_weighs_on_premium_risk_alone(tmp_path):
    years = range(2016, 2026)
    cells = [(year, age, 50 + 5 * age + year * age % 3) for year in years for age in range(1, 2027 - year)]
    premiums = [(year, 100 if year < 2021 else 200) for year in years]
    preparation = {
        "paid": write_table(tmp_path, "paid.csv", "origin,development,amount", cells),
        "premiums": write_table(tmp_path, "premiums.csv", "year,premium", premiums),
        "because": "Made-up figures.",
    }
    segment = {"preparation": preparation, "premium": {"lognormal_net": {}}, "reserve": {"merz_wuthrich": {}}}
    loaded = load_study(write_study(tmp_path, segment, reference_date="2025-12-31"))
    breaks = next(check for check in check_quality("general_liability", loaded) if check.id == "volume_breaks")
    assert (breaks.status, breaks.only_risk) == ("flagged", "premium")


def test_the_composite_is_complete_and_every_test_of_every_method_bears_on_a_row(example_run):
    results = example_run("composite")[1]
    assert not results.application.draft and not results.application.gaps
    for subject in results.application.subjects:
        covered = {name for ids in METHODS[subject.method].conditions.assumed for name in ids}
        assert covered == {test.id for test in results.method_of(subject).tests}
    stop_loss = next(t for t in results.application.compliance if t.subject and t.subject.method == "stop_loss")
    assert stop_loss.requirements[0].standing == "met"


def test_every_table_of_data_answers_to_article_219(example_run):
    application = example_run("composite")[1].application
    rows = {row.id: row for table in application.compliance for row in table.requirements}
    assert {f"quality.{each.segment}" for each in application.subjects if each.segment} <= rows.keys()
    assert (str(rows["quality"].reference), rows["quality"].standing) == ("Article 219(1)", "stated")  # annuities


def test_the_logo_is_on_the_cover_and_the_files_are_recorded_for_the_pack(complete):
    results, _pages, loaded = complete
    assert {"decision.md", "logo.png"} <= loaded.folder.used.keys()
    assert [each.image.size for each in PdfReader(BytesIO(render_dossier(results, loaded.logo))).pages[0].images] == [
        (60, 20)
    ]


def test_markdown_keeps_numbers_and_leaves_the_rest_as_typed(tmp_path):
    (tmp_path / "a.md").write_text(
        "# Title\n\n3. *third*\n   - inner\n\n`code` ![a](b) &amp;\n\n|a|\n|b|\n", encoding="utf-8"
    )
    blocks, _faults = read_markdown(tmp_path / "a.md", "here", lambda link: Message("there is none"))
    assert [(b.kind, b.number, b.depth, "".join(p.text for p in b.phrases)) for b in blocks] == [
        ("heading", "", 0, "Title"),
        ("item", "3.", 1, "third"),
        ("item", "", 2, "inner"),
        ("paragraph", "", 0, "`code` ![a](b) &amp;"),
        ("paragraph", "", 0, "|a|\n|b|"),
    ]
    assert blocks[1].phrases == (Phrase("third", italic=True),)


@pytest.mark.parametrize(
    ("keys", "content", "cause"),
    [
        ({"logo": "f"}, b"<svg/>", "not a PNG or JPEG"),
        ({"logo": "f"}, image(kind="GIF"), "not a PNG or JPEG"),
        ({"logo": "f"}, image((900, 900), "JPEG")[:2000], "damaged"),
        ({"logo": "f"}, image((5000, 2)), "too large"),
        ({"logo": "absent.png"}, b"", "does not exist"),
        ({"decision": {"file": "f"}}, b" \n# Decision\n", "holds no statement"),
        ({"decision": {"file": "f"}}, b"%PDF-1.7", "not a text file"),
        ({"decision": {"file": "f"}}, b"- " * 30 + b"deep", "nest too deep"),
        ({"decision": {"fil": "f"}}, b"", "Did you mean 'file'"),
        ({"decision": "decision.md"}, b"", "looks like a file"),
        ({"decision": " "}, b"", "needs text"),
        ({"start_date": "2011-01-01"}, b"", "before their data close"),
        ({"segments": {"assistance": {"expenses": "None."}}}, b"", "not under the study's 'segments'"),
        ({"confidentiality": "long " * 40}, b"", "Shorten it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_its_key_and_cause(tmp_path, keys, content, cause):
    (tmp_path / "f").write_bytes(content)
    with pytest.raises(InputError, match=rf"line \d+ \(application\.{next(iter(keys))}.*{cause}"):
        load_study(write_study(tmp_path, RESERVE, application=keys))
