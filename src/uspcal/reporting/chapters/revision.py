"""Revision risk."""

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.assumption_tests import write_tests
from uspcal.reporting.chapters.law_annex import write_caveats
from uspcal.reporting.chapters.method_warnings import write_refusal, write_rejections, write_years_left_out
from uspcal.reporting.chapters.sensitivities import write_sensitivities
from uspcal.reporting.document import (
    Document,
    KeyFigure,
)
from uspcal.reporting.methods.pages import expect
from uspcal.reporting.methods.revision import calculation_steps, explain, write_diagnostics, write_increases
from uspcal.reporting.methods.steps import write_steps
from uspcal.reporting.wording import amounts_unit, quoted_hypothesis
from uspcal.results import LEVEL, Results
from uspcal.results.evidence import Uncertainty
from uspcal.results.revision import RevisionDiagnostics, RevisionEstimate, RevisionResult

_TOLD_ABOVE = ("revision_assumption_rejected", "years_left_out")


def write_revision(doc: Document, results: Results) -> None:
    if not results.revision:
        return
    doc.chapter(_("Revision risk"), anchor=anchors.REVISION)
    _answer(doc, results)
    write_caveats(doc, results, (rule for rule in results.law.values if "revision" in rule.key), name_segments=False)
    if any(result.status == "ok" for result in results.revision.values()):
        explain(doc)
    for result in results.revision.values():
        doc.section(str(result.title))
        if result.status == "ok":
            _calibration(doc, result, amounts_unit(results.study))
        else:
            write_refusal(doc, result)


def _answer(doc: Document, results: Results) -> None:
    for result in results.revision.values():
        if result.uncertainty is None:
            text = _(
                "{title}: no USP could be calibrated, so the standard increase of {standard:pct0} in annuity benefits "
                "stays.",
                title=result.title,
                standard=result.standard,
            )
        else:
            text = _(
                "{title}: the USP is an increase of {usp:pct2} in annuity benefits, against {standard:pct0} in the "
                "standard formula.",
                title=result.title,
                usp=result.usp,
                standard=result.standard,
            )
        doc.paragraph(text)
    doc.callout(
        _("The effect on the SCR is not computed"),
        _(
            "It needs the undertaking's own revaluation of its annuities under the shock. No SCR or solvency ratio in "
            "this dossier reflects the figures of this chapter."
        ),
    )


def _calibration(doc: Document, result: RevisionResult, unit: str) -> None:
    fit = expect(RevisionEstimate, result.details)
    _result(doc, result, expect(Uncertainty, result.uncertainty))
    write_years_left_out(doc, result)
    if warnings := [str(finding.message) for finding in result.findings if finding.code not in _TOLD_ABOVE]:
        doc.callout(_("Warnings"), "\n\n".join(warnings), "warning")
    doc.subheading(_("Data and calculation"))
    write_increases(doc, fit, unit)
    write_steps(doc, _("From the data to the USP"), calculation_steps(result, fit))
    doc.note(
        _(
            "On a grid of {points:num0} points, the quantile is within {error:pct2} of its exact value.",
            points=fit.grid_points,
            error=fit.quantile_error,
        )
    )
    doc.subheading(_("Tests of the assumptions"))
    write_tests(doc, result.tests)
    for test in result.tests:
        if test.spared_by_adjustment:
            text = _(
                "Taken alone, the test of {hypothesis} would reject at {level:pct0}.",
                hypothesis=quoted_hypothesis(test),
                level=LEVEL,
            )
            doc.paragraph(text)
    write_diagnostics(doc, fit, expect(RevisionDiagnostics, result.diagnostics))
    doc.subheading(_("Sensitivities"))
    write_sensitivities(doc, result.sensitivities, expect(float, result.usp), result.standard, _("USP"))


def _result(doc: Document, result: RevisionResult, uncertainty: Uncertainty) -> None:
    def figure(label: str, value: float | None, interval: tuple[float, float] | None) -> KeyFigure:
        remark = _("90% interval: {low:pct0} to {high:pct0}", low=interval[0], high=interval[1]) if interval else ""
        return KeyFigure(label, format_value(value, "pct2"), remark)

    doc.key_figures(
        figure(_("USP"), result.usp, uncertainty.usp),
        figure(_("Estimate before credibility"), result.estimate, result.interval),
        figure(_("Standard shock"), result.standard, None),
    )
    sentences = [
        _(
            "The {years} financial years from {first} to {last} earn a credibility of {credibility:pct0}. The data "
            "come from {files}.",
            years=result.years,
            first=result.first_year,
            last=result.last_year,
            credibility=result.credibility,
            files=result.files,
        ),
        _("The standard shock lies inside the interval of the estimate.")
        if uncertainty.standard_inside
        else _("The standard shock lies outside the interval of the estimate."),
    ]
    doc.paragraph(" ".join(sentences))
    doc.note(str(uncertainty.procedure))
    write_rejections(doc, result)
