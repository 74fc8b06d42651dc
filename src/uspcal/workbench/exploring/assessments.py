"""A segment's assessments and evidence, in the dossier's own blocks."""

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.argument.section import (
    write_argument,
    write_method_conclusion,
    write_method_working,
    write_other_method,
)
from uspcal.reporting.chapters.argument.verdicts import write_verdicts
from uspcal.reporting.chapters.argument.warnings import write_refusal
from uspcal.reporting.chapters.revision import (
    write_revision_argument,
    write_revision_conclusion,
    write_revision_working,
)
from uspcal.reporting.chapters.segments.data_quality import write_quality, write_quality_working
from uspcal.reporting.document import Document
from uspcal.reporting.methods import pages_of
from uspcal.reporting.wording import risk_name
from uspcal.results import Results


def brief_evidence(results: Results, key: str) -> Document:
    """The conclusion, the tests and the charts of the methods that enter the SCR."""
    doc = Document()
    for risk, parameter in results.segments[key].parameters.items():
        doc.subheading(risk_name(risk))
        if method := parameter.method:
            pages = pages_of(method)
            write_method_conclusion(doc, method)
            write_verdicts(doc, method, "", pages.symbols(method) if pages.symbols else "")
            pages.examine(doc, method)
        else:
            doc.paragraph(_("The standard parameter is used, so there is nothing to test."))
    return doc


def segment_evidence(results: Results, key: str) -> Document:
    """The working comes last."""
    doc = Document()
    segment = results.segments[key]
    doc.chapter(str(segment.name))
    for risk, parameter in segment.parameters.items():
        doc.section(risk_name(risk))
        if method := parameter.method:
            write_method_conclusion(doc, method)
            write_argument(doc, key, risk, parameter.used, method)
        else:
            doc.paragraph(_("The standard parameter is used, so there is nothing to test."))
        for name, other in parameter.methods.items():
            if other is not method:
                write_other_method(doc, key, risk, name, other)
    write_quality(doc, key, segment)
    methods = (method for parameter in segment.parameters.values() for method in parameter.methods.values())
    if segment.quality or any(method.status == "ok" for method in methods):
        doc.annex(_("Annex: the data and the working"))
    write_quality_working(doc, key, segment)
    for risk, parameter in segment.parameters.items():
        for name, method in parameter.methods.items():
            if method.status == "ok":
                doc.section(str(method.title), anchor=anchors.of_data(key, risk, name))
                write_method_working(doc, name, parameter)
    return doc


def revision_evidence(results: Results) -> Document:
    doc = Document()
    doc.chapter(_("Revision risk"))
    for module, result in results.revision.items():
        doc.section(str(result.title))
        if result.status == "ok":
            write_revision_conclusion(doc, result)
            write_revision_argument(doc, results, module, result)
        else:
            write_refusal(doc, result)
    if any(result.status == "ok" for result in results.revision.values()):
        doc.annex(_("Annex: the data and the working"))
        write_revision_working(doc, results)
    return doc
