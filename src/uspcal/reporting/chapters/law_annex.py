"""The legal parameters that the run used, and how sure each is."""

from collections.abc import Collection, Iterable
from typing import get_args

from uspcal.language import _, format_value
from uspcal.law import Aggregation, Certainty, LawValue
from uspcal.reporting import anchors
from uspcal.reporting.document import Cell, Column, Document, Text, muted, strong
from uspcal.reporting.wording import module_name, segment_name
from uspcal.results import Results


def write_law_annex(doc: Document, results: Results) -> None:
    doc.annex(_("Annex: the law applied"), anchor=anchors.LAW)
    doc.paragraph(
        _(
            "The calculation follows Delegated Regulation (EU) 2015/35 as in force on {date}. A rule marked "
            "“second-hand” is taken from others' accounts and was not checked against the legal text. One marked "
            "“our reading” is how uspcal reads a point on which the text is silent or misprinted. Both kinds should be "
            "checked before filing. The 2019 amendments to the annexes were checked in the PRA Rulebook, which "
            "restates them, and not in the Official Journal.",
            date=results.law.date,
        ),
        keep_with_next=True,
    )
    if any(segment.module == "health" for segment in results.segments.values()):
        doc.paragraph(
            _(
                "Health risk equalisation systems are not modelled. Where one applies, Article 149 replaces the "
                "standard deviations that this dossier uses for the health segments."
            )
        )
    doc.table(
        _("Acts taken into account"),
        [Column(_("Regulation")), Column(_("Applies from")), Column(_("Effect"))],
        ((act.act, format_value(act.since), _marked(str(act.change), act.certainty)) for act in results.law.versions),
    )
    rows: list[list[Cell]] = []
    previous: LawValue | None = None
    for value in results.law.values:
        if value.key not in ("correlation", *get_args(Aggregation)):
            same_segment = previous is not None and previous.segment == value.segment
            name = segment_name(results, value.segment)
            segment = muted(name) if same_segment else name
            figure = "" if value.value is None else value.value
            rows.append([segment, _marked(_title(value), value.certainty), figure, str(value.source)])
            previous = value
    columns = [Column(_("Segment")), Column(_("Parameter or rule")), Column(_("Value"), "pct1"), Column(_("Source"))]
    doc.table(_("Parameters and rules used"), columns, rows, compact=True)
    _correlations(doc, results)
    _risk_correlations(doc, results)


def write_legal_caveats(doc: Document, results: Results, segments: Collection[str]) -> None:
    """Small print on the rules, used for `segments`, that were not checked against the legal text.

    Revision risk has its own chapter, and its rules move no segment's figures.
    """
    values = (
        value for value in results.law.values if value.segment in (None, *segments) and "revision" not in value.key
    )
    write_caveats(doc, results, values, name_segments=len(segments) > 1)


def write_caveats(doc: Document, results: Results, values: Iterable[LawValue], *, name_segments: bool) -> None:
    concerned: dict[tuple[str, str, Certainty], list[str]] = {}
    for value in values:
        if value.certainty != "checked":
            rule = (_title(value), str(value.source), value.certainty)
            concerned.setdefault(rule, []).append(segment_name(results, value.segment))
    for (title, source, certainty), names in concerned.items():
        if name_segments:
            text = _("{rule} ({source}), in {segments}.", rule=title, source=source, segments=names)
        else:
            text = _("{rule} ({source}).", rule=title, source=source)
        label = _("Second-hand:") if certainty == "second_hand" else _("Our reading:")
        doc.note([strong(label, "warning"), " ", text])


def _title(value: LawValue) -> str:
    return _("{title}, {detail}", title=value.title, detail=value.detail) if value.detail else str(value.title)


def _marked(text: str, certainty: Certainty) -> Text:
    if certainty == "checked":
        return text
    return [text, " ", strong(_("(second-hand)") if certainty == "second_hand" else _("(our reading)"), "warning")]


def _correlations(doc: Document, results: Results) -> None:
    """A half matrix for each module, since twelve segments make sixty-six pairs."""
    pairs = {(value.segment, str(value.detail)): value for value in results.law.values if value.key == "correlation"}
    for module in results.scr.modules:
        segments = {key: segment for key, segment in results.segments.items() if segment.module == module}
        grid = [
            [pairs.get((key, _("with {segment}", segment=segment.name))) for key in list(segments)[:-1]]
            for segment in segments.values()
        ]
        if not (used := [value for row in grid for value in row if value]):
            continue
        columns = [Column(_("Segment")), *(Column(each.number, "num2") for each in list(segments.values())[:-1])]
        rows: list[list[Cell]] = [
            [_("{number}. {name}", number=segment.number, name=segment.name), *(v.value if v else "" for v in row)]
            for segment, row in zip(segments.values(), grid, strict=True)
        ]
        doc.table(_("{module}: correlations between segments", module=module_name(module)), columns, rows, compact=True)
        for source, certainty in dict.fromkeys((str(value.source), value.certainty) for value in used):
            doc.note(_marked(_("Source: {source}.", source=source), certainty))


def _risk_correlations(doc: Document, results: Results) -> None:
    """One row for all the pairs of a table that share a value."""
    pairs: dict[tuple[str, float | None, str], list[str]] = {}
    for value in results.law.values:
        if value.key in get_args(Aggregation):
            pairs.setdefault((str(value.title), value.value, str(value.source)), []).append(str(value.detail))
    if pairs:
        columns = [Column(_("Parameter")), Column(_("Between")), Column(_("Value"), "num2"), Column(_("Source"))]
        rows = [(title, "\n".join(names), figure, source) for (title, figure, source), names in pairs.items()]
        doc.table(_("Correlations between risks"), columns, rows, compact=True)
