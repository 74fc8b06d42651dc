"""What `run` shows of one study."""

from collections.abc import Iterator
from pathlib import Path

from rich.console import Console, NewLine
from rich.text import Text

from uspcal.cli.display import (
    MODULE_NAMES,
    heading,
    labelled,
    money,
    plain_text,
    show_findings,
    show_implausible,
    table_of,
)
from uspcal.findings import Finding
from uspcal.language import format_value
from uspcal.pack.layout import DOSSIER, RESULTS
from uspcal.reporting.chapters.capital.margin import margin_effect, margin_left_out
from uspcal.reporting.chapters.capital.solvency import held_fixed
from uspcal.results import MethodResult, Results
from uspcal.results.revision import RevisionResult

_SUPPORT_STYLES = {"not_supported": "bold red", "with_reservations": "yellow", "supported": "green"}
_PLAN_TITLES = ("SCR", "With USPs", "90% range", "Ratio", "With USPs", "90% range")


def show_results(results: Results) -> None:
    console, study = Console(), results.study
    console.print(heading(study.undertaking, study.reference_date, results.law.date), NewLine())
    show_implausible(console, results.findings)
    rows = [
        (key, risk, p.used, format_value(p.standard_sigma, "pct1"), format_value(p.sigma, "pct1") if p.method else "")
        for key, risk, p in results.parameters()
    ]
    # A reinsurance factor is the USP, but what stands here is the deviation that it gives.
    console.print(plain_text("Net standard deviations", "bold"))
    console.print(table_of(["Segment", "Risk", "Used"], ["Standard", "With USP"], rows), NewLine())
    if results.revision:
        shocks = [
            (
                module,
                "standard" if result.usp is None else "revision",
                format_value(result.standard, "pct1"),
                "" if result.usp is None else format_value(result.usp, "pct1"),
            )
            for module, result in results.revision.items()
        ]
        console.print(plain_text("Revision risk: increase in annuity benefits", "bold"))
        console.print(table_of(["Annuities", "Used"], ["Standard", "USP"], shocks), NewLine())
    _show_assessments(console, results)
    if results.scr.modules:
        scr_rows = [
            (
                MODULE_NAMES[module],
                format_value(scr.standard, "amount"),
                format_value(scr.usp, "amount"),
                format_value(scr.relative_change, "+pct1"),
            )
            for module, scr in results.scr.modules.items()
        ]
        title = f"Premium and reserve SCR, {money(study.currency, study.unit)}"
        console.print(plain_text(title, "bold"))
        console.print(table_of(["Module"], ["Standard", "With USPs", "Change"], scr_rows), NewLine())
    if whole := results.solvency:
        line = f"Whole SCR: {format_value(whole.standard.scr, 'amount')} to {format_value(whole.usp.scr, 'amount')}"
        if whole.usp.ratio is not None:
            before, after = (format_value(each.ratio, "pct1") for each in (whole.standard, whole.usp))
            line += f". Solvency ratio: {before} to {after}"
        console.print(plain_text(line), plain_text(held_fixed(results)), NewLine(), sep="\n")
    if margin := results.risk_margin:
        console.print(plain_text(" ".join([margin_effect(margin), *margin_left_out(results)])), NewLine())
    if mcr := results.mcr:
        line = f"MCR: {format_value(mcr.standard, 'amount')} to {format_value(mcr.usp, 'amount')}"
        if mcr.with_usp.ratio is not None:
            before, after = (format_value(each.ratio, "pct1") for each in (mcr.with_standard, mcr.with_usp))
            line += f". Coverage: {before} to {after}"
            line += ", on the own funds for the SCR" if mcr.own_funds is None else ""
        console.print(plain_text(line), NewLine())
    _show_plan(console, results)
    if update := results.update:
        for module, move in update.scr.items():
            before, after = (format_value(figure, "amount") for figure in (move.before, move.after))
            line = (
                f"{MODULE_NAMES[module]} SCR with USPs since the pack of {update.reference_date}: {before} to {after}"
            )
            console.print(plain_text(line), NewLine())
    show_findings(console, [finding for finding in results.findings if _is_worth_a_line(finding)])


def _show_plan(console: Console, results: Results) -> None:
    if results.plan:
        console.print(plain_text("The plan", "bold"))
        console.print(table_of(["Year"], _PLAN_TITLES, _plan_rows(results)))
        console.print(plain_text(" ".join(map(str, results.plan.held_fixed))))
        notice = "The pack holds the plan, in its study and results. To file without it, remove 'plan' and rerun."
        console.print(plain_text(notice, "yellow"), NewLine())
    for line in _eligibility(results):
        console.print(plain_text(line), NewLine())


def _show_assessments(console: Console, results: Results) -> None:
    """Of the methods in use, each with its gravest reason."""
    used: dict[str, MethodResult | RevisionResult] = {
        f"{key} {risk}": parameter.method for key, risk, parameter in results.parameters() if parameter.method
    }
    used |= {f"{module} revision": result for module, result in results.revision.items() if result.status == "ok"}
    rows = []
    for name, method in used.items():
        if assessment := method.assessment:
            reasons = assessment.reasons
            words = str(reasons[0].text) if reasons else "Nothing was found against it."
            if reasons and reasons[0].code.startswith("requirement") and reasons[0].detail:
                words += f" {reasons[0].detail}"  # the requirement alone does not say what is wrong
            more = f" ({len(reasons) - 1} more in the results)" if len(reasons) > 1 else ""
            label = plain_text(assessment.status.replace("_", " "), _SUPPORT_STYLES[assessment.status])
            rows.append((label, Text() + plain_text(f"{name}: ", "bold") + plain_text(words + more)))
    if rows:
        console.print(plain_text("Assessment", "bold"))
        console.print(labelled(rows), NewLine())


def show_pack(folder: Path, seal: str | None) -> None:
    """Results alone have no dossier and no seal."""
    lines = {"Dossier": folder / DOSSIER, "Seal": seal} if seal else {"Results": folder / RESULTS}
    for label, value in lines.items():
        Console(soft_wrap=True).print(plain_text(f"{label}: ", "bold") + plain_text(value))


def _is_worth_a_line(finding: Finding) -> bool:
    """`check` lists each guess and each note. Here they would push the figures off the screen."""
    if finding.is_implausible or finding.code == "guess_to_confirm":
        return False
    return finding.severity != "note" or finding.code == "default_choice"


def _plan_rows(results: Results) -> Iterator[tuple[str, ...]]:
    def cells(standard: float | None, usp: float | None, ends: tuple[float, float] | None, spec: str) -> list[str]:
        limits = " to ".join(format_value(end, spec) for end in ends or ())
        return [format_value(standard, spec), format_value(usp, spec), limits]

    for each in results.projection:
        yield (
            str(each.year),
            *cells(each.standard, each.usp, each.usp_range, "amount"),
            *cells(each.standard_ratio, each.usp_ratio, each.usp_ratio_range, "pct0"),
        )


def _eligibility(results: Results) -> Iterator[str]:
    methods = [
        (f"{key} {risk}, {name}", method.eligible_in)
        for key, risk, parameter in results.parameters()
        for name, method in parameter.methods.items()
    ]
    methods += [(f"{module} revision", result.eligible_in) for module, result in results.revision.items()]
    return (f"{name}: the history is long enough with the data of {year}." for name, year in methods if year)
