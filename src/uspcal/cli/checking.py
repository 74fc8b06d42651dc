"""What `check` shows."""

from collections.abc import Sequence
from itertools import groupby

from rich.console import Console, NewLine

from uspcal.cli.disclosure import show_disclosures
from uspcal.cli.display import heading, labelled, money, plain_text, show_findings, show_implausible, table_of
from uspcal.findings import Message
from uspcal.language import format_value
from uspcal.pipeline.application.statements import MISSING, is_essential
from uspcal.pipeline.check import StudyCheck
from uspcal.results import InputTable
from uspcal.results.application import Statement


def show_check(checked: StudyCheck) -> None:
    console = Console()
    console.print(heading(checked.undertaking, checked.reference_date, checked.law_date))
    console.print(plain_text(f"Amounts in {money(checked.currency, checked.unit)}"), NewLine())
    show_implausible(console, checked.findings)
    _show_tables(console, checked.inputs)
    rows = [
        (m.segment, m.method, f"{m.years[0]}-{m.years[-1]}" if m.years else "", _status(m.reason))
        for m in checked.methods
    ]
    rows += [
        (f"{module} annuities", "revision", f"{r.first_year}-{r.last_year}" if r.years else "", _status(r.reason))
        for module, r in checked.revision.items()
    ]
    if rows:
        console.print(table_of(["Segment", "Method", "Years", "Status"], [], rows), NewLine())
    if checked.gaps:
        _show_gaps(console, checked.gaps)
    show_disclosures(checked.disclosures)
    # Last, so that what is wrong with the data stays on the screen.
    show_findings(console, [f for f in checked.findings if f.code != MISSING and not f.is_implausible])
    if any(finding.is_unexplained for finding in checked.findings):
        console.print(plain_text("Some figures are implausible: see the first lines above.", "bold red"))


def _show_tables(console: Console, tables: Sequence[InputTable]) -> None:
    for file, of_file in groupby(tables, lambda table: table.file):
        console.print(plain_text(file, "bold"), soft_wrap=True)
        rows = [(plain_text(f"  {table.kind}:"), plain_text(_description(table))) for table in of_file]
        console.print(labelled(rows))
    if tables:
        console.print()


def _description(table: InputTable) -> str:
    totals = "; ".join(f"{str(name).lower()} {format_value(total, 'amount')}" for name, total in table.totals)
    uses = ", ".join(key.removeprefix("segments.") for key in table.used_by)
    return f"For {uses}\n{table.first_year} to {table.last_year}, {table.rows:,} rows; {table.layout}\nTotals: {totals}"


def _show_gaps(console: Console, gaps: Sequence[Statement]) -> None:
    state = "The dossier is a DRAFT" if any(map(is_essential, gaps)) else "The application is incomplete"
    console.print(plain_text(f"{state} until the study has these statements:", "yellow"))
    for parent, siblings in groupby(sorted(gaps, key=_parent), _parent):
        console.print(plain_text(parent, "bold"), soft_wrap=True)
        rows = [(plain_text(f"  {gap.key.rpartition('.')[2]}:"), plain_text(gap.asked)) for gap in siblings]
        console.print(labelled(rows))
    console.print()


def _status(reason: Message | None) -> str:
    return f"not applicable, because {reason}" if reason else "applicable"


def _parent(gap: Statement) -> str:
    return gap.key.rpartition(".")[0]
