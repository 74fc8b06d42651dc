"""Annex XVII D, for a triangle or a trapezoid. Step j leads from development year j to j + 1."""

from uspcal.language import _
from uspcal.reporting.methods.pages import expect
from uspcal.reporting.workbook.methods.place import Place
from uspcal.reporting.workbook.sheet import (
    AMOUNT,
    COUNT,
    LARGE,
    NUMBER,
    PERCENT,
    YEAR,
    Formula,
    Sheet,
    SheetColumn,
    Value,
)
from uspcal.results import MerzWuthrichEstimate, MethodResult


def write(place: Place, method: MethodResult) -> None:
    sheet, fit = place.sheet, expect(MerzWuthrichEstimate, method.details)
    sheet.steps(_("The estimate"))
    sheet.step("years", _("Number of accident years"), "COUNT({paid_0})", COUNT, method.years)
    sheet.step("total_latest", _("Paid to date"), "SUM({latest})", AMOUNT, fit.latest)
    sheet.step("total_ultimate", _("Chain ladder ultimate"), "SUM({ultimate})", AMOUNT, fit.ultimate)
    sheet.step("total_reserve", _("Chain ladder reserve"), "SUM({reserve})", AMOUNT, fit.reserve)
    sheet.step("total_own", _("The accident years' own terms"), "SUM({own})", LARGE, fit.own_msep)
    sheet.step("covariance", _("Terms between accident years"), "SUM({cross})", LARGE, fit.covariance)
    sheet.step("msep", _("Mean squared error of prediction, MSEP"), "{total_own}+{covariance}", LARGE, fit.msep)
    sheet.step("error", _("One-year standard error"), "SQRT({msep})", AMOUNT, fit.one_year_standard_error)
    sheet.step(
        "estimate", _("Estimate before credibility"), "{error}/{total_reserve}", PERCENT, method.estimate, result=True
    )
    _write_origins(sheet, fit)
    _write_steps(sheet, fit)
    sheet.heading(_("Cumulative payments, C, by development year"))
    paid = [
        SheetColumn(f"paid_{j}", str(j), cells, AMOUNT, "input") for j, cells in enumerate(zip(*fit.cells, strict=True))
    ]
    sheet.table(
        [SheetColumn("paid_year", _("Accident year"), [each.year for each in fit.origins], YEAR, "label"), *paid]
    )


def _write_steps(sheet: Sheet, fit: MerzWuthrichEstimate) -> None:
    volumes, factors, variances, diagonal, to_ultimate = [], [], [], [], []
    for j, step in enumerate(fit.steps):
        before, after = sheet.part(f"paid_{j}", 0, step.ratios), sheet.part(f"paid_{j + 1}", 0, step.ratios)
        volumes.append(Formula(f"SUM({before})"))
        factors.append(Formula(f"SUM({after})/[volume]"))
        if step.by_minimum_rule:
            earlier, later = sheet.part("variance", j - 2), sheet.part("variance", j - 1)
            variances.append(Formula(f"IF({earlier}=0,0,MIN({later},{earlier},{later}^2/{earlier}))"))
        else:
            variances.append(Formula(f"SUMPRODUCT({before}*({after}/{before}-[factor])^2)/(COUNT({after})-1)"))
        diagonal.append(Formula(sheet.part(f"paid_{j}", step.ratios)))
        to_ultimate.append(Formula(f"PRODUCT({sheet.part('factor', j, len(fit.steps) - j)})"))
    revised = Formula("[diagonal]/([volume]+[diagonal])*[relative]/[volume]")
    sheet.heading(_("Development factors and variances"))
    sheet.line(_("The last variance is set by the minimum rule, from the two before it."))
    sheet.table(
        [
            SheetColumn("j", _("Development year, j"), range(len(fit.steps)), YEAR, "label"),
            SheetColumn("volume", _("Column without its diagonal, S"), volumes, AMOUNT),
            SheetColumn("factor", _("Factor, f"), factors, NUMBER),
            SheetColumn("variance", _("Variance, s²"), variances, LARGE),
            SheetColumn("relative", "Q = s² / f²", Formula("[variance]/[factor]^2"), LARGE),
            SheetColumn("diagonal", _("Diagonal, C"), diagonal, AMOUNT),
            SheetColumn("revised", "C / (S + C) × Q / S", revised, LARGE),
            SheetColumn("to_ultimate", _("Factor to ultimate, F"), to_ultimate, NUMBER),
        ]
    )


def _write_origins(sheet: Sheet, fit: MerzWuthrichEstimate) -> None:
    steps, count = len(fit.steps), len(fit.origins)
    rows: list[tuple[Value, ...]] = []
    for i, origin in enumerate(fit.origins):
        j = origin.development
        latest = Formula(sheet.part(f"paid_{j}", i))
        if j == steps:
            rows.append((latest, Formula("[latest]"), None, None, None))
            continue
        relative, to_ultimate = sheet.part("relative", j), sheet.part("to_ultimate", j)
        later_steps = f"+SUM({sheet.part('revised', j + 1, steps - j - 1)})" if j + 1 < steps else ""
        younger = f"SUM({sheet.part('ultimate', i + 1, count - i - 1)})"
        rows.append(
            (
                latest,
                Formula(f"[latest]*{to_ultimate}"),
                Formula(f"{relative}/{sheet.part('volume', j)}{later_steps}"),
                # U² Q / C as U F Q, so that C may be 0.
                Formula(f"[ultimate]*{to_ultimate}*{relative}+[ultimate]^2*[estimation]"),
                Formula(f"2*[ultimate]*[estimation]*{younger}") if i + 1 < count else None,
            )
        )
    latests, ultimates, estimation, own, cross = zip(*rows, strict=True)
    sheet.heading(_("Accident years"))
    if fit.direct_last_variance:
        sheet.line(
            _(
                "Closed accident years count in the factors and variances, but add no error (an interpretation of the "
                "text)."
            )
        )
    sheet.table(
        [
            SheetColumn("year", _("Accident year"), [origin.year for origin in fit.origins], YEAR, "label"),
            SheetColumn("latest", _("Paid to date, C"), latests, AMOUNT),
            SheetColumn("ultimate", _("Ultimate, U"), ultimates, AMOUNT),
            SheetColumn("reserve", _("Reserve"), Formula("[ultimate]-[latest]"), AMOUNT),
            SheetColumn("estimation", _("Estimation error, D"), estimation, LARGE),
            SheetColumn("own", _("Own term, U² (Q / C + D)"), own, LARGE),
            SheetColumn("cross", _("Term with the younger years"), cross, LARGE),
        ]
    )
