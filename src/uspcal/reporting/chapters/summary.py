"""One page with the answer, and what must be known before signing it."""

from collections.abc import Iterator
from typing import NamedTuple

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.signing_points import SigningPoint, signing_points, state_of_evidence
from uspcal.reporting.chapters.summary_parameters import compared, write_method_chart, write_methods, write_parameters
from uspcal.reporting.document import (
    Document,
    Inline,
    KeyFigure,
    Text,
    link,
    muted,
    strong,
)
from uspcal.reporting.wording import amounts_unit, module_name, segment_name
from uspcal.results import Results

_MOST_POINTS = 12
_MOST_IMPLAUSIBLE = 3
_FEWEST_POINTS_BESIDE_METHODS = 4
_MOST_METHOD_ROWS = 12


class _Layout(NamedTuple):
    points: int  # how many are spelt out
    method_table: bool = False
    method_chart: bool = False


def write_summary(doc: Document, results: Results) -> None:
    points = signing_points(results)
    doc.alternatives(_version(results, points, layout) for layout in _layouts(results, len(points)))


def _layouts(results: Results, points: int) -> Iterator[_Layout]:
    """From the fullest version to the barest."""
    most = min(points, _MOST_POINTS)
    if 0 < sum(len(parameter.methods) for *_place, parameter in compared(results)) <= _MOST_METHOD_ROWS:
        yield _Layout(most, method_table=True, method_chart=True)
        fewest = min(points, _FEWEST_POINTS_BESIDE_METHODS)
        yield from (_Layout(shown, method_table=True) for shown in range(most, fewest - 1, -1))
    yield from map(_Layout, range(most, -1, -1))


def _version(results: Results, points: list[SigningPoint], layout: _Layout) -> Document:
    doc = Document()
    doc.chapter(_("Summary"))
    _implausible_figures(doc, results)
    has_gaps = results.application is not None and results.application.draft and bool(results.application.gaps)
    draft: list[Inline] = (
        [strong(_("DRAFT: statements by the undertaking are missing."), "error"), " "] if has_gaps else []
    )
    doc.paragraph([*draft, _lead(results)])
    _capital_figures(doc, results)
    if beyond := _beyond_the_sub_module(results):
        doc.paragraph(beyond)
    write_parameters(doc, results)
    if layout.method_table:
        write_methods(doc, results)
    if layout.method_chart:
        write_method_chart(doc, results, compared(results))
    doc.subheading(_("Before signing"))
    doc.paragraph(state_of_evidence(results))
    doc.bullets((point.text for point in points[: layout.points]), small=True)
    doc.note(_where_to_read_on(results, left_out=sum(point.findings for point in points[layout.points :])))
    return doc


def _implausible_figures(doc: Document, results: Results) -> None:
    if not (findings := results.unexplained):
        return
    lines = [
        " ".join([_("{segment}:", segment=segment_name(results, finding.segment)), str(finding.message)])
        if finding.segment and len(results.segments) > 1
        else str(finding.message)
        for finding in findings[:_MOST_IMPLAUSIBLE]
    ]
    if len(findings) > len(lines):
        lines.append(_("The next chapter lists all findings."))
    doc.callout(_("DRAFT: implausible figures must be corrected or explained"), "\n".join(lines), "error")


def _lead(results: Results) -> str:
    chosen = [parameter.method is not None for *_place, parameter in results.parameters()]
    sentences = [
        _(
            "Undertaking-specific parameters (USPs) replace {replaced} of the {count} standard premium and reserve "
            "risk parameters of this study.",
            replaced=sum(chosen),
            count=len(chosen),
        )
    ]
    if all(chosen):
        sentences = [_("Undertaking-specific parameters (USPs) are chosen for premium and reserve risk throughout.")]
    elif not any(chosen):
        sentences = [
            _("No standard premium or reserve risk parameter is replaced by an undertaking-specific parameter (USP).")
        ]
    if not results.scr.modules:
        sentences.append(_("No solvency capital requirement (SCR) is given, because a volume is missing."))
    else:
        sentences.append(
            _(
                "The solvency capital requirement (SCR) below is for premium and reserve risk alone, in {unit}.",
                unit=amounts_unit(results.study),
            )
        )
    return " ".join(sentences)


def _capital_figures(doc: Document, results: Results) -> None:
    modules = results.scr.modules
    if len(modules) == 1:
        ((module, scr),) = modules.items()
        doc.key_figures(
            KeyFigure(_("SCR with standard parameters"), format_value(scr.standard, "amount"), module_name(module)),
            KeyFigure(_("SCR with the chosen parameters"), format_value(scr.usp, "amount"), module_name(module)),
            KeyFigure(_("Change"), format_value(scr.relative_change, "+pct1"), format_value(scr.change, "+amount")),
        )
    elif modules:
        labels = {"non_life": _("Non-life SCR, chosen parameters"), "health": _("Health SCR, chosen parameters")}
        doc.key_figures(
            *(
                KeyFigure(
                    labels[module],
                    format_value(scr.usp, "amount"),
                    _(
                        "{change:+pct1} against {standard:amount} with standard parameters",
                        change=scr.relative_change,
                        standard=scr.standard,
                    ),
                )
                for module, scr in modules.items()
            )
        )


def _beyond_the_sub_module(results: Results) -> str:
    sentences = []
    if whole := results.solvency:
        sentences.append(
            _(
                "With the other modules as the study gives them, the undertaking's SCR moves from {standard:amount} to "
                "{usp:amount}.",
                standard=whole.standard.scr,
                usp=whole.usp.scr,
            )
        )
    if whole and whole.usp.ratio is not None:
        sentences.append(
            _(
                "Its solvency ratio moves from {standard:pct1} to {usp:pct1}.",
                standard=whole.standard.ratio,
                usp=whole.usp.ratio,
            )
        )
    sentences += (
        _(
            "{title}: the USP is {usp:pct2}, against {standard:pct2}; the SCR here does not reflect it.",
            title=each.title,
            usp=each.usp,
            standard=each.standard,
        )
        for each in results.revision.values()
        if each.usp is not None
    )
    return " ".join(sentences)


def _where_to_read_on(results: Results, left_out: int) -> Text:
    findings = (
        _("Errors and warnings that do not fit on this page: {count}. The next chapter lists them all.", count=left_out)
        if left_out
        else _("The next chapter lists all findings.")
    )
    parts = [link(findings, anchors.FINDINGS)]
    if any(value.certainty != "checked" for value in results.law.values):
        caveat = _("Some figures rest on a rule marked “second-hand” or “our reading” in the annex on the law.")
        parts += [muted(" "), link(caveat, anchors.LAW)]
    return parts
