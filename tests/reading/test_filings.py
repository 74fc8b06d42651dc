"""Filings as sources. The expected amounts are those that the made-up filing was written from."""

import numpy as np
import pytest
import yaml
from filings import LINES, MadeUp, write_sheets
from studies import codes, uspcal_command, write_study, write_table

import uspcal
from uspcal import InputError
from uspcal.api.trials import Trials
from uspcal.pack.plain_inputs import plain_inputs
from uspcal.pipeline.load import load_study
from uspcal.reading import limits
from uspcal.reading.filings import xbrl
from uspcal.reading.filings.lines import business_named
from uspcal.reading.filings.opening import filing_in

FILING = MadeUp()
MOTOR, FIRE = FILING.segments
VOLUME = {"premium": 90e6, "reserve": 80e6}
WRITERS = {
    "xbrl": lambda filing, folder: filing.write_xbrl(folder / f"{filing.year}.xbrl").name,
    "excel": lambda filing, folder: filing.write_excel(folder / f"{filing.year}.xlsx").name,
    "stacked": lambda filing, folder: filing.write_excel(folder / f"{filing.year}.xlsx", stacked=True).name,
}


def study(folder, segments, **keys):
    return write_study(folder, **{"reference_date": "2025-12-31", "segments": segments} | keys)


def prepared(file, basis="net", more=None, **source):
    paid = {"file": file, "filing": basis, **source}
    return {"preparation": {"paid": paid, "basis": basis, **(more or {})}, "reserve": {"merz_wuthrich": {}}}


def load(folder, file, basis="net", keys=None, **source):
    return load_study(study(folder, {MOTOR: prepared(file, basis, **source)}, **keys or {}))


def triangle(segment, measure, basis):
    rows = [
        [FILING.amount(segment, measure, basis, 2011 + i, j) for j in range(15 - i)] + [None] * i for i in range(15)
    ]
    amounts = np.array(rows, dtype=float)
    return amounts.cumsum(axis=1) if measure == "paid" else amounts


def paid_of(loaded, segment=MOTOR):
    return loaded.tables[loaded.study.segments[segment].preparation.paid].values


def edited(folder, old, new):
    path = FILING.write_xbrl(folder / "edited.xbrl")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    return path


@pytest.mark.parametrize("form", WRITERS)
def test_each_segment_reads_its_own_line_in_the_study_s_unit(tmp_path, form):
    file, older = (WRITERS[form](FILING.of(year), tmp_path) for year in (2025, 2024))
    segments = {}
    for segment, basis, balances in ((MOTOR, "net", "best_estimate"), (FIRE, "gross", "case_reserve")):
        source = {"file": file, "filing": basis} | ({} if form == "xbrl" else {"unit": 1})
        more = {"paid": source, balances: source, "incurred": source, "premiums": source | {"earlier": {2024: older}}}
        segments[segment] = prepared(file, basis, more)
    loaded = load_study(study(tmp_path, segments, unit=1000))
    for segment, basis, balances in ((MOTOR, "net", "best_estimate"), (FIRE, "gross", "case_reserve")):
        keys, paid = loaded.study.segments[segment].preparation, triangle(segment, "paid", basis)
        expected = [paid, triangle(segment, balances, basis), paid + triangle(segment, "case_reserve", basis)]
        for source, amounts in zip([keys.paid, keys.balances, keys.incurred], expected, strict=True):
            assert loaded.tables[source].origins.tolist() == list(range(2011, 2026))
            np.testing.assert_allclose(loaded.tables[source].values, amounts / 1000, rtol=1e-12)
        premiums = [FILING.earned(segment, basis, year) / 1000 for year in (2024, 2025)]
        assert loaded.tables[keys.premiums].values == pytest.approx(premiums)


@pytest.mark.parametrize("form", WRITERS)
def test_a_filing_lists_what_it_holds(tmp_path, form):
    filing = filing_in(tmp_path / WRITERS[form](FILING, tmp_path))
    assert (filing.undertaking, str(filing.closing), filing.currency) == ("Made-up Mutual", "2025-12-31", "EUR")
    assert filing.segments == [MOTOR, FIRE]
    assert len(filing.triangles(FIRE)) == 9
    figures = filing.figures[FIRE]
    assert figures.premium("written", "gross") == pytest.approx(FILING.written(FIRE, "gross"))
    assert figures.reserve_volume == FILING.claims_provision(FIRE)
    assert figures.mcr_provisions == FILING.claims_provision(FIRE) + FILING.premium_provision(FIRE)


