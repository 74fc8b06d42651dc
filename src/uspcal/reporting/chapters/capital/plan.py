"""The parameters in the coming years and, if the undertaking chooses to show them, the SCR and the ratio."""

from uspcal.language import _, format_value
from uspcal.reporting.document import Column, Document, Row
from uspcal.reporting.wording import between, parameter_label, risk_label
from uspcal.results import Results
from uspcal.results.projection import PlanBasis, ProjectedParameter, ProjectedYear


def write_plan(doc: Document, results: Results) -> None:
    waiting = _too_short(results)
    if results.plan and results.projection[0].parameters:
        doc.section(_("The coming years"))
        _parameters(doc, results, results.plan)
        if results.plan.in_dossier:
            _capital(doc, results.projection, results.plan)
    elif waiting:
        doc.section(_("The coming years"))
    if waiting:
        doc.paragraph(" ".join(waiting))


def _parameters(doc: Document, results: Results, basis: PlanBasis) -> None:
    today, last = results.projection[0], results.projection[-1]
    pairs = list(zip(today.parameters, last.parameters, strict=True))
    likely = sum(
        then.usp > then.standard if then.chance_above_standard is None else then.chance_above_standard > 0.5
        for then in last.parameters
    )
    conclusion = (
        _(
            "Of the parameters applied for, {count:# is|# are} more likely than not to exceed the standard parameter "
            "at some valuation date up to {year}.",
            count=likely,
            year=last.year,
        )
        if likely
        else _(
            "None of the parameters applied for is more likely than not to exceed the standard parameter at a "
            "valuation date up to {year}.",
            year=last.year,
        )
    )
    method = _(
        "A USP must be recalibrated as data arrive, and cannot be given up without the supervisor's approval. The "
        "central figure keeps today's estimate and gives it the credibility of the longer history, under the law of "
        "that date. The 90% range comes from {draws:num0} simulations of the future years' data, each recalibrated by "
        "the same method. It allows for the error in today's estimate, but not for a wrong model or a change in the "
        "business or its reinsurance.",
        draws=basis.draws,
    )
    unsimulated = _("A parameter that has no range is not simulated.")
    doc.paragraph(" ".join([conclusion, method, *([unsimulated] * any(not then.usp_range for _now, then in pairs))]))
    columns = [
        *(Column(_("Parameter")), Column(_("USP today"), "pct1")),
        *(Column(_("Credibility"), "pct0"), Column(_("Standard"), "pct1"), Column(_("USP"), "pct1")),
        *(Column(_("90% range")), Column(_("Chance of having exceeded the standard"), "amount")),
    ]
    rows: list[Row] = [
        (
            *(_name(results, then), now.usp, then.credibility, then.standard, then.usp),
            *(between(then.usp_range, "pct1"), _chance(then.chance_above_standard)),
        )
        for now, then in pairs
    ]
    doc.table(_("The net standard deviations and shocks in {year}", year=last.year), columns, rows)


def _capital(doc: Document, years: tuple[ProjectedYear, ...], basis: PlanBasis) -> None:
    last = years[-1]
    doc.paragraph(
        _(
            "On the business plan, the SCR of {year} is {usp:amount} with the USPs, against {standard:amount} with the "
            "standard parameters. The ranges reflect recalibration alone, and take the parameters' data as "
            "independent, so they are too narrow if several segments have their bad years together.",
            year=last.year,
            usp=last.usp,
            standard=last.standard,
        ),
        keep_with_next=True,
    )
    has_ratio = last.usp_ratio is not None
    columns = [Column(_("Year")), Column(_("SCR, standard"), "amount"), Column(_("SCR with USPs"), "amount")]
    columns.append(Column(_("90% range")))
    if has_ratio:
        columns += [Column(_("Ratio, standard"), "pct0"), Column(_("Ratio with USPs"), "pct0"), Column(_("90% range"))]
    rows: list[Row] = [
        (
            *(str(each.year), each.standard, each.usp, between(each.usp_range, "amount")),
            *((each.standard_ratio, each.usp_ratio, between(each.usp_ratio_range, "pct0")) if has_ratio else ()),
        )
        for each in years
    ]
    doc.table(_("Capital over the business plan"), columns, rows)
    doc.paragraph(" ".join(map(str, basis.held_fixed)))


def _name(results: Results, parameter: ProjectedParameter) -> str:
    if parameter.risk is None:
        return str(results.revision[parameter.segment].title)
    return parameter_label(results, parameter.segment, parameter.risk)


def _chance(chance: float | None) -> str | None:
    """A few hundred draws cannot show that something is impossible, or certain."""
    if chance is None:
        return None
    sign = "< " if chance < 0.01 else "> " if chance > 0.99 else ""
    return sign + format_value(min(max(chance, 0.01), 0.99), "pct0")


def _too_short(results: Results) -> list[str]:
    waiting = [
        (risk_label(key, risk), min(years))
        for key, risk, parameter in results.parameters()
        if all(method.status != "ok" for method in parameter.methods.values())
        and (years := [method.eligible_in for method in parameter.methods.values() if method.eligible_in])
    ]
    waiting += [(str(result.title), result.eligible_in) for result in results.revision.values() if result.eligible_in]
    return [
        _(
            "The history is too short for one parameter ({parameter}), and reaches the five consecutive years that the "
            "regulation requires with the data of {year}.",
            parameter=name,
            year=year,
        )
        for name, year in waiting
    ]
