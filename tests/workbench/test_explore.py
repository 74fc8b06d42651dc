"""The Explore screen. Expected figures are those of `run_study` on the study, edited by hand."""

import shutil
from threading import Event, Thread

import pytest
import yaml
from lxml import html
from reference import CONFIGS

import uspcal
from uspcal.progress import Stopped
from uspcal.workbench.computing import computing
from uspcal.workbench.exploring.trial import Trial
from uspcal.workbench.store import Store

STUDY = """\
# Made-up data
format: 1
undertaking: {name: Made-up Mutual}
reference_date: 2025-12-31
currency: EUR
unit: 1000
simulations: 199
segments:
  general_liability:
    volume: {premium: 16000, reserve: 27000}
    premium:
      excess_of_loss: {claims: liability_claims.csv, retention: 750, cover: 14250}  # this year's treaty
  medical_expense:
    volume: {premium: 56000, reserve: 7000}
    premium:
      lognormal_net: {history: medical_expense_history.csv, years: [2016, 2025], because: A sale.}
  marine_aviation_transport:
    volume: {premium: 27500, reserve: 24000}
    preparation:
      ledger: transport_ledger.csv
      premiums: transport_premiums.csv
      indexation: {claims: 3.4%}
      reinsurance: {programme: [excess_of_loss: {layers: [{retention: 1000, cover: 4000}], premium_rate: 9%}]}
    reserve: {merz_wuthrich: }
other_modules: {market: 20000}
own_funds: 90000
"""
RETENTION = "segments.general_liability.premium.excess_of_loss.retention"
YEARS = "segments.medical_expense.premium.lognormal_net.years"
MARINE = "segments.marine_aviation_transport"


@pytest.fixture
def path(folder):
    for name in ("liability_claims", "medical_expense_history", "transport_ledger", "transport_premiums"):
        shutil.copy(CONFIGS / "data/composite" / f"{name}.csv", folder)
    (folder / "study.yaml").write_text(STUDY, encoding="utf-8")
    return folder / "study.yaml"


def tried(client, typed):
    url = "/explore/figures?study=study.yaml&segment=general_liability"
    return client.post(url, json=typed)


def headline(answer):
    return html.fromstring(answer.text).xpath("//dl[@class='key-figures']/div/dd[1]/text()")


def keep(client, **fields):
    version = html.fromstring(client.get("/explore?study=study.yaml").text).xpath("//input[@name='version']/@value")[0]
    return client.post("/explore/keep?study=study.yaml", data={"version": version} | fields)


@pytest.mark.parametrize(
    ("typed", "old", "new"),
    [
        ({RETENTION: "1 500,5"}, "retention: 750", "retention: 1500.5"),
        ({f"{YEARS}[1]": "2018"}, "[2016, 2025]", "[2018, 2025]"),
        ({f"{YEARS}[1]": ""}, "years: [2016, 2025], ", ""),
        ({f"{MARINE}.preparation.indexation.claims": "0,5"}, "3.4%", "0.5%"),
        ({f"{MARINE}.preparation.indexation.claims": ""}, "indexation: {claims: 3.4%}", ""),
        (
            {f"{MARINE}.preparation.reinsurance.programme[1].excess_of_loss.layers[1].retention": "300"},
            "n: 1000",
            "n: 300",
        ),
        ({f"{MARINE}.reserve.use": "lognormal"}, "merz_wuthrich", "lognormal"),
    ],
)
def test_the_screen_and_the_kept_scenario_give_the_figures_of_the_edited_study(client, path, typed, old, new):
    (edited := path.with_name("edited.yaml")).write_text(STUDY.replace(old, new), encoding="utf-8")
    expected = uspcal.run_study(edited).solvency.usp
    own, shown = headline(tried(client, {})), headline(tried(client, typed))
    assert shown[2:] == [f"{expected.scr:,.0f}", f"{expected.ratio:.1%}"] != own[2:]
    assert path.read_text(encoding="utf-8") == STUDY

    assert keep(client, name="Offer #2", because="The broker: a <b>second</b> offer.").is_success
    assert path.read_text(encoding="utf-8").startswith(STUDY)
    (scenario,) = uspcal.run_study(path).scenarios
    assert (scenario.name, scenario.because) == ("Offer #2", "The broker: a <b>second</b> offer.")
    assert (scenario.position.scr, scenario.position.ratio) == pytest.approx((expected.scr, expected.ratio), rel=1e-12)
    assert headline(tried(client, {})) == own


@pytest.mark.parametrize(
    "typed", [*({RETENTION: text} for text in ("abc", "5k", "-1", "1,500", "5%", "1e999")), {f"{YEARS}[1]": "2030"}]
)
def test_a_bad_value_is_refused_at_its_field_and_cannot_be_kept(client, path, typed):
    answer = tried(client, typed)
    assert answer.status_code == 422
    assert next(iter(typed)).startswith(answer.json()["problems"][0]["key"])
    assert keep(client, name="Bad", because="A slip.").status_code == 422
    assert path.read_text(encoding="utf-8") == STUDY


