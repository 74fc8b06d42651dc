"""Each catalogue is complete, and the French dossier is French throughout."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from ast import Constant
from datetime import date
from functools import cache
from io import BytesIO
from pathlib import Path
from string import Formatter
from types import SimpleNamespace

import pytest
import yaml
from pypdf import PdfReader
from studies import RUNOFF, uspcal_command, write_study

import uspcal
from uspcal.cross_checks.shared.wording import development_years
from uspcal.language import Message, format_value, languages, speaking
from uspcal.pipeline.preparing.probes import Varying
from uspcal.pipeline.preparing.recipe import RawData, Recipe, RecipeStep
from uspcal.preparation.book import StepError
from uspcal.reporting.dossier import render_dossier
from uspcal.reporting.wording import amounts_unit

ROOT = Path(__file__).parents[2]
script = SimpleNamespace(**runpy.run_path(str(ROOT / "scripts" / "catalogue.py")))
CATALOGUES = script.PACKAGE / "language"
EXAMPLES = ("medical_liability", "composite")
each_catalogue = pytest.mark.parametrize("language", languages()[1:])
# No French word is spelt like these.
ENGLISH = re.compile(
    r"(?<![\w'./-])(the|and|of|is|are|with|for|from|not|by|to|in|at|years?|claims?|premiums?|risks?|reserve)(?![\w'./-])",
    re.IGNORECASE,
)


def translations(language):
    return {entry.id: entry.string for entry in script.read(CATALOGUES / f"{language}.po") if entry.id}


def words_of(template):
    """Without placeholders and formulas."""
    parts = Formatter().parse(re.sub(r"\$[^$]*\$", "0", template))
    return "".join(literal + (spec if spec and "|" in spec else "0" * bool(name)) for literal, name, spec, _ in parts)


@pytest.fixture(scope="module")
def templates():
    return script.templates()


@each_catalogue
def test_a_catalogue_translates_every_template_and_no_other(language, templates):
    catalogue = script.read(CATALOGUES / f"{language}.po")
    known = {entry.id for entry in catalogue if entry.id}
    remedy = f"run scripts/catalogue.py {language}"
    assert sorted(templates.keys() - known) + list(script.missing(catalogue).values()) == [], remedy
    assert sorted(known - templates.keys()) == [], remedy


@each_catalogue
def test_translations_keep_the_placeholders_formats_and_formulas(language):
    faults = {english: script.mismatch(english, text) for english, text in translations(language).items() if text}
    assert {english: fault for english, fault in faults.items() if fault} == {}


@pytest.mark.parametrize("translation", ["{x:pct2} $a$", "{y:pct1} $a$", "$a$", "{x:pct1 $a$", "{x:pct1} $b$"])
def test_a_changed_placeholder_or_formula_is_caught(translation):
    assert script.mismatch("{x:pct1} $a$", "$a$ vaut {x:pct1}") is None
    assert script.mismatch("{x:pct1} $a$", translation)


def test_templates_are_literals():
    computed = [file for file, argument in script.template_arguments() if not isinstance(argument, Constant)]
    # `_` hands its template on; the law's change, provision and title are taken from parameters.toml.
    assert computed == ["language/message.py", *["law/parameters.py"] * 3]


def test_the_french_catalogue_has_french_words_and_punctuation():
    french = [words_of(text) for text in translations("fr").values()]
    assert [text for text in french if ENGLISH.search(text)] == []
    assert [text for text in french if re.search(r"[^\xa0][:;%?!»]|«[^\xa0]|[“”]|\d\.\d", text)] == []


@pytest.mark.parametrize(
    ("value", "spec", "french"),
    [
        (1234567.0, "amount", "1\u202f234\u202f567"),
        (-0.1234, "pct1", "−12,3\xa0%"),
        (0.5, "+num2", "+0,50"),
        (0.0001, "p", "<\xa00,001"),
        (2012, "", "2012"),
        (date(2012, 12, 31), "", "31\xa0décembre\xa02012"),
        (date(2027, 1, 1), "", "1er\xa0janvier\xa02027"),
        (date(2027, 1, 11), "", "11\xa0janvier\xa02027"),
        ([2001, 2002, 2003], "", "2001, 2002 et 2003"),
    ],
)
def test_numbers_dates_and_lists_are_french(value, spec, french):
    with speaking("fr"):
        assert format_value(value, spec) == french


@pytest.mark.parametrize(
    ("language", "value", "expected"),
    [
        ("en", 0, "0 years"),
        ("en", 1, "1 year"),
        ("en", 1200, "1,200 years"),
        ("fr", 0, "0 year"),
        ("fr", 2, "2 years"),
        ("en", [2004], "2004 year"),
        ("fr", [2004, 2005], "2004 et 2005 years"),
    ],
)
def test_words_agree_with_a_count_or_a_list_by_the_rule_of_the_language(language, value, expected):
    with speaking(language):
        assert str(Message("{count:# year|# years}", count=value)) == expected


def test_a_translation_rewords_adds_or_drops_plural_forms_but_keeps_the_count():
    assert script.mismatch("{n:# test|# tests} failed", "{n:# test a|# tests ont} échoué") is None
    assert script.mismatch("{n} failed", "{n} {n:rejeté|rejetés}") is None
    assert script.mismatch("{n:# month|# months}", "{n} mois") is None
    assert script.mismatch("{n:# month|# months}", "des mois")
    assert script.mismatch("{n:# month|# months} {x}", "{n:{x}|mois} {x}")


def test_a_title_loses_its_capital_within_a_sentence_unless_it_is_a_name():
    titles = ["Reserve risk method 2 (Merz-Wüthrich)", "Mack's model", "Merz-Wüthrich", "SCR", "Écart type"]
    assert [format_value(title, "lower") for title in titles] == [
        "reserve risk method 2 (Merz-Wüthrich)",
        *titles[1:4],
        "écart type",
    ]


@pytest.mark.parametrize(("code", "french"), [("EUR", "milliers d’euros"), ("CHF", "milliers de francs suisses")])
def test_a_french_unit_names_its_currency(code, french):
    with speaking("fr"):
        assert amounts_unit(SimpleNamespace(unit=1000, currency=code)) == french


def test_one_development_year_is_singular():
    assert [str(development_years(years)) for years in ([20], [1, 2])] == [
        "development year 20",
        "development years 1 and 2",
    ]
    with speaking("fr"):
        assert str(development_years([20])) == "l’année de développement 20"


def test_a_variant_that_cannot_be_prepared_gives_a_reason_and_no_english_error():
    def discount(book):
        if book != "rebuilt":
            raise StepError("The curve is too short.", "Lengthen it.")
        return book

    words = {"title": Message("Summary"), "description": Message("Summary"), "because": None}
    steps = (
        RecipeStep(key="rebuilding", apply=lambda _book: "rebuilt", **words),
        RecipeStep(key="discounting", apply=discount, **words),
    )
    recipe = Recipe(RawData("raw", words["description"], None, str), "runoff", steps, finish=lambda book: book)
    assert recipe.case() == "rebuilt"
    variant = Varying(recipe, window=lambda case: case).with_step(words["title"], "rebuilding", None)
    assert str(variant.estimate.reason) == "the data cannot be prepared with that change"
    with speaking("fr"):
        assert not ENGLISH.search(str(variant.estimate.reason))


def test_the_script_adds_drops_and_merges(tmp_path, capsys):
    for folder in ("law", "language"):
        (tmp_path / folder).mkdir()
    (tmp_path / script.LAW).write_text('[parameters.a]\ntitle = "Title"\n[[acts]]\nact = "2015/35"\n', encoding="utf-8")
    source, answers = tmp_path / "a.py", tmp_path / "answers.json"
    source.write_text('_("Old"), Message("{n:num0} " "claims", n=1), _("5% of\\nit")', encoding="utf-8")
    script.main(["de", "--missing"], tmp_path)
    assert json.loads(capsys.readouterr().out) == {"1": "Old", "2": "{n:num0} claims", "3": "5% of\nit", "4": "Title"}

    answers.write_text(
        json.dumps({"1": "Alt", "2": "{n} Schäden", "3": "5 %\ndavon", "Title": "Titel", "9": "?"}), encoding="utf-8"
    )
    assert script.main(["de", "--merge", str(answers)], tmp_path) == 1
    assert re.findall(r"Refused (\d)", capsys.readouterr().err) == ["2", "9"]

    source.write_text('_("New"), Message("{n:num0} claims", n=1), _("5% of\\nit")', encoding="utf-8")
    script.main(["de"], tmp_path)
    assert capsys.readouterr().out.splitlines() == ["'New'", "'{n:num0} claims'"]
    kept = {entry.id: entry.string for entry in script.read(tmp_path / "language" / "de.po") if entry.id}
    assert kept == {"New": "", "{n:num0} claims": "", "5% of\nit": "5 %\ndavon", "Title": "Titel"}


def text_of(pdf):
    """With every kind of space as one plain space."""
    return " ".join(word for page in PdfReader(BytesIO(pdf)).pages for word in page.extract_text().split())


def test_a_catalogue_file_alone_adds_a_language(tmp_path):
    package = shutil.copytree(script.PACKAGE, tmp_path / "uspcal")
    entries = 'msgid "Summary"\nmsgstr "Zusammenfassung"\n\n#, fuzzy\nmsgid "Contents"\nmsgstr "Unsicher"\n'
    (package / "language" / "de.po").write_text(entries, encoding="utf-8")
    command = [sys.executable, "-m", "uspcal", "run", write_study(tmp_path, language="de"), "--out", "out"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}, check=True)
    text = text_of((tmp_path / "out" / "study" / "dossier.pdf").read_bytes())
    assert "Zusammenfassung" in text
    assert "31. Dezember 2012" in text
    assert "118.137.086" in text
    assert "Unsicher" not in text


def test_the_terminal_stays_english_for_a_french_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outputs = {}
    for language in ("en", "fr"):
        study = write_study(tmp_path, {"reserve": {"lognormal": {"history": RUNOFF}}}, language=language)
        commands = (["check", study], ["run", study, "--out", "out", "--only", "results"])
        outputs[language] = [uspcal_command(*command).output for command in commands]
    assert "warning" in outputs["fr"][1]
    assert outputs["fr"] == outputs["en"]
    results = json.loads((tmp_path / "out" / "study" / "results.json").read_text(encoding="utf-8"))
    assert results["segments"]["general_liability"]["name"] == "Responsabilité civile générale"
    assert str(Message("Summary")) == "Summary"


def without_prose(node, found):
    """The study with its prose replaced, since the undertaking's own words are never translated."""
    if isinstance(node, dict):
        return {without_prose(key, found): without_prose(value, found) for key, value in node.items()}
    if isinstance(node, list):
        return [without_prose(value, found) for value in node]
    if isinstance(node, str) and " " in node:
        return found.setdefault(node, f"Texte {len(found)}")
    return node