@pytest.mark.parametrize("reduced", [[], ["--reduced"]])
def test_a_pack_from_filings_verifies_and_equals_a_study_on_plain_tables(tmp_path, reduced):
    names = {year: WRITERS["xbrl"](MadeUp(year, (MOTOR,)), tmp_path) for year in range(2019, 2026)}
    source = {"file": names.pop(2025), "filing": "net"}
    methods = {
        "volume": {key: amount / 1000 for key, amount in VOLUME.items()},
        "premium": {"lognormal_net": {}},
        "reserve": {"lognormal": {}, "merz_wuthrich": {}},
    }
    filed = {"paid": source, "best_estimate": source, "premiums": source | {"earlier": names}, "basis": "net"}
    path = study(tmp_path, {MOTOR: {"preparation": filed} | methods}, unit=1000)
    pack = tmp_path / "out" / "study"
    assert uspcal_command("run", path, "--out", pack.parent, *reduced).exit_code == 0
    assert uspcal_command("verify", pack).exit_code == 0
    assert len(list(pack.rglob("*.xbrl"))) == (0 if reduced else 7)

    plain = {"basis": "net"}
    for measure in ("paid", "best_estimate"):
        cells = [(2011 + i, j, x / 1000) for (i, j), x in np.ndenumerate(triangle(MOTOR, measure, "net")) if x > 0]
        plain[measure] = write_table(tmp_path, f"{measure}.csv", "origin,development,amount", cells)
    premiums = [(year, FILING.earned(MOTOR, "net", year) / 1000) for year in range(2019, 2026)]
    plain["premiums"] = write_table(tmp_path, "premiums.csv", "year,premium", premiums)
    by_hand = uspcal.run_study(study(tmp_path, {MOTOR: {"preparation": plain} | methods}, unit=1000, name="plain"))
    results = yaml.safe_load((pack / "results.json").read_text(encoding="utf-8"))
    for risk in ("premium", "reserve"):
        for name, method in getattr(by_hand.segments[MOTOR], risk).methods.items():
            assert method.usp > 0
            assert float(results["segments"][MOTOR][risk]["methods"][name]["usp"]) == pytest.approx(method.usp)
    warned = {"filing_past_treaties", "filing_without_expenses", "filing_with_catastrophes", "filing_undiscounted"}
    assert warned <= {finding["code"] for finding in results["findings"]}


def test_a_step_answers_its_warning_and_gross_figures_have_no_past_treaties(tmp_path):
    loaded = load(tmp_path, WRITERS["xbrl"](FILING, tmp_path), "gross", more={"expenses": {"rate": 0.05}})
    assert [code for code in codes(loaded) if "filing" in code] == ["filing_prior_years", "filing_with_catastrophes"]


@pytest.mark.parametrize("form", ["xbrl", "excel"])
def test_underwriting_years_keep_the_dossier_a_draft(tmp_path, form):
    loaded = load(tmp_path, WRITERS[form](MadeUp(underwriting=True), tmp_path))
    assert [each.code for each in loaded.findings if each.is_unexplained] == ["implausible_underwriting_years"]


@pytest.mark.parametrize("form", ["xbrl", "excel"])
def test_the_public_template_serves_one_segment_only(tmp_path, form):
    with pytest.raises(InputError, match=r"adds up all lines of business.*'fire_property'"):
        load(tmp_path, WRITERS[form](MadeUp(public=True), tmp_path), "gross", unit=1)
    file = WRITERS[form](MadeUp(public=True, segments=(MOTOR,)), tmp_path)
    np.testing.assert_allclose(
        paid_of(load(tmp_path, file, "gross", unit=1)), triangle(MOTOR, "paid", "gross")[5:, :10]
    )
    with pytest.raises(InputError, match="gross payments and best estimates only"):
        load(tmp_path, file, "net", unit=1)


