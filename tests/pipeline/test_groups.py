"""Group-specific parameters on made-up entities, against solo studies of tables that are added up here."""

import numpy as np
import openpyxl
import pytest
from studies import codes, uspcal_command, write_study, write_table

import uspcal
from uspcal.findings import InputError
from uspcal.pipeline.load import load_study
from uspcal.reporting.document.blocks import Table
from uspcal.reporting.dossier import build_dossier

METHODS = {"premium": {"lognormal_net": {}}, "reserve": {"lognormal": {}, "merz_wuthrich": {}}}
STEPS = {"basis": "unreinsured", "indexation": {"claims": "3%", "premiums": "2%"}, "expenses": {"rate": "4%"}}


def made_up(seed, size=1e7):
    """Paid, best estimates and premiums of 2003 to 2012, as three layers."""
    random = np.random.default_rng(seed)
    premiums = size * random.uniform(0.9, 1.1, (10, 1))
    paid = np.cumsum(premiums * 0.35 * 0.5 ** np.arange(10) * random.lognormal(0, 0.15, (10, 10)), axis=1)
    return np.array(
        [paid, premiums * 0.35 * 0.5 ** np.arange(10) * random.lognormal(0, 0.1, (10, 10)), premiums + 0 * paid]
    )


A, B, C, TREATY = made_up(1), made_up(2, 5e7), made_up(3), made_up(4, 2e6)


def tables(folder, name, data, first=2003, last=2012, mark=""):
    years = range(first, last + 1)
    keys = {}
    for key, layer in (("paid", 0), ("best_estimate", 1)):
        rows = [(y, k, f"{data[layer, y - 2003, k]}{mark}") for y in years for k in range(last - y + 1)]
        keys[key] = write_table(folder, f"{name}_{key}.csv", "origin,development,amount", rows)
    rows = [(year, data[2, year - 2003, 0]) for year in years]
    return keys | {"premiums": write_table(folder, f"{name}_premiums.csv", "year,premium", rows)}


def study(folder, name="study", segment=None, **preparation):
    return write_study(folder, {"preparation": STEPS | preparation, **METHODS, **(segment or {})}, name)


def estimates(path):
    return [request.case.estimate() for requests in load_study(path).requests.values() for request in requests]


def methods_of(results):
    return [m for p in results.segments["general_liability"].parameters.values() for m in p.methods.values()]


def found(path):
    return {finding.code: finding for finding in load_study(path).findings}


@pytest.fixture(scope="module")
def group(tmp_path_factory):
    folder = tmp_path_factory.mktemp("group")
    entities = {
        "Parent": tables(folder, "a", A + TREATY) | {"accepted_within_group": tables(folder, "treaty", TREATY)},
        "North": tables(folder, "b", B, mark=" SEK") | {"currency": "SEK", "exchange_rate": 0.1},
        "Joint": tables(folder, "c", C, first=2004) | {"jointly_managed": "40%"},
    }
    path = study(folder, entities=entities)
    return path, uspcal.run_study(path)


def test_the_group_is_calibrated_once_on_the_consolidated_shared_years(group, tmp_path):
    expected = estimates(study(tmp_path, **tables(tmp_path, "sum", A + 0.1 * B + 0.4 * C, first=2004)))
    assert [method.estimate for method in methods_of(group[1])] == pytest.approx(expected, rel=1e-6)
    assert "years_not_shared" in codes(group[1], "warning")
    assert "currency_differs" not in codes(group[1])


@pytest.mark.parametrize(("rank", "data"), [(0, A), (1, B), (2, C)])
def test_each_entity_has_the_estimate_of_its_solo_study(group, tmp_path, rank, data):
    expected = estimates(study(tmp_path, **tables(tmp_path, "solo", data, first=2004)))
    assert [m.entities.members[rank].estimate for m in methods_of(group[1])] == pytest.approx(expected, rel=1e-6)


def test_the_application_is_a_group_s(group):
    results = group[1]
    topics = {"perimeter", "consolidation", "similarity", "members_applications"}
    assert topics <= {gap.topic for gap in results.application.gaps}
    assert topics <= {row.id for row in results.application.compliance[0].requirements if row.standing == "to_state"}
    marks = {value.key: value.certainty for value in results.law.values}
    assert (marks["group_parameters"], marks["group_shared_years"]) == ("checked", "our_reading")
    dossier = build_dossier(results)
    assert "338 and 356" in dossier.cover.subtitle
    assert "Group, consolidated" in repr(dossier)


def test_a_reduced_pack_verifies_and_its_workbook_shows_the_entities(group, tmp_path):
    assert uspcal_command("run", group[0], "--reduced", "--out", tmp_path / "pack").exit_code == 0
    assert uspcal_command("verify", tmp_path / "pack" / "study").exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "pack" / "study" / "workbook.xlsx")
    shown = [row[3] for sheet in book for row in sheet.values if row[0] == "North" and isinstance(row[3], float)]
    assert shown == pytest.approx([method.entities.members[1].estimate for method in methods_of(group[1])])


