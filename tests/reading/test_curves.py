"""Risk-free curves with a column for each date, and in made-up workbooks laid out as EIOPA's are."""

import openpyxl
import pytest
from studies import PAID, codes, uspcal_command, write_study, write_table

import uspcal
from uspcal.findings import InputError
from uspcal.pipeline.load import load_study

YEARS, TERMS = range(2005, 2013), range(1, 16)
SHEETS = {"RFR_spot_no_VA": 0, "RFR_spot_with_VA": 0.002, "Spot_NO_VA_shock_UP": 0.01}
AREAS = {"EUR": 0, "AT": 0, "SE": 0.005, "CH": -0.02}


def rate(year, term):
    return round(0.002 * (year - 2004) + 0.001 * term, 6)


def eiopa_workbook(folder, year, day="31_12"):
    book = openpyxl.Workbook()
    book.active.title = "Main_Menu"
    for name, shift in SHEETS.items():
        sheet = book.create_sheet(name)
        sheet.append([None])
        sheet.append([None, "Main menu", "Euro", "Austria", "Sweden", "Switzerland"])
        sheet.append([None, None, *(f"{area}_{day}_{year}_SWP_LLP_20_EXT_40_UFR_3.6" for area in AREAS)])
        for label in ("Coupon_freq", "LLP", "Convergence", "UFR", "alpha", "CRA"):
            sheet.append([None, label, *[1] * len(AREAS)])
        sheet.append([None, "VA", *[20 if "with" in name else None] * len(AREAS)])
        for term in TERMS:
            sheet.append([None, term, *(rate(year, term) + shift + spread for spread in AREAS.values())])
    book.save(folder / f"rfr_{day}_{year}.xlsx")
    return f"rfr_{day}_{year}.xlsx"


def study_with(folder, curves, **keys):
    preparation = {"paid": PAID, "basis": "net", "discounting": {"curves": curves}}
    return write_study(folder, {"preparation": preparation, "reserve": {"lognormal": {}}}, **keys)


def readout(path):
    return next(each.readout for each in load_study(path).all_tables if each.source.kind == "curves")


def estimate(path):
    return load_study(path).requests["general_liability", "reserve"][0].case.estimate()


def wide(folder, titles):
    rows = [[term, *(rate(year, term) for year in YEARS[: len(titles)])] for term in TERMS]
    return write_table(folder, "wide.csv", ",".join(["Maturity", *titles]), rows)


def test_every_form_gives_the_estimate_of_the_long_table(tmp_path):
    long = write_table(tmp_path, "long.csv", "year,term,rate", [(y, t, rate(y, t)) for y in YEARS for t in TERMS])
    expected = pytest.approx(estimate(study_with(tmp_path, long)), rel=1e-12)
    assert estimate(study_with(tmp_path, [eiopa_workbook(tmp_path, year) for year in YEARS])) == expected
    for title in ("{}", "{}-12-31", "31/12/{}"):
        assert estimate(study_with(tmp_path, wide(tmp_path, [title.format(year) for year in YEARS]))) == expected


@pytest.mark.parametrize(("currency", "spread"), [("EUR", 0), ("SEK", 0.005), ("CHF", -0.02)])
def test_the_basic_curve_of_the_currency_is_taken_and_stated(tmp_path, currency, spread):
    read = readout(study_with(tmp_path, eiopa_workbook(tmp_path, 2011), currency=currency))
    assert read.data[2011].values == pytest.approx([rate(2011, term) + spread for term in TERMS])
    assert f"{currency} at 31\xa0December\xa02011, without volatility adjustment" in str(read.layout)
    assert not read.findings


@pytest.mark.parametrize(
    ("source", "currency", "day", "cause"),
    [
        ({"sheet": "Spot_NO_VA_shock_UP"}, "EUR", "31_12", "without a shock"),
        ({"range": "B3:C25"}, "EUR", "31_12", "currency picks the curve"),
        ({}, "NOK", "31_12", "no curve for the study's currency"),
        ({}, "ATS", "31_12", "no curve for the study's currency"),
        ({}, "EUR", "30_11", "dated 2012-11-30"),
    ],
)
def test_another_curve_is_refused(tmp_path, source, currency, day, cause):
    with pytest.raises(InputError, match=cause):
        load_study(study_with(tmp_path, {"file": eiopa_workbook(tmp_path, 2012, day), **source}, currency=currency))


def test_a_date_given_twice_is_refused(tmp_path):
    with pytest.raises(InputError, match="curve of 2005 is given here and in"):
        load_study(study_with(tmp_path, [eiopa_workbook(tmp_path, 2005), wide(tmp_path, ["2005", "2006"])]))
    with pytest.raises(InputError, match="Two columns hold a curve of 2005"):
        load_study(study_with(tmp_path, wide(tmp_path, ["2005", "2005-12-31"])))


def test_an_adjusted_curve_and_a_missing_date_are_warnings_that_a_reduced_pack_keeps(tmp_path):
    curves = [{"file": eiopa_workbook(tmp_path, year), "sheet": "RFR_spot_with_VA"} for year in YEARS[2:]]
    path = study_with(tmp_path, curves)
    assert {"curve_adjusted", "closings_without_curve"} <= set(codes(uspcal.run_study(path), "warning"))
    assert uspcal_command("run", path, "--reduced", "--out", tmp_path / "pack").exit_code == 0
    assert uspcal_command("verify", tmp_path / "pack" / "study").exit_code == 0
