"""How far a parameter moves when one thing is changed."""

from collections.abc import Sequence

from uspcal.language import _
from uspcal.reporting.document import Axis, Cell, Chart, Column, Curve, Document, Mark, Points, Reference, Text, strong
from uspcal.reporting.document.charts import FEWEST_CHARTED
from uspcal.results import Sensitivity, Variant


def write_sensitivity_table(
    doc: Document, sensitivities: Sequence[Sensitivity], sigma: float, value_label: str
) -> None:
    """`sigma` is the method's own figure, on the variants' scale."""
    if shown := [each for each in sensitivities if each.lowest]:
        columns = [
            Column(_("What is changed")),
            Column(_("Lowest"), "pct2"),
            Column(_("Case")),
            Column(_("Highest"), "pct2"),
            Column(_("Case")),
        ]
        rows = ([str(each.title), *_end(each.lowest), *_end(each.highest)] for each in shown)
        caption = _(
            "Sensitivities of the {quantity:lower}, against {sigma:pct2} as calibrated",
            quantity=value_label,
            sigma=sigma,
        )
        doc.table(caption, columns, rows, compact=True)
    if absent := [each for each in sensitivities if each.reason]:
        sentences = (
            _("The sensitivity “{title}” is not shown, because {reason}.", title=each.title, reason=each.reason)
            for each in absent
        )
        doc.paragraph(" ".join(sentences))


def write_sensitivity_charts(
    doc: Document, sensitivities: Sequence[Sensitivity], sigma: float, standard: float, value_label: str
) -> None:
    """For an annex: what each sensitivity changes, and all its variants."""
    if explained := [_explained(each) for each in sensitivities if each.lowest]:
        doc.paragraph(_("The sensitivities are defined as follows."), keep_with_next=True)
        doc.bullets(explained)
    # Ordered variants first, so that charts of one kind share a row.
    charted = (each for each in sensitivities if each.lowest and len(each.variants) >= FEWEST_CHARTED)
    if shown := sorted(charted, key=lambda each: each.axis is None):
        doc.figure(
            _("The {quantity:lower} under each variant of the sensitivities", quantity=value_label),
            *(_chart(each, sigma, standard, Axis(value_label, "percent")) for each in shown),
            columns=3 if len(shown) == 3 and all(each.axis for each in shown) else 2,
            shape="low",
        )


def _explained(sensitivity: Sensitivity) -> Text:
    sentences = [str(sensitivity.description)]
    if failed := [variant for variant in sensitivity.variants if variant.reason]:
        sentences.append(
            _(
                "There is no figure for {labels}; for the first of these, this is because {reason}.",
                labels=[v.label for v in failed],
                reason=failed[0].reason,
            )
            if len(failed) > 1
            else _(
                "There is no figure for “{label}”, because {reason}.", label=failed[0].label, reason=failed[0].reason
            )
        )
    return [strong(_("{names}.", names=[sensitivity.title])), " ", " ".join(sentences)]


def _end(variant: Variant | None) -> list[Cell]:
    return [variant.sigma, str(variant.label)] if variant else [None, ""]


def _chart(sensitivity: Sensitivity, sigma: float, standard: float, value: Axis) -> Chart:
    values, title = [variant.sigma for variant in sensitivity.variants], str(sensitivity.title)
    calibrated, of_standard, varied = _("As calibrated"), _("Standard"), _("With the change")
    if sensitivity.axis is None:
        marks: list[Mark] = [
            Reference(x=sigma, label=calibrated, variant=1),
            Reference(x=standard, label=of_standard, variant=2),
            Points(values, range(len(values)), label=varied),
        ]
        return Chart(value, Axis(categories=[str(v.label) for v in sensitivity.variants]), marks, title)
    positions = [variant.position for variant in sensitivity.variants]
    marks = [Reference(y=sigma, label=calibrated, variant=1), Reference(y=standard, label=of_standard, variant=2)]
    if sensitivity.id == "history_length":
        marks.append(Curve(positions, values))
    marks.append(Points(positions, values, label=varied))
    return Chart(Axis(str(sensitivity.axis), "whole"), value, marks, title)
