"""The workbook. LibreOffice is the independent calculator, and results.json what it must find."""

import json
import shutil
import time
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
import yaml
from libreoffice import convert, needs_libreoffice
from python_calamine import CalamineWorkbook
from studies import GROSS, PAID, VOLUME, write_study, write_table

from uspcal.pack import workbook as handing_over
from uspcal.pack.workbook import workbook_bytes
from uspcal.pipeline.load import LoadedStudy, load_study
from uspcal.pipeline.run import compute_results
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.results import Results

CONFIGS = Path(__file__).parents[2] / "configs"
AWKWARD_NAMES = ['=HYPERLINK("a")', "https://example.org/Łódź", "Ασφάλεια {x} [y] 'z'", "<r>a & <b></r>"]


@dataclass
class Run:
    loaded: LoadedStudy
    results: Results

    @cached_property
    def workbook(self):
        return workbook_bytes(self.results, self.loaded)


def run(path):
    loaded = load_study(path)
    return Run(loaded, compute_results(loaded))


def run_example(name, folder, change=lambda study: None):
    """With fewer simulations and no scenarios, which no formula uses."""
    study = yaml.safe_load((CONFIGS / f"{name}.yaml").read_text(encoding="utf-8"))
    study |= {"simulations": 199, "scenarios": {}}
    study.get("application", {}).pop("questions", None)  # their replies cite scenarios
    shutil.copytree(CONFIGS, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("ledger"))
    change(study)
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    return run(folder / "study.yaml")


def run_rarer_paths(folder):
    """Stop losses, a trapezoid, a method that is not applicable, covers in force, segments 10 to 12, and the
    forms of the capital's inputs that the composite does not use.
    """
    losses = write_table(folder, "losses.csv", "year,amount", enumerate([80, 130, 95, 170, 60, 115, 101], start=2006))
    paid = [
        (2005 + i, j, round(1000 * (1 + i / 9) * (2 - 0.5**j) + (i + 2) ** 2 * (j + 1) ** 3 % 41))
        for i in range(8)
        for j in range(min(5, 8 - i))
    ]
    trapezoid = write_table(folder, "paid.csv", "origin,development,amount", paid)
    claims = str(CONFIGS / "data/composite/liability_claims.csv")
    volume = {"premium": 900, "reserve": 700, "regions": {"western_europe": 1000, "oceania": 600}}
    cover = {"best_estimate": 700, "attachment": 720, "cover": 90, "share": 0.8, "extra_premium": 5}
    capped = {"next_year": 800, "last_year": 950, "future_multi_year": 50, "capped": True}
    groups = {
        name: {"claims": claims, "premium": 1 + n, "retention": 200 + 100 * n} for n, name in enumerate(AWKWARD_NAMES)
    }
    annual = {
        "A": {"losses": losses, "premium": 3, "retention": 110},
        "B": {"losses": losses, "premium": 1, "retention": 130, "cover": 30},
    }
    segments = {
        "other_motor": {"volume": volume, "premium": {"stop_loss": {"losses": losses, "retention": 120}}},
        "assistance": {"volume": volume, "premium": {"stop_loss": {"losses": losses, "retention": 120, "cover": 40}}},
        "credit_suretyship": {
            "volume": volume,
            "premium": {"stop_loss": {"groups": annual}, "excess_of_loss": {"groups": {"A": groups[AWKWARD_NAMES[0]]}}},
        },
        "legal_expenses": {
            "volume": volume,
            "reserve": {"merz_wuthrich": {"paid": trapezoid}},
            "adverse_development_cover": cover,
        },
        "general_liability": {
            "volume": {"premium": capped, "reserve": -5},
            "non_proportional_cover": False,
            "premium": {"lognormal_gross": {"history": GROSS}},
            "reserve": {"merz_wuthrich": {"paid": PAID, "years": [2010, 2012]}},
        },
        "miscellaneous": {"volume": volume, "premium": {"excess_of_loss": {"groups": groups}}},
        "np_casualty": {"volume": volume, "adverse_development_cover": cover},
        "np_marine_aviation_transport": {"volume": volume, "adverse_development_cover": cover | {"attachment": 900}},
        "np_property": {"volume": volume},
        "np_health": {"volume": {"premium": 0, "reserve": 0}},
    }
    revision = {"life": {"annuities": str(CONFIGS / "data/composite/annuities.csv"), "years": [2018, 2025]}}
    undertaking = {"name": "=1+1 Towarzystwo Ubezpieczeń"}
    keys = {"reference_date": "2025-12-31", "law_date": "2027-06-30", "own_funds": 9000}
    keys["other_modules"] = {
        "market": 5000,
        "life": 90,
        "operational": {"before_cap": 4000, "unit_linked_expenses": 80},
        "revision": {"life": {"revision": 40, "longevity": 30, "expense": 20}},
    }
    keys["risk_margin"] = {"curve": "2%", "run_off": {"other_motor": [1, 0.3]}}
    keys["mcr"] = {"floor": 400, "segments": {key: {"provisions": 800, "written_premium": 850} for key in segments}}
    return run(write_study(folder, segments=segments, revision=revision, undertaking=undertaking, **keys))


