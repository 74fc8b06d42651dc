"""The input files as they were understood, and the data and working too bulky for the chapters."""

from collections.abc import Iterator

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.annexes.input_tables import parts_of, segments_of, shares_its_file
from uspcal.reporting.chapters.argument.section import write_method_working
from uspcal.reporting.chapters.revision import write_revision_working
from uspcal.reporting.chapters.segments.data_quality import write_quality_working
from uspcal.reporting.chapters.segments.preparation import write_threshold_evidence
from uspcal.reporting.document import Cell, Column, Document, Row, muted
from uspcal.reporting.methods.triangles import write_triangle
from uspcal.reporting.wording import amounts_unit
from uspcal.results import InputTable, Results, SegmentResult


def write_data_annex(doc: Document, results: Results) -> None:
    if not results.inputs:
        return
    doc.annex(_("Annex: the data and the working"))
    doc.paragraph(_("Amounts are in {unit}.", unit=amounts_unit(results.study)), keep_with_next=True)
    if results.study.credit:
        doc.paragraph(_("Source of the data: {credit}", credit=results.study.credit))
    _inputs(doc, results)
    for key, segment in results.segments.items():
        write_quality_working(doc, key, segment)
        _raw_triangles(doc, key, segment)
        write_threshold_evidence(doc, key, segment)
        _method_data(doc, key, segment)
    write_revision_working(doc, results)


def _raw_triangles(doc: Document, key: str, segment: SegmentResult) -> None:
    if segment.preparation is None or not segment.preparation.triangles:
        return
    doc.section(
        _("{segment}: the triangles before adjustment", segment=segment.name),
        anchor=anchors.of_triangles(key),
        minor=True,
    )
    for triangle in segment.preparation.triangles:
        caption = _("{title}, by accident year (down) and development year (across)", title=triangle.title)
        write_triangle(doc, caption, triangle.origins, triangle.cells)


def _method_data(doc: Document, key: str, segment: SegmentResult) -> None:
    for risk, parameter in segment.parameters.items():
        for name, method in parameter.methods.items():
            if method.status == "ok":
                title = _("{segment}: {method}", segment=segment.name, method=method.title)
                doc.section(title, anchor=anchors.of_data(key, risk, name), minor=True)
                write_method_working(doc, name, parameter)


def _inputs(doc: Document, results: Results) -> None:
    columns = [Column(_("File")), Column(_("Read as")), Column(_("Years")), Column(_("Control totals"), align="right")]
    rows: Iterator[Row] = (
        (
            _file(table, results),
            [str(table.kind), "\n", muted(str(table.layout))],
            _("{first}–{last}", first=table.first_year, last=table.last_year),
            "\n".join(_("{name}: {total:amount}", name=name, total=total) for name, total in table.totals),
        )
        for table in results.inputs
    )
    doc.table(_("The input tables and their control totals"), columns, rows)


def _file(table: InputTable, results: Results) -> Cell:
    is_ambiguous = len(results.segments) > 1 and shares_its_file(table, results)
    whose = [*(segments_of(table) if is_ambiguous else ()), *parts_of(table)]
    return [table.file, "\n", muted("\n".join(whose))] if whose else table.file
