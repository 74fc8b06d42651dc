"""The yearly update. Each cause is checked alone, against plain runs of the two studies."""

import json
import shutil
from io import BytesIO
from math import sqrt

import pandas as pd
import pytest
from pypdf import PdfReader
from studies import NET, PAID, VOLUME, write_study

import uspcal

HISTORY = pd.read_csv(NET).tail(10)


def run(folder, name, history=HISTORY, segment=None, **keys):
    history.to_csv(folder / f"{name}.csv", index=False)
    segment = {"premium": {"lognormal_net": {"history": f"{name}.csv"}}, **(segment or {})}
    return uspcal.run_study(write_study(folder, segment, name, **keys), out=folder if "previous" not in keys else None)


@pytest.fixture(scope="module")
def last_year(tmp_path_factory):
    folder = tmp_path_factory.mktemp("last_year")
    return folder, run(folder, "old", HISTORY.head(9), reference_date="2011-12-31")


def update(last_year, history=None, segment=None, **keys):
    history = HISTORY.head(9) if history is None else history
    return run(last_year[0], "new", history, segment, previous="old", **keys)


def causes(move):
    return {cause: change for cause, change in move.causes.items() if change}


def premium(results):
    return results.segments["general_liability"].premium.method


def test_a_new_year_moves_the_estimate_and_the_credibility(last_year):
    results = update(last_year, HISTORY)
    old, new = premium(last_year[1]).estimate, premium(results).estimate
    # Annex XVII G: 67% for nine years, 74% for ten.
    expected = {"new_year": 0.67 * (new - old), "credibility": 0.07 * (new - 0.112)}
    assert causes(results.update.parameters[0]) == pytest.approx(expected)
    scr = results.update.scr["non_life"]
    assert (scr.before, scr.after) == (last_year[1].scr.non_life.usp, results.scr.non_life.usp)
    risk, reserve = (0.67 * new + 0.33 * 0.112) * VOLUME["premium"], 0.11 * VOLUME["reserve"]
    assert scr.causes["new_year"] == pytest.approx(3 * sqrt(risk**2 + risk * reserve + reserve**2) - scr.before)
    assert causes(scr).keys() == expected.keys() and sum(scr.causes.values()) == pytest.approx(scr.after - scr.before)


def test_restated_data_are_told_from_the_new_year(last_year):
    restated = HISTORY.assign(loss=HISTORY.loss.where(HISTORY.year != 2005, 15_000_000))
    alone = premium(update(last_year, restated.head(9))).usp - premium(last_year[1]).usp
    assert update(last_year, restated).update.parameters[0].causes["restated_data"] == pytest.approx(alone)


@pytest.mark.parametrize(
    ("cause", "segment", "keys"),
    [
        ("volume", {"volume": VOLUME | {"premium": 50_000_000}}, {}),
        ("law", {"non_proportional_cover": False}, {"law_date": "2027-01-30"}),
        ("method", {"reserve": {"merz_wuthrich": {"paid": PAID}}}, {}),
    ],
)
def test_a_lone_cause_takes_the_whole_change(last_year, cause, segment, keys):
    results = update(last_year, segment=segment, **keys)
    change = results.scr.non_life.usp - last_year[1].scr.non_life.usp
    assert causes(results.update.scr["non_life"]) == pytest.approx({cause: change})


def test_a_change_of_unit_is_no_change(last_year):
    thousands = {"volume": {name: volume / 1000 for name, volume in VOLUME.items()}}
    assert causes(update(last_year, segment=thousands, unit=1000).update.scr["non_life"]) == {}


def test_a_history_rebuilt_from_one_more_diagonal_is_not_restated(tmp_path):
    reserve = {"reserve": {"lognormal": {"paid": PAID}, "merz_wuthrich": {"paid": PAID}}}
    run(tmp_path, "old", segment=reserve, reference_date="2011-12-31")
    moves = run(tmp_path, "new", segment=reserve, previous="old").update.parameters
    assert causes(moves[1]).keys() == {"new_year"}


def test_changed_verdicts_reach_the_dossier_and_the_pack_verifies_without_the_old_one(last_year, tmp_path):
    shutil.copytree(last_year[0] / "old", tmp_path / "old")
    drifting = HISTORY.assign(loss=HISTORY.premium * (0.5 + 0.05 * (HISTORY.year - 2003)))
    drifting.to_csv(tmp_path / "new.csv", index=False)
    study = write_study(tmp_path, {"premium": {"lognormal_net": {"history": "new.csv"}}}, "new", previous="old")
    results = uspcal.run_study(study, out=tmp_path)
    assert ("trend", "not_rejected", "rejected") in [(v.id, v.before, v.after) for v in results.update.verdicts]
    text = " ".join(
        page.extract_text() for page in PdfReader(BytesIO((tmp_path / "new" / "dossier.pdf").read_bytes())).pages
    )
    assert "Verdicts that changed" in text and f"{results.update.scr['non_life'].before:,.0f}" in text
    shutil.rmtree(tmp_path / "old")
    assert uspcal.verify_pack(tmp_path / "new").passed


def test_a_previous_pack_that_is_altered_later_or_about_to_be_replaced_is_refused(last_year, tmp_path):
    shutil.copytree(last_year[0] / "old", tmp_path / "old")
    with pytest.raises(uspcal.InputError, match="after this study"):
        uspcal.check_study(write_study(tmp_path, previous="old", reference_date="2010-12-31"))
    with pytest.raises(uspcal.InputError, match="would replace old, from which"):
        uspcal.run_study(write_study(tmp_path, name="old", previous="old"), out=tmp_path)
    with (tmp_path / "old" / "results.json").open("a") as file:
        file.write(" ")
    with pytest.raises(uspcal.InputError, match=r"\(previous\).*changed since they were sealed"):
        uspcal.check_study(write_study(tmp_path, previous="old"))


@pytest.mark.parametrize("method", ["lognormal", "merz_wuthrich"])
def test_a_window_that_ends_before_the_closing_is_not_restated(tmp_path, method):
    reserve = {"reserve": {method: {"paid": PAID, "years": [1995, 2010]}}}
    run(tmp_path, "old", segment=reserve)
    results = run(tmp_path, "new", segment=reserve, previous="old")
    assert [causes(move) for move in results.update.parameters] == [{}, {}]
    assert ["new.csv instead of old.csv" in str(remark) for remark in results.update.remarks] == [True]


def test_the_numbered_tables_of_a_reduced_pack_are_not_taken_for_other_data(tmp_path):
    """The same file is read throughout, so there is nothing to remark on."""
    segment = {"premium": {"lognormal_net": {"history": NET}}}
    uspcal.run_study(write_study(tmp_path, segment, "old"), out=tmp_path, reduced=True)
    assert uspcal.run_study(write_study(tmp_path, segment, previous="old")).update.remarks == ()


def test_a_reduced_pack_does_not_say_that_its_data_come_from_other_files(last_year, tmp_path):
    folder, _ = last_year
    segment = {"premium": {"lognormal_net": {"history": str(folder / "old.csv")}}}
    path = write_study(tmp_path, segment, reference_date="2011-12-31", previous=str(folder / "old"))
    uspcal.run_study(path, out=tmp_path, reduced=True)
    assert json.loads((tmp_path / "study" / "results.json").read_bytes())["update"]["remarks"] == []
