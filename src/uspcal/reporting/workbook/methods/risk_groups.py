"""A sheet for each risk group under a treaty, and the average of their factors."""

from collections.abc import Callable
from dataclasses import replace

from uspcal.language import _
from uspcal.reporting.wording import of_group
from uspcal.reporting.workbook.methods.place import Place
from uspcal.reporting.workbook.sheet import AMOUNT, COUNT, PERCENT, Formula, SheetColumn
from uspcal.results import MethodResult


def write_groups(place: Place, method: MethodResult, write_factor: Callable[[Place, int], None]) -> None:
    """`write_factor` is given a group's own sheet, and its index among the groups."""
    sheet, groups = place.sheet, []
    for index, group in enumerate(method.groups):
        own = place.book.sheet(
            _("{segment} Risk group {number}", segment=place.segment_number, number=index + 1),
            of_group(sheet.title, group.name),
            sheet.rank,
        )
        write_factor(replace(place, sheet=own), index)
        groups.append(own)
    sheet.steps(_("The estimate"))
    sheet.step("years", _("Years of the shortest history"), "MIN({group_years})", COUNT, method.years)
    average = "SUMPRODUCT({premium},{factor})/SUM({premium})"
    sheet.step("estimate", _("Estimate before credibility"), average, PERCENT, method.estimate, result=True)
    sheet.heading(_("Risk groups"))
    sheet.table(
        [
            SheetColumn("group", _("Risk group"), [group.name for group in method.groups], look="label"),
            SheetColumn("premium", _("Premium volume"), [group.premium for group in method.groups], AMOUNT, "input"),
            SheetColumn("factor", _("Factor"), [Formula(own.ref("estimate")) for own in groups], PERCENT),
            SheetColumn("group_years", _("Years"), [Formula(own.ref("years")) for own in groups], COUNT),
        ]
    )
