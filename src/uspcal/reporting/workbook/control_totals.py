"""A segment's control totals, from its raw triangles through each step to what each method's sheet takes."""

from collections.abc import Sequence
from itertools import pairwise

from uspcal.language import _
from uspcal.reporting.workbook import order
from uspcal.reporting.workbook.book import FormulaWorkbook
from uspcal.reporting.workbook.cessions import write_cessions
from uspcal.reporting.workbook.sheet import AMOUNT, TOLERANCE, YEAR, Formula, Sheet, SheetColumn, Value
from uspcal.results import MethodResult, SegmentResult
from uspcal.results.preparation import TriangleCells

# By control total: the raw triangle that it starts from, and the column of a method's sheet that it ends in.
_STARTS = {"paid": "paid", "incurred": "incurred", "best_estimate": "booked"}
_ENDS = {"paid": "latest", "exposure": "x", "outcome": "y"}


def _labels() -> dict[str, str]:
    return {
        "premium": _("Premium"),
        "paid": _("Paid"),
        "incurred": _("Incurred"),
        "best_estimate": _("Provisions at the valuation date"),
        "claim_count": _("Claims"),
        "claim_amount": _("Amount of claims"),
        "exposure": _("Sum of x over the years used"),
        "outcome": _("Sum of y over the years used"),
    }


def write_control_totals(
    book: FormulaWorkbook, segment: SegmentResult, methods: Sequence[tuple[MethodResult, Sheet]]
) -> None:
    if not (methods := [(method, own) for method, own in methods if method.adjustments]):
        return
    title = _("{segment}: control totals of the preparation", segment=segment.name)
    sheet = book.sheet(f"{segment.number} {_('Control totals')}", title, order.SEGMENTS)
    sheet.line(
        _(
            "Each total starts from the source data and adds the change that each step makes, as calculated by uspcal. "
            "The result is compared with the data on the method's own sheet."
        )
    )
    raw = [
        each for each in (segment.preparation.triangles if segment.preparation else ()) if each.name in _STARTS.values()
    ]
    for rank, (method, own) in enumerate(methods):
        _write_checks(sheet, rank, method, own)
    for rank, (method, _own) in enumerate(methods):
        _write_steps(sheet, rank, method, {each.name for each in raw} if method.adjustments[0].of_segment else set())
    write_cessions(sheet, segment.preparation.cessions if segment.preparation else ())
    for triangle in raw:
        _write_triangle(sheet, triangle)


def _totals(method: MethodResult) -> list[str]:
    """Those that exist at every step."""
    return [name for name in _labels() if all(getattr(line.after, name) is not None for line in method.adjustments)]


def _write_checks(sheet: Sheet, rank: int, method: MethodResult, own: Sheet) -> None:
    sheet.steps(str(method.title))
    log = method.adjustments
    for name in _totals(method):
        key, label, ours = f"{name}_{rank}", _labels()[name], getattr(log[-1].after, name)
        scale = max(abs(getattr(line.after, name)) for line in log)
        last = sheet.part(key, len(log) - 1)
        sheet.step(f"end_{key}", _("{total}, after the last step", total=label), last, AMOUNT, ours, scale=scale)
        if _ENDS.get(name) not in own.areas:
            continue
        taken = f"SUM({own.ref(_ENDS[name])})"
        if name == "paid" and method.full_history:
            sheet.step(f"out_{key}", _("Paid in the accident years left out"), f"{{end_{key}}}-{taken}", AMOUNT)
        else:
            condition = f"ABS({{used_{key}}}-{{end_{key}}})<={TOLERANCE:.0E}*{scale!r}"
            sheet.require(f"used_{key}", _("{total}, on the method's sheet", total=label), taken, AMOUNT, condition)


def _write_steps(sheet: Sheet, rank: int, method: MethodResult, raw: set[str]) -> None:
    log = method.adjustments
    columns = [SheetColumn(f"step_{rank}", _("Step"), [str(line.title) for line in log], look="label")]
    for name in _totals(method):
        key, figures = f"{name}_{rank}", [getattr(line.after, name) for line in log]
        start = Formula(f"SUM({{{_STARTS[name]}_latest}})") if _STARTS.get(name) in raw else figures[0]
        changes: list[Value] = [start, *(after - before for before, after in pairwise(figures))]
        totals = [Formula(f"SUM({sheet.part(f'change_{key}', 0, count + 1)})") for count in range(len(log))]
        columns += [
            SheetColumn(
                f"change_{key}", _("{total}: source, then changes", total=_labels()[name]), changes, AMOUNT, "given"
            ),
            SheetColumn(key, _("{total}: after the step", total=_labels()[name]), totals, AMOUNT),
        ]
    sheet.heading(_("{method}: step by step", method=method.title))
    sheet.table(columns)


def _write_triangle(sheet: Sheet, triangle: TriangleCells) -> None:
    name, width = triangle.name, len(triangle.cells[0])
    rows = list(zip(triangle.origins, triangle.cells, strict=True))
    closing = max(origin + age for origin, row in rows for age, cell in enumerate(row) if cell is not None)
    # Past the last column a cumulative amount stands, but a balance is no longer known.
    ages = [closing - origin if name == "booked" else min(closing - origin, width - 1) for origin in triangle.origins]
    latest = [Formula(f"N([{name}_age_{age}])") if 0 <= age < width else None for age in ages]
    sheet.heading(_("{title}, by accident year (down) and development year (across)", title=triangle.title))
    sheet.table(
        [
            SheetColumn(f"{name}_year", _("Accident year"), triangle.origins, YEAR, "label"),
            SheetColumn(f"{name}_latest", _("Latest diagonal"), latest, AMOUNT),
            *(
                SheetColumn(f"{name}_age_{age}", str(age), cells, AMOUNT, "input")
                for age, cells in enumerate(zip(*triangle.cells, strict=True))
            ),
        ]
    )
