"""A segment: its methods, the deviations that it takes, its volumes and its own SCR."""

from dataclasses import dataclass

from uspcal.language import _
from uspcal.reporting.wording import parameter_name, risk_name
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.amounts import SingleAmounts
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.control_totals import write_control_totals
from uspcal.reporting.workbook.credibility import write_credibility
from uspcal.reporting.workbook.entities import write_entities
from uspcal.reporting.workbook.law import LawSheet
from uspcal.reporting.workbook.methods import write_estimate
from uspcal.reporting.workbook.methods.place import Place
from uspcal.reporting.workbook.sheet import AMOUNT, PERCENT, Sheet
from uspcal.reporting.workbook.volumes import write_capital, write_volumes
from uspcal.results import CoverEffect, MethodResult, Results, Risk, SegmentResult


@dataclass(frozen=True)
class SegmentSheets:
    own: Sheet
    used: dict[Risk, Sheet]  # of the methods in use


def write_segment(
    book: FormulaWorkbook, law: LawSheet, results: Results, key: str, single: SingleAmounts
) -> SegmentSheets:
    segment = results.segments[key]
    sheet = book.sheet(f"{segment.number} {segment.name}", str(segment.name), order.SEGMENTS)
    _write_standard(sheet, law, key, segment)
    used, calculated = {}, []
    for risk, parameter in segment.parameters.items():
        sheet.steps(risk_name(risk))
        for name, method in parameter.methods.items():
            if method.status != "ok":
                sheet.line(
                    _("{method} is not applicable, because {reason}.", method=method.title, reason=method.reason)
                )
                continue
            title = _("{segment}: {method}", segment=segment.name, method=method.title)
            # A tab has no room for the bracket that ends a method's title.
            own = book.sheet(f"{segment.number} {str(method.title).partition(' (')[0]}", title, order.SEGMENTS)
            _write_parameter(own, sheet, law, key, method)
            write_estimate(Place(book, own, segment.number, single.claims[key, name]), method)
            if method.entities:
                write_entities(own, method.entities)
            sheet.step(f"by_{name}", str(method.title), own.ref("sigma"), PERCENT)
            calculated.append((method, own))
            if method is parameter.method:
                used[risk] = own
        if parameter.method:
            label, source = (
                _("Standard deviation used: {method}", method=parameter.method.title),
                f"{{by_{parameter.used}}}",
            )
        else:
            label, source = _("Standard deviation used: the standard parameter"), f"{{standard_{risk}_sigma}}"
        sheet.step(f"usp_{risk}_sigma", label, source, PERCENT, parameter.sigma, result=True)
    if segment.volumes and (module := results.scr.modules.get(segment.module)):
        write_volumes(sheet, law, key, segment.volumes)
        methods = [parameter.method for parameter in segment.parameters.values() if parameter.method]
        own_deviation = any(method.parameter != "reinsurance_factor" for method in methods)
        write_capital(sheet, "standard", module.with_standard.segments[key], own_deviation=False)
        write_capital(sheet, "usp", module.with_usp.segments[key], own_deviation=own_deviation)
    write_control_totals(book, segment, calculated)
    return SegmentSheets(sheet, used)


def _write_parameter(sheet: Sheet, segment: Sheet, law: LawSheet, key: str, method: MethodResult) -> None:
    gross, factor = segment.ref("gross"), segment.ref("factor")
    standard, multiplier = {
        "gross_deviation": (gross, f"*{factor}"),
        "net_deviation": (f"{gross}*{factor}", ""),
        "reinsurance_factor": (factor, f"*{gross}"),
        "reserve_deviation": (segment.ref("reserve_deviation"), ""),
    }[method.parameter]
    sheet.line(parameter_name(method))
    write_credibility(sheet, law, key, standard, method)
    sheet.step("sigma", _("Net standard deviation that enters the SCR"), "{usp}" + multiplier, PERCENT, method.sigma)


def _write_standard(sheet: Sheet, law: LawSheet, key: str, segment: SegmentResult) -> None:
    factor = law.cite(lambda text: text.non_proportional_factor(key, segment.non_proportional_cover))
    sheet.steps(_("Standard parameters"))
    sheet.step(
        "gross", _("Standard deviation for gross premium risk"), law.value("gross_premium_deviation", key), PERCENT
    )
    sheet.step("factor", _("Adjustment factor for non-proportional reinsurance"), factor, PERCENT)
    label = _("Standard deviation for net premium risk")
    sheet.step("standard_premium_sigma", label, "{gross}*{factor}", PERCENT, segment.premium.standard_sigma)
    label, deviation = _("Standard deviation for reserve risk"), law.value("reserve_deviation", key)
    if cover := segment.adverse_development_cover:
        sheet.step("reserve_deviation", label, deviation, PERCENT, cover.deviation)
        _write_cover(sheet, cover)
        label = _("Standard deviation for reserve risk, after the cover")
        deviation = "{reserve_deviation}*{cover_factor}"
    sheet.step("standard_reserve_sigma", label, deviation, PERCENT, segment.reserve.standard_sigma)
    sheet.areas.setdefault("reserve_deviation", sheet.areas["standard_reserve_sigma"])


def _write_cover(sheet: Sheet, cover: CoverEffect) -> None:
    terms = cover.terms
    sheet.steps(_("Adverse development cover"))
    sheet.line(
        _("It scales the standard parameter only, never an undertaking-specific one (an interpretation of the text).")
    )
    sheet.given(
        "in_force", _("The law recognises such covers (1 for yes, 0 for no)"), int(cover.status != "not_in_force"), "0"
    )
    sheet.given("best_estimate", _("Undiscounted net best estimate"), terms.best_estimate, AMOUNT)
    sheet.given("attachment", _("Attachment point"), terms.attachment, AMOUNT)
    sheet.given("cover", _("Cover"), terms.cover, AMOUNT)
    sheet.given("placed", _("Share ceded"), terms.share, PERCENT)
    sheet.given("extra_premium", _("Additional premium"), terms.extra_premium, AMOUNT)
    highest = "{best_estimate}*(1+{reserve_deviation})"
    sheet.step("highest", _("Highest attachment point that is recognised"), highest, AMOUNT, cover.highest_attachment)
    sheet.step("loss", _("Loss at three standard deviations"), "3*{reserve_deviation}*{best_estimate}", AMOUNT)
    recovery = "{placed}*MIN({best_estimate}+{loss}-{attachment},{cover})"
    sheet.step("recovery", _("Recovery on that loss"), recovery, AMOUNT)
    factor = (
        "IF(AND({in_force}=1,{attachment}<={highest}*(1+1E-12)),MAX(0,({loss}-{recovery}+{extra_premium})/{loss}),1)"
    )
    sheet.step("cover_factor", _("Factor of the cover"), factor, PERCENT, cover.factor)
