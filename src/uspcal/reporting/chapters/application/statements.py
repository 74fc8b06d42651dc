"""The undertaking's words, or the gap where they should be."""

from collections.abc import Iterable

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.application.prose import write_prose
from uspcal.reporting.document import Document, Inline, emphasis, strong
from uspcal.reporting.wording import risk_label
from uspcal.results.application import Application, Statement, Subject


def subject_name(subject: Subject) -> str:
    if subject.segment and (subject.risk == "premium" or subject.risk == "reserve"):
        return risk_label(subject.segment, subject.risk)
    return str(subject.name)


def write_statements(doc: Document, application: Application, topics: Iterable[str]) -> None:
    """The statements given. Those missing are in the table of gaps."""
    for topic in topics:
        statements = [each for each in application.statements if each.topic == topic]
        if not (given := [each for each in statements if each.given]):
            continue
        doc.subheading(str(given[0].title), anchor=anchors.of_topic(topic))
        # The general statement comes before its exceptions.
        for statement in sorted(statements, key=lambda each: not is_general(each)):
            scope = _scope(statement) if len(statements) > 1 or _is_partial(statement, application) else []
            if not statement.given:
                doc.paragraph([*scope, strong(_("Missing."), "error")])
                continue
            write_prose(doc, statement.blocks, scope)


def is_general(statement: Statement) -> bool:
    """Whether it is made for the whole application, rather than for a segment or a parameter."""
    return statement.key == f"application.{statement.topic}"


def _is_partial(statement: Statement, application: Application) -> bool:
    return not is_general(statement) and statement.subjects != application.subjects


def _scope(statement: Statement) -> list[Inline]:
    if is_general(statement):
        names = [_("Unless stated otherwise")]
    elif statement.topic == "accuracy" and len(statement.subjects) == 1:
        names = [subject_name(statement.subjects[0])]
    else:
        names = [str(statement.subjects[0].name)]
    return [emphasis(_("{names}.", names=names)), " "]