@pytest.fixture(scope="module")
def rarer(tmp_path_factory):
    return run_rarer_paths(tmp_path_factory.mktemp("rarer"))


def sheets_of(workbook):
    """The saved values, as a viewer that does not calculate shows them."""
    book = CalamineWorkbook.from_filelike(BytesIO(workbook))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def figures(rows, label):
    return [row[1] for row in rows if row[0] == label]


def edited(workbook, changes):
    """`changes` holds a sheet, the label of its last such row, a column and what to do to the cell."""
    book, file = openpyxl.load_workbook(BytesIO(workbook)), BytesIO()
    for sheet, label, column, change in changes:
        cell = [row for row in book[sheet].iter_rows() if row[0].value == label][-1][column]
        assert cell.data_type == "n", "only an input may be changed"
        cell.value = change(cell.value)
    book.save(file)
    return file.getvalue()


def recalculated(folder, workbooks):
    folder.mkdir()
    for name, content in workbooks.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    converted = convert(folder, [f"{name}.xlsx" for name in workbooks], "xlsx")
    return {name: sheets_of((converted / f"{name}.xlsx").read_bytes()) for name in workbooks}


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def assert_capital_is(sheets, results):
    """Against results.json itself, not against the copy of it that the workbook holds."""
    ours = json.loads(results.to_json())
    for module, name in {"non_life": "Non-life", "health": "Health"}.items():
        if scr := ours["scr"][module]:
            assert figures(sheets[name], "SCR for premium and reserve risk, 3 σ V") == close(
                [scr["standard"], scr["usp"]]
            )
    positions = [ours["solvency"][basis] for basis in ("standard", "usp")]
    assert figures(sheets["SCR"], "SCR") == close([each["scr"] for each in positions])
    assert figures(sheets["SCR"], "Solvency ratio") == close([each["ratio"] for each in positions if each["ratio"]])
    if results.mcr:
        coverage = [ratio for rows in sheets.values() for ratio in figures(rows, "MCR coverage ratio")]
        assert coverage == close([each["mcr"]["ratio"] for each in reversed(positions)])
    methods = [
        m for s in ours["segments"].values() for risk in ("premium", "reserve") for m in s[risk]["methods"].values()
    ]
    usps = [method["usp"] for method in (*methods, *ours["revision"].values()) if method["status"] == "ok"]
    assert [usp for rows in sheets.values() for usp in figures(rows, "Undertaking-specific parameter")] == close(usps)


def verdicts(sheets):
    """Of every sheet but the first, with the row that each judges."""
    return [row for rows in list(sheets.values())[1:] for row in rows if row[4:5] in (["agrees"], ["DIFFERS"])]


def assert_all_agree(sheets):
    rows = verdicts(sheets)
    assert [row for row in rows if row[4] != "agrees"] == []
    assert figures(sheets["Checks"], "Number of checks") == [len(rows)] != [0]
    assert figures(sheets["Checks"], "Checks that fail") == [0]
    assert max(row[3] for row in sheets["Checks"] if row[0] in sheets) <= 1e-9  # each sheet's largest difference


