"""`uspcal init --from`, on made-up files. The expected parameters come from studies written by hand."""

import numpy as np
import pytest
import yaml
from filings import MadeUp, write_sheets
from studies import codes, uspcal_command, write_study, write_table

import uspcal
from uspcal.reading.filings.opening import filing_in

YEARS = range(2016, 2026)
LINES = {
    "MTPL": "motor_liability",
    "Casco": "other_motor",
    "Property": "fire_property",
    "General liability": "general_liability",
    "Legal expenses": "legal_expenses",
}
SHARES = {"Gross": 1.0, "Net": 0.8}
DEVELOPMENTS = list(range(1, 11))


def premium(line, basis, year):
    return round(2000 * len(line) * 1.04 ** (year - 2016) * SHARES[basis])


def increments(line, basis, year):
    random = np.random.default_rng([len(line), year, len(basis)])
    amounts = premium(line, basis, year) * 0.35 * 0.5 ** np.arange(10) * random.lognormal(0, 0.1, 10)
    return np.round(amounts[: 2026 - year]).tolist()


def paid(line, basis="Net"):
    return [[year, *np.cumsum(increments(line, basis, year)).tolist()] for year in YEARS]


def messy_workbook(path):
    """Three lines in a long table, two side by side on a sheet of titles and notes, and premiums in euros."""
    long = [
        [line, basis, year, lag, amount, amount * 1.2]
        for line in list(LINES)[:3]
        for basis in SHARES
        for year, *amounts in paid(line, basis)
        for lag, amount in enumerate(amounts, 1)
    ]

    def block(line, basis, title):
        rows = paid(line, basis) if "cumul" in title else [[y, *increments(line, basis, y)] for y in YEARS]
        rows = [[f"{line}: {basis.lower()} paid, {title} (EUR 000)"], ["AY", *DEVELOPMENTS], *rows, ["Source: finance"]]
        return [row + [""] * (12 - len(row)) for row in [*rows, []]]

    def beside(basis):
        left, right = block("General liability", basis, "cumulative"), block("Legal expenses", basis, "incremental")
        return [["", *one, *other] for one, other in zip(left, right, strict=True)]

    premiums = [
        [line, year, *(1000 * premium(line, basis, year) for basis in SHARES), 1100 * premium(line, "Gross", year)]
        for line in LINES
        for year in YEARS
    ]
    header = ["LoB", "Year", "Gross earned premium", "Net earned premium", "Gross written premium"]
    sheets = {
        "Read me": [["Made-up data for the USP study"], ["Ask the reserving team before changing anything."]],
        "Claims": [
            ["Claims extract, in thousands of EUR"],
            [],
            ["LoB", "Basis", "AY", "Dev", "Paid", "Incurred"],
            *long,
        ],
        "Long tail": [["Reserving review 2025"], [], *beside("Gross"), *beside("Net")],
        "Premiums": [["Amounts in EUR"], header, *premiums, ["Total", "", 1, 1, 1]],
    }
    return write_sheets(path, sheets)


def run(study, **keys):
    content = yaml.safe_load(study.read_text(encoding="utf-8")) | {"simulations": 199} | keys
    changed = study.with_name("changed.yaml")
    changed.write_text(yaml.safe_dump(content), encoding="utf-8")
    return uspcal.run_study(changed)


def sigmas(results):
    return {
        (key, risk, name): method.sigma
        for key, risk, parameter in results.parameters()
        for name, method in parameter.methods.items()
    }


def triangle_file(folder, name, rows=None):
    rows = [row + [""] * (11 - len(row)) for row in rows or paid("MTPL")]
    return folder / write_table(folder, name, "origin," + ",".join(map(str, DEVELOPMENTS)), rows)


def guesses(draft):
    return {guess.key: guess.text for guess in draft.guesses}


def reasons(draft):
    return " ".join(f"{each.what}: {each.reason}" for each in draft.left_out)


