"""The parameters applied for, and the summary page's table of them."""

from collections.abc import Sequence

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.sought import Sought
from uspcal.reporting.document import Cell, Column, Document, Row, Text, link, strong
from uspcal.reporting.wording import between, replaces_factor, risk_name, segment_name
from uspcal.results import MethodResult, Results
from uspcal.results.revision import RevisionResult

# Beyond this, a row for each parameter would not fit on the page, and each segment gets one row.
_MOST_ROWS = 12


def write_parameters(doc: Document, results: Results, sought: Sequence[Sought]) -> None:
    if not sought:
        return
    is_long = len(sought) > _MOST_ROWS
    columns, rows = _by_segment(sought) if is_long else _by_parameter(sought)
    doc.table(_("What is applied for, and the conclusion on each parameter"), columns, rows, compact=len(sought) > 6)
    key = (
        [_("Each standard parameter is followed by its USP, and starred if it lies inside the 90% interval.")]
        if is_long
        else []
    )
    key.append(
        _(
            "Where the standard parameter lies inside the interval, chance alone could explain the difference. "
            "“Supported” means that nothing was found against the figure, which is not proof."
        )
    )
    covers = (
        results.segments[s.segment].adverse_development_cover for s in sought if s.segment and s.risk == "reserve"
    )
    if any(cover and cover.status == "recognised" for cover in covers):
        key.append(_("The standard figures for reserve risk are before any adverse development cover."))
    doc.paragraph(" ".join(key))


def _by_parameter(sought: Sequence[Sought]) -> tuple[list[Column], list[Row]]:
    def cells(method: MethodResult | RevisionResult | None) -> list[Cell]:
        if method is None:
            return [None] * 4
        figures: list[Cell] = [method.standard, strong(format_value(method.usp, "pct1"))]
        if (interval := method.uncertainty) is None:
            return [*figures, None, None]
        return [*figures, between(interval.usp, "pct1"), _("yes") if interval.standard_inside else _("no")]

    columns = [
        Column(_("Parameter")),
        Column(_("Standard"), "pct1"),
        Column(_("USP"), "pct1"),
        Column(_("90% interval\nof the USP"), align="right"),
        Column(_("Standard\nin interval")),
        Column(_("Conclusion")),
    ]
    return columns, [[link(each.label, each.anchor), *cells(each.method), _conclusion(each)] for each in sought]


def _by_segment(sought: Sequence[Sought]) -> tuple[list[Column], list[Row]]:
    def cells(each: Sought | None) -> list[Cell]:
        if each is None or (method := each.method) is None:
            return ["", _conclusion(each) if each else ""]
        mark = "*" if method.uncertainty and method.uncertainty.standard_inside else ""
        move = _("{standard:pct1}{mark} to {usp:pct1}", standard=method.standard, mark=mark, usp=method.usp)
        return [_("factor {move}", move=move) if replaces_factor(method) else move, _conclusion(each)]

    placed = {(each.segment, each.risk): each for each in sought}
    rows: list[Row] = [
        [
            link(segment_name(key), anchors.of_segment(key)),
            *cells(placed.get((key, "premium"))),
            *cells(placed.get((key, "reserve"))),
        ]
        for key in dict.fromkeys(each.segment for each in sought)
        if key
    ]
    rows += ([link(each.label, each.anchor), "", "", *cells(each)] for each in sought if each.segment is None)
    has_revision = any(each.segment is None for each in sought)
    columns = [
        Column(_("Segment")),
        Column(risk_name("premium"), align="right"),
        Column(_("Conclusion")),
        Column(_("Reserve or\nrevision risk") if has_revision else risk_name("reserve"), align="right"),
        Column(_("Conclusion")),
    ]
    return columns, rows


def _conclusion(each: Sought) -> Text:
    words: dict[str, Text] = {
        "supported": _("supported"),
        "with_reservations": strong(_("with reservations"), "warning"),
        "not_supported": strong(_("not supported"), "error"),
        "not_calibrated": strong(_("not calibrated"), "error"),
        "not_assessed": _("not assessed"),
    }
    return words[each.status]
