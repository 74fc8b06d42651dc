"""The rules that are an interpretation or from a secondary source, told beside the figures that rely on them."""

from collections.abc import Collection, Iterable

from uspcal.language import _
from uspcal.law import Certainty, LawValue
from uspcal.reporting.document import Document, emphasis
from uspcal.reporting.wording import in_quotes, segment_name
from uspcal.results import Results
from uspcal.results.application import LawCheck


def law_check(results: Results) -> LawCheck | None:
    return results.application.law_check if results.application else None


def is_marked(results: Results, certainty: Certainty) -> bool:
    """A check against the text settles a rule from a secondary source. An interpretation stays one."""
    return certainty == "our_reading" or (certainty == "second_hand" and law_check(results) is None)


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
            rule = (rule_title(value), str(value.source), value.certainty)
            concerned.setdefault(rule, []).extend([in_quotes(segment_name(value.segment))] if value.segment else [])
    rules: dict[Certainty, list[str]] = {}
    for (title, source, certainty), names in concerned.items():
        if name_segments and names:
            text = _("{rule} ({source}), in {segments}.", rule=title, source=source, segments=names)
        else:
            text = _("{rule} ({source}).", rule=title, source=source)
        rules.setdefault(certainty, []).append(text)
    for certainty, texts in rules.items():
        count = len(texts)
        if certainty == "second_hand":
            lead = _("The undertaking takes {count:this rule|these rules} from a secondary source.", count=count)
        else:
            lead = _(
                "In these calculations, the undertaking relies on the following {count:interpretation|interpretations} "
                "of the regulation.",
                count=count,
            )
        doc.note([emphasis(lead), " ", " ".join(texts)])


def rule_title(value: LawValue) -> str:
    return _("{title}, {detail}", title=value.title, detail=value.detail) if value.detail else str(value.title)