def test_a_messy_workbook_gives_the_parameters_of_a_study_written_by_hand(tmp_path):
    draft = uspcal.draft_study(tmp_path / "new", messy_workbook(tmp_path / "book.xlsx"))
    segments = {}
    for line, key in LINES.items():
        data = {
            basis: {
                "paid": triangle_file(tmp_path, f"{key}_{basis}.csv", paid(line, basis)).name,
                "premiums": write_table(
                    tmp_path, f"{key}_{basis}_p.csv", "year,premium", [(y, premium(line, basis, y)) for y in YEARS]
                ),
            }
            for basis in SHARES
        }
        net = {"paid": data["Net"]["paid"]}
        segments[key] = {
            "premium": {"lognormal_gross": data["Gross"], "lognormal_net": data["Net"]},
            "reserve": {"lognormal": net, "merz_wuthrich": net},
        }
    expected = sigmas(uspcal.run_study(write_study(tmp_path, reference_date="2025-12-31", segments=segments)))
    assert len(expected) == 20 and None not in expected.values()
    assert sigmas(run(draft.path)) == pytest.approx(expected, rel=1e-6)

    text = draft.path.read_text(encoding="utf-8")
    study = yaml.safe_load(text)
    assert (study["unit"], study["currency"], str(study["reference_date"])) == (1000, "EUR", "2025-12-31")
    assert study["segments"]["other_motor"]["volume"]["premium"] == premium("Casco", "Net", 2025)
    assert text.count("Net earned premium") == 1
    assert "written" in reasons(draft) and "Read me" in reasons(draft)
    assert "'MTPL'" in guesses(draft)["segments.motor_liability"]
    legal = next(t for t in draft.tables if (t.segment, t.basis, t.kind) == ("legal_expenses", "net", "paid"))
    assert (legal.sheet, legal.range) == ("Long tail", "N18:X28")
    assert legal.totals == {"latest diagonal": sum(row[-1] for row in paid("Legal expenses"))}


@pytest.mark.parametrize("suffix", ["xbrl", "xlsx"])
def test_filings_give_the_parameters_of_a_study_written_by_hand(tmp_path, suffix):
    filing, key, years = MadeUp(segments=("fire_property",)), "fire_property", range(2019, 2026)
    files = [tmp_path / f"ars_{year}.{suffix}" for year in years]
    for year, file in zip(years, files, strict=True):
        (filing.of(year).write_xbrl if suffix == "xbrl" else filing.of(year).write_excel)(file)
    outcome = uspcal_command("init", tmp_path / "new", "--from", *files)
    assert outcome.exit_code == 0, outcome.output

    def triangle(measure):
        cells = [
            (y, lag, filing.amount(key, measure, "net", y, lag)) for y in range(2011, 2026) for lag in range(2026 - y)
        ]
        rows = [(year, lag + 1, amount) for year, lag, amount in cells if amount is not None]
        return write_table(tmp_path, f"{measure}.csv", "origin,development,amount", rows)

    earned = [(year, filing.earned(key, "net", year)) for year in years]
    segment = {
        "preparation": {
            "basis": "net",
            "paid": {"file": triangle("paid"), "amounts": "incremental"},
            "best_estimate": triangle("best_estimate"),
            "premiums": write_table(tmp_path, "premiums.csv", "year,premium", earned),
        },
        "premium": {"lognormal_net": {}},
        "reserve": {"lognormal": {}, "merz_wuthrich": {}},
    }
    expected = sigmas(uspcal.run_study(write_study(tmp_path, reference_date="2025-12-31", segments={key: segment})))
    study = tmp_path / "new" / "study.yaml"
    drafted = sigmas(run(study))
    assert len(expected) == 3 and None not in expected.values()
    assert {method: drafted[method] for method in expected} == pytest.approx(expected, rel=1e-6)
    volume = {"premium": filing.earned(key, "net"), "reserve": filing.claims_provision(key)}
    assert yaml.safe_load(study.read_text(encoding="utf-8"))["segments"][key]["volume"] == volume