@pytest.fixture(scope="module")
def dossier(tmp_path_factory):
    """Gives an example's results.json and the text of its dossier in a language."""
    folder = shutil.copytree(ROOT / "configs", tmp_path_factory.mktemp("examples") / "configs")
    for statement in folder.rglob("*.md"):
        statement.write_text("Texte", encoding="utf-8")

    @cache
    def results_of(name):
        path = folder / f"{name}.yaml"
        study = without_prose(yaml.safe_load(path.read_text(encoding="utf-8")), {}) | {"simulations": 199}
        path.write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
        return uspcal.run_study(path)

    @cache
    def in_language(name, language):
        results = results_of(name)
        results = results.model_copy(update={"study": results.study.model_copy(update={"language": language})})
        return json.loads(results.to_json()), text_of(render_dossier(results))

    return in_language


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_french_dossier_has_no_english_left(dossier, name):
    text = dossier(name, "fr")[1]
    assert [text[max(0, word.start() - 40) : word.end() + 40] for word in ENGLISH.finditer(text)] == []
    assert len(ENGLISH.findall(dossier("medical_liability", "en")[1])) > 1000


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_french_character_has_a_glyph(dossier, name):
    assert re.findall(r"\[U\+\w+\]|[\x00\ufffd■]", dossier(name, "fr")[1]) == []


