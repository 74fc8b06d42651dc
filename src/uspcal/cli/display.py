"""What several commands show in the terminal, and the pieces that all build on."""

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

from uspcal.findings import Finding, Problem, printable
from uspcal.language import format_value
from uspcal.progress import Listener

_SEVERITY_STYLES = {"error": "bold red", "warning": "yellow", "note": "dim"}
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
    """What is said alike of several segments is said once."""
    segments: dict[tuple[str, str], list[str | None]] = {}
    for finding in findings:
        words = f"{finding.message} {finding.remedy}".rstrip()
        segments.setdefault((finding.severity, words), []).append(finding.segment)
    rows = []
    for (severity, words), each in segments.items():
        named = ", ".join(dict.fromkeys(filter(None, each)))
        text = Text() + plain_text(f"{named}: " if named else "", "bold") + plain_text(words)
        rows.append((plain_text(severity, _SEVERITY_STYLES[severity]), text))
    if rows:
        console.print(labelled(rows), NewLine())


def show_moved_aside(places: Iterable[Path | None]) -> None:
    for place in filter(None, places):
        Console(soft_wrap=True).print(plain_text("Moved aside to: ", "bold") + plain_text(place))
