"""One scenario's figures and tests, as a reply cites them."""

from collections.abc import Iterator

from uspcal.language import _, format_value
from uspcal.law import SEGMENTS
from uspcal.reporting.chapters.argument.verdicts import verdict_of
from uspcal.reporting.chapters.what_if.changes import changes_in_words
from uspcal.reporting.document import Cell, Column, Document, Row, Total, strong
from uspcal.reporting.wording import amounts_unit, module_name, of_group, risk_name
from uspcal.results import SUPPORT_WORDS, AssumptionTest, MethodResult, Results, ScenarioResult
from uspcal.results.second_round import Retest


def write_scenario(doc: Document, results: Results, scenario: ScenarioResult) -> None:
    lead = strong(_("Scenario “{name}”.", name=scenario.name))
    doc.paragraph(
        [lead, " ", " ".join([changes_in_words(scenario), *_parameters(scenario), *_capital(results, scenario)])]
    )
    _write_retests(doc, results, scenario)


def write_scenario_tests(doc: Document, results: Results) -> None:
    """Of the scenarios that ask for their tests, unless a reply has given them."""
    cited = {name for each in results.application.questions for name in each.scenarios} if results.application else ()
    for scenario in results.scenarios:
        if scenario.retests is not None and scenario.name not in cited:
            doc.subheading(_("The tests in the scenario “{name}”", name=scenario.name))
            _write_retests(doc, results, scenario)


def _parameters(scenario: ScenarioResult) -> Iterator[str]:
    if not scenario.parameters:
        yield _("No standard deviation changes.")
    for each in scenario.parameters:
        about = {"segment": SEGMENTS[each.segment].name, "risk": risk_name(each.risk), "after": each.sigma}
        if each.base_sigma is None:
            yield _("For {segment:lower}, the standard deviation for {risk:lower} would be {after:pct2}.", **about)
        else:
            yield _(
                "For {segment:lower}, the standard deviation for {risk:lower} would be {after:pct2} instead of "
                "{before:pct2}.",
                before=each.base_sigma,
                **about,
            )
    yield from map(str, scenario.remarks)


def _capital(results: Results, scenario: ScenarioResult) -> Iterator[str]:
    unit = amounts_unit(results.study)
    if not (scenario.position and results.solvency):
        for module, change in scenario.scr_change.items():
            yield _(
                "In {unit}, the capital for {module:lower} premium and reserve risk would be {after:amount} instead "
                "of {before:amount}.",
                unit=unit,
                module=module_name(module),
                after=scenario.scr.get(module, 0.0),
                before=scenario.scr.get(module, 0.0) - change,
            )
        return
    before, after = results.solvency.usp, scenario.position
    if after.scr == before.scr:
        yield _("The SCR does not change.")
    else:
        yield _(
            "In {unit}, the SCR would be {after:amount} instead of {before:amount}.",
            unit=unit,
            after=after.scr,
            before=before.scr,
        )
    if after.ratio == before.ratio:
        return
    if format_value(after.ratio, "pct1") == format_value(before.ratio, "pct1"):
        yield _("The solvency ratio would remain {ratio:pct1}.", ratio=after.ratio)
    elif results.risk_margin:
        yield _(
            "With the effect of the USPs on the risk margin recalculated, the solvency ratio would be {after:pct1} "
            "instead of {before:pct1}.",
            after=after.ratio,
            before=before.ratio,
        )
    else:
        yield _(
            "With the same own funds, the solvency ratio would be {after:pct1} instead of {before:pct1}.",
            after=after.ratio,
            before=before.ratio,
        )


def _write_retests(doc: Document, results: Results, scenario: ScenarioResult) -> None:
    if scenario.retests == ():
        doc.paragraph(_("The scenario changes no test and no assessment."))
    for retest in scenario.retests or ():
        segment = results.segments.get(retest.segment)
        base = segment.parameters[retest.risk].methods.get(retest.method) if segment else None
        doc.paragraph(" ".join(_conclusion(retest, base)))
        if retest.tests:
            _write_table(doc, scenario, retest, base)


def _conclusion(retest: Retest, base: MethodResult | None) -> Iterator[str]:
    about = {
        "segment": SEGMENTS[retest.segment].name,
        "method": retest.title,
        "now": SUPPORT_WORDS[retest.assessment.status],
    }
    if base is None or base.assessment is None:
        yield _("For {segment:lower}, the assessment of “{method}” would be “{now:lower}”.", **about)
    elif base.assessment.status == retest.assessment.status:
        yield _("For {segment:lower}, the assessment of “{method}” would remain “{now:lower}”.", **about)
    else:
        yield _(
            "For {segment:lower}, the assessment of “{method}” would change from “{then:lower}” to “{now:lower}”.",
            then=SUPPORT_WORDS[base.assessment.status],
            **about,
        )
    yield from (str(reason.text) for reason in retest.assessment.reasons)
    now = {(test.id, test.group): test.verdict for test in retest.tests}
    if cured := sum(now.get((test.id, test.group)) == "not_rejected" for test in base.rejected) if base else 0:
        yield _(
            "{count:One assumption that is|# assumptions that are} rejected in the calibration would no longer be "
            "rejected. The tests do not allow for a change that was chosen after their results were known, and they "
            "have less power on fewer years, so the change needs a justification of its own.",
            count=cured,
        )


def _write_table(doc: Document, scenario: ScenarioResult, retest: Retest, base: MethodResult | None) -> None:
    before = {(test.id, test.group): test for test in base.tests} if base else {}
    rows: list[Row] = [
        [of_group(str(test.hypothesis), test.group), *_outcome(before.get((test.id, test.group))), *_outcome(test)]
        for test in retest.tests
    ]
    rows.append(Total([_("Overall test"), base.overall_p_value if base else None, "", retest.overall_p_value, ""]))
    columns = [
        Column(_("Assumption")),
        Column(_("p-value in the\ncalibration"), "p"),
        Column(_("Verdict")),
        Column(_("p-value in the\nscenario"), "p"),
        Column(_("Verdict")),
    ]
    caption = _(
        "Tests of “{method}” in the scenario “{name}”, with p-values adjusted for the number of tests",
        method=retest.title,
        name=scenario.name,
    )
    doc.table(caption, columns, rows)


def _outcome(test: AssumptionTest | None) -> tuple[Cell, Cell]:
    if test is None:
        return None, ""
    return test.adjusted_p_value, verdict_of(test)