@pytest.mark.parametrize(
    ("form", "keys", "source", "cause"),
    [
        ("xbrl", {"reference_date": "2024-12-31"}, {}, "filing of 2025-12-31, where that of 2024-12-31"),
        ("excel", {"reference_date": "2025-06-30"}, {}, "filing of 2025-12-31, where that of 2025-06-30"),
        ("xbrl", {"currency": "SEK"}, {}, "is in EUR, and the study is in SEK"),
        ("excel", {"currency": "SEK"}, {}, "is in EUR, and the study is in SEK"),
        ("xbrl", {}, {"unit": 1000}, "in units of 1, and the source says 1,000"),
        ("excel", {"unit": 1000}, {}, "does not state its unit"),
        ("xbrl", {}, {"filing": None}, "holds gross and net figures"),
        ("xbrl", {}, {"filing": "gross"}, "gross figures would be taken as net"),
        ("xbrl", {}, {"line": 4}, "'motor_liability' as a line of business, and 'fire_property' as a segment"),
        ("xbrl", {}, {"line": "Assistance"}, "no triangles of 'assistance'"),
        ("xbrl", {}, {"amounts": "cumulative"}, "does not go with 'filing'"),
    ],
)
def test_likely_mistakes_are_refused(tmp_path, form, keys, source, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, WRITERS[form](FILING, tmp_path), keys=keys, **source)


def test_an_export_is_not_read_as_a_plain_triangle(tmp_path):
    with pytest.raises(InputError):
        load(tmp_path, WRITERS["excel"](FILING, tmp_path), filing=None, sheet="S.19.01 (1)")


def test_a_method_takes_only_the_basis_that_it_needs(tmp_path):
    paid = {"file": WRITERS["xbrl"](FILING, tmp_path), "filing": "gross"}
    with pytest.raises(InputError, match="Write 'filing: net'"):
        load_study(study(tmp_path, {MOTOR: {"reserve": {"merz_wuthrich": {"paid": paid}}}}))


def test_an_earlier_filing_under_the_wrong_year_is_refused(tmp_path):
    file = WRITERS["xbrl"](FILING, tmp_path)
    with pytest.raises(InputError, match="its year under 'earlier'"):
        load(tmp_path, file, more={"premiums": {"file": file, "filing": "net", "earlier": {2024: file}}})


def test_another_segment_s_line_is_read_with_a_warning(tmp_path):
    loaded = load(tmp_path, WRITERS["xbrl"](FILING, tmp_path), line="segment 4")
    np.testing.assert_allclose(paid_of(loaded), triangle(FIRE, "paid", "net"))
    assert "filing_other_line" in codes(loaded)


@pytest.mark.parametrize(
    ("segment", "labels"),
    {
        MOTOR: "line 4|16|4 and 16|segment 1|Assurance de responsabilité civile automobile|s2c_LB:x73"
        "|Kraftfahrzeughaftpflichtversicherung|Seguro de responsabilidad civil de vehículos automóviles"
        "|Assicurazione responsabilità civile autoveicoli",
        "other_motor": "Other motor insurance|Autre assurance des véhicules à moteur|Sonstige Kraftfahrtversicherung"
        "|Altre assicurazioni auto|Otro seguro de vehículos automóviles",
        "income_protection": "H2|Assurance de protection du revenu|Seguro de protección de ingresos",
        "workers_compensation": "Workers' compensation insurance|Arbeitsunfallversicherung",
        "marine_aviation_transport": "See-, Luftfahrt- und Transportversicherung|Seguro marítimo, de aviación",
        "np_marine_aviation_transport": "27|Non-proportional marine, aviation and transport reinsurance",
        "np_casualty": "Nichtproportionale Unfallrückversicherung|Réassurance accidents non proportionnelle"
        "|Reaseguro no proporcional de responsabilidad civil por daños",
        "np_property": "Riassicurazione non proporzionale danni a beni|Nichtproportionale Sachrückversicherung",
        None: "4|12|4 and 17|29|Motor|Total|Fire and general liability",
    }.items(),
)
def test_lines_by_name_or_number(segment, labels):
    assert {getattr(business_named(label), "segment", None) for label in labels.split("|")} == {segment}


def test_direct_and_proportional_blocks_are_added_unless_their_total_is_there(tmp_path):
    parts = FILING.claims_rows(MOTOR, 4) + FILING.claims_rows(FIRE, "Proportional motor vehicle liability reinsurance")
    write_sheets(tmp_path / "parts.xlsx", {"Claims": parts})
    loaded = load(tmp_path, "parts.xlsx")
    np.testing.assert_allclose(paid_of(loaded), triangle(MOTOR, "paid", "net") + triangle(FIRE, "paid", "net"))
    assert "filing_undated" in codes(loaded)
    total = FILING.claims_rows("general_liability", f"4 and 16 {LINES[MOTOR][2]}")
    write_sheets(tmp_path / "parts.xlsx", {"Claims": parts + total})
    np.testing.assert_allclose(paid_of(load(tmp_path, "parts.xlsx")), triangle("general_liability", "paid", "net"))


