"""What the terminal shows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console, NewLine
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Column, Table
from rich.text import Text

from uspcal.cli.plan import PLAN_TITLES, eligibility, plan_rows
from uspcal.findings import Finding, Problem, printable
from uspcal.language import format_value
from uspcal.pack.layout import DOSSIER, RESULTS
from uspcal.progress import Listener
from uspcal.reporting.chapters.capital.margin import margin_effect, margin_left_out
from uspcal.reporting.chapters.capital.solvency import held_fixed
from uspcal.results import MethodResult, Results
from uspcal.results.revision import RevisionResult

_SEVERITY_STYLES = {"error": "bold red", "warning": "yellow", "note": "dim"}
_SUPPORT_STYLES = {"not_supported": "bold red", "with_reservations": "yellow", "supported": "green"}
MODULE_NAMES = {"non_life": "Non-life", "health": "Health"}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain_text(words: object, style: str = "") -> Text:
    """Words as they are: neither Rich nor the terminal may take a user's text for commands."""
    # Windows code pages have no typographic minus, and a fall must not lose its sign.
    return Text(_CONTROL_CHARACTERS.sub("?", printable(str(words))).replace("\N{MINUS SIGN}", "-"), style)


def table_of(words: Sequence[str], figures: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    columns = [Column(title, overflow="fold") for title in words]
    columns += [Column(title, justify="right", no_wrap=True) for title in figures]
    table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for row in rows:
        table.add_row(*map(plain_text, row))
    return table


@contextmanager
def progress_bar() -> Iterator[Listener]:
    """While the number of steps is unknown, the bar only pulses."""
    console = Console(stderr=True)
    count, words = TextColumn("{task.fields[count]}"), TextColumn("{task.description}", markup=False)
    columns = BarColumn(20), count, TimeElapsedColumn(), words
    with Bar(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None, count="")
        yield lambda now: bar.update(
            task,
            description=printable(str(now)),
            completed=now.done,
            total=now.total,
            count=f"{now.done}/{now.total}" if now.total else "",
        )


def show_problems(problems: Sequence[Problem], consequence: str = "Nothing was written.") -> None:
    console = Console(stderr=True, soft_wrap=True)
    for problem in problems:
        console.print(plain_text("error: ", "bold red") + plain_text(problem.place, "bold"))
        console.print(plain_text(f"  {problem.cause}\n  {problem.remedy}"))
    console.print(plain_text(f"{len(problems)} {'problem' if len(problems) == 1 else 'problems'}. {consequence}"))


def show_starter(study: Path, workbook: Path) -> None:
    console = Console(soft_wrap=True)
    console.print(plain_text(f"Wrote {study} and {workbook}, with made-up data."))
    console.print(plain_text(f'They run as they are: uspcal run "{study}"'))
    console.print(plain_text("Then put your own figures in the workbook, and follow the comments in the study."))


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
        console.print(table_of(["Year"], PLAN_TITLES, plan_rows(results)))
        console.print(plain_text(" ".join(map(str, results.plan.held_fixed))))
        notice = "The pack holds the plan, in its study and results. To file without it, remove 'plan' and rerun."
        console.print(plain_text(notice, "yellow"), NewLine())
    for line in eligibility(results):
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
    return not finding.is_implausible and (finding.severity != "note" or finding.code == "default_choice")


def heading(undertaking: str, reference_date: object, law_date: object) -> Text:
    return plain_text(undertaking, "bold") + plain_text(f": data at {reference_date}, law of {law_date}")


def money(currency: str, unit: float) -> str:
    return currency if unit == 1 else f"units of {format_value(unit)} {currency}"


def labelled(rows: Iterable[tuple[Text, Text]]) -> Table:
    """Each text wraps beside its label."""
    grid = Table.grid(Column(no_wrap=True), Column(overflow="fold"), padding=(0, 1))
    for row in rows:
        grid.add_row(*row)
    return grid


def show_implausible(console: Console, findings: Sequence[Finding]) -> None:
    """Before any figure, since they put the figures in doubt."""
    show_findings(console, [finding for finding in findings if finding.is_implausible])
    if unexplained := dict.fromkeys((finding.segment, finding.code) for finding in findings if finding.is_unexplained):
        lead = "The dossier is a DRAFT until you correct the data, or say why they are right:"
        console.print(plain_text(lead, "bold red"))
        for segment, code in unexplained:
            place = segment or "the annuities' module in 'revision'"
            console.print(plain_text(f'  under {place}, add  accept: {{{code}: "Your reason."}}'), soft_wrap=True)
        console.print()


def show_findings(console: Console, findings: Sequence[Finding]) -> None:
    rows = [
        (
            plain_text(finding.severity, _SEVERITY_STYLES[finding.severity]),
            Text()
            + plain_text(f"{finding.segment}: " if finding.segment else "", "bold")
            + plain_text(f"{finding.message} {finding.remedy}".rstrip()),
        )
        for finding in findings
    ]
    if rows:
        console.print(labelled(rows), NewLine())
