"""The questions that a supervisor will ask of a figure, each with its answer."""

from uspcal.language import _
from uspcal.reporting.document import Document, strong
from uspcal.results import MethodResult


def write_answers(doc: Document, method: MethodResult) -> None:
    if method.answers:
        doc.subheading(_("What drives the figure"))
    for answer in method.answers:
        doc.paragraph([strong(str(answer.question)), " ", str(answer.text)])