@needs_libreoffice
def test_libreoffice_recalculates_the_results(tmp_path, rarer, example_run, monkeypatch):
    medical, composite = Run(*example_run("medical_liability")), Run(*example_run("composite"))

    def change_study(study):
        segments = study["segments"]
        segments["general_liability"]["premium"]["excess_of_loss"]["retention"] += 500
        segments["motor_liability"]["volume"]["premium"]["next_year"] += 9000
        segments["other_motor"]["volume"]["regions"]["southern_europe"] += 7000
        study["other_modules"]["market"] += 4000
        # The workbook takes the run-off as an input, which does not follow the triangle.
        run_off = composite.results.risk_margin.reference.run_off["general_liability"]
        study["risk_margin"]["run_off"]["general_liability"] = list(run_off)
        data = tmp_path / "changed/data/composite"
        # The last cell of each in the workbook: the youngest accident year's payment, and that year's largest claim.
        for name in ("liability_paid.csv", "fire_homes_claims.csv"):
            header, *lines = (data / name).read_text(encoding="utf-8").splitlines()
            rows = sorted([*map(int, keys), float(amount)] for *keys, amount in (line.split(",") for line in lines))
            rows[-1][-1] += 300
            write_table(data, name, header, rows)

    changed = run_example("composite", tmp_path / "changed", change_study)
    changes = [
        ("5 Reinsurance method 1", "Retention, b₁", 1, lambda retention: retention + 500),
        ("1 Motor vehicle liability", "Premium to be earned in the next 12 months", 1, lambda premium: premium + 9000),
        ("2 Other motor", "Volume in Southern Europe", 1, lambda volume: volume + 7000),
        ("SCR", "Market risk", 1, lambda market: market + 4000),
        ("5 Reserve risk method 2", 2025, 1, lambda paid: paid + 300),
        ("4 Claims of group 2", 2025, 1, lambda claim: claim + 300),
    ]
    gamma = "Logarithmic variation coefficient γ, as fitted by uspcal"
    wrong = [
        ("5 Reserve risk method 1", gamma, 1, lambda fitted: fitted + 0.01),
        ("5 Reserve risk method 2", 2000, 1, lambda _: "x"),
    ]
    summed = Run(rarer.loaded, rarer.results)
    with monkeypatch.context() as patch:
        patch.setattr(handing_over, "LONGEST_LIST", 10)
        assert not any("Claims of" in name for name in sheets_of(summed.workbook))
    runs = {"medical": medical, "composite": composite, "rarer": rarer, "summed": summed}
    french = run(
        write_study(tmp_path, {"volume": None, "premium": {"lognormal_gross": {"history": GROSS}}}, language="fr")
    )
    others = {
        "changed": edited(composite.workbook, changes),
        "wrong": edited(medical.workbook, wrong),
        "french": french.workbook,
    }
    found = recalculated(tmp_path / "books", {name: each.workbook for name, each in runs.items()} | others)

    for name, each in runs.items():
        assert_capital_is(found[name], each.results)
        assert_all_agree(found[name])
    assert "too many to list" in str(found["summed"])

    assert changed.results.solvency.usp.scr > 1.01 * composite.results.solvency.usp.scr
    assert_capital_is(found["changed"], changed.results)

    failed = [row[0] for row in verdicts(found["wrong"]) if row[4] == "DIFFERS"]
    assert "Least rise of the criterion at a neighbouring point: not below 0" in failed
    assert "Mean squared error of prediction, MSEP" in failed  # an error value is a difference
    assert figures(found["wrong"]["Checks"], "Checks that fail") == [len(failed)]

    # Without volumes, and whatever the words: the number of checks, then of those that fail.
    count, failing = [row[1] for row in next(iter(found["french"].values())) if isinstance(row[1], float)][:2]
    assert count > 10 and failing == 0


