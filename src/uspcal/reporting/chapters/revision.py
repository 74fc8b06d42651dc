"""Revision risk."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.comments import write_test_comments
from uspcal.reporting.chapters.argument.assumption_tests import write_tests
from uspcal.reporting.chapters.argument.conclusion import write_conclusion
from uspcal.reporting.chapters.argument.risk_profile import write_risk_profile
from uspcal.reporting.chapters.argument.robustness import write_interval
from uspcal.reporting.chapters.argument.section import write_data
from uspcal.reporting.chapters.argument.sensitivities import write_sensitivity_charts, write_sensitivity_table
from uspcal.reporting.chapters.argument.verdicts import write_verdicts
from uspcal.reporting.chapters.argument.warnings import write_refusal
from uspcal.reporting.chapters.caveats import write_caveats
from uspcal.reporting.document import PLACE, Document, Pointer
from uspcal.reporting.methods.pages import expect
from uspcal.reporting.methods.revision import calculation_steps, explain, write_diagnostics, write_increases
from uspcal.reporting.methods.steps import write_steps
from uspcal.reporting.wording import amounts_unit, in_quotes
from uspcal.results import Results
from uspcal.results.revision import RevisionDiagnostics, RevisionEstimate, RevisionResult


def write_revision(doc: Document, results: Results) -> None:
    if not results.revision:
        return
    doc.chapter(_("Revision risk"), anchor=anchors.REVISION)
    for module, effect in results.solvency.revision.items() if results.solvency else ():
        doc.paragraph(
            _(
                "{title}: the shock applied for contributes {change:+amount} to the change in the SCR, in {unit}.",
                title=results.revision[module].title,
                change=effect.scr_change,
                unit=amounts_unit(results.study),
            )
        )
    if left_out := results.revision_left_out:
        doc.callout(
            _("The effect on the SCR is not computed"),
            _(
                "No SCR or solvency ratio in this dossier reflects the USP for {risks}. That needs the whole SCR, and "
                "the undertaking's charges for revision, longevity and expense risk in the module concerned.",
                risks=[in_quotes(each.title) for each in left_out.values()],
            ),
        )
    write_caveats(doc, results, (rule for rule in results.law.values if "revision" in rule.key), name_segments=False)
    for module, result in results.revision.items():
        doc.section(str(result.title))
        if result.status == "ok":
            write_revision_conclusion(doc, result)
            write_risk_profile(doc, results, None, module, result)
            write_revision_argument(doc, results, module, result)
        else:
            doc.paragraph(
                _(
                    "No USP could be calibrated, so the standard increase of {standard:pct0} in annuity benefits "
                    "stays.",
                    standard=result.standard,
                )
            )
            write_refusal(doc, result)
    if any(result.status == "ok" for result in results.revision.values()):
        explain(doc)


def write_revision_conclusion(doc: Document, result: RevisionResult) -> None:
    figure = _(
        "The USP is an increase of {usp:pct2} in annuity benefits, against {standard:pct0} in the standard formula.",
        usp=result.usp,
        standard=result.standard,
    )
    if any(finding.code == "implausible_revision_shock" and not finding.is_unexplained for finding in result.findings):
        accepted = _("Its size calls for an explanation, which the undertaking gives below.")
        figure = f"{figure} {accepted}"
    write_conclusion(doc, result, figure)


def write_revision_argument(doc: Document, results: Results, module: str, result: RevisionResult) -> None:
    fit = expect(RevisionEstimate, result.details)
    doc.subheading(_("The data"))
    write_data(doc, result)
    write_increases(doc, fit, amounts_unit(results.study))
    doc.subheading(_("The evidence"))
    write_verdicts(doc, result, _working(module))
    write_test_comments(doc, result)
    write_diagnostics(doc, fit, expect(RevisionDiagnostics, result.diagnostics))
    doc.subheading(_("Robustness"))
    write_interval(doc, result)
    write_sensitivity_table(doc, result.sensitivities, expect(float, result.usp), _("USP"))
    doc.paragraph(Pointer(_("The calculation is in the annex from {place}.", place=PLACE), _working(module)))


def write_revision_working(doc: Document, results: Results) -> None:
    """For the annex."""
    for module, result in results.revision.items():
        if result.status != "ok":
            continue
        fit = expect(RevisionEstimate, result.details)
        doc.section(str(result.title), anchor=_working(module), minor=True)
        write_steps(doc, _("From the data to the USP"), calculation_steps(result, fit))
        doc.note(
            _(
                "On a grid of {points:num0} points, the quantile is within {error:pct2} of its exact value.",
                points=fit.grid_points,
                error=fit.quantile_error,
            )
        )
        write_tests(doc, result.tests)
        write_sensitivity_charts(doc, result.sensitivities, expect(float, result.usp), result.standard, _("USP"))


def _working(module: str) -> str:
    return f"{anchors.REVISION} {module}"
