"""The legal parameters that the run used, and how sure each is."""

from typing import get_args

from uspcal.language import _, format_value
from uspcal.law import Aggregation, Certainty, LawValue
from uspcal.reporting import anchors
from uspcal.reporting.chapters.caveats import is_marked, law_check, rule_title
from uspcal.reporting.document import Cell, Column, Document, Text, emphasis, muted
from uspcal.reporting.wording import module_name, segment_name
from uspcal.results import Results


def write_law_annex(doc: Document, results: Results) -> None:
    doc.annex(_("Annex: the law applied"), anchor=anchors.LAW)
    doc.paragraph(_basis(results), keep_with_next=True)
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
        (
            (act.act, format_value(act.since), _marked(results, str(act.change), act.certainty))
            for act in results.law.versions
        ),
    )
    rows: list[list[Cell]] = []
    previous: LawValue | None = None
    for value in results.law.values:
        if value.key not in ("correlation", *get_args(Aggregation)):
            same_segment = previous is not None and previous.segment == value.segment
            name = segment_name(value.segment)
            segment = muted(name) if same_segment else name
            figure = "" if value.value is None else value.value
            rows.append([segment, _marked(results, rule_title(value), value.certainty), figure, str(value.source)])
            previous = value
    columns = [Column(_("Segment")), Column(_("Parameter or rule")), Column(_("Value"), "pct2"), Column(_("Source"))]
    doc.table(_("Parameters and rules used"), columns, rows, compact=True)
    _correlations(doc, results)
    _risk_correlations(doc, results)


def _basis(results: Results) -> str:
    law = results.law
    certainties = {each.certainty for each in law.values} | {each.certainty for each in law.versions}
    sentences = [_("The calculation follows Delegated Regulation (EU) 2015/35 as in force on {date}.", date=law.date)]
    if "our_reading" in certainties:
        sentences.append(
            _(
                "Where the text is silent or appears to be misprinted, the undertaking relies on the rules marked as "
                "its interpretation, and submits them to the supervisor with this application."
            )
        )
    if check := law_check(results):
        sentences.append(
            _(
                "The undertaking states that the rules applied were checked against the Official Journal on {date}, "
                "by {by}.",
                date=check.date,
                by=check.by,
            )
        )
    elif "second_hand" in certainties:
        sentences.append(_("The rules marked “secondary source” are taken from published accounts of the text."))
    return " ".join(sentences)


def _marked(results: Results, text: str, certainty: Certainty) -> Text:
    if not is_marked(results, certainty):
        return text
    return [text, " ", emphasis(_("(secondary source)") if certainty == "second_hand" else _("(interpretation)"))]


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
            doc.note(_marked(results, _("Source: {source}.", source=source), certainty))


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
