"""What a pack discloses. The data are made up, with planted words that every byte of a pack is searched for."""

import json
import shutil
from datetime import date
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
import xlsxwriter
from PIL import Image
from pypdf import PdfReader
from studies import NET, PAID, codes, uspcal_command, write_study, write_table

import uspcal
from uspcal.pack import plain_inputs
from uspcal.pack.figures import figures_of
from uspcal.pipeline.load import load_study

USER = "jdoe4711"
PLANTED = ["Zygmunt", "whiplash", "SECRET", "CLM-", "PENS-", "Otherline", "987654", "Preparer", USER]
YEARS = range(2005, 2013)


def ledger_rows():
    rng = np.random.default_rng(1)
    yield ["Preparer: accounts"]
    yield [
        "claim",
        "claimant",
        "accident_date",
        "report_date",
        "payment_date",
        "amount",
        "case_reserve",
        "event",
        "line",
        "diagnosis",
    ]
    for claim, year in enumerate(np.repeat(YEARS, 20).tolist()):
        payments, name = rng.lognormal(3, 1.2) * rng.dirichlet(np.ones(5)), f"CLM-{claim}"
        event = name if claim == 3 else "storm" if year == 2009 and claim % 3 == 0 else ""
        for lag in range(min(5, 2013 - year)):
            days = date(year, 3, 1), date(year, 4, 1), date(year + lag, 12, 30)
            yield [name, f"Zygmunt {claim}", *days, payments[lag], payments[lag + 1 :].sum(), event, "GL", "whiplash"]
    yield ["CLM-X", "Zygmunt", *[date(2012, 1, 1)] * 3, 987654, 0, "", "Otherline", "whiplash"]