def test_no_formula_has_a_saved_result(rarer):
    """So a viewer that does not calculate shows no 0 and no verdict, and LibreOffice cannot echo a saved one."""
    saved, formulas = sheets_of(rarer.workbook), 0
    for sheet in openpyxl.load_workbook(BytesIO(rarer.workbook)):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            formulas += 1
            assert saved[sheet.title][cell.row - 1][cell.column - 1] == ""
    with ZipFile(BytesIO(rarer.workbook)) as file:
        typed_as_text = sum(file.read(name).count(b't="str"><f>') for name in file.namelist())
    assert typed_as_text == formulas > 500


def test_the_same_results_give_the_same_bytes(tmp_path, monkeypatch):
    loaded = load_study(write_study(tmp_path, {"volume": VOLUME, "reserve": {"merz_wuthrich": {"paid": PAID}}}))
    results = compute_results(loaded)
    first, later = workbook_bytes(results, loaded), time.time() + 400 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    assert workbook_bytes(results, loaded) == first
    assert openpyxl.load_workbook(BytesIO(first)).properties.created.date() == results.study.reference_date


def test_template_rows_and_columns(rarer):
    """The codes are those of the templates, where segment 12 comes before 10 and 11."""
    sheets, segments = sheets_of(rarer.workbook), rarer.results.segments
    grid = {row[0][:5]: row for row in sheets["S.26.05.01"] if row[0][:1] == "R" and row[0][5:7] == "  "}
    assert [row[0] for row in grid.values()][-3:] == [
        "R0190  Non-proportional property reinsurance",
        "R0200  Non-proportional casualty reinsurance",
        "R0210  Non-proportional marine, aviation and transport reinsurance",
    ]
    header = next(row for row in sheets["S.26.05.01"] if row[0] == "Row")
    assert [heading[:5] for heading in header[1:]] == [f"C00{n}0" for n in range(2, 10)]
    assert grid["R0140"][1:7] == [close(segments["general_liability"].premium.method.usp), "gross", "", "", 815, 0]
    assert grid["R0110"][1:5] == ["", "", close(segments["other_motor"].premium.method.usp), ""]
    assert grid["R0160"][1:] == ["", "", "", close(segments["legal_expenses"].reserve.method.usp), 900, 700, 1, 1600]
    assert grid["R0190"][7] == (1000**2 + 600**2) / 1600**2
    assert any(row[0].startswith("R1030  ") for row in sheets["S.26.04.01"])


def test_every_test_is_listed(rarer):
    methods = [method for *_place, parameter in rarer.results.parameters() for method in parameter.methods.values()]
    tests = [test for method in (*methods, *rarer.results.revision.values()) for test in method.tests]
    rows = sheets_of(rarer.workbook)["Tests"][3:]
    assert [row[1] for row in rows] == [str(test.hypothesis) for test in tests]
    assert [row[4] for row in rows] == ["" if t.p_value is None else close(t.adjusted_p_value) for t in tests]


def test_a_study_s_text_stays_text(rarer):
    sheets = sheets_of(rarer.workbook)
    assert sheets["Checks"][0][0].startswith("=1+1 Towarzystwo Ubezpieczeń")
    assert [row[0] for row in sheets["9 Reinsurance method 1"][-4:]] == sorted(AWKWARD_NAMES)
    with ZipFile(BytesIO(rarer.workbook)) as file:
        assert not any(b'TargetMode="External"' in file.read(name) for name in file.namelist())


def test_awkward_text_and_sheet_names(rarer):
    book = FormulaWorkbook()
    texts = ["bell\x07 and\x00 nul", "_x0041_", "half \ud800 a pair", "é" * 40_000, "😀" * 20_000]
    for name in ["a/b[c]:*?\\", "History", "", "'quoted'", "x" * 40, "X" * 40, "x" * 41]:
        sheet = book.sheet(name, "title", 0)
    for text in texts:
        sheet.line(text)
    sheets = sheets_of(book.to_bytes(rarer.results.study.reference_date))
    assert len({name.lower() for name in sheets} - {"history"}) == 7
    assert all(0 < len(name) <= 31 and not set(name) & set("[]:*?/\\'") for name in sheets)
    written = [row[0] for row in sheets[sheet.name][1:]]
    assert written == [*texts[:2], "half ? a pair", "é" * 32_766 + "…", "😀" * 16_383 + "…"]