def headline_figures(results):
    """As English writes them, by Python's own formatting."""
    for scr in filter(None, results["scr"].values()):
        yield from (f"{scr['standard']:,.0f}", f"{scr['usp']:,.0f}", f"{scr['relative_change']:+.1%}")
    for side in ("standard", "usp") if results["solvency"] else ():
        yield from (f"{results['solvency'][side]['scr']:,.0f}", f"{results['solvency'][side]['ratio']:.1%}")
    for segment in results["segments"].values():
        for parameter in (segment["premium"], segment["reserve"]):
            yield from (f"{parameter['sigma']:.2%}", f"{parameter['standard_sigma']:.2%}")
            for method in parameter["methods"].values():
                yield from (f"{method['estimate']:.2%}", f"{method['credibility']:.0%}", f"{method['usp']:.2%}")
    for revision in results["revision"].values():
        yield f"{revision['usp']:.2%}"


@pytest.mark.parametrize(("name", "language"), [("medical_liability", "en"), *((name, "fr") for name in EXAMPLES)])
def test_every_headline_figure_of_the_results_is_in_the_dossier(dossier, name, language):
    results, text = dossier(name, language)
    signs = {",": " ", ".": ",", "%": " %"} if language == "fr" else {}
    figures = [figure.translate(str.maketrans(signs | {"-": "−"})) for figure in headline_figures(results)]
    assert len(figures) > 15
    assert [figure for figure in figures if not re.search(rf"(?<![\d.,]){re.escape(figure)}(?![.,]?\d)", text)] == []
