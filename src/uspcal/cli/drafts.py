"""What `uspcal init --from` prints."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from rich.console import Console

from uspcal.cli.display import plain_text
from uspcal.drafting.account import FoundTable, StudyDraft
from uspcal.drafting.candidates import place_of
from uspcal.language import format_value


def show_draft(draft: StudyDraft) -> None:
    console = Console(soft_wrap=True)

    def show(title: str, lines: Iterable[str]) -> None:
        if listed := [f"  {line}" for line in lines]:
            console.print(plain_text(title, "bold"))
            for line in (*listed, ""):
                console.print(plain_text(line))

    for place, tables in groupby(draft.tables, lambda table: place_of(table.file, table.sheet)):
        show(f"Found in {place}", map(_described, tables))
    show("Left out", _by_reason((each.what, each.reason) for each in draft.left_out))
    show("Methods", (f"{key}: {', '.join(names) or 'none'}" for key, names in draft.methods.items()))
    show("Guesses", _by_reason((guess.key, guess.text) for guess in draft.guesses))
    console.print(plain_text(f'Wrote {draft.path}. It runs as it is: uspcal run "{draft.path}"'))
    console.print(plain_text("The dossier is a DRAFT until you check each guess, and delete it under 'unconfirmed'."))


def _by_reason(remarks: Iterable[tuple[str, str]]) -> Iterator[str]:
    """A reason that holds for several things is given once, under them."""
    subjects: dict[str, list[str]] = {}
    for subject, reason in remarks:
        subjects.setdefault(reason, []).append(subject)
    for reason, each in subjects.items():
        yield from [f"{each[0]}: {reason}"] if len(each) == 1 else [*each, f"  {reason}"]


def _described(table: FoundTable) -> str:
    what = " ".join(filter(None, [table.basis, table.kind.replace("_", " ")]))
    totals = "; ".join(f"{name} {format_value(total, 'amount')}" for name, total in table.totals.items())
    years = f"{table.years[0]} to {table.years[1]}"
    cells, use = f"{table.range}  " if table.range else "", "" if table.key else " (not used)"
    return f"{cells}{table.segment or 'no segment'}: {what}, {years}; {totals}{use}"
