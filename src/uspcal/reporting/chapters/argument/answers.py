"""The questions that a supervisor will ask of a figure, each with its answer."""

from uspcal.language import _
from uspcal.reporting.document import Document, strong
from uspcal.results import MethodResult
from uspcal.results.answers import MATERIAL_MOVE


def write_answers(doc: Document, method: MethodResult) -> None:
    if method.answers:
        doc.subheading(_("What drives the figure"))
    for answer in method.answers:
        doc.paragraph([strong(str(answer.question)), " ", str(answer.text)])
    if any(answer.status != "unanswered" and answer.id != "volume" for answer in method.answers):
        doc.note(
            _(
                "These answers treat a change as material if it moves the estimate by more than {move:pct0} of its "
                "value, or outside its 90% interval.",
                move=MATERIAL_MOVE,
            )
        )