def test_a_filing_drafts_the_mcr_but_for_its_floor(tmp_path):
    MadeUp().write_xbrl(tmp_path / "ars.xbrl")
    path = uspcal.draft_study(tmp_path / "new", tmp_path / "ars.xbrl").path
    study, mcr = path.read_text(encoding="utf-8").split("# mcr:")
    mcr = mcr.replace("\n# ", "\n").replace("floor:", "floor: 4000000")
    path.write_text(f"{study}other_modules: {{market: 0}}\nmcr:{mcr}", encoding="utf-8")
    results = run(path)
    assert results.mcr.segments.keys() == results.segments.keys()
    for key, part in results.mcr.segments.items():
        figures = filing_in(tmp_path / "ars.xbrl").figures[key]
        assert (part.provisions, part.written_premium) == (figures.mcr_provisions, figures.premium("written", "net"))


def test_a_public_filing_of_several_lines_gives_no_method(tmp_path):
    MadeUp(public=True).write_xbrl(tmp_path / "aps.xbrl")
    draft = uspcal.draft_study(tmp_path / "new", tmp_path / "aps.xbrl")
    assert draft.methods == {"motor_liability": (), "fire_property": ()}
    assert "adds up all lines" in reasons(draft)


def test_what_no_label_says_is_marked_and_keeps_the_dossier_a_draft(tmp_path):
    draft = uspcal.draft_study(tmp_path / "new", triangle_file(tmp_path, "triangle.csv"))
    assert "gross or net" in (text := guesses(draft)["tables.net_paid"]) and "paid or incurred" in text
    assert {"unit", "currency", "reference_date", "segments.miscellaneous"} <= guesses(draft).keys()
    results = run(draft.path)
    assert codes(results).count("guess_to_confirm") == len(draft.guesses)
    assert "guesses_unconfirmed" in codes(results)
    assert "guesses_unconfirmed" not in codes(run(draft.path, unconfirmed=None))


@pytest.mark.parametrize(("unconfirmed", "is_draft"), [({"unit": "Not stated."}, True), (None, False)])
def test_a_guess_alone_makes_a_draft(tmp_path, unconfirmed, is_draft):
    assert uspcal.run_study(write_study(tmp_path, unconfirmed=unconfirmed)).application.draft is is_draft


@pytest.mark.parametrize(
    ("name", "kind", "basis"),
    [
        ("fire gross incurred", "incurred", "gross"),
        ("fire règlements nets", "paid", "net"),
        ("fire gross paid net of recoveries", "paid", "gross"),
        ("fire paid before reinsurance", "paid", "gross"),
        ("fire net best estimate", "best_estimate", "net"),
        ("fire net best estimate incl. IBNR", "best_estimate", "net"),
        ("fire PSAP nettes (dossier + IBNR)", "best_estimate", "net"),
        ("fire net incurred excl. IBNR", "incurred", "net"),
        ("fire charge brute hors IBNR", "incurred", "gross"),
    ],
)
def test_labels_tell_the_measure_and_the_basis(tmp_path, name, kind, basis):
    (table,) = uspcal.draft_study(tmp_path / "new", triangle_file(tmp_path, f"{name}.csv")).tables
    assert (table.segment, table.kind, table.basis) == ("fire_property", kind, basis)


def test_of_two_tables_that_differ_neither_is_taken(tmp_path):
    files = [triangle_file(tmp_path, f"fire net paid {line[0]}.csv", paid(line)) for line in ("Casco", "Property")]
    draft = uspcal.draft_study(tmp_path / "new", files)
    assert draft.methods == {"fire_property": ()} and "cannot be told" in reasons(draft)


def test_a_bare_number_is_no_segment(tmp_path):
    rows = [(4, year, 1000 + year, 700 + year % 7) for year in YEARS]
    file = tmp_path / write_table(tmp_path, "net.csv", "LoB,year,premium,loss", rows)
    outcome = uspcal_command("init", tmp_path / "new", "--from", file)
    assert outcome.exit_code == 2 and "'4' does not tell its segment" in outcome.output
    assert not (tmp_path / "new").exists()


