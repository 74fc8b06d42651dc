"""What moves the SCR most, and the study's own scenarios."""

from uspcal.language import _
from uspcal.law import SEGMENTS, Module
from uspcal.reporting.chapters.what_if.changes import changes_in_words
from uspcal.reporting.chapters.what_if.evidence import write_scenario_tests
from uspcal.reporting.document import Axis, Cell, Chart, Column, Document, Inline, Reference, Spans, amount_spec, strong
from uspcal.reporting.wording import amounts_unit, module_name, parameter_label, risk_name, sub_module_name
from uspcal.results import ParameterChange, Results, ScenarioResult, TornadoBar

_MOST_BARS = 14


def write_what_if(doc: Document, results: Results) -> None:
    if not results.tornado and not results.scenarios:
        return
    doc.chapter(_("Sensitivity of the capital"))
    if results.tornado:
        doc.paragraph(_conclusion(results))
        doc.paragraph(
            _(
                "Each bar shows the range of premium and reserve risk under one sensitivity of one chosen parameter, "
                "or under one scenario, with everything else unchanged. The effects are not additive. Amounts are in "
                "{unit}.",
                unit=amounts_unit(results.study),
            )
        )
    for module, scr in results.scr.modules.items():
        _tornado(doc, results, module, scr.usp)
    if results.scenarios:
        _scenarios(doc, results)


def _conclusion(results: Results) -> str:
    """Each module's bars come widest first."""
    return " ".join(
        _(
            "{figure} is most sensitive to “{change}”, under which it ranges from {low:amount} to {high:amount}, "
            "against {scr:amount} with the chosen parameters.",
            figure=sub_module_name(module),
            change=_label(results, widest),
            low=widest.low,
            high=widest.high,
            scr=scr.usp,
        )
        for module, scr in results.scr.modules.items()
        if (widest := next((bar for bar in results.tornado if bar.module == module), None))
    )


def _tornado(doc: Document, results: Results, module: Module, base: float) -> None:
    every = [bar for bar in results.tornado if bar.module == module]
    if not (bars := every[:_MOST_BARS]):
        return
    places, bases = range(len(bars)), [base] * len(bars)
    marks = (
        Spans([bar.low for bar in bars], bases, places, label=_("Lower"), variant=1),
        Spans(bases, [bar.high for bar in bars], places, label=_("Higher"), variant=2),
        Reference(x=base, label=_("As chosen: {scr:amount}", scr=base), variant=0),
    )
    chart = Chart(Axis(_("Premium and reserve risk")), Axis(categories=[_label(results, bar) for bar in bars]), marks)
    caption = _("{figure} under each change", figure=sub_module_name(module))
    doc.figure(caption, chart, shape="rows")
    if len(every) > len(bars):
        doc.note(
            _(
                "The figure shows the {shown} largest of {count} effects.",
                shown=len(bars),
                count=len(every),
            )
        )


def _label(results: Results, bar: TornadoBar) -> str:
    if bar.segment is None or bar.risk is None:
        return str(bar.title)
    if len(results.segments) == 1:
        return _("{risk}: {title}", risk=risk_name(bar.risk), title=bar.title)
    return _("{subject}: {text}", subject=parameter_label(results, bar.segment, bar.risk), text=bar.title)


def _scenarios(doc: Document, results: Results) -> None:
    modules = list(dict.fromkeys(module for scenario in results.scenarios for module in scenario.scr_change))
    ratio = results.solvency.usp.ratio if results.solvency else None
    change = "+" + amount_spec(capital for scenario in results.scenarios for capital in scenario.scr.values())
    columns = [
        Column(_("Scenario")),
        Column(_("Net standard deviations affected")),
        *(Column(_("{module}:\nchange", module=module_name(module)), change) for module in modules),
        *([] if ratio is None else [Column(_("Solvency\nratio"), "pct1")]),
    ]
    rows: list[list[Cell]] = [
        [
            _described(scenario),
            _moved(scenario),
            *(scenario.scr_change.get(module) for module in modules),
            *([] if ratio is None else [scenario.position.ratio if scenario.position else None]),
        ]
        for scenario in results.scenarios
    ]
    sentences = [
        _(
            "Each scenario repeats the calibration with the changes described, and gives the change in the capital "
            "for premium and reserve risk."
        )
    ]
    if ratio is not None and results.risk_margin:
        sentences.append(
            _(
                "The other risks are unchanged, and own funds move only by the effect of the USPs on the risk margin. "
                "The solvency ratio compares with {ratio:pct1}.",
                ratio=ratio,
            )
        )
    elif ratio is not None:
        sentences.append(
            _(
                "Own funds and the other risks are unchanged, and the solvency ratio compares with {ratio:pct1}.",
                ratio=ratio,
            )
        )
    doc.paragraph(" ".join(sentences), keep_with_next=True)
    doc.table(_("The study's scenarios"), columns, rows)
    write_scenario_tests(doc, results)


def _described(scenario: ScenarioResult) -> list[Inline]:
    reason = ["\n", scenario.because] if scenario.because else []
    return [strong(scenario.name), *reason, "\n", changes_in_words(scenario)]


def _moved(scenario: ScenarioResult) -> str:
    def line(change: ParameterChange) -> str:
        about = {"segment": SEGMENTS[change.segment].name, "risk": risk_name(change.risk), "after": change.sigma}
        if change.base_sigma is None:
            return _("{segment}, {risk:lower}: {after:pct2}", **about)
        return _("{segment}, {risk:lower}: from {before:pct2} to {after:pct2}", before=change.base_sigma, **about)

    return "\n".join([*map(line, scenario.parameters), *map(str, scenario.remarks)]) or _("None")