def test_a_sheet_named_by_a_bare_number_is_never_guessed(tmp_path):
    rows = [row for row in FILING.claims_rows(MOTOR) if "Z0010" not in row]
    write_sheets(tmp_path / "bare.xlsx", {"4": rows})
    with pytest.raises(InputError, match="a bare number may be a line or a segment"):
        load(tmp_path, "bare.xlsx")
    np.testing.assert_allclose(paid_of(load(tmp_path, "bare.xlsx", sheet=4)), triangle(MOTOR, "paid", "net"))


def test_a_stacked_block_does_not_inherit_the_line_above_it(tmp_path):
    unnamed = [row for row in FILING.claims_rows(FIRE) if "Z0010" not in row]
    write_sheets(tmp_path / "two.xlsx", {"Claims": FILING.claims_rows(MOTOR) + unnamed})
    with pytest.raises(InputError, match="given twice") as refusal:
        load(tmp_path, "two.xlsx")
    assert len(refusal.value.problems) <= 5


def test_a_currency_s_block_is_left_out_and_a_title_gives_the_unit(tmp_path):
    total, dollars = FILING.claims_rows(MOTOR), FILING.claims_rows(FIRE, 4)
    total[1:1] = [["Amounts in thousands of EUR"], ["Currency", "Z0030", "Total/NA"]]
    dollars.insert(2, ["Currency", "Z0030", "USD"])
    write_sheets(tmp_path / "both.xlsx", {"Total": total, "Second": dollars})
    np.testing.assert_allclose(paid_of(load(tmp_path, "both.xlsx")), 1000 * triangle(MOTOR, "paid", "net"))


def test_net_is_gross_less_recoveries_where_it_is_not_filed(tmp_path):
    path = FILING.write_xbrl(tmp_path / "a.xbrl")
    path.write_text(path.read_text(encoding="utf-8").replace("mi292", "mi1"), encoding="utf-8")
    np.testing.assert_allclose(paid_of(load(tmp_path, path.name)), triangle(MOTOR, "paid", "net"))


def test_the_prior_row_is_evidence_on_the_tail(tmp_path):
    cells = FILING.cells(MOTOR, "paid", "net")
    latest = sum(cells[age, age] for age in range(15))
    loaded = load(tmp_path, edited(tmp_path, f">{cells[15, 15]}<", f">{latest / 4}<").name)
    assert "before 2011 are outside the triangle, and account for 20.00%" in str(loaded.findings[0].message)
    assert "filing_long_tail" in codes(loaded)
    np.testing.assert_allclose(paid_of(loaded), triangle(MOTOR, "paid", "net"))


def test_prefixes_may_be_any_and_declared_anywhere(tmp_path):
    expected = filing_in(path := FILING.write_xbrl(tmp_path / "a.xbrl"))
    local = 'xmlns:t="http://eiopa.europa.eu/xbrl/s2c/dict/dom/TI"'
    text = (
        path.read_text(encoding="utf-8")
        .replace("s2c_TI:", "t:")
        .replace("<xbrli:scenario>", f"<xbrli:scenario {local}>")
    )
    path.write_text(text.replace("s2md_met", "m"), encoding="utf-8")
    assert filing_in(path) == expected


def test_a_file_is_parsed_once(tmp_path, monkeypatch):
    parsed, read = [], xbrl.read_xbrl
    monkeypatch.setattr(xbrl, "read_xbrl", lambda path: parsed.append(path) or read(path))
    file = WRITERS["xbrl"](FILING, tmp_path)
    scenarios = {"Gross": {"segments": {MOTOR: prepared(file, "gross")}}}
    load_study(study(tmp_path, {MOTOR: prepared(file), FIRE: prepared(f"./{file}")}, scenarios=scenarios))
    assert len(parsed) == 1


@pytest.mark.parametrize(
    "declaration", ['[<!ENTITY name SYSTEM "{uri}">]', '[<!ENTITY name "Local">]', 'SYSTEM "{uri}"']
)
def test_no_entity_is_resolved_and_no_other_file_is_read(tmp_path, declaration):
    # Were the other file read, it would stop the parser with an error of syntax.
    (other := tmp_path / "other.txt").write_text("<<< local text", encoding="utf-8")
    path = edited(tmp_path, "?>", f"?><!DOCTYPE xbrli:xbrl {declaration.format(uri=other.as_uri())}>")
    path.write_text(path.read_text(encoding="utf-8").replace("Made-up Mutual", "&name;"), encoding="utf-8")
    with pytest.raises(InputError, match="declares a document type"):
        filing_in(path)