def test_nothing_is_replaced(tmp_path):
    file, folder = triangle_file(tmp_path, "paid.csv"), tmp_path / "new"
    (folder / "data").mkdir(parents=True)
    (folder / "data" / "paid.csv").write_text("mine", encoding="utf-8")
    text = uspcal.draft_study(folder, file).path.read_text(encoding="utf-8")
    assert (folder / "data" / "paid.csv").read_text(encoding="utf-8") == "mine"
    assert "data/paid_2.csv" in text and (folder / "data" / "paid_2.csv").read_bytes() == file.read_bytes()
    with pytest.raises(uspcal.InputError, match="never replaces"):
        uspcal.draft_study(folder, file)


def test_a_named_table_serves_scenarios_and_reduced_packs(tmp_path):
    tables = {line: {"file": triangle_file(tmp_path, f"{line}.csv", paid(line)).name} for line in ("MTPL", "Casco")}

    def reading(**source):
        return {"reserve": {"merz_wuthrich": {"paid": source}}}

    keys = {"reference_date": "2025-12-31", "tables": tables}
    scenarios = {"Other": {"segments": {"general_liability": reading(table="Casco")}}}
    study = write_study(tmp_path, reading(table="MTPL"), scenarios=scenarios, **keys)
    results = uspcal.run_study(study, out=tmp_path / "out", reduced=True)
    assert sigmas(results) == sigmas(uspcal.run_study(write_study(tmp_path, reading(file="MTPL.csv"), "plain", **keys)))
    assert "Casco.csv\n" not in next((tmp_path / "out").rglob("study.yaml")).read_text(encoding="utf-8").replace(
        "of: Casco.csv", ""
    )
    with pytest.raises(uspcal.InputError, match="no table 'MTLP'"):
        uspcal.check_study(write_study(tmp_path, reading(table="MTLP"), **keys))


def test_a_ledger_is_split_by_line_and_closes_on_its_last_whole_year(tmp_path):
    rows = [
        (f"{line}{year}", line, f"{year}-03-01", f"{year + lag}-12-20", amount)
        for line in ("MTPL", "Property")
        for year in YEARS
        for lag, amount in enumerate(increments(line, "Net", year))
    ]
    rows.append(("late", "MTPL", "2026-01-05", "2026-02-01", 10))
    file = tmp_path / write_table(tmp_path, "net.csv", "claim,LoB,accident_date,payment_date,amount", rows)
    draft = uspcal.draft_study(tmp_path / "new", file)
    assert [(each.segment, each.years) for each in draft.tables] == [
        ("motor_liability", (2016, 2025)),
        ("fire_property", (2016, 2025)),
    ]
    by_hand = {"reserve": {"merz_wuthrich": {"paid": triangle_file(tmp_path, "paid.csv").name}}}
    study = write_study(tmp_path, reference_date="2025-12-31", segments={"motor_liability": by_hand})
    (expected,) = sigmas(uspcal.run_study(study)).values()
    assert sigmas(run(draft.path))["motor_liability", "reserve", "merz_wuthrich"] == pytest.approx(expected)


def test_a_note_is_no_label_and_the_reinsurers_share_is_left(tmp_path):
    def under(title, line):
        return [[title], ["AY", *DEVELOPMENTS], *paid(line)]

    rows = [*under("Note: gross figures are elsewhere", "MTPL"), *under("Paid, reinsurance share", "Casco")]
    draft = uspcal.draft_study(tmp_path / "new", write_sheets(tmp_path / "book.xlsx", {"Fire": rows}))
    assert "no label says gross or net" in guesses(draft)["tables.net_paid"]
    assert [table.range for table in draft.tables] == ["A2:K12"] and "reinsurers' share" in reasons(draft)


