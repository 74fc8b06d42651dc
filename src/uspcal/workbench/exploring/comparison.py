"""A trial's figures beside the study's own, as blocks."""

from collections.abc import Iterator

from uspcal.api.trials import Figures
from uspcal.language import _, format_value
from uspcal.reporting.document import (
    Axis,
    Bars,
    Cell,
    Chart,
    Column,
    Document,
    KeyFigure,
    Points,
    Row,
    amount_spec,
    strong,
)
from uspcal.reporting.wording import module_name, risk_name
from uspcal.results import MethodResult

_ON_WHAT_IS_SHOWN = ("not_applicable", "no_scr", "no_solvency_ratio", "scr_not_positive", "modules_taken_as_zero")


def comparison(own: Figures, tried: Figures, key: str) -> Document:
    doc = Document()
    doc.key_figures(*_headline(own, tried, key))
    for finding in tried.findings:
        matters = finding.severity == "error" or finding.is_unexplained or finding.code in _ON_WHAT_IS_SHOWN
        if matters and (finding.segment in (key, None) or finding not in own.findings):
            title = str(tried.segments[finding.segment].name) if finding.segment else ""
            doc.callout(title, str(finding.message), "error" if finding.severity == "error" else "warning")
    doc.figure("", *_charts(own, tried, key), columns=2, shape="low")
    if methods := list(_method_rows(own, tried, key)):
        columns = [Column(_("Method")), Column(_("Years")), Column(_("Estimate"), "pct2")]
        columns += [Column(_("Credibility"), "pct0"), Column(_("Standard"), "pct2")]
        columns += [Column(_("USP, study"), "pct2"), Column(_("USP, trial"), "pct2")]
        doc.table(_("The methods in the trial"), columns, methods)
    if capital := list(_capital_rows(own, tried)):
        titles = (_("Standard formula"), _("Study"), _("Trial"), _("Trial less study"))
        doc.table(_("Capital"), [Column(""), *(Column(title, align="right") for title in titles)], capital)
    if histories := list(_histories(tried, key)):
        doc.figure(_("The data in the trial"), *histories, columns=2, shape="low")
    return doc


def _headline(own: Figures, tried: Figures, key: str) -> Iterator[KeyFigure]:
    def figure(label: str, before: float, after: float, spec: str) -> KeyFigure:
        return KeyFigure(label, format_value(after, spec), _("Study: {figure}", figure=format_value(before, spec)))

    before, after = own.segments[key], tried.segments[key]
    yield figure(_("Net premium deviation"), before.premium.sigma, after.premium.sigma, "pct2")
    yield figure(_("Reserve deviation"), before.reserve.sigma, after.reserve.sigma, "pct2")
    if own.solvency and tried.solvency:
        yield figure(_("SCR"), own.solvency.usp.scr, tried.solvency.usp.scr, "amount")
        if own.solvency.usp.ratio is not None and tried.solvency.usp.ratio is not None:
            yield figure(_("Solvency ratio"), own.solvency.usp.ratio, tried.solvency.usp.ratio, "pct1")
    elif module := tried.scr.modules.get(after.module):
        yield figure(_("Premium and reserve risk SCR"), own.scr.modules[after.module].usp, module.usp, "amount")


def _charts(own: Figures, tried: Figures, key: str) -> Iterator[Chart]:
    def chart(title: str, axis: Axis, names: list[str], *series: list[float]) -> Chart:
        labels, places = ((_("Standard formula"), 1), (_("Study"), 2), (_("Trial"), 0)), range(len(names))
        bars = [
            Bars(values, places, label=label, variant=look, horizontal=True, thickness=0.24, shift=0.27 * (rank - 1))
            for rank, (values, (label, look)) in enumerate(zip(series, labels, strict=True))
        ]
        return Chart(axis, Axis(categories=names), bars, title)

    before, after = own.segments[key].parameters, tried.segments[key].parameters
    yield chart(
        _("Net standard deviation"),
        Axis(kind="percent", from_zero=True),
        list(map(risk_name, after)),
        [each.standard_sigma for each in after.values()],
        *([each.sigma for each in side.values()] for side in (before, after)),
    )
    if modules := tried.scr.modules:
        yield chart(
            _("Premium and reserve risk SCR"),
            Axis(from_zero=True),
            list(map(module_name, modules)),
            [each.standard for each in modules.values()],
            *([each.usp for each in side.scr.modules.values()] for side in (own, tried)),
        )


def _method_rows(own: Figures, tried: Figures, key: str) -> Iterator[Row]:
    for risk, parameter in tried.segments[key].parameters.items():
        for name, method in parameter.methods.items():
            before = own.segments[key].parameters[risk].methods.get(name)
            title = strong(_("{method} (chosen)", method=method.title)) if name == parameter.used else str(method.title)
            figures = (method.estimate, method.credibility, method.standard, before.usp if before else None, method.usp)
            yield [title, _years(method), *figures]


def _years(method: MethodResult) -> Cell:
    return f"{method.first_year}\N{WORD JOINER}–\N{WORD JOINER}{method.last_year}" if method.first_year else None


def _capital_rows(own: Figures, tried: Figures) -> Iterator[Row]:
    def row(title: str, standard: float, before: float, after: float, spec: str = "amount") -> Row:
        if spec == "amount":
            spec = amount_spec((standard, before, after))
            change = format_value(after - before, f"+{spec}")
        else:
            change = _("{points:+num1} points", points=100 * (after - before))
        return [
            title,
            *(format_value(each, spec) for each in (standard, before, after)),
            change if after != before else None,
        ]

    for module, after in tried.scr.modules.items():
        title = _("{module}: premium and reserve risk", module=module_name(module))
        yield row(title, after.standard, own.scr.modules[module].usp, after.usp)
    if own.solvency and tried.solvency:
        standard, study, trial = tried.solvency.standard, own.solvency.usp, tried.solvency.usp
        yield row(_("SCR"), standard.scr, study.scr, trial.scr)
        if standard.ratio is not None and study.ratio is not None and trial.ratio is not None:
            yield row(_("Solvency ratio"), standard.ratio, study.ratio, trial.ratio, "pct1")


def _histories(tried: Figures, key: str) -> Iterator[Chart]:
    for (segment, risk, name), ratios in tried.ratios.items():
        if segment == key and ratios:
            method = tried.segments[key].parameters[risk].methods[name]
            used = range(method.first_year or 0, (method.last_year or 0) + 1)
            marks = [
                Points(
                    list(ratios),
                    [ratio if (year in used) == is_used else None for year, ratio in ratios.items()],
                    label=label,
                    variant=not is_used,
                )
                for is_used, label in ((True, _("Years used")), (False, _("Years left out")))
            ]
            axis = Axis(_("Loss ratio") if risk == "premium" else _("Run-off ratio"), "percent")
            yield Chart(Axis(kind="whole"), axis, marks, str(method.title))
