"""The Evidence and Dossier screens."""

import pytest
import yaml
from lxml import html

import uspcal

STUDY = """\
# Made-up data
format: 1
undertaking: {name: Made-up <i>Mutual</i>}
reference_date: 2025-12-31
currency: EUR
simulations: 199
segments:
  assistance:
    volume: {premium: 12200, reserve: 40}  # a hundred times the last premium
    premium:
      lognormal_net: {history: history.csv}
"""
HISTORY = "year,premium,loss\n2020,98,74\n2021,100,71\n2022,104,66\n2023,111,85\n2024,115,77\n2025,122,92\n"
ACCEPT = "segments.assistance.accept.implausible_premium_volume"


@pytest.fixture
def path(folder):
    (folder / "history.csv").write_text(HISTORY, encoding="utf-8")
    (folder / "study.yaml").write_text(STUDY, encoding="utf-8")
    return folder / "study.yaml"


def screen(client, part):
    return html.fromstring(client.get(f"/evidence?study=study.yaml&part={part}").text)


def save(client, key, text, version=None):
    version = version or screen(client, "statements").xpath("//@data-version")[0]
    return client.post("/evidence/save?study=study.yaml", data={"key": key, "text": text, "version": version})


def missing(client):
    return [href[1:] for href in screen(client, "statements").xpath("//ul[@class='missing']//@href")]


def test_writing_what_is_listed_ends_the_draft(client, path):
    assert missing(client) == [gap.key for gap in uspcal.check_study(path).gaps]
    words = "Minute #12: <b>approved</b>.\r\n\r\n  - Second paragraph."
    special = {"application.start_date": "2026-06-30", "application.signatories": "Chief executive\n\nActuary"}
    for key in missing(client):
        assert save(client, key, special.get(key, words)).is_success, key
    assert not missing(client)
    assert uspcal.run_study(path).application.draft
    assert save(client, ACCEPT, "We bought a portfolio.").is_success
    application = uspcal.run_study(path).application
    assert (application.draft, application.signatories) == (False, ("Chief executive", "Actuary"))
    assert "# a hundred times the last premium" in path.read_text(encoding="utf-8")
    assert screen(client, "statements").xpath("//textarea/text()")[0] == words.replace("\r", "")


def test_an_acceptance_can_be_withdrawn(client, path):
    save(client, ACCEPT, "We bought a portfolio.")
    assert screen(client, "warnings").xpath("//textarea/text()") == ["We bought a portfolio."]
    save(client, ACCEPT, "")
    assert path.read_text(encoding="utf-8") == STUDY


@pytest.mark.parametrize(
    ("key", "text"),
    [(ACCEPT, "yes"), ("application.start_date", "2020-01-01"), ("application.scope", "scope.md"), ("currency", "USD")],
)
def test_what_would_spoil_the_study_is_not_saved(client, path, key, text):
    assert save(client, key, text).status_code == 422
    assert path.read_text(encoding="utf-8") == STUDY


def test_an_edit_made_meanwhile_is_not_overwritten(client, path):
    version = screen(client, "statements").xpath("//@data-version")[0]
    path.write_text(STUDY + "# From an editor\n", encoding="utf-8")
    assert save(client, "application.scope", "All.", version).status_code == 409
    assert path.read_text(encoding="utf-8") == STUDY + "# From an editor\n"


def test_a_reason_does_not_spread_through_an_alias(client, path):
    path.write_text(STUDY.replace("assistance:", "assistance: &same") + "  legal_expenses: *same\n", encoding="utf-8")
    assert save(client, ACCEPT, "We bought a portfolio.").status_code == 422
    assert "accept" not in path.read_text(encoding="utf-8")


def test_the_assessment_is_that_of_a_run(client, path):
    method = uspcal.run_study(path).segments["assistance"].premium.method
    text = html.fromstring(client.get("/evidence/assessment?study=study.yaml&part=assistance").text).text_content()
    assert f"gives a USP of {method.usp:.2%}" in text
    assert all(str(reason.cure) in text for reason in method.assessment.reasons)
    assert f"(p-value {method.overall_p_value:.3f})" in text
    assert client.get("/evidence/assessment?study=study.yaml&part=other").status_code == 422


def test_the_dossier_is_the_sealed_one_and_says_when_it_is_not_current(client, path):
    def dossier():
        return html.fromstring(client.get("/dossier?study=study.yaml").text).text_content()

    assert "There is no dossier yet" in dossier()
    uspcal.run_study(path, out=path.parent / "reports")
    pack = path.parent / "reports/study"
    assert "Made-up <i>Mutual</i>" in dossier()
    assert "out of date" not in dossier()
    assert client.get("/api/files/dossier.pdf?study=study.yaml").content == (pack / "dossier.pdf").read_bytes()
    (path.parent / "history.csv").write_text(HISTORY.replace("92", "99"), encoding="utf-8")
    assert "out of date" in dossier()
    (pack / "results.json").write_text("{}", encoding="utf-8")
    assert "does not match its seal" in dossier()
    assert client.get("/api/files/dossier.pdf?study=study.yaml").status_code == 422


def test_in_a_browser_unsaved_words_survive_a_reload(page, path):
    from playwright.sync_api import expect

    page.goto("/evidence?study=study.yaml&part=statements")
    count = page.locator(".missing li").count()
    forms = [page.locator(f"form[id='application.{topic}']") for topic in ("scope", "monitoring")]
    for form in forms:
        form.get_by_role("textbox").fill("Our own words.")
    page.reload()
    for form in forms:
        form.get_by_role("button").click()
    expect(page.locator(".missing li")).to_have_count(count - 2, timeout=30_000)
    application = yaml.safe_load(path.read_text(encoding="utf-8"))["application"]
    assert application == {"scope": "Our own words.", "monitoring": "Our own words."}


def test_the_warnings_send_guesses_to_the_data_screen_and_not_to_the_file(client, path):
    path.write_text(STUDY + "unconfirmed: {currency: No file states its currency.}\n", encoding="utf-8")
    warnings = screen(client, "warnings")
    assert "delete its line" not in warnings.text_content()
    assert warnings.xpath("//main//a[text()='Guesses to confirm →']/@href") == ["/data?study=study.yaml#guesses"]


def test_a_segment_without_data_has_no_empty_annex(client, small):
    shown = client.get("/evidence/assessment?study=study.yaml&part=assistance").text
    assert "nothing to test" in shown and "Annex" not in shown


def test_withdrawing_what_was_never_written_changes_nothing(client, path):
    assert all(save(client, key, "").is_success for key in (ACCEPT, "application.scope"))
    assert path.read_text(encoding="utf-8") == STUDY