def test_columns_keep_their_own_units(tmp_path):
    rows = [(year, 1_000_000 + 9000 * (year % 9), 700 + 30 * (year % 7)) for year in YEARS]
    name = write_table(tmp_path, "fire net.csv", "Year,Earned premium (EUR),Loss (EUR 000)", rows)
    plain = write_table(tmp_path, "plain.csv", "year,premium,loss", [(y, x, 1000 * loss) for y, x, loss in rows])
    segments = {"fire_property": {"premium": {"lognormal_net": {"history": plain}}}}
    expected = sigmas(uspcal.run_study(write_study(tmp_path, reference_date="2025-12-31", segments=segments)))
    assert sigmas(run(uspcal.draft_study(tmp_path / "new", tmp_path / name).path)) == pytest.approx(expected)


def history_under(above, header):
    rows = [
        [year, *(x for basis in SHARES for x in (premium("MTPL", basis, year), 2 * increments("MTPL", basis, year)[0]))]
        for year in YEARS
    ]
    return {"Motor": [["Reserving review"], [], above, header, *rows]}


@pytest.mark.parametrize(
    "header", [["Year", *["Earned premium", "Loss"] * 2], ["Year", "Earned premium", "Loss", "Premium", "Incurred"]]
)
def test_each_column_of_a_header_on_two_rows_takes_the_label_above_it(tmp_path, header):
    book = write_sheets(tmp_path / "book.xlsx", history_under(["", "Gross", "", "Net"], header))
    draft = uspcal.draft_study(tmp_path / "new", book)
    expected = {basis.lower(): sum(premium("MTPL", basis, year) for year in YEARS) for basis in SHARES}
    assert {table.basis: table.totals["premium"] for table in draft.tables} == expected
    assert draft.methods == {"motor_liability": ("premium.lognormal_gross", "premium.lognormal_net")}


def test_a_label_that_is_not_over_its_first_column_is_not_passed_to_its_neighbour(tmp_path):
    sheets = history_under(["", "", "Gross", "", "Net"], ["Year", *["Earned premium", "Loss"] * 2])
    with pytest.raises(uspcal.InputError, match="Two columns could be"):
        uspcal.draft_study(tmp_path / "new", write_sheets(tmp_path / "book.xlsx", sheets))


def test_lines_over_bases_give_each_segment_its_premiums(tmp_path):
    rows = [[year, *(premium(line, basis, year) for line in ("MTPL", "Casco") for basis in SHARES)] for year in YEARS]
    sheets = {"Earned premiums": [["Year", "MTPL", "", "Casco"], ["", *SHARES, *SHARES], *rows]}
    draft = uspcal.draft_study(tmp_path / "new", write_sheets(tmp_path / "book.xlsx", sheets))
    assert {(table.segment, table.basis): table.totals["premium"] for table in draft.tables} == {
        (LINES[line], basis.lower()): sum(premium(line, basis, year) for year in YEARS)
        for line in ("MTPL", "Casco")
        for basis in SHARES
    }


def test_a_damaged_triangle_header_is_left_with_the_readers_reason(tmp_path):
    sheets = {"Net paid": [["AY", 1, 2, 3, 4, *range(6, 12)], *paid("MTPL")]}
    with pytest.raises(uspcal.InputError, match="skips a development year between '4' and '6'"):
        uspcal.draft_study(tmp_path / "new", write_sheets(tmp_path / "book.xlsx", sheets))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("net ultimate claims", "ultimates less payments"),
        ("net incurred including IBNR", "ultimates less payments"),
        ("net IBNR reserves", "IBNR alone"),
        ("net IBNR and IBNER reserves", "IBNR alone"),
        ("net IBNR reserves including expenses", "IBNR alone"),
    ],
)
def test_ultimates_and_ibnr_are_no_best_estimates(tmp_path, name, reason):
    with pytest.raises(uspcal.InputError, match=reason):
        uspcal.draft_study(tmp_path / "new", triangle_file(tmp_path, f"fire {name}.csv"))


