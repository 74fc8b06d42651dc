"""The legal parameters that the run used, and how sure each is."""

from collections.abc import Collection, Iterable
from typing import get_args

from uspcal.language import _, format_value
from uspcal.law import Aggregation, Certainty, LawValue
from uspcal.reporting import anchors
from uspcal.reporting.document import Cell, Column, Document, Text, emphasis, muted
from uspcal.reporting.wording import module_name, segment_name
from uspcal.results import Results
from uspcal.results.application import LawCheck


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
            name = segment_name(results, value.segment)
            segment = muted(name) if same_segment else name
            figure = "" if value.value is None else value.value
            rows.append([segment, _marked(results, _title(value), value.certainty), figure, str(value.source)])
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
    if check := _law_check(results):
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


def _law_check(results: Results) -> LawCheck | None:
    return results.application.law_check if results.application else None


def is_marked(results: Results, certainty: Certainty) -> bool:
    """A check against the text settles a rule from a secondary source. An interpretation stays one."""
    return certainty == "our_reading" or (certainty == "second_hand" and _law_check(results) is None)


def write_legal_caveats(doc: Document, results: Results, segments: Collection[str]) -> None:
    """The interpretations and the secondary sources that the figures of `segments` rely on.

    Revision risk, the risk margin and the MCR have their own pages, and their rules move no segment's figures.
    """
    values = (
        value
        for value in results.law.values
        if value.segment in (None, *segments)
        and "revision" not in value.key
        and not value.key.startswith(("margin_", "mcr_"))
    )
    write_caveats(doc, results, values, name_segments=len(segments) > 1)


def write_caveats(doc: Document, results: Results, values: Iterable[LawValue], *, name_segments: bool) -> None:
    concerned: dict[tuple[str, str, Certainty], list[str]] = {}
    for value in values:
        if is_marked(results, value.certainty):
            rule = (_title(value), str(value.source), value.certainty)
            concerned.setdefault(rule, []).append(segment_name(results, value.segment))
    rules: dict[Certainty, list[str]] = {}
    for (title, source, certainty), names in concerned.items():
        if name_segments:
            text = _("{rule} ({source}), in {segments}.", rule=title, source=source, segments=names)
        else:
            text = _("{rule} ({source}).", rule=title, source=source)
        rules.setdefault(certainty, []).append(text)
    for certainty, texts in rules.items():
        count = len(texts)
        if certainty == "second_hand":
            lead = _("The undertaking takes {count:this rule|these rules} from a secondary source.", count=count)
        else:
            lead = _("The undertaking relies on {count:this interpretation|these interpretations}.", count=count)
        doc.note([emphasis(lead), " ", " ".join(texts)])


def _title(value: LawValue) -> str:
    return _("{title}, {detail}", title=value.title, detail=value.detail) if value.detail else str(value.title)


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
