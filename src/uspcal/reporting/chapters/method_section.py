"""One method on one parameter. The chapter argues the chosen method; the annex holds the bulk and the rest."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.assumption_tests import write_tests
from uspcal.reporting.chapters.method_warnings import write_refusal, write_rejections, write_years_left_out
from uspcal.reporting.chapters.preparation import write_adjustment_log
from uspcal.reporting.chapters.stability import (
    write_back_test,
    write_interval,
    write_sensitivity_summary,
    write_stability_working,
)
from uspcal.reporting.chapters.verdicts import write_verdicts
from uspcal.reporting.document import PLACE, Document, Pointer
from uspcal.reporting.methods import pages_of
from uspcal.reporting.methods.steps import Step, write_steps
from uspcal.reporting.wording import REJECTION, parameter_name
from uspcal.results import MethodResult, ParameterResult, Risk, narrow_escapes

_TOLD_ABOVE = (REJECTION, "years_left_out")


def write_method(doc: Document, segment: str, risk: Risk, name: str, parameter: ParameterResult) -> None:
    method = parameter.methods[name]
    title = (
        _("Premium risk: {method}", method=method.title)
        if risk == "premium"
        else _("Reserve risk: {method}", method=method.title)
    )
    doc.section(title, anchor=anchors.of_method(segment, risk, name), minor=True)
    if method.status != "ok":
        write_refusal(doc, method)
        write_adjustment_log(doc, method)
        return
    annex, is_chosen = anchors.of_data(segment, risk, name), name == parameter.used
    _result(doc, method)
    write_years_left_out(doc, method)
    _own_findings(doc, method)
    if is_chosen:
        _calculation(doc, method)
    write_verdicts(doc, method.tests, annex)
    if symbols := pages_of(method).symbols:
        doc.note(symbols(method))
    if narrow := narrow_escapes(method.tests):
        doc.paragraph(str(narrow))
    if is_chosen:
        pages_of(method).examine(doc, method)
        doc.subheading(_("How sure and how stable"))
    write_interval(doc, method)
    if is_chosen:
        write_sensitivity_summary(doc, method)
        write_back_test(doc, method)
        pointer = _("The data and the working, year by year, are in the annex from {place}.", place=PLACE)
    else:
        pointer = _(
            "This method is not chosen. Its calculation, charts and stability are in the annex from {place}.",
            place=PLACE,
        )
    doc.note(Pointer(pointer, annex))


def write_method_working(doc: Document, name: str, parameter: ParameterResult) -> None:
    """All that `write_method` leaves out of an applicable method."""
    method, is_chosen = parameter.methods[name], name == parameter.used
    pages = pages_of(method)
    write_tests(doc, method.tests)
    write_adjustment_log(doc, method)
    if not is_chosen:
        _calculation(doc, method)
        pages.examine(doc, method)
        write_sensitivity_summary(doc, method)
        write_back_test(doc, method)
    write_stability_working(doc, method, parameter.standard_sigma)
    if pages.annex:
        pages.annex(doc, method)


def _calculation(doc: Document, method: MethodResult) -> None:
    own_steps = pages_of(method).calculate(doc, method)
    write_steps(doc, _("From the data to the USP"), [*own_steps, *_credibility_steps(method)])


def _result(doc: Document, method: MethodResult) -> None:
    doc.paragraph(
        _(
            "On the {years} years from {first} to {last}, the method estimates {estimate:pct2}. With a credibility of "
            "{credibility:pct0} the USP is {usp:pct2}, against a standard parameter of {standard:pct2}. The data "
            "come from {files}.",
            years=method.years,
            first=method.first_year,
            last=method.last_year,
            estimate=method.estimate,
            credibility=method.credibility,
            usp=method.usp,
            standard=method.standard,
            files=method.files,
        )
    )
    write_rejections(doc, method)


def _own_findings(doc: Document, method: MethodResult) -> None:
    for severity, title in (("warning", _("Warnings")), ("note", _("Notes"))):
        found = [str(f.message) for f in method.findings if f.severity == severity and f.code not in _TOLD_ABOVE]
        if found:
            doc.callout(title, "\n\n".join(found), "warning" if severity == "warning" else "neutral")


def _credibility_steps(method: MethodResult) -> list[Step]:
    usp = _("USP: {parameter}", parameter=parameter_name(method))
    steps = [
        Step(_("Credibility factor for {years} years", years=method.years), "c", method.credibility, "pct0"),
        Step(_("Standard parameter replaced"), "S", method.standard, "pct2"),
        Step(usp, r"c \cdot E + (1 - c) \cdot S", method.usp, "pct2", result=True),
    ]
    multiplier = {
        "gross_deviation": _("Standard adjustment factor for non-proportional reinsurance"),
        "reinsurance_factor": _("Standard deviation for gross premium risk in the standard formula"),
    }.get(method.parameter)
    if multiplier:
        steps += [
            Step(multiplier, "m", method.multiplier, "pct2"),
            Step(_("Net deviation for the SCR"), r"\text{USP} \cdot m", method.sigma, "pct2", result=True),
        ]
    return steps
