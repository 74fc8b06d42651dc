"""Comments, replies, attachments, a scenario's tests and a filing's version. Figures are set against plain runs."""

import json
from hashlib import sha256
from io import BytesIO

import docx
import pandas as pd
import pytest
import yaml
from PIL import Image
from pypdf import PdfReader
from studies import NET, PAID, codes, write_study

import uspcal
from uspcal.pack.resuming import is_current
from uspcal.reporting.document.outline import settle, walk
from uspcal.reporting.document.picture import Picture
from uspcal.reporting.dossier import build_dossier
from uspcal.reporting.word.render import render_word
from uspcal.results import Results

HISTORY = pd.read_csv(NET).tail(10)
# Level until 2008, then rising fast.
DRIFTING = HISTORY.assign(loss=HISTORY.premium * [0.5, 0.52, 0.49, 0.51, 0.5, 0.505, 0.6, 0.7, 0.8, 0.9])
PREMIUM = {"segment": "general_liability", "risk": "premium"}
CAPITAL = {"other_modules": {"market": 2e7}, "own_funds": 1e8}
REPLY = """Our answer.

| Year | Claims |
|---|---|
| 2011 | 1,204 |
| **All** | 2,300 |

![Delays](<../art/é d.png>)
"""


def study(folder, history=HISTORY, name="study", years=None, **keys):
    history.to_csv(folder / f"{name}.csv", index=False)
    method = {"history": f"{name}.csv", **({"years": years} if years else {})}
    return write_study(folder, {"premium": {"lognormal_net": method}, **keys.pop("segment", {})}, name, **keys)


def early(**keys):
    return {"segments": {"general_liability": {"premium": {"lognormal_net": {"years": [2003, 2008]}}}}, **keys}


def method_of(results):
    return results.segments["general_liability"].premium.method


def blocks_of(results):
    return list(walk(settle(build_dossier(results).blocks)))


def place_of(words, results):
    (index,) = [index for index, block in enumerate(blocks_of(results)) if words in repr(block)]
    return index


def replying(folder):
    for name in ("words", "art"):
        (folder / name).mkdir()
    (folder / "words" / "reply.md").write_text(REPLY, encoding="utf-8")
    Image.new("RGB", (90, 30), "teal").save(folder / "art" / "é d.png")
    (folder / "audit.pdf").write_bytes(b"%PDF made up")
    question = {"question": "Why the drift?", "reply": {"file": "words/reply.md"}}
    application = {
        "version": "Version 1.10",
        "questions": [question | {"scenarios": "Early", "attachments": ["Audit"]}],
        "attachments": {"Audit": "audit.pdf"},
        "comments": [
            PREMIUM | {"year": 2009, "text": "Tariffs were cut."},
            PREMIUM | {"test": "trend", "text": "The cut explains it."},
            {"segment": "general_liability", "finding": "assumption_rejected", "text": "We accept the rejection."},
        ],
    }
    return study(folder, DRIFTING, application=application, scenarios={"Early": early(tests=True)}, **CAPITAL)


@pytest.fixture(scope="module")
def filed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filed")
    return folder, uspcal.run_study(replying(folder), out=folder / "out")


def test_a_scenario_gives_what_the_study_would_if_it_adopted_the_change(filed, tmp_path):
    results, adopted = filed[1], uspcal.run_study(study(tmp_path, DRIFTING, years=[2003, 2008], **CAPITAL))
    (retest,), method = results.scenarios[0].retests, method_of(adopted)
    assert (retest.tests, retest.overall_p_value) == (method.tests, method.overall_p_value)
    assert retest.assessment == method.assessment and method_of(results).rejected and not method.rejected
    assert results.scenarios[0].position == adopted.solvency.usp != results.solvency.usp
    assert place_of(f"would be {adopted.solvency.usp.ratio:.1%} instead", results) > place_of("Our answer.", results)
    assert place_of("chosen after their results were known", results)


def test_a_scenario_that_changes_no_data_retests_nothing(tmp_path):
    growth = {"segments": {"general_liability": {"volume": {"premium": 4e7}}}}
    results = uspcal.run_study(study(tmp_path, scenarios={"A": growth | {"tests": True}, "B": early()}))
    assert [(each.retests, each.position) for each in results.scenarios] == [((), None), (None, None)]
    assert place_of("changes no test", results) > place_of("the premium volume to 40,000,000", results)


def test_each_comment_is_printed_once_at_its_place(filed):
    order = ["We accept the", "title='The data'", "Tariffs were cut.", "title='The evidence'", "The cut explains it."]
    places = [place_of(words, filed[1]) for words in (*order, "title='Robustness'")]
    assert places == sorted(places) and "comment_unmatched" not in codes(filed[1])