def test_the_group_s_amounts_are_not_charged_to_each_entity(tmp_path):
    expenses = {"amounts": write_table(tmp_path, "costs.csv", "year,amount", [(y, 1e6) for y in range(2003, 2013)])}
    entities = {"A": tables(tmp_path, "a", A), "C": tables(tmp_path, "c", C)}
    adjustments = [{"accident_year": 2008, "remove": 500000, "because": "Hail."}]
    results = uspcal.run_study(study(tmp_path, entities=entities, expenses=expenses, adjustments=adjustments))
    for data, pick in ((A, lambda each: each.members[0]), (A + C, lambda each: each.group)):
        expected = estimates(study(tmp_path, "solo", expenses=None, **tables(tmp_path, "solo", data)))
        assert [pick(method.entities).estimate for method in methods_of(results)] == pytest.approx(expected, rel=1e-6)


def test_net_data_need_both_sides_of_the_reinsurance(tmp_path):
    treaty = tables(tmp_path, "treaty", TREATY)
    entities = {"A": tables(tmp_path, "a", A + TREATY) | {"accepted_within_group": treaty}}
    entities["C"] = tables(tmp_path, "c", C - TREATY)
    assert "intra_group_unmatched" in found(study(tmp_path, entities=entities, basis="net"))
    entities["C"]["ceded_within_group"] = treaty
    path = study(tmp_path, entities=entities, basis="net")
    assert "intra_group_unmatched" not in found(path)
    assert estimates(path) == pytest.approx(estimates(study(tmp_path, "sum", **tables(tmp_path, "s", A + C))), rel=1e-6)


@pytest.mark.parametrize("scale", [(1e-3, 1e-3, 1e-3), (1, 1, 1e-3), (1, 1, 1e3)])
def test_units_that_differ_are_implausible_until_accepted(tmp_path, scale):
    entities = {"A": tables(tmp_path, "a", A), "B": tables(tmp_path, "b", B * np.array(scale)[:, None, None])}
    assert found(study(tmp_path, entities=entities))["implausible_entity_size"].is_unexplained
    accept = {"accept": {"implausible_entity_size": "It is a small captive."}}
    assert not found(study(tmp_path, segment=accept, entities=entities))["implausible_entity_size"].is_unexplained


@pytest.mark.parametrize(
    ("third", "cause"),
    [
        (lambda folder: tables(folder, "x", A, first=2005) | {"jointly_managed": "50%"}, "given twice"),
        (lambda folder: tables(folder, "x", A + B), "sum of the others"),
        (lambda folder: tables(folder, "x", C, last=2011), "end in 2011"),
        (lambda folder: tables(folder, "x", C, mark=" SEK"), "another currency"),
        (lambda folder: tables(folder, "x", C) | {"currency": "SEK"}, "go together"),
        (lambda folder: tables(folder, "x", C) | {"currency": "EUR", "exchange_rate": 1000}, "own currency"),
        (lambda folder: tables(folder, "x", C) | {"best_estimate": None}, "Some entities have booked"),
        (lambda folder: tables(folder, "x", C) | {"premiums": None}, "every risk group or entity"),
        (lambda folder: tables(folder, "x", C) | {"accepted_within_group": tables(folder, "y", B)}, "more is accepted"),
        (lambda folder: tables(folder, "x", C) | {"ceded_within_group": tables(folder, "y", TREATY)}, "still hold"),
    ],
)
def test_likely_mistakes_are_refused(tmp_path, third, cause):
    entities = {"A": tables(tmp_path, "a", A), "B": tables(tmp_path, "b", B), "X": third(tmp_path)}
    with pytest.raises(InputError, match=cause):
        load_study(study(tmp_path, entities=entities))


def test_a_fault_of_one_entity_keeps_its_key_and_line(tmp_path):
    faulty = tables(tmp_path, "x", C) | {"accepted_within_group": tables(tmp_path, "y", B)}
    with pytest.raises(InputError) as error:
        load_study(study(tmp_path, entities={"A": tables(tmp_path, "a", A), "X": faulty}))
    (problem,) = error.value.problems
    assert problem.key.endswith(".preparation.entities") and problem.line and problem.place.endswith(", 'X'")


def test_the_annexes_say_whose_each_table_is(group):
    tables = [block for block in build_dossier(group[1]).blocks if isinstance(block, Table)]
    for caption in ("The data and their use", "The input tables and their control totals"):
        (table,) = (each for each in tables if caption in repr(each.caption))
        rows = {name: next(repr(row) for row in table.rows if name in repr(row)) for name in ("b_paid", "treaty_paid")}
        assert "North" in rows["b_paid"]
        assert ("totals in SEK, before conversion" in rows["b_paid"]) == ("totals" in caption)
        assert "Parent, accepted within the group" in rows["treaty_paid"]