@pytest.mark.parametrize("limit", ["XBRL_BYTES", "XBRL_ITEMS", "XBRL_ELEMENT_BYTES"])
def test_limits(tmp_path, monkeypatch, limit):
    path = edited(tmp_path, "Made-up Mutual", "long " * 200_000)
    monkeypatch.setattr(limits, limit, 500_000 if "BYTES" in limit else 100)
    with pytest.raises(InputError, match="limit"):
        filing_in(path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("</xbrli:xbrl>", "", "damaged"),
        ("Made-up Mutual", "<a>" * 500 + "</a>" * 500, "damaged"),
        ('contextRef="c100"', 'contextRef="absent"', "names a context or a unit"),
        (f">{FILING.cells(MOTOR, 'paid', 'net')[3, 1]}<", ">NaN<", r"line \d+: 'NaN' is not an amount"),
        ("2003/instance", "other", "not an XBRL instance"),
    ],
    ids=["cut", "deep", "context", "amount", "namespace"],
)
def test_a_damaged_instance_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, edited(tmp_path, old, new).name)


def test_an_undertaking_s_name_is_not_taken_for_a_line(tmp_path):
    rows = FILING.claims_rows(MOTOR)
    rows.insert(3, ["Made-up Assistance Ltd"])
    public = [["S.19.01"], ["Made-up Assistance Ltd"], *MadeUp(public=True).claims_rows(MOTOR)[1:]]
    assert list(filing_in(write_sheets(tmp_path / "a.xlsx", {"Claims": rows})).claims) == [MOTOR]
    assert list(filing_in(write_sheets(tmp_path / "b.xlsx", {"Claims": public})).claims) == ["all lines"]


def test_a_line_that_is_split_between_accident_and_underwriting_years_is_refused(tmp_path):
    FILING.write_xbrl(tmp_path / "a.xbrl", MadeUp(underwriting=True).facts())
    with pytest.raises(InputError, match="both by accident year and by underwriting year"):
        load(tmp_path, "a.xbrl")


def test_empty_cells_are_nil_and_a_closing_of_zeros_is_unknown(tmp_path):
    rows = FILING.claims_rows(MOTOR)
    oldest = [row for row in rows if "R0510" in row][1]  # the net best estimates of 2011
    oldest[2], oldest[9] = 0, ""
    source = {"file": write_sheets(tmp_path / "a.xlsx", {"Claims": rows}).name, "filing": "net"}
    loaded = load(tmp_path, "a.xlsx", more={"best_estimate": source})
    expected = triangle(MOTOR, "best_estimate", "net")
    expected[0, 7] = 0
    np.testing.assert_allclose(loaded.tables[loaded.study.segments[MOTOR].preparation.balances].values, expected)
    assert "filing_gaps" in codes(loaded)


def test_the_compliance_table_holds_a_filing_s_limits_against_the_statements(tmp_path):
    source = {"file": WRITERS["xbrl"](MadeUp(underwriting=True), tmp_path), "filing": "net"}
    segment = prepared(source["file"], more={"best_estimate": source}) | {"volume": VOLUME}
    statements = {"reinsurance": "The data are net.", "expenses": "The data hold all expenses."}
    results = uspcal.run_study(study(tmp_path, {MOTOR: segment}, application=statements))
    standings = {row.id: row.standing for row in results.application.compliance[-1].requirements}
    assert [standings[key] for key in ("accident_years", *statements)] == ["not_met", "in_doubt", "in_doubt"]
    # The best estimates start with Solvency II.
    assert [check.status for check in results.segments[MOTOR].quality if check.id == "gaps"] == ["passed"]


@pytest.mark.parametrize("with_expenses", [True, None])
def test_an_entitys_filed_best_estimates_add_up_with_those_of_a_table(tmp_path, with_expenses):
    filed = {"file": WRITERS["xbrl"](FILING, tmp_path), "filing": "net"}
    plain = {}
    for measure in ("paid", "best_estimate"):
        cells = [(2011 + i, j, x) for (i, j), x in np.ndenumerate(triangle(FIRE, measure, "net")) if x > 0]
        plain[measure] = {"file": write_table(tmp_path, f"{measure}.csv", "origin,development,amount", cells)}
    plain["best_estimate"]["with_expenses"] = with_expenses
    entities = {"Parent": {"paid": filed, "best_estimate": filed}, "North": plain}
    path = study(
        tmp_path, {MOTOR: {"preparation": {"basis": "net", "entities": entities}, "reserve": {"lognormal": {}}}}
    )
    if not with_expenses:
        with pytest.raises(InputError, match="A filing's best estimates are taken to hold expenses"):
            load_study(path)
        return
    opening = sum(
        FILING.amount(s, "best_estimate", "net", y, 2024 - y) for s in (MOTOR, FIRE) for y in range(2011, 2025)
    )
    method = uspcal.run_study(path).segments[MOTOR].reserve.methods["lognormal"]
    assert method.details.exposure[-1] == pytest.approx(opening)


