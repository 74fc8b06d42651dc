"""Annex XVII B and C."""

from itertools import product

from uspcal.language import _
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.reporting.methods.pages import expect
from uspcal.reporting.workbook.methods.place import Place
from uspcal.reporting.workbook.sheet import AMOUNT, COUNT, NUMBER, PERCENT, TOLERANCE, YEAR, Formula, Sheet, SheetColumn
from uspcal.results import MethodResult

_STEP = 0.001


def write(place: Place, method: MethodResult) -> None:
    sheet, fit = place.sheet, expect(LognormalEstimate, method.details)
    sheet.steps(_("The estimate"))
    sheet.step("years", _("Number of years, T"), "COUNT({x})", COUNT, method.years)
    sheet.step("mean", _("Mean of x"), "AVERAGE({x})", AMOUNT, fit.mean_exposure)
    sheet.given("delta", _("Mixing parameter δ, as fitted by uspcal"), fit.delta, NUMBER, "given")
    sheet.given("gamma", _("Logarithmic variation coefficient γ, as fitted by uspcal"), fit.gamma, NUMBER, "given")
    sheet.step("sum_pi", _("Sum of π"), "SUM({pi})", AMOUNT, fit.sum_pi)
    sheet.step(
        "sigma_hat",
        _("Standard deviation function, σ(δ, γ)"),
        "EXP({gamma}+({years}/2+SUMPRODUCT({pi},{log}))/{sum_pi})",
        PERCENT,
        fit.sigma_hat,
    )
    sheet.step("criterion", _("Criterion at δ and γ"), "SUM({term})", NUMBER, fit.criterion, scale=1)
    sheet.require(
        "rise",
        _("Least rise of the criterion at a neighbouring point: not below 0"),
        "MIN({near_rise})",
        "0.000000000",
        f"{{rise}}>=-{TOLERANCE:.0E}",
    )
    sheet.step(
        "correction", _("Correction, √((T + 1) / (T − 1))"), "SQRT(({years}+1)/({years}-1))", NUMBER, fit.correction
    )
    sheet.step(
        "estimate", _("Estimate before credibility"), "{sigma_hat}*{correction}", PERCENT, method.estimate, result=True
    )
    _write_years(sheet, fit, method.parameter == "reserve_deviation")
    _write_neighbours(sheet, fit)


def _log_variance(x: str, delta: str, gamma: str) -> str:
    return f"LN(1+((1-{delta})*{{mean}}/{x}+{delta})*EXP(2*{gamma}))"


def _write_years(sheet: Sheet, fit: LognormalEstimate, is_runoff: bool) -> None:
    x, y = (_("Opening best estimate, x"), _("Run-off, y")) if is_runoff else (_("Earned premium, x"), _("Losses, y"))
    term = Formula("[pi]*([log]+1/(2*[pi])+{gamma}-LN({sigma_hat}))^2-LN([pi])")
    sheet.heading(_("The data, and each year's term"))
    sheet.table(
        [
            SheetColumn("year", _("Year"), fit.years, YEAR, "label"),
            SheetColumn("x", x, fit.exposure, AMOUNT, "input"),
            SheetColumn("y", y, fit.outcome, AMOUNT, "input"),
            SheetColumn("log", "ln(y / x)", Formula("LN([y]/[x])"), NUMBER),
            SheetColumn("pi", "π(δ, γ)", Formula("1/" + _log_variance("[x]", "{delta}", "{gamma}")), NUMBER),
            SheetColumn("term", _("Term of the criterion"), term, NUMBER),
        ]
    )


def _write_neighbours(sheet: Sheet, fit: LognormalEstimate) -> None:
    sheet.heading(_("The criterion at neighbouring points"))
    sheet.line(
        _(
            "The workbook does not fit δ and γ. It shows that no neighbour has a lower criterion, with δ kept between "
            "0 and 1; the search of the whole range is uspcal's. After a change to the data, fit them again: minimise "
            "the criterion with the Solver, or run uspcal."
        )
    )
    if not fit.delta_identified:
        sheet.line(_("Every year has the same x, so any δ gives the same criterion."))
    sheet.given("step", _("Size of a step"), _STEP, NUMBER)
    moves = [move for move in product((-1, 0, 1), repeat=2) if any(move)]
    deltas = [Formula(f"MAX(0,MIN(1,{{delta}}{_moved(move)}))") for move, _other in moves]
    gammas = [Formula(f"{{gamma}}{_moved(move)}") for _other, move in moves]
    labels = [f"{_named('δ', one)}; {_named('γ', other)}" for one, other in moves]
    variance = _log_variance("{x}", "[near_delta]", "[near_gamma]")
    sigma = f"EXP([near_gamma]+({{years}}/2+SUMPRODUCT({{log}}/{variance}))/SUMPRODUCT(1/{variance}))"
    criterion = f"SUMPRODUCT(({{log}}+{variance}/2+[near_gamma]-LN([near_sigma]))^2/{variance}+LN({variance}))"
    sheet.table(
        [
            SheetColumn("near", _("Point, with h one step"), labels, look="label"),
            SheetColumn("near_delta", "δ", deltas, NUMBER),
            SheetColumn("near_gamma", "γ", gammas, NUMBER),
            SheetColumn("near_sigma", "σ(δ, γ)", Formula(sigma), PERCENT),
            SheetColumn("near_criterion", _("Criterion"), Formula(criterion), NUMBER),
            SheetColumn("near_rise", _("Rise"), Formula("[near_criterion]-{criterion}"), "0.000000000"),
        ]
    )


def _moved(move: int) -> str:
    return ("", "+{step}", "-{step}")[move]


def _named(symbol: str, move: int) -> str:
    return symbol + ("", " + h", " − h")[move]