def test_too_few_years_say_that_the_standard_parameter_is_used(client, path):
    assert "cannot be calibrated, so the standard parameter is used" in tried(client, {f"{YEARS}[1]": "2023"}).text


def test_keeping_replaces_no_scenario_and_no_edit_made_meanwhile(client, path):
    tried(client, {RETENTION: "900"})
    assert keep(client, name="Offer", because=" ").status_code == 422
    assert keep(client, name="Offer", because="First.", version="old").status_code == 409
    assert keep(client, name="Offer", because="First.").is_success
    tried(client, {RETENTION: "950"})
    assert keep(client, name="Offer", because="Second.").status_code == 422
    assert yaml.safe_load(path.read_text(encoding="utf-8"))["scenarios"]["Offer"]["because"] == "First."


def test_an_edit_of_the_study_reaches_the_figures(client, path):
    trial = headline(tried(client, {RETENTION: "900"}))
    client.post("/explore/drop?study=study.yaml")
    assert headline(tried(client, {})) != trial
    path.write_text(STUDY.replace("retention: 750", "retention: 900"), encoding="utf-8")
    assert headline(tried(client, {})) == trial


def test_a_newer_question_stops_the_older_one(path):
    known, stopped = Trial(Store(path.parent).study("study.yaml")).open, Event()

    def ask():
        try:
            known.evidence({}, "medical_expense", "tab")
        except Stopped:
            stopped.set()

    known.evidence({}, "general_liability", "tab")
    with computing():  # as a run would
        Thread(target=ask).start()
        for _ in range(200):
            if stopped.wait(0.05):
                break
            known.evidence({}, "general_liability", "tab")
    assert stopped.is_set()


def test_a_study_that_cannot_be_read_says_why(client, path):
    path.write_text(STUDY.replace("liability_claims", "absent"), encoding="utf-8")
    for screen in ("explore", "evidence"):
        assert "absent.csv" in client.get(f"/{screen}?study=study.yaml").text


def test_in_a_browser_a_late_answer_is_ignored_and_a_reload_keeps_the_trial(page, path):
    from playwright.sync_api import expect

    late = []
    page.route("**/explore/evidence*", lambda route: route.continue_() if late else late.append(route))
    with page.expect_request("**/explore/evidence*"):
        page.goto("/explore?study=study.yaml&segment=general_liability")
    page.get_by_label("Retention").fill("oops")
    expect(page.get_by_label("Retention")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#figures")).to_be_hidden()
    page.get_by_label("Retention").fill("1500")
    expect(page.locator("#evidence")).to_contain_text("Conclusion", timeout=60_000)
    usp = page.locator("#figures tbody td").nth(5).inner_text()
    late[0].fulfill(body="An older answer")
    page.wait_for_timeout(200)
    expect(page.locator("#evidence")).to_contain_text(f"gives a USP of {usp}")

    page.reload()
    expect(page.get_by_label("Retention")).to_have_value("1500")
    page.get_by_role("button", name="Drop the trial").click()
    expect(page.get_by_label("Retention")).to_have_value("750")
    page.get_by_label("Retention").fill("900")
    page.get_by_role("button", name="Keep as a scenario").click()
    page.get_by_label("Name").fill("Offer")
    page.get_by_label("What it stands for").fill("The renewal.")
    page.get_by_role("button", name="Keep", exact=True).click()
    expect(page.get_by_text("kept as the scenario “Offer”")).to_be_visible(timeout=30_000)


@pytest.mark.parametrize(
    ("language", "typed", "expected"),
    [
        ("en", "340", "340% is out of range. It must be below 100%."),
        ("en", "-62,5", "\N{MINUS SIGN}62.5% is out of range. It must be above \N{MINUS SIGN}50%."),
        ("fr", "340", "340 % est hors limites. La valeur doit être inférieure à 100 %."),
    ],
)
def test_a_rate_is_refused_in_per_cent_as_it_was_typed(client, path, language, typed, expected):
    client.headers["Accept-Language"] = language
    (problem,) = tried(client, {f"{MARINE}.preparation.indexation.claims": typed}).json()["problems"]
    assert f"{problem['cause']} {problem['remedy']}".split() == expected.split()


@pytest.mark.parametrize(("end", "year", "words"), [(1, "1990", "begin in"), (2, "2040", "2025")])
def test_a_year_beyond_the_data_is_refused_at_its_field(client, path, end, year, words):
    field = f"{YEARS}[{end}]"
    (problem,) = tried(client, {field: year}).json()["problems"]
    assert field.startswith(problem["key"]) and words in problem["cause"]
    assert tried(client, {field: ""}).is_success
    assert tried(client, {f"{YEARS}[1]": "2017", "segments.medical_expense.premium.use": "standard"}).is_success
