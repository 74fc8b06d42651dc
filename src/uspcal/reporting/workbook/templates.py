"""The premium and reserve risk cells of the reporting templates S.26.05.01 and S.26.04.01."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from uspcal.language import _
from uspcal.law import Module
from uspcal.reporting.wording import amounts_unit, sub_module_name
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.segments import SegmentSheets
from uspcal.reporting.workbook.sheet import AMOUNT, NUMBER, PERCENT, Sheet
from uspcal.results import Results


@dataclass(frozen=True)
class _Template:
    name: str
    rows: dict[str, str]  # by the segment's number, in the template's order
    columns: tuple[str, ...]  # as `_headings`
    totals: tuple[tuple[str, str], ...]  # row and column of the volume, the deviation and the SCR


_TEMPLATES: dict[Module, _Template] = {
    "non_life": _Template(
        "S.26.05.01",
        # The template lists non-proportional property reinsurance first, unlike Annex II.
        {str(number): f"R{100 + 10 * place:04}" for place, number in enumerate((*range(1, 10), 12, 10, 11))},
        ("C0020", "C0030", "C0040", "C0050", "C0060", "C0070", "C0080", "C0090"),
        (("R0220", "C0090"), ("R0230", "C0020"), ("R0300", "C0100")),
    ),
    "health": _Template(
        "S.26.04.01",
        {"H1": "R1000", "H2": "R1010", "H3": "R1020", "H4": "R1030"},
        ("C0100", "C0110", "C0120", "C0130", "C0140", "C0150", "C0160", "C0170"),
        (("R1040", "C0170"), ("R1050", "C0100"), ("R1100", "C0180")),
    ),
}
_PLACES = {"gross_deviation": 0, "net_deviation": 0, "reinsurance_factor": 2, "reserve_deviation": 3}
_GROSS_OR_NET = 1


@dataclass(frozen=True)
class _Cell:
    place: int  # among the columns
    ours: float | str
    formula: str | None = None
    number_format: str = "General"


def _headings() -> tuple[str, ...]:
    return (
        _("USP standard deviation for premium risk"),
        _("Gross or net"),
        _("USP adjustment factor"),
        _("USP standard deviation for reserve risk"),
        _("Premium volume"),
        _("Reserve volume"),
        _("Geographical diversification"),
        _("Volume measure"),
    )


def write_template(
    book: FormulaWorkbook,
    results: Results,
    module: Module,
    segments: Mapping[str, SegmentSheets],
    capital: Sheet | None,
) -> None:
    template, headings = _TEMPLATES[module], _headings()
    rows = {
        row: (key, list(_cells(results, key, segments[key])))
        for number, row in template.rows.items()
        for key, segment in results.segments.items()
        if segment.number == number
    }
    if not rows:
        return
    sheet = book.sheet(template.name, f"{template.name}  {sub_module_name(module)}", order.TEMPLATES)
    sheet.line(
        _(
            "The row and column codes are those of EIOPA's data point model, {versions}. A USP cell is empty "
            "where the standard parameter is used. Amounts are in {unit}.",
            versions=("2.8.2", "2.10.0"),
            unit=amounts_unit(results.study),
        )
    )
    sheet.heading(_("The cells, from uspcal's figures"))
    sheet.header(_("Row"), *(f"{code}\n{name}" for code, name in zip(template.columns, headings, strict=True)))
    for row, (key, cells) in rows.items():
        sheet.put(0, f"{row}  {results.segments[key].name}", "label")
        for cell in cells:
            sheet.put(1 + cell.place, cell.ours, "ours", cell.number_format)
        sheet.row += 1
    if capital:
        ours = results.scr.modules[module].with_usp
        codes = [" ".join(total) for total in template.totals]
        sheet.steps(_("Totals"))
        for code, name, label, figure, number_format in (
            (codes[0], "volume", _("Total volume measure"), ours.volume, AMOUNT),
            (codes[1], "sigma", _("Combined standard deviation"), ours.sigma, PERCENT),
            (codes[2], "scr", _("SCR for premium and reserve risk"), ours.scr, AMOUNT),
        ):
            sheet.step(name, f"{code}  {label}", capital.ref(f"usp_{name}"), number_format, figure)
    if any(cells for _key, cells in rows.values()):
        sheet.steps(_("The cells, recalculated"))
    for row, (_key, cells) in rows.items():
        for cell in cells:
            if cell.formula and not isinstance(cell.ours, str):
                label = f"{row} {template.columns[cell.place]}  {headings[cell.place]}"
                sheet.step(f"{row}_{cell.place}", label, cell.formula, cell.number_format, cell.ours)


def _cells(results: Results, key: str, sheets: SegmentSheets) -> Iterator[_Cell]:
    segment = results.segments[key]
    for risk, parameter in segment.parameters.items():
        if (method := parameter.method) and method.usp is not None:
            yield _Cell(_PLACES[method.parameter], method.usp, sheets.used[risk].ref("usp"), PERCENT)
            if method.parameter in ("gross_deviation", "net_deviation"):
                yield _Cell(_GROSS_OR_NET, _("gross") if method.parameter == "gross_deviation" else _("net"))
    if module := results.scr.modules.get(segment.module):
        ours = module.with_usp.segments[key]
        yield _Cell(4, ours.premium_volume, sheets.own.ref("premium"), AMOUNT)
        yield _Cell(5, ours.reserve_volume, sheets.own.ref("reserve"), AMOUNT)
        yield _Cell(6, ours.diversification, sheets.own.ref("usp_div"), NUMBER)
        yield _Cell(7, ours.volume, sheets.own.ref("usp_volume"), AMOUNT)
