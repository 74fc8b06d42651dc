"""A segment's volume measures, geographical diversification and combined deviation: Articles 116, 117, 147 and 148."""

from typing import Literal

from uspcal.language import _
from uspcal.law import REGIONS
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.sheet import AMOUNT, NUMBER, PERCENT, Area, Sheet
from uspcal.results import SegmentCapital, Volumes

# The two sets of parameters. The names of a sheet's steps begin with one where it has both.
Basis = Literal["standard", "usp"]
BASES: tuple[Basis, ...] = ("standard", "usp")


def basis_name(basis: Basis) -> str:
    return _("With the standard parameters") if basis == "standard" else _("With the parameters chosen")


def write_volumes(sheet: Sheet, law: LawSheet, key: str, volumes: Volumes) -> None:
    sheet.steps(_("Volumes"))
    if parts := volumes.components:
        sheet.given("next_year", _("Premium to be earned in the next 12 months"), parts.next_year, AMOUNT)
        sheet.given("last_year", _("Premium earned in the last 12 months"), parts.last_year, AMOUNT)
        sheet.given("capped", _("The board has capped the premium (1 for yes, 0 for no)"), int(parts.capped), "0")
        sheet.given("existing", _("Existing contracts, after the next 12 months"), parts.future_existing, AMOUNT)
        label = _("New contracts of a year or less, beyond 12 months from their recognition")
        sheet.given("new", label, parts.future_new, AMOUNT)
        label = _("New multi-year contracts, after the next 12 months")
        sheet.given("multi_year", label, parts.future_multi_year, AMOUNT)
        volume = "IF({capped}=1,{next_year},MAX({next_year},{last_year}))+{existing}+{new}+{multi_year}*"
        sheet.step("premium", _("Premium volume"), volume + law.value("multi_year_share"), AMOUNT, volumes.premium)
    else:
        sheet.given("premium", _("Premium volume"), volumes.premium, AMOUNT)
    sheet.given("best_reserve", _("Reserve volume"), volumes.reserve, AMOUNT)
    sheet.step("reserve", _("Reserve volume, not below 0"), "MAX(0,{best_reserve})", AMOUNT)
    if volumes.regions:
        sheet.areas["regions"] = Area(sheet.row, 1, len(volumes.regions))
        for region, amount in volumes.regions.items():
            sheet.given(region, _("Volume in {region}", region=REGIONS[region]), amount, AMOUNT)
        concentration = "IF(SUM({regions})=0,1,SUMSQ({regions})/SUM({regions})^2)"
        sheet.step("concentration", _("Sum of the regions' squared shares"), concentration, NUMBER)
    label = _("Share of the volume that geographical diversification can remove")
    sheet.step("share", label, law.value("diversifiable_share", key), PERCENT)


def write_capital(sheet: Sheet, basis: Basis, ours: SegmentCapital, *, own_deviation: bool) -> None:
    div, volume, sigma = (f"{{{basis}_{name}}}" for name in ("div", "volume", "sigma"))
    premium, reserve = f"{{{basis}_premium_sigma}}*{{premium}}", f"{{{basis}_reserve_sigma}}*{{reserve}}"
    has_regions = "regions" in sheet.areas
    sheet.steps(basis_name(basis))
    sheet.step(
        f"{basis}_div",
        _("Geographical diversification factor, DIV"),
        "IF({share}=0,1,{concentration})" if has_regions and not own_deviation else "1",
        NUMBER,
        ours.diversification,
    )
    if has_regions and own_deviation:
        sheet.line(_("A segment with an undertaking-specific standard deviation has no geographical diversification."))
    measure = f"({{premium}}+{{reserve}})*(1-{{share}}+{{share}}*{div})"
    sheet.step(f"{basis}_volume", _("Volume measure, V"), measure, AMOUNT, ours.volume)
    root = f"SQRT(({premium})^2+{premium}*{reserve}+({reserve})^2)"
    combined = f"IF({{premium}}+{{reserve}}=0,0,{root}/({{premium}}+{{reserve}}))"
    sheet.step(f"{basis}_sigma", _("Combined standard deviation, σ"), combined, PERCENT, ours.sigma)
    sheet.step(f"{basis}_scr", _("The segment alone, 3 σ V"), f"3*{sigma}*{volume}", AMOUNT, ours.scr, result=True)
