import json
import re
import shutil
from difflib import ndiff
from hashlib import sha256
from pathlib import Path

import pytest
import yaml

from uspcal import InputError
from uspcal.language import speaking
from uspcal.workbench.editing.form import form_of
from uspcal.workbench.editing.numbers import plain_number, shown_number

MOTOR = ("segments", "motor_liability")
RESERVE = (*MOTOR, "volume", "reserve")


def apply(client, path, typed=(), **work):
    work = {
        "text": path.read_text(encoding="utf-8"),
        "version": sha256(path.read_bytes()).hexdigest(),
        "save": True,
    } | work
    work |= {key: json.dumps(work[key]) for key in ("add", "remove") if key in work}
    work["typed"] = {json.dumps(keys): text for keys, text in dict(typed).items()}
    return client.post(f"/study/apply?study={path.name}", json=work).json()


def difference(before, path):
    return [
        line for line in ndiff(before.splitlines(), path.read_text(encoding="utf-8").splitlines()) if line[0] in "+-"
    ]


@pytest.mark.parametrize(
    ("typed", "plain"),
    {
        "1 234,5": "1234.5",
        "1.234,5": "1234.5",
        "1,234.5": "1234.5",
        "1,234,567": "1234567",
        "1.234.567": "1234567",
        "0,125": "0.125",
        "1234,567": "1234.567",
        "3,5 %": "3.5%",
        ",5": "0.5",
        "-2e6": "-2e6",
        "1\u202f000": "1000",
    }.items(),
)
def test_numbers_are_taken_in_either_style(typed, plain):
    assert plain_number(typed) == plain


@pytest.mark.parametrize("typed", ["1,234", "60.000", "-1.500", "1,23,4", "1.234.5", "12 34", "5k", "%", "nan"])
def test_a_number_in_doubt_is_refused(typed):
    with pytest.raises(InputError):
        plain_number(typed)


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("written", ["1.234", "1234567.891", "-0.125", "60000"])
def test_a_number_as_shown_reads_back_the_same(language, written):
    with speaking(language):
        assert float(plain_number(shown_number(written))) == float(written)


def test_saving_changes_only_what_was_typed(client, sample):
    before = sample.read_text(encoding="utf-8")
    answer = apply(client, sample, {RESERVE: "61 000,5", ("undertaking", "name"): "null"})
    assert (answer["saved"], answer["problems"]) == (True, [])
    assert sorted(difference(before, sample)) == [
        "+       reserve: 61000.5",
        "+   name: 'null'",
        "-       reserve: 60000",
        "-   name: Made-up Insurance",
    ]


def test_a_number_that_reads_both_ways_saves_nothing(client, sample):
    before = sample.read_text(encoding="utf-8")
    (problem,) = apply(client, sample, {RESERVE: "61,000", ("currency",): "GBP"})["problems"]
    assert problem["key"] == ".".join(RESERVE)
    assert sample.read_text(encoding="utf-8") == before


def test_removing_a_part_keeps_the_comments_of_the_next(client, sample):
    before = sample.read_text(encoding="utf-8")
    apply(client, sample, remove=("segments", "other_motor"))
    assert [line.split(":")[0].strip("- ") for line in difference(before, sample)] == ["other_motor", "volume"]


def test_a_segment_is_renamed_in_its_place_with_its_guesses(client, sample):
    sample.write_text(
        sample.read_text(encoding="utf-8") + "unconfirmed:\n  segments.motor_liability.volume: Why.\n", encoding="utf-8"
    )
    apply(client, sample, {MOTOR: "general_liability", RESERVE: "5"})
    study = yaml.safe_load(sample.read_text(encoding="utf-8"))
    assert list(study["segments"]) == ["general_liability", "other_motor"]
    assert study["segments"]["general_liability"]["volume"]["reserve"] == 5
    assert list(study["unconfirmed"]) == ["segments.general_liability.volume"]


def test_a_treaty_is_built_from_nothing(client, sample):
    keys = MOTOR
    for more in [("preparation",), ("reinsurance",), ("programme",), (0, "excess_of_loss"), ("layers",)]:
        apply(client, sample, add=(keys := (*keys, *more)))
    apply(client, sample, {(*keys, 0, "retention"): "1 000", (*keys, 0, "share"): "87,5 %"})
    assert yaml.safe_load(sample.read_text(encoding="utf-8"))["segments"]["motor_liability"]["preparation"] == {
        "reinsurance": {"programme": [{"excess_of_loss": {"layers": [{"retention": 1000, "share": "87.5%"}]}}]}
    }


