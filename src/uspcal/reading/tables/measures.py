"""What to say of a table that holds, or is labelled as, another measure than its source is for."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from uspcal.findings import Finding, Message
from uspcal.reading.tables.table import Table
from uspcal.reading.values.headers import measures_in, simplified
from uspcal.study.sources import TriangleSource

_NAMES = {
    "paid": Message("payments"),
    "incurred": Message("incurred amounts"),
    "counts": Message("numbers of claims"),
    "recoveries": Message("recoveries"),
    "reserves": Message("reserves"),
    "best_estimate": Message("best estimates"),
    "premium": Message("premiums"),
}


def measures_passed_over(table: Table) -> Iterator[Finding]:
    unread = [title for column, title in enumerate(table.header) if column not in table.taken]
    for column, name in table.taken.items():
        if (measure := table.naming.measure_of(name) or "") in _NAMES and name not in table.naming.given:
            others = {"paid", "incurred", "counts"} - {measure}
            if titles := [f"'{title}'" for title in unread if "#" in title or measures_in(title) & others]:
                message = Message(
                    "The {measure} are taken from '{title}', and not from {others}.",
                    measure=_NAMES[measure],
                    title=table.header[column],
                    others=titles,
                )
                yield Finding("note", "measure_chosen", message)


def mislabelled(table: Table, source: TriangleSource) -> list[Finding]:
    """What to say of a table that is labelled as another measure.

    The label nearest to the figures decides. It is free text, so it is a warning and no refusal.
    """
    if source.measure is None or "amount" in source.columns:
        return []
    for labels in _labels(table, source):
        said = {measure: label for label in labels for measure in _measures_meant(label)}
        if source.measure in said or (source.measure == "best_estimate" and "reserves" in said):
            break
        for measure in [measure for measure in _NAMES if measure in said][:1]:
            message = Message(
                "The table is labelled '{label}', which suggests {found}, yet it is used as {wanted}.",
                label=said[measure],
                found=_NAMES[measure],
                wanted=_NAMES[source.measure],
            )
            return [Finding("warning", "implausible_label", message)]
    return []


def _measures_meant(label: str) -> set[str]:
    """The measures that a label names.

    Premiums and reserves are also the study's subject, as in "Data for premium risk".
    """
    words = simplified(label).split()
    subjects = set() if len(words) <= 3 and "risk" not in words else {"premium", "reserves", "best_estimate"}
    return measures_in(label) - subjects


def _labels(table: Table, source: TriangleSource) -> Iterator[list[str]]:
    yield [table.header[column] for column in table.taken]
    # A column such as "Measure" that holds one word on every row read, as after `where`.
    others = [column for column in range(len(table.header)) if not table.taken.get(column)]
    yield [cells[0] for c in others if len(cells := table.distinct(c)[1]) == 1 and isinstance(cells[0], str)]
    yield from ([title] for title in reversed(table.titles))
    yield [table.sheet]
    yield [PurePosixPath(source.file).stem]
