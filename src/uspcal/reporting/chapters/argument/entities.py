"""Each entity's estimate beside the group's."""

from uspcal.language import _
from uspcal.reporting.document import Cell, Column, Document
from uspcal.results.entities import EntityComparison


def write_entities(doc: Document, comparison: EntityComparison) -> None:
    doc.subheading(_("Similarity of the entities"))
    doc.paragraph(entities_in_words(comparison), keep_with_next=True)
    rows: list[list[Cell]] = [
        [
            each.name or _("Group, consolidated"),
            each.paid,
            "" if each.weight is None else each.weight,
            "" if each.estimate is None else each.estimate,
        ]
        for each in (*comparison.members, comparison.group)
    ]
    columns = [
        Column(_("Entity")),
        Column(_("Payments to date"), "amount"),
        Column(_("Share of the group"), "pct1"),
        Column(_("Estimate before credibility"), "pct2"),
    ]
    doc.table(_("Each entity's estimate beside the group's"), columns, rows, compact=True)
    for sentence in entities_without_estimate(comparison):
        doc.paragraph(sentence)


def entities_in_words(comparison: EntityComparison) -> str:
    text = _(
        "The parameter is calibrated once, on the consolidated data, and is not an average. Each entity's own "
        "estimate, by the same method and over the same years, is evidence on the similarity of their risks. The "
        "group's estimate can lie below them all, since the entities diversify one another."
    )
    if not comparison.steps_left_out:
        return text
    left_out = _(
        "Every estimate in this comparison, the group's included, omits the steps that are given for the group as a "
        "whole: {steps}.",
        steps=comparison.steps_left_out,
    )
    return f"{text} {left_out}"


def entities_without_estimate(comparison: EntityComparison) -> list[str]:
    return [
        _("{name} has no estimate, because {reason}.", name=each.name or _("Group, consolidated"), reason=each.reason)
        for each in (*comparison.members, comparison.group)
        if each.reason
    ]
