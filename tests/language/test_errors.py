"""Messages about bad input, recognised by their templates."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import uspcal
from uspcal.language import speaking
from uspcal.language.active import read_catalogue
from uspcal.language.errors import translated

script = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "catalogue.py")))
FRENCH = read_catalogue(script.PACKAGE / "language" / "error_catalogues" / "fr.po")


def in_french(text):
    with speaking("fr"):
        return translated(text).replace("\xa0", " ")


def test_the_catalogue_keeps_up_with_the_source():
    sentences = [each for each in script.error_templates() if each.endswith((".", "?"))]
    lacking = [each for each in sentences if each not in FRENCH]
    assert lacking == [], "run scripts/catalogue.py fr --errors"


def test_a_sentence_built_from_pieces_is_translated_whole():
    english = "Likewise at least 12 more cells, such as on 2019. No group holds 2016."
    french = "De même pour au moins 12 autres cellules, par exemple : 2019. Aucun groupe ne contient 2016."
    assert in_french(english) == french


@pytest.mark.parametrize(
    ("english", "french"),
    [
        (
            "The column 'Basis' shows 'Gross' and 'Net', which would add written premiums to earned ones.",
            "La colonne « Basis » montre 'Gross' et 'Net', ce qui",
        ),
        ("In all, 6 amounts are lacking, in 2003 to 2008.", "Au total, il manque 6 montants, de 2003 à 2008."),
        ("a.xbrl holds no net payments of 'assistance' in S.19.01.", "paiements de « assistance », en net."),
        ("The data have no premium for 2001: they run from 2003 to 2012.", "il y manque ceci : la prime de 2001."),
        ("No accident year has a premium in every entity.", "dans chaque entité."),
    ],
)
def test_no_joining_word_or_lone_word_stays_english(english, french):
    assert french in in_french(english)


def test_translations_keep_their_values():
    assert [english for english, french in FRENCH.items() if script.mismatch(english, french)] == []


def test_each_sentence_is_told_from_the_others():
    for english, french in FRENCH.items():
        values = [f"V{number}" for number in range(6)]
        assert in_french(english.format(*values)) == french.format(*values).replace("\xa0", " ")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"unit": -1}, "'-1' est hors limites. La valeur doit être supérieure à 0."),
        ({"seed": "x"}, "'x' figure là où l’étude attend un nombre entier. Écrivez-le en chiffres seulement : 2012."),
        ({"unyt": 1}, "La clé « unyt » est inconnue ici. Vouliez-vous dire « unit » ?"),
        ({"<a number>": 1}, "La clé « <a number> » est inconnue ici. Choisissez parmi : format"),
        ({"a number": 1}, "La clé « a number » est inconnue ici."),
    ],
)
def test_real_faults_are_french_and_the_users_words_stay(keys, words):
    study = {"format": 1, "undertaking": {"name": "A"}, "reference_date": "2025-12-31", "currency": "EUR"}
    with pytest.raises(uspcal.InputError) as error:
        uspcal.check_study(study | {"segments": {"assistance": {"volume": {"premium": 1, "reserve": 1}}}} | keys)
    (problem,) = error.value.problems
    assert in_french(f"{problem.cause} {problem.remedy}").startswith(words)


def test_an_unknown_sentence_stays_beside_a_known_one():
    assert in_french("Pigs fly. The cell is empty.") == "Pigs fly. La cellule est vide."


def test_the_reason_why_a_draft_leaves_a_table_is_translated_with_its_place():
    assert in_french("Cell B3: The cell is empty.") == "Cellule B3 : La cellule est vide."
    assert in_french("Line 3, column 'loss': The cell is empty.") == "Ligne 3, colonne « loss » : La cellule est vide."