def write_book(path, sheets, hidden=(), hidden_row=None):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        book.set_properties({"author": USER})
        percent = book.add_format({"num_format": "0%"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row, percent if name == "Curves" and number else None)
                if name == "Curves" and number:
                    sheet.write_row(number, 0, row[:2])
            if name in hidden:
                sheet.hide()
            if hidden_row and name == "Ledger":
                sheet.set_row(hidden_row, options={"hidden": True})


def everything_in(pack):
    """By file: its bytes, those of its zipped parts, and a PDF's text."""
    found = {}
    for path in filter(lambda each: each.is_file(), pack.rglob("*")):
        name, content = path.relative_to(pack).as_posix(), path.read_bytes()
        if content.startswith(b"PK"):
            with ZipFile(path) as archive:
                content += b"".join(map(archive.read, archive.namelist()))
        elif content.startswith(b"%PDF"):
            text = "".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
            assert "Test Mutual" in text
            content += text.replace("\n", "").encode()
        found[name] = name.encode() + content
    return found


def holding(files, word):
    return {name for name, content in files.items() if word.encode() in content}


def figures(pack):
    return figures_of(json.loads((pack / "results.json").read_bytes()) | {"findings": []})


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """It names all that a study can by absolute or climbing paths, and reads one workbook six times."""
    root = tmp_path_factory.mktemp("privacy")
    (home := root / USER).mkdir()
    (work := root / "work").mkdir()
    sheets = {
        "Ledger": list(ledger_rows()),
        "Premiums": [["Preparer's, in EUR thousands"], ["year", *YEARS], ["premium", *(y / 2000 for y in YEARS)]],
        "Index": [["year", "index", "", "Zygmunt"], *([y, 100 + y % 100] for y in YEARS), [], ["SECRET", 987654]],
        "Curves": [["year", "term", "rate"], *([y, t, 0.0123] for y in YEARS for t in range(1, 11))],
        "Expenses": [["year", "amount"], *([y, 10.5] for y in YEARS)],
        "SECRET salaries": [["Zygmunt", 987654]],
    }
    write_book(home / "book.xlsx", sheets, hidden=["SECRET salaries"], hidden_row=5)
    rng = np.random.default_rng(2)
    shares = np.array([0.1, 0.7, 0.1, 0.05, 0.6, 0.1, 0.2, 0.45])  # of the annuities that rise
    rows = [
        f"PENS-{who};{year};{amount:.2f};Zygmunt".replace(".", ",")
        for who in range(30)
        for year, amount in zip(
            YEARS, 100 * np.cumprod(1 + rng.lognormal(-4, 0.5, 8) * (rng.random(8) < shares)), strict=True
        )
    ]
    (home / "annuities.csv").write_text("\n".join(["beneficiary;year;amount;nom", *rows]), encoding="utf-16")
    (home / "why.md").write_text("Our book differs from the market.", encoding="utf-8")
    Image.new("RGB", (20, 10)).save(home / "logo.png")
    shutil.copy(PAID, home / "paid.csv")
    uspcal.run_study(write_study(home, {"reserve": {"merz_wuthrich": {"paid": str(home / "paid.csv")}}}), out=home)

    def sheet(name, **keys):
        return {"file": str(home / "book.xlsx"), "sheet": name, **keys}

    preparation = {
        "ledger": sheet("Ledger", where={"line": "GL"}),
        "premiums": sheet("Premiums", unit=1000) | {"file": f"../{USER}/book.xlsx"},
        "indexation": {"claims": sheet("Index", range="A1:B9")},
        "catastrophes": {"events": ["storm", "CLM-3"], "claims": ["CLM-17"], "because": "CLM-17 is a flood."},
        "expenses": {"amounts": sheet("Expenses")},
        "discounting": {"curves": sheet("Curves")},
    }
    segment = {
        "preparation": preparation,
        "premium": {"lognormal_gross": {}, "excess_of_loss": {"retention": 20}},
        "reserve": {"merz_wuthrich": {}},
    }
    changes = {
        "other claims": {"preparation": {"catastrophes": {"claims": ["CLM-40", "CLM-9"]}, "discounting": None}},
        "other triangle": {"reserve": {"merz_wuthrich": {"paid": str(home / "paid.csv")}}},
        "all lines": {"preparation": {"expenses": {"amounts": {"range": "A1:B9", "unit": 2}}}},
    }
    return write_study(
        work,
        segment,
        previous=str(home / "study"),
        revision={"life": {"annuities": f"../{USER}/annuities.csv"}},
        application={"logo": str(home / "logo.png"), "scope": {"file": str(home / "why.md")}},
        scenarios={name: {"segments": {"general_liability": change}} for name, change in changes.items()},
    )


@pytest.fixture(scope="module")
def full(study):
    ran = uspcal_command("run", study, "--out", study.parent / "full")
    assert ran.exit_code == 0, ran.output
    return study.parent / "full" / "study", " ".join(ran.output.split())


@pytest.fixture(scope="module")
def reduced(study):
    uspcal.run_study(study, out=study.parent / "reduced", reduced=True)
    return study.parent / "reduced" / "study"


def test_only_the_copy_of_the_study_holds_a_path(full):
    files = everything_in(full[0])
    book = {name for name in files if name.endswith("/book.xlsx")}  # as its author
    assert holding(files, USER) == {"inputs/study.yaml", *book}
    assert all(holding(files, word) for word in PLANTED if word != "PENS-")  # the search can find them
    assert uspcal.verify_pack(full[0]).passed


def test_run_and_check_say_what_else_the_pack_holds(study, full):
    for said in (full[1], " ".join(uspcal_command("check", study).output.split())):
        assert "book.xlsx: sheets not read: 'SECRET salaries' (hidden);" in said
        assert "columns not read in 'Ledger': 'claimant', 'diagnosis';" in said
        assert "columns not read in 'Index': 'Zygmunt';" in said
        assert "rows not read in 'Ledger' (left out by 'where' or 'range', or titles and totals): 2;" in said
        assert "rows not read in 'Premiums' (left out by 'where' or 'range', or titles and totals): 1;" in said
        assert "the identifier of each claim" in said
        assert "annuities.csv: columns not read: 'nom'; the identifier of each beneficiary." in said
        assert "study.yaml: paths outside its folder" in said
        assert "--reduced" in said


def test_what_another_source_reads_is_not_called_unread(tmp_path):
    rows = [(y, line, 100 + y % 7, 60 + y % 11, 50 + y % 5) for y in YEARS for line in "ab"]
    name = write_table(tmp_path, "both.csv", "year,line,premium,gross,net", rows)
    gross = {"history": {"file": name, "columns": {"loss": "gross"}, "where": {"line": "a"}}}
    net = {"history": {"file": name, "columns": {"loss": "net"}, "where": {"line": "b"}}}
    both = write_study(tmp_path, {"premium": {"lognormal_gross": gross, "lognormal_net": net}})
    assert uspcal.check_study(both).disclosures == ()
    assert "--reduced" not in uspcal_command("check", both).output
    (line,) = uspcal.check_study(write_study(tmp_path, {"premium": {"lognormal_gross": gross}})).disclosures
    assert line.startswith("both.csv: columns not read: 'net'; rows not read")
    assert line.endswith(": 8.")


def test_a_reduced_pack_holds_nothing_that_was_planted(reduced):
    files = everything_in(reduced)
    assert {word: holding(files, word) for word in PLANTED} == {word: set() for word in PLANTED}


def test_a_reduced_pack_has_the_figures_and_warnings_of_the_full_one_and_verifies(full, reduced):
    assert figures(reduced) == figures(full[0])
    whole, part = (json.loads((pack / "results.json").read_bytes()) for pack in (full[0], reduced))
    assert part["update"]["sha256"] == whole["update"]["sha256"]
    assert "hidden_rows" in {finding["code"] for finding in part["findings"]}
    outcome = uspcal.verify_pack(reduced)
    assert outcome.passed
    assert outcome.documents_rebuilt


def test_a_reduced_pack_records_the_digests_of_the_originals(study, reduced):
    home = study.parents[1] / USER
    originals = json.loads((reduced / "manifest.json").read_bytes())["originals"]
    for path in (study, home / "book.xlsx", home / "annuities.csv", home / "paid.csv", home / "study/results.json"):
        assert {"file": path.name, "sha256": sha256(path.read_bytes()).hexdigest()} in originals


def test_a_reduced_pack_serves_as_previous(tmp_path, reduced):
    segment = {"reserve": {"merz_wuthrich": {"paid": PAID}}}
    update = uspcal.run_study(write_study(tmp_path, segment, previous=str(reduced))).update
    assert update.sha256 == sha256((reduced / "results.json").read_bytes()).hexdigest()


def small_study(folder, name="study"):
    shutil.copy(NET, folder / "net.csv")
    return write_study(folder, {"premium": {"lognormal_net": {"history": str(folder / "net.csv")}}}, name)


def test_resume_keeps_a_pack_of_the_kind_asked_for_until_an_original_changes(tmp_path):
    study = small_study(tmp_path)

    def is_kept(*flags):
        ran = uspcal_command("run", study, "--out", tmp_path / "out", "--resume", "--jobs", 1, *flags)
        assert ran.exit_code == 0, ran.output
        assert ("hold more than was read" in ran.output) == (not flags and "kept as" not in ran.output)
        return "kept as they were" in ran.output

    assert [is_kept(), is_kept(), is_kept("--reduced"), is_kept("--reduced")] == [False, True, False, True]
    assert not (tmp_path / "out/study/inputs/elsewhere.1").exists()
    with (tmp_path / "net.csv").open("a", encoding="utf-8") as file:
        file.write("\n")
    assert not is_kept("--reduced")


def test_a_reduced_pack_that_differs_is_refused(tmp_path, monkeypatch):
    extract_of = plain_inputs.extract_of

    def without_last_row(*arguments):
        extract = extract_of(*arguments)
        return type(extract)(b"".join(extract.content.splitlines(keepends=True)[:-1]), extract.keys)

    monkeypatch.setattr(plain_inputs, "extract_of", without_last_row)
    with pytest.raises(uspcal.InputError, match=r"No reduced pack is written.* would be "):
        uspcal.run_study(small_study(tmp_path), out=tmp_path / "out", reduced=True)
    assert not (tmp_path / "out/study").exists()


def test_a_unit_stated_in_a_title_still_stops_the_method(tmp_path):
    rows = [(year, 100 + year % 7, 60 + year % 11) for year in YEARS]
    name = write_table(tmp_path, "history.csv", "Preparer: in EUR millions\nyear,premium,loss", rows)
    study = write_study(tmp_path, {"premium": {"lognormal_net": {"history": name}}})
    assert "unit_differs" in codes(uspcal.run_study(study, out=tmp_path / "out", reduced=True))
    assert (
        (tmp_path / "out/study/inputs/tables/1_premium_history.csv")
        .read_text(encoding="utf-8")
        .startswith("Amounts in millions of EUR\n")
    )


def test_reduced_needs_a_whole_pack(tmp_path):
    study = small_study(tmp_path)
    ran = uspcal_command("run", study, "--reduced", "--only", "results", "--out", tmp_path / "out")
    assert (ran.exit_code, "--reduced" in ran.output) == (2, True)
    with pytest.raises(uspcal.InputError, match="out"):
        uspcal.run_study(study, reduced=True)


def test_day_numbers_of_a_1904_workbook_keep_their_years(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "mac.xlsx", {"date_1904": True}) as book:
        days = [(date(year, 12, 31) - date(1904, 1, 1)).days for year in YEARS]
        rows = [["year", "premium", "loss"], *([day, 100 + day % 7, 60 + day % 11] for day in days)]
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    study = write_study(tmp_path, {"premium": {"lognormal_net": {"history": "mac.xlsx"}}})
    uspcal.run_study(study, out=tmp_path / "out", reduced=True)
    (table,) = uspcal.check_study(tmp_path / "out/study/inputs/study.yaml").inputs
    assert (table.first_year, table.last_year) == (2005, 2012)


def test_a_study_with_a_plan_and_scenarios_is_reduced_with_both(tmp_path):
    loaded = load_study(Path(__file__).parents[2] / "configs" / "composite.yaml")
    for name, content in plain_inputs.plain_inputs(loaded).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    reduced = load_study(tmp_path / "inputs" / "composite.yaml")
    assert reduced.study.plan == loaded.study.plan is not None
    assert [each.changes for each in reduced.scenarios] == [each.changes for each in loaded.scenarios] != []