def test_a_comment_goes_to_the_method_that_has_its_test(tmp_path):
    reserve = {"reserve": {"lognormal": {"paid": PAID}, "merz_wuthrich": {"paid": PAID}, "use": "lognormal"}}
    about = {"segment": "general_liability", "risk": "reserve"}
    comments = [about | {"test": "calendar_effect", "text": "Faster."}, about | {"test": "overall", "text": "All."}]
    results = uspcal.run_study(study(tmp_path, segment=reserve, application={"comments": comments}))
    methods = results.segments["general_liability"].reserve.methods
    placed = [[each.test for each in method.comments] for method in methods.values()]
    assert placed == [
        ["overall"],
        ["calendar_effect"],
    ]
    assert place_of("'Faster.'", results) > place_of("'All.'", results)


def test_the_pdf_and_the_word_file_hold_the_table_the_image_the_digest_and_the_version(filed):
    pack = filed[0] / "out" / "study"
    pages = PdfReader(pack / "dossier.pdf").pages
    texts = [page.extract_text() for page in pages]
    assert "1.10" in texts[0] and all("Version 1.10 ·" in text for text in texts[1:])
    assert [each.image.size for page in pages for each in page.images] == [(90, 30)]
    assert sha256(b"%PDF made up").hexdigest() in "".join("".join(texts).split()) and "|" not in "".join(texts)
    content = build_dossier(Results.model_validate_json((pack / "results.json").read_bytes()))
    reply = [block for block in content.blocks if isinstance(block, Picture) or "1,204" in repr(block)]
    word = docx.Document(BytesIO(render_word(type(content)(content.cover, reply, "en"))))
    assert [cell.text for cell in word.tables[-1].rows[1].cells] == ["2011", "1,204"] and len(word.inline_shapes) == 1


def test_a_changed_attachment_breaks_the_seal_and_a_changed_image_outdates_the_pack(filed):
    pack, image = filed[0] / "out" / "study", filed[0] / "art" / "é d.png"
    assert uspcal.verify_pack(pack).passed and is_current(pack, filed[0] / "study.yaml")
    Image.new("RGB", (90, 30), "red").save(image)
    assert not is_current(pack, filed[0] / "study.yaml")
    (pack / "inputs" / "audit.pdf").write_bytes(b"%PDF another")
    assert "inputs/audit.pdf" in [each.place for each in uspcal.verify_pack(pack).differences]


@pytest.mark.parametrize("in_memory", [False, True])
def test_reduced_packs_and_studies_in_memory_keep_it_all(filed, tmp_path, monkeypatch, in_memory):
    path = replying(tmp_path)
    monkeypatch.chdir(tmp_path)
    uspcal.run_study(
        yaml.safe_load(path.read_text(encoding="utf-8")) if in_memory else path, out="out", reduced=not in_memory
    )
    (sealed,) = (tmp_path / "out").rglob("results.json")
    written, full = json.loads(sealed.read_bytes()), json.loads(filed[1].to_json())
    assert written["application"]["questions"] == full["application"]["questions"]
    assert written["scenarios"][0]["retests"] == full["scenarios"][0]["retests"]
    assert [each.read_bytes() for each in sealed.parent.rglob("*audit.pdf")] == [b"%PDF made up"]


ASKED = {"question": "Why?", "reply": "Because."}


