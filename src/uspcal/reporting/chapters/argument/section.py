"""One method on one parameter. The chapter argues the chosen method; the annex holds the working and the rest."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.comments import write_test_comments, write_year_comments
from uspcal.reporting.chapters.argument.answers import write_answers
from uspcal.reporting.chapters.argument.assumption_tests import write_tests
from uspcal.reporting.chapters.argument.conclusion import conclusion_in_brief, write_conclusion, write_other_findings
from uspcal.reporting.chapters.argument.entities import write_entities
from uspcal.reporting.chapters.argument.robustness import (
    write_back_test,
    write_interval,
    write_sensitivity_summary,
    write_stability_working,
)
from uspcal.reporting.chapters.argument.verdicts import tests_in_words, write_verdicts
from uspcal.reporting.chapters.argument.warnings import write_refusal, write_years_left_out
from uspcal.reporting.chapters.segments.preparation import write_adjustment_log
from uspcal.reporting.document import PLACE, Document, Pointer
from uspcal.reporting.methods import pages_of
from uspcal.reporting.methods.steps import Step, credibility_steps, write_steps
from uspcal.reporting.wording import parameter_name
from uspcal.results import MethodResult, ParameterResult, Risk
from uspcal.results.revision import RevisionResult


def write_method_conclusion(doc: Document, method: MethodResult) -> None:
    write_conclusion(doc, method, _figure(method))


def _figure(method: MethodResult) -> str:
    return _(
        "{method:The} gives a USP of {usp:pct2}, against a standard parameter of {standard:pct2}.",
        method=method.title,
        usp=method.usp,
        standard=method.standard,
    )


def write_argument(doc: Document, segment: str, risk: Risk, name: str, method: MethodResult) -> None:
    """The case for the chosen method: its data, its evidence and its robustness."""
    annex, pages = anchors.of_data(segment, risk, name), pages_of(method)
    doc.subheading(_("The data"))
    write_data(doc, method)
    if pages.show_data:
        pages.show_data(doc, method)
    doc.subheading(_("The evidence"))
    write_verdicts(doc, method, annex, pages.symbols(method) if pages.symbols else "")
    write_test_comments(doc, method)
    pages.examine(doc, method)
    doc.subheading(_("Robustness"))
    _robustness(doc, method)
    pointer = _("The calculation and the data, year by year, are in the annex from {place}.", place=PLACE)
    doc.paragraph(Pointer(pointer, annex))


def write_other_method(doc: Document, segment: str, risk: Risk, name: str, method: MethodResult) -> None:
    """A method that is not chosen, in brief."""
    title = _("Not chosen: {method}", method=method.title) if method.status == "ok" else str(method.title)
    doc.section(title, anchor=anchors.of_method(segment, risk, name), minor=True)
    if method.status != "ok":
        write_refusal(doc, method)
        write_adjustment_log(doc, method)
        return
    pointer = _("The method is assessed in full in the annex, from {place}.", place=PLACE)
    brief = " ".join([_figure(method), *conclusion_in_brief(method), tests_in_words(method)])
    doc.paragraph([brief, " ", Pointer(pointer, anchors.of_data(segment, risk, name))])


def write_method_working(doc: Document, name: str, parameter: ParameterResult) -> None:
    """All that the chapter leaves out of an applicable method."""
    method, is_chosen = parameter.methods[name], name == parameter.used
    pages = pages_of(method)
    if not is_chosen:
        write_method_conclusion(doc, method)
        write_data(doc, method)
        if pages.show_data:
            pages.show_data(doc, method)
    _calculation(doc, method)
    if pages.annex:
        pages.annex(doc, method)
    write_tests(doc, method.tests)
    if pages.symbols:
        doc.note(pages.symbols(method))
    write_adjustment_log(doc, method)
    if not is_chosen:
        write_test_comments(doc, method)
        pages.examine(doc, method)
        _robustness(doc, method)
    write_stability_working(doc, method, parameter.standard_sigma)


def write_data(doc: Document, method: MethodResult | RevisionResult) -> None:
    doc.paragraph(
        _(
            "The data cover the {years} years from {first} to {last} and come from {files}. They give an estimate of "
            "{estimate:pct2}, to which a history of this length gives a credibility of {credibility:pct0}.",
            years=method.years,
            first=method.first_year,
            last=method.last_year,
            estimate=method.estimate,
            credibility=method.credibility,
            files=method.files,
        )
    )
    write_years_left_out(doc, method)
    write_other_findings(doc, method)
    write_year_comments(doc, method)


def _robustness(doc: Document, method: MethodResult) -> None:
    write_interval(doc, method)
    write_sensitivity_summary(doc, method)
    write_back_test(doc, method)
    write_answers(doc, method)
    if method.entities:
        write_entities(doc, method.entities)


def _calculation(doc: Document, method: MethodResult) -> None:
    own_steps = pages_of(method).calculate(doc, method)
    write_steps(doc, _("From the data to the USP"), [*own_steps, *_steps_to_sigma(method)])


def _steps_to_sigma(method: MethodResult) -> list[Step]:
    steps = credibility_steps(method, _("USP: {parameter}", parameter=parameter_name(method)))
    multiplier = {
        "gross_deviation": _("Standard adjustment factor for non-proportional reinsurance"),
        "reinsurance_factor": _("Standard deviation for gross premium risk in the standard formula"),
    }.get(method.parameter)
    if multiplier:
        steps += [
            Step(multiplier, "m", method.multiplier, "pct2"),
            Step(_("Net standard deviation for the SCR"), r"\text{USP} \cdot m", method.sigma, "pct2", result=True),
        ]
    return steps
