"""A chapter for each segment that has a method: the case for each parameter, then the quality of its data."""

from uspcal.language import _, format_value
from uspcal.law import SEGMENTS
from uspcal.reporting import anchors
from uspcal.reporting.chapters.argument.conclusion import support_of
from uspcal.reporting.chapters.argument.risk_profile import statement_on, write_risk_profile
from uspcal.reporting.chapters.argument.section import write_argument, write_method_conclusion, write_other_method
from uspcal.reporting.chapters.caveats import write_legal_caveats
from uspcal.reporting.chapters.segments.comparison import write_comparison
from uspcal.reporting.chapters.segments.data_quality import write_quality
from uspcal.reporting.chapters.segments.preparation import write_preparation
from uspcal.reporting.chapters.sought import has_statement_in_doubt
from uspcal.reporting.document import PLACE, PLACES, Cell, Column, Document, PlaceOf, Pointer, strong
from uspcal.reporting.wording import amounts_unit, cover_on_standard, module_name, risk_name
from uspcal.results import ParameterResult, Results, Risk
from uspcal.results.application import Statement


def write_segments(doc: Document, results: Results) -> None:
    for key, segment in results.segments.items():
        studied = {risk: parameter for risk, parameter in segment.parameters.items() if parameter.methods}
        if not studied:
            continue
        doc.chapter(str(segment.name), anchor=anchors.of_segment(key))
        doc.paragraph(
            _(
                "For this segment, the SCR takes a net standard deviation of {premium:pct2} for premium risk "
                "and {reserve:pct2} for reserve risk, against {standard_premium:pct2} and {standard_reserve:pct2} in "
                "the standard formula. Amounts are in {unit}.",
                premium=segment.premium.sigma,
                reserve=segment.reserve.sigma,
                standard_premium=segment.premium.standard_sigma,
                standard_reserve=segment.reserve.standard_sigma,
                unit=amounts_unit(results.study),
            ),
            keep_with_next=True,
        )
        if cover := cover_on_standard(results, [key]):
            doc.paragraph(cover)
        write_legal_caveats(doc, results, [key])
        for risk, parameter in studied.items():
            _parameter(doc, results, key, risk, parameter)
        write_quality(doc, key, segment)
        write_preparation(doc, key, segment)


def _parameter(doc: Document, results: Results, key: str, risk: Risk, parameter: ParameterResult) -> None:
    chosen = parameter.method
    doc.section(risk_name(risk), anchor=anchors.of_method(key, risk, parameter.used) if chosen else None, minor=True)
    if chosen:
        write_method_conclusion(doc, chosen)
        if has_statement_in_doubt(results, key, risk):
            doubt = _(
                "This conclusion does not cover the undertaking's statements, which leave a requirement on this "
                "parameter in doubt. The compliance tables give the reason, from {place}.",
                place=PLACE,
            )
            doc.paragraph(Pointer(doubt, anchors.COMPLIANCE))
        write_risk_profile(doc, results, key, risk, chosen)
        doc.subheading(_("Choice of method"))
    _choice(doc, key, risk, parameter, statement_on(results, "accuracy", key, risk))
    if chosen:
        write_argument(doc, key, risk, parameter.used, chosen)
    for name, method in parameter.methods.items():
        if method is not chosen:
            write_other_method(doc, key, risk, name, method)


def _choice(doc: Document, key: str, risk: Risk, parameter: ParameterResult, statement: Statement | None) -> None:
    doc.paragraph(" ".join([_how_chosen(parameter), *_capital_effect(key, parameter), *_rule_of_choice(parameter)]))
    if len(parameter.methods) > 1 or parameter.method is None:
        _figures(doc, key, risk, parameter)
    write_comparison(doc, parameter)
    if parameter.because:
        doc.callout(_("The undertaking's reason, in its own words"), parameter.because)
    elif statement:
        reason = _("The undertaking's reason is among its statements, from {place}.", place=PLACE)
        doc.paragraph(Pointer(reason, anchors.of_topic(statement.topic)))
    elif parameter.chosen_by == "study":
        doc.paragraph(_("The undertaking gives no reason for this choice."))


def _how_chosen(parameter: ParameterResult) -> str:
    method = parameter.method
    if parameter.chosen_by == "fallback":
        return _("The standard parameter stays in place, because the method applied for is not applicable.")
    if method is None:
        return _("The undertaking keeps the standard parameter.")
    if parameter.chosen_by == "study":
        return _("The undertaking chooses {method:the}.", method=method.title)
    if sum(other.status == "ok" for other in parameter.methods.values()) == 1:
        return _("The only applicable method that was calibrated is {method:the}.", method=method.title)
    return _(
        "The undertaking states no choice, so the applicable method with the highest net standard deviation is taken, "
        "namely {method:the}.",
        method=method.title,
    )


def _capital_effect(key: str, parameter: ParameterResult) -> list[str]:
    method = parameter.method
    if method is None or method.scr is None or parameter.standard_scr is None:
        return []
    return [
        _(
            "With it, the capital for {module:lower} premium and reserve risk is {chosen:amount}. With the standard "
            "parameter in its place and every other parameter as chosen, it would be {standard:amount}.",
            module=module_name(SEGMENTS[key].module),
            chosen=method.scr,
            standard=parameter.standard_scr,
        )
    ]


def _rule_of_choice(parameter: ParameterResult) -> list[str]:
    replaced = [method.parameter for method in parameter.methods.values() if method.status == "ok"]
    if len(set(replaced)) < len(replaced):
        return [
            _(
                "Article 220(2) asks for the most accurate method or, where greater accuracy cannot be shown, the "
                "most conservative."
            )
        ]
    if len(replaced) > 1:
        return [_("These methods replace different parameters, so they are compared by their net standard deviation.")]
    return []


def _figures(doc: Document, key: str, risk: Risk, parameter: ParameterResult) -> None:
    def row(name: str, title: str, cells: list[Cell], sigma: float | None, *rest: Cell) -> list[Cell]:
        if name != parameter.used:
            return [title, *cells, sigma, *rest]
        if parameter.chosen_by == "fallback":
            return [strong(title), *cells, strong(format_value(sigma, "pct2")), *rest]
        return [strong(_("{method} (chosen)", method=title)), *cells, strong(format_value(sigma, "pct2")), *rest]

    rows = [
        row(
            "standard",
            _("Standard formula"),
            ["", "", "", ""],
            parameter.standard_sigma,
            parameter.standard_scr,
            "",
            "",
        )
    ]
    for name, method in parameter.methods.items():
        figures: list[Cell] = [method.years, method.estimate, method.credibility, method.usp]
        where = PlaceOf(anchors.of_method(key, risk, name))
        rows.append(row(name, str(method.title), figures, method.sigma, method.scr, support_of(method), where))
    columns = [
        Column(_("Method")),
        Column(_("Years"), "num0"),
        Column(_("Estimate"), "pct2"),
        Column(_("Credibility"), "pct0"),
        Column(_("USP"), "pct2"),
        Column(_("Net standard\ndeviation"), "pct2"),
        Column(_("Capital"), "amount"),
        Column(_("Conclusion")),
        PLACES,
    ]
    doc.table(_("The methods compared"), columns, rows)
    if parameter.standard_scr is not None:
        doc.note(
            _(
                "The capital is for premium and reserve risk in the segment's module, with every other parameter as "
                "chosen."
            )
        )