@pytest.mark.parametrize(
    ("application", "said"),
    [
        ({"comments": [PREMIUM | {"year": 2021, "text": "x"}]}, "run from 2003 to 2012, and do not hold 2021"),
        ({"comments": [PREMIUM | {"test": "trends", "text": "x"}]}, "Did you mean 'trend'"),
        ({"comments": [PREMIUM | {"year": 2009, "test": "trend", "text": "x"}]}, "exactly one"),
        ({"comments": [PREMIUM | {"year": 2009, "method": "lognormal", "text": "x"}]}, "mean 'lognormal_net'"),
        ({"comments": [PREMIUM | {"risk": "reserve", "year": 2009, "text": "x"}]}, "no method for the reserve risk"),
        ({"comments": [PREMIUM | {"segment": "assistance", "year": 2009, "text": "x"}]}, "not among the study's"),
        ({"comments": [{"revision": "life", "year": 2009, "text": "x"}]}, "no 'life' under 'revision'"),
        ({"comments": [{"year": 2009, "text": "x"}]}, "which parameter"),
        ({"comments": [{"finding": 3, "text": "x"}]}, "not the code of a finding"),
        ({"comments": [{"finding": "draft", "text": "x"}]}, "would not be printed"),
        ({"questions": [ASKED | {"scenarios": ["early"]}]}, "Did you mean 'Early'"),
        ({"questions": [ASKED | {"attachments": ["Audit"]}]}, "not among the study's 'attachments'"),
        ({"questions": [ASKED | {"reply": "reply.md"}]}, "looks like a file"),
        ({"questions": [ASKED | {"reply": "| a |\n|---|\n| 1 |"}]}, "Move the text to a Markdown file"),
        ({"questions": [{"question": "Why?"}]}, "reply"),
        ({"questions": [ASKED, ASKED | {"reference": 1}]}, "Two questions have the reference '1'"),
        ({"attachments": {"Audit": "audit.pdf"}}, "does not exist"),
        ({"attachments": {"Audit": "."}}, "is a folder"),
        ({"attachments": {"Audit": "empty.pdf"}}, "is empty"),
        ({"attachments": {"Audit": "study.csv", "Minutes": "study.csv"}}, "same document as 'Audit'"),
        ({"version": "The one sent after the meeting in May"}, "too many for the foot"),
    ],
)
def test_a_likely_mistake_is_refused_at_its_line(tmp_path, application, said):
    (tmp_path / "empty.pdf").touch()
    with pytest.raises(uspcal.InputError, match=said) as refusal:
        uspcal.check_study(study(tmp_path, application=application, scenarios={"Early": early()}))
    (problem,) = refusal.value.problems
    assert problem.line and problem.key.startswith("application.")


@pytest.mark.parametrize(
    ("history", "comment", "said"),
    [
        (HISTORY, {"finding": "selective_use"}, "raises no finding selective_use"),
        (DRIFTING, {"finding": "assumption_rejected"}, "'segment' does not say where"),
        (HISTORY.tail(3), PREMIUM | {"year": 2012}, "not applicable"),
    ],
)
def test_a_comment_that_the_run_leaves_without_a_place_draws_a_warning(tmp_path, history, comment, said):
    results = uspcal.run_study(study(tmp_path, history, application={"comments": [comment | {"text": "Ours."}]}))
    (warning,) = [each for each in results.findings if each.code == "comment_unmatched"]
    assert warning.severity == "warning" and said in str(warning.message) and "comments[1]" in str(warning.message)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("![a](gone.png)", "gone.png does not exist"),
        ("![a](study.csv)", "not a sound PNG or JPEG"),
        ("![a](https://example.invalid/a.png)", "nothing is fetched"),
        ("| a | b |\n|---|---|\n| 1 | 2 | 3 |", "line 3 has more cells"),
        ("| a |\n|---|\n| ![a](a.png) |", "cannot hold an image"),
    ],
)
def test_what_cannot_be_typeset_is_kept_as_typed_with_a_warning(tmp_path, typed, said):
    (tmp_path / "a.md").write_text(typed, encoding="utf-8")
    results = uspcal.run_study(study(tmp_path, application={"decision": {"file": "a.md"}}))
    assert [said in str(each.message) for each in results.findings if each.code == "not_typeset"] == [True]
    assert place_of(typed.splitlines()[-1].strip("| "), results)


@pytest.mark.parametrize(
    ("history", "years", "expected"),
    [
        (HISTORY, None, {"restated_data"}),
        (HISTORY.tail(8), None, {"restated_data", "credibility"}),  # another source, which starts later
        (DRIFTING, [2005, 2012], {"years_used", "credibility"}),
        (HISTORY, [2005, 2012], {"restated_data", "years_used", "credibility"}),
    ],
)
def test_no_year_is_new_since_the_version_filed(filed, tmp_path, history, years, expected):
    previous = str(filed[0] / "out" / "study")
    results = uspcal.run_study(study(tmp_path, history, "other", years, previous=previous, **CAPITAL))
    move, scr = results.update.parameters[0], results.update.scr["non_life"]
    assert [{cause for cause, change in each.causes.items() if change} for each in (move, scr)] == [expected] * 2
    assert sum(move.causes.values()) == pytest.approx(method_of(results).sigma - method_of(filed[1]).sigma)
    assert results.update.ratio == (filed[1].solvency.usp.ratio, results.solvency.usp.ratio)
    assert place_of("title='Changes since the version filed'", results) < place_of("It was version 1.10.", results)
    assert place_of("other.csv instead of study.csv", results) and "New years" not in repr(blocks_of(results))


def test_a_version_is_not_filed_twice(filed, tmp_path):
    with pytest.raises(uspcal.InputError, match=r"also version 1\.10"):
        uspcal.check_study(study(tmp_path, previous=str(filed[0] / "out" / "study"), application={"version": "1.10"}))