def test_reserves_with_ibnr_stand_for_best_estimates_only_as_a_guess(tmp_path):
    reserves = [[year, *(1.1 * row[-1] - amount for amount in row)] for year, *row in paid("MTPL")]
    files = [
        triangle_file(tmp_path, "fire net paid.csv", paid("MTPL")),
        triangle_file(tmp_path, "fire net reserves incl. IBNR.csv", reserves),
    ]
    assert "margin for prudence" in guesses(uspcal.draft_study(tmp_path / "new", files))["tables.net_best_estimate"]


def test_a_premium_that_a_long_triangle_repeats_counts_once(tmp_path):
    rows = [
        (year, lag, amount, premium("MTPL", "Net", year))
        for year, *amounts in paid("MTPL")
        for lag, amount in enumerate(amounts, 1)
    ]
    file = tmp_path / write_table(tmp_path, "MTPL net.csv", "AY,Dev,Paid,Earned premium", rows)
    draft = uspcal.draft_study(tmp_path / "new", file)
    assert draft.tables[1].totals == {"premium": sum(premium("MTPL", "Net", year) for year in YEARS)}
    assert "premium.lognormal_net" in draft.methods["motor_liability"]


def test_of_a_ledger_with_reserve_movements_the_payments_are_taken(tmp_path):
    rows = [
        (f"c{year}", f"{year}-03-01", f"{year + lag}-12-20", movement, amount)
        for year in YEARS
        for lag, amount in enumerate(increments("MTPL", "Net", year))
        for movement in ("Payment", "Reserve", "Recovery")
    ]
    file = tmp_path / write_table(tmp_path, "MTPL.csv", "claim,accident_date,payment_date,Type,amount", rows)
    draft = uspcal.draft_study(tmp_path / "new", file)
    assert draft.tables[0].totals == {"payments": sum(row[-1] for row in paid("MTPL"))}
    assert "'Type' is 'Reserve', 'Recovery'" in guesses(draft)["tables.gross_ledger"]


def test_a_list_of_large_claims_is_left_with_what_the_factor_needs(tmp_path):
    rows = [(f"c{year}", f"{year}-03-01", 300_000 + year) for year in YEARS]
    file = tmp_path / write_table(tmp_path, "large.csv", "Claim ref,Date of loss,Total incurred", rows)
    with pytest.raises(uspcal.InputError, match="every claim, small ones too"):
        uspcal.draft_study(tmp_path / "new", file)


def test_a_name_with_a_comma_can_be_typed_over_the_drafts(tmp_path):
    study = uspcal.draft_study(tmp_path / "new", triangle_file(tmp_path, "paid.csv")).path
    study.write_text(study.read_text(encoding="utf-8").replace("Your undertaking", "A, B: #1"), encoding="utf-8")
    assert uspcal.check_study(study).undertaking == "A, B: #1"


def test_a_file_in_place_of_the_folder_is_told_where_it_goes(tmp_path):
    outcome = uspcal_command("init", triangle_file(tmp_path, "paid.csv"))
    assert outcome.exit_code == 2 and "uspcal init my-study --from" in outcome.output


def test_a_refused_text_file_is_told_with_its_line_its_column_and_a_remedy(tmp_path):
    file = tmp_path / "motor.csv"
    file.write_text("year,premium,loss\n2023,100,70\n2024,about 100,80\n2025,120,75\n", encoding="utf-8")
    with pytest.raises(uspcal.InputError) as raised:
        uspcal.draft_study(tmp_path / "study", file)
    assert raised.value.problems[0].cause.startswith("Line 3, column 'premium': 'about 100' is not a number.")
    assert all(problem.remedy for problem in raised.value.problems)


def test_a_draft_has_a_blank_for_each_statement_that_is_missing(tmp_path):
    study = uspcal.draft_study(tmp_path / "new", triangle_file(tmp_path, "fire net paid.csv")).path
    blanks = yaml.safe_load(study.read_text(encoding="utf-8"))["application"]
    missing = {gap.key for gap in uspcal.check_study(study).gaps if gap.key.startswith("application.")}
    assert not any(blanks.values()) and missing and missing <= {f"application.{key}" for key in blanks}