def test_a_filings_warnings_put_in_doubt_only_the_methods_that_read_it_as_it_is(tmp_path):
    file = WRITERS["xbrl"](FILING, tmp_path)
    premiums = [(year, FILING.earned(MOTOR, "gross", year)) for year in range(2011, 2026)]
    gross = {
        "paid": {"file": file, "filing": "gross"},
        "premiums": write_table(tmp_path, "premiums.csv", "year,premium", premiums),
        "expenses": {"rate": 0.05},
    }
    rows = [(year, premium, premium * (0.7 + year % 3 / 20)) for year, premium in premiums]
    history = write_table(tmp_path, "history.csv", "year,premium,loss", rows)

    def in_doubt(name, method):
        results = uspcal.run_study(study(tmp_path, {MOTOR: prepared(file) | {"premium": {name: method}}}))
        return {
            table.subject.method: {row.id for row in table.requirements if row.standing == "in_doubt"}
            & {"reinsurance", "expenses"}
            for table in results.application.compliance[1:]
        }

    filed = {"merz_wuthrich": {"reinsurance", "expenses"}}
    assert in_doubt("lognormal_net", {"history": history}) == filed | {"lognormal_net": set()}
    assert in_doubt("lognormal_gross", gross) == filed | {"lognormal_gross": set()}


def test_a_segment_is_retested_alone_beside_one_that_reads_a_filing(tmp_path):
    file = WRITERS["xbrl"](FILING, tmp_path)
    later = {"reserve": {"merz_wuthrich": {"years": [2015, 2025], "because": "Asked for."}}}
    scenarios = {"Later": {"tests": True, "segments": {MOTOR: later}}}
    path = study(tmp_path, {MOTOR: prepared(file), FIRE: prepared(file)}, scenarios=scenarios, simulations=199)
    (retest,) = uspcal.run_study(path).scenarios[0].retests
    tried = Trials(path).evidence({MOTOR: later}, MOTOR)
    assert retest.tests == tried.segments[MOTOR].reserve.methods["merz_wuthrich"].tests
    assert list(tried.filing_warnings) == [f"segments.{MOTOR}.preparation.paid"]


def group_of_filings(folder, filed_in, north, **keys):
    """One member's net triangle and another's gross one, so that their payments differ."""
    files = {
        "Parent": FILING.write_xbrl(folder / "parent.xbrl"),
        "North": MadeUp(currency=filed_in).write_xbrl(folder / "north.xbrl"),
    }
    entities = {
        "Parent": {"paid": {"file": files["Parent"].name, "filing": "net"}},
        "North": {"paid": {"file": files["North"].name, "filing": "gross"}, **north},
    }
    segment = {"preparation": {"entities": entities, "basis": "unreinsured"}, "reserve": {"merz_wuthrich": {}}}
    return study(folder, {MOTOR: segment}, **keys)


IN_SEK = {"currency": "SEK", "exchange_rate": 0.1}


def test_an_entity_s_filing_is_in_the_entity_s_currency(tmp_path):
    loaded = load_study(group_of_filings(tmp_path, "SEK", IN_SEK))
    expected = triangle(MOTOR, "paid", "net") + 0.1 * triangle(MOTOR, "paid", "gross")
    np.testing.assert_allclose(loaded.raw[MOTOR].book.paid.values, expected)
    assert sum(name.endswith(".csv") for name in plain_inputs(loaded)) == 2


def test_a_filing_in_the_study_s_currency_is_not_converted_again(tmp_path):
    with pytest.raises(InputError, match="is in EUR, and its entity is in SEK"):
        load_study(group_of_filings(tmp_path, "EUR", IN_SEK))


def test_a_scenario_that_changes_an_entity_s_currency_has_its_tables_checked_again(tmp_path):
    changes = {"segments": {MOTOR: {"preparation": {"entities": {"North": dict.fromkeys(IN_SEK)}}}}}
    with pytest.raises(InputError, match="is in SEK, and the study is in EUR"):
        load_study(group_of_filings(tmp_path, "SEK", IN_SEK, scenarios={"No rate": changes}))