def test_a_change_under_an_alias_is_refused(client, sample):
    text = sample.read_text(encoding="utf-8").replace(
        "volume: {premium: 30000, reserve: 5000}", "volume: &v {premium: 3, reserve: 5}"
    )
    sample.write_text(
        text := text.replace("# What only you", "  assistance: {volume: *v}\n# What only you"), encoding="utf-8"
    )
    answer = apply(client, sample, {("segments", "assistance", "volume", "reserve"): "7"})
    assert "alias" in answer["problems"][0]["cause"]
    assert sample.read_text(encoding="utf-8") == text


def test_an_edit_made_meanwhile_is_shown_and_kept(client, sample):
    mine, version = sample.read_text(encoding="utf-8"), sha256(sample.read_bytes()).hexdigest()
    sample.write_text(theirs := mine + "# theirs\n", encoding="utf-8")
    answer = apply(client, sample, {RESERVE: "7"}, text=mine, version=version)
    assert "-# theirs" in answer["difference"]["lines"]
    assert "reserve: 7" in answer["text"]
    assert (answer["saved"], sample.read_text(encoding="utf-8")) == (False, theirs)


@pytest.mark.parametrize(
    "text", ["a: [", "", "- a", "segments: 3\nundertaking: [a]", "segments: {x: y, assistance: {volume: [1]}}"]
)
def test_a_broken_study_still_opens(client, sample, text):
    sample.write_text(text, encoding="utf-8")
    assert client.get("/study?study=study.yaml").is_success
    assert 'class="problems"' in client.get("/data?study=study.yaml").text
    assert apply(client, sample)["problems"]


def test_every_value_of_the_composite_study_has_a_field_or_is_named(client, folder):
    path = Path(shutil.copy(Path(__file__).parents[2] / "configs/composite.yaml", folder))
    nodes = list(form_of(yaml.load(path.read_text(encoding="utf-8"), yaml.BaseLoader), []).walk())
    assert not [node.key for node in nodes if node.kind == "yaml"]
    assert {key for node in nodes for key in node.in_yaml} >= {"mcr"}
    assert 'value="131 000"' in client.get("/study?study=composite.yaml").text


def test_what_is_typed_outlives_an_error_and_a_reload(page, sample):
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/study?study=study.yaml")
    reserve = page.locator(f'[id="{".".join(RESERVE)}"]')
    page.get_by_label("Supervisory authority").fill("<i>ACPR</i>")
    reserve.fill("61.000")
    reserve.press("Enter")
    assert "two ways" in page.locator(".field-error").inner_text()
    page.reload()
    page.get_by_text("Not saved yet.").wait_for()
    assert reserve.input_value() == "61.000"
    reserve.fill("61000")
    page.get_by_role("button", name="YAML", exact=True).click()
    page.locator("#text").wait_for()
    page.locator("#text").fill(page.locator("#text").input_value() + "seed: 7\n")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Saved. The study").wait_for()
    study = yaml.safe_load(sample.read_text(encoding="utf-8"))
    assert (study["seed"], study["undertaking"]["supervisor"]) == (7, "<i>ACPR</i>")
    assert study["segments"]["motor_liability"]["volume"]["reserve"] == 61000


def test_a_share_typed_without_its_sign_is_shown_in_per_cent(client, sample):
    answer = apply(client, sample, {(*MOTOR, "premium", "excess_of_loss", "share"): "0,5"})
    assert 'value="50%"' in answer["form"]


def test_a_treaty_shows_its_terms_before_its_cost_and_its_reason(client, folder):
    shutil.copy(Path(__file__).parents[2] / "configs/from_ledger.yaml", folder)
    shown = client.get("/study?study=from_ledger.yaml").text
    keys = [key.rpartition(".")[2] for key in re.findall(r'<label for="[^"]*\.reinsurance(\.[^"]+)"', shown)]
    order = [key for key in keys if key in ("retention", "ceded", "premium_rate", "because")]
    assert order[:6] == ["retention", "retention", "premium_rate", "ceded", "premium_rate", "because"]


def test_the_yaml_has_line_numbers_and_a_faulty_line_is_marked(page, small):
    from playwright.sync_api import expect

    small.write_text(small.read_text(encoding="utf-8").replace("2025-12-31", "soon"), encoding="utf-8")
    page.goto("/study?study=study.yaml")
    page.get_by_role("button", name="YAML", exact=True).click()
    expect(page.locator("#numbers .faulty")).to_have_text("3", timeout=30_000)
    page.locator("#text").fill("# A comment\n" + small.read_text(encoding="utf-8"))
    assert page.locator("#numbers div").all_text_contents() == list("1234567")
    assert not page.locator("#numbers .faulty").count()
