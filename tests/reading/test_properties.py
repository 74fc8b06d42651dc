"""How the data are laid out, scaled or stored changes no estimate."""

import csv

import numpy as np
import pytest
import xlsxwriter
from studies import write_study

import uspcal
from uspcal.starter import made_up


def made_up_tables(seed):
    rng = np.random.default_rng(seed)
    triangle = made_up.paid(rng, 9, 12_000, [1.9, 1.3, 1.1, 1.06, 1.03, 1.02, 1.01, 1.005], 0.15)
    return {
        "history": made_up.history(rng, "year premium loss", 9, 48_000, 0.76, 0.06),
        "runoff": made_up.history(rng, "year opening closing_plus_paid", 9, 58_000, 0.99, 0.06),
        "paid": (made_up.long if seed % 2 else made_up.wide)(triangle),
        "claims": made_up.claims(rng, 8, 20, 40, 1.4),
    }


def as_csv(folder, tables):
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return {name: {"file": f"{name}.csv", "decimal": "point"} for name in tables}


def as_workbook(folder, tables):
    with xlsxwriter.Workbook(folder / "data.xlsx") as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return {name: {"file": "data.xlsx", "sheet": name} for name in tables}


def estimates(folder, tables, store=as_csv, scale=1):
    sources = store(folder, tables)
    segment = {
        "volume": {"premium": 50_000 * scale, "reserve": 60_000 * scale},
        "premium": {
            "lognormal_net": {"history": sources["history"]},
            "excess_of_loss": {"claims": sources["claims"], "retention": 500 * scale},
        },
        "reserve": {"lognormal": {"history": sources["runoff"]}, "merz_wuthrich": {"paid": sources["paid"]}},
    }
    result = uspcal.run_study(write_study(folder, segment, reference_date="2025-12-31")).segments["general_liability"]
    methods = [*result.premium.methods.values(), *result.reserve.methods.values()]
    assert [method.status for method in methods] == ["ok"] * 4
    return [method.estimate for method in methods]


@pytest.fixture(scope="module", params=[1, 2])
def case(request, tmp_path_factory):
    tables = made_up_tables(request.param)
    return tables, estimates(tmp_path_factory.mktemp("plain"), tables), np.random.default_rng(request.param)


def test_the_order_of_rows_and_columns(tmp_path, case):
    tables, expected, rng = case
    shuffled = {}
    for name, rows in tables.items():
        down, across = [0, *rng.permutation(len(rows) - 1) + 1], rng.permutation(len(rows[0]))
        shuffled[name] = [[rows[row][column] for column in across] for row in down]
    assert estimates(tmp_path, shuffled) == expected


def test_a_workbook_against_csv(tmp_path, case):
    tables, expected, _ = case
    assert estimates(tmp_path, tables, as_workbook) == expected


@pytest.mark.parametrize("scale", [1e-3, 7.46038e3])
def test_the_scale_of_the_currency(tmp_path, case, scale):
    tables, expected, _ = case
    scaled = {}
    for name, (header, *rows) in tables.items():
        labels = 2 if "development" in header else 1
        scaled[name] = [header, *([*row[:labels], *(cell and cell * scale for cell in row[labels:])] for row in rows)]
    # The lognormal fit is an optimum, which is found to about the square root of machine precision.
    assert estimates(tmp_path, scaled, scale=scale) == pytest.approx(expected, rel=1e-7)
