"""The manual's examples run, its links lead somewhere, and it leaves nothing out."""

import re
import shlex
import shutil

import pytest
import typer.main
import yaml
from reference import CONFIGS, ROOT
from studies import uspcal_command

import uspcal
from uspcal.cli.app import app
from uspcal.findings import Problems
from uspcal.study.in_memory import folder_of
from uspcal.study.loading import read_study
from uspcal.study.schema import Segment, Study

INDEX = ROOT / "docs" / "README.md"
MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", CONFIGS / "data" / "README.md", *MANUAL]


def read(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", read(page))


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page))


def anchors(page):
    """Those that GitHub gives the headings."""
    return {
        re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", read(page))
    }


def code_words(*pages):
    spans = (span for page in pages for span in re.findall(r"(?s)```.*?```|`[^`]+`", read(page)))
    return {word for span in spans for word in re.findall(r"\w+|\S", span)}


def keys_and_choices(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
        yield from (choice for choice in schema.get("enum", ()) if isinstance(choice, str))
        schema = list(schema.values())
    if isinstance(schema, list):
        for part in schema:
            yield from keys_and_choices(part)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    code = "\n".join(blocks(page, "python"))
    assert "assert " in code, "an example must check what it shows"
    exec(code, {})


@pytest.mark.parametrize(
    "study", [text for page in PAGES for text in blocks(page, "yaml") if text.startswith("format")]
)
def test_study_examples(study, tmp_path):
    shutil.copytree(CONFIGS / "data", tmp_path / "data")
    (tmp_path / "study.yaml").write_text(study, encoding="utf-8")
    assert uspcal.check_study(tmp_path / "study.yaml").complete


def merged(base, more):
    if not (isinstance(base, dict) and isinstance(more, dict)):
        return more
    return base | {key: merged(base.get(key), value) for key, value in more.items()}


def study_around(fragment):
    """The fragment in its place, in a study that has what the manual leaves unsaid."""
    segment = {"volume": {"premium": 1, "reserve": 1}, "non_proportional_cover": True}
    study = {"format": 1, "undertaking": {"name": "Made up"}, "reference_date": "2025-12-31", "currency": "EUR"}
    study |= {"other_modules": {"market": 1}, "revision": {"health": {"annuities": "annuities.csv"}}}
    if fragment.keys() <= Study.model_fields.keys():
        return merged(study | {"segments": {"motor_liability": segment}}, fragment)
    if "methods" in fragment:
        fragment = {"cross_checks": fragment}
    elif not fragment.keys() <= Segment.model_fields.keys():
        data = "ledger" if "reinsurance" in fragment else "paid"
        fragment = {"preparation": {data: "data.csv"} | fragment}
    return study | {"segments": {"motor_liability": segment | fragment}}


@pytest.mark.parametrize(
    "fragment",
    [
        pytest.param(text, id=page.name)
        for page in PAGES
        for text in blocks(page, "yaml")
        if not text.startswith(("format", "#"))
    ],
)
def test_the_parts_of_studies_have_valid_keys(fragment):
    problems = Problems()
    read_study(folder_of(study_around(yaml.safe_load(fragment))), problems)
    problems.raise_if_any()


def test_the_commands_have_valid_options():
    scripts = [text for page in PAGES for language in ("sh", "console") for text in blocks(page, language)]
    lines = [
        shlex.split(line, comments=True) for text in scripts for line in re.findall(r"(?m)^(?:\$ )?uspcal (.*)", text)
    ]
    assert len(lines) > 10
    for name, *arguments in lines:
        typer.main.get_command(app).commands[name].make_context(name, arguments)


def test_the_tutorial_runs_and_prints_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed, commands = "", []
    for language, text in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", read(ROOT / "docs" / "guide" / "tutorial.md")):
        if language == "yaml":
            action, name = re.match(r"# (Save as|Add to) (\S+)", text).groups()
            with (tmp_path / name).open("w" if action == "Save as" else "a", encoding="utf-8") as study:
                study.write(text)
        elif language == "sh":
            printed = ""
            for program, *arguments in map(str.split, text.splitlines()):
                outcome = uspcal_command(*arguments)
                assert (program, outcome.exit_code) == ("uspcal", 0), outcome.output
                printed += outcome.output
                commands.append(arguments[0])
        else:
            assert [line for line in text.splitlines() if line not in printed] == [], printed
    assert commands == ["init", "init", "run", "check", "run", "run", "verify", "export"]
    assert "DRAFT" not in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    def leads_somewhere(file, anchor):
        target = page.parent / file if file else page
        return target.exists() and (not anchor or anchor in anchors(target))

    assert [link for link in links(page) if not leads_somewhere(*link)] == []


def test_every_page_is_in_the_index():
    listed = {INDEX, *((INDEX.parent / file).resolve() for file, _ in links(INDEX))}
    assert [page.name for page in MANUAL if page not in listed] == []


def test_every_data_file_is_credited():
    patterns = re.findall(r"`([^`]+)`", read(CONFIGS / "data" / "README.md"))
    files = [*(CONFIGS / "data").rglob("*.csv"), *(ROOT / "tests" / "data").iterdir()]
    assert files and [file.name for file in files if not any(map(file.match, patterns))] == []


def test_every_validation_script_is_listed():
    listed = set(re.findall(r"`(\w+\.py)", read(ROOT / "docs" / "validation" / "scripts.md")))
    assert listed == {script.name for script in (ROOT / "validation").glob("*.py")}


def test_every_key_and_choice_of_the_study_is_documented():
    schema = uspcal.study_schema()
    assert {"seed", "motor_liability", "day_first"} <= set(keys_and_choices(schema))
    assert set(keys_and_choices(schema)) - code_words(*PAGES) == set()
    outline = {*schema["properties"], *schema["$defs"]["Segment"]["properties"]}
    assert outline - code_words(ROOT / "docs" / "guide" / "study.md") == set()


def test_every_public_name_is_documented():
    manual = read(ROOT / "docs" / "guide" / "python.md")
    assert [name for name in uspcal.__all__ if name not in manual] == ["__version__"]
