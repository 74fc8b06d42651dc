"""Each entity's estimate beside the group's, under a method's calculation."""

from uspcal.language import _
from uspcal.reporting.chapters.argument.entities import entities_in_words, entities_without_estimate
from uspcal.reporting.workbook.sheet import AMOUNT, PERCENT, Sheet, SheetColumn
from uspcal.results.entities import EntityComparison


def write_entities(sheet: Sheet, comparison: EntityComparison) -> None:
    rows = (*comparison.members, comparison.group)
    sheet.heading(_("Each entity's estimate beside the group's"))
    sheet.line(entities_in_words(comparison))
    sheet.table(
        [
            SheetColumn("entity", _("Entity"), [row.name or _("Group, consolidated") for row in rows], look="label"),
            SheetColumn("entity_paid", _("Payments to date"), [row.paid for row in rows], AMOUNT, "ours"),
            SheetColumn("entity_weight", _("Share of the group"), [row.weight for row in rows], PERCENT, "ours"),
            SheetColumn(
                "entity_estimate", _("Estimate before credibility"), [row.estimate for row in rows], PERCENT, "ours"
            ),
        ]
    )
    for sentence in entities_without_estimate(comparison):
        sheet.line(sentence)
