"""A header on two rows, where each label above stands for several columns."""

from collections import Counter
from collections.abc import Sequence

from uspcal.reading.cells import Cell, Grid, text_of
from uspcal.study.source_keys import Source


def upper_labels(above: Sequence[Cell], header: Sequence[Cell]) -> list[str] | None:
    """The label over each column: it holds up to the next one, merged or not. None if that leaves two columns alike."""
    labels: list[str] = []
    for cell in above:
        labels.append(text_of(cell) or (labels[-1] if labels else ""))
    titles = [text_of(cell) for cell in header]
    counts = Counter(filter(None, titles))
    # A label that is centred over its columns leaves the first of them bare, and would pass to its neighbour's.
    if any(counts[title] > 1 and not label for label, title in zip(labels, titles, strict=True)):
        return None
    names = [name for name, title in zip(joined(labels, header), titles, strict=True) if title]
    return labels if len(set(names)) == len(names) else None


def joined(labels: Sequence[str], header: Sequence[Cell]) -> list[str]:
    """Each column's name: its label, then its own title."""
    names = []
    for label, before, title in zip(labels, ["", *labels], map(text_of, header), strict=False):
        is_past_the_end = not title and label == before
        names.append("" if is_past_the_end else " ".join(dict.fromkeys(filter(None, (label, title)))))
    return names


def header_at(grid: Grid, row: int, source: Source) -> list[str]:
    """A row as a header. It takes in the row above only where the source names a column by both."""
    own = [text_of(cell) for cell in grid.row(row)]
    lacking = set(source.columns.values()).difference(own)
    if lacking and row and (labels := upper_labels(grid.row(row - 1), own)):
        names = joined(labels, own)
        if any(name in lacking and title for name, title in zip(names, own, strict=True)):
            return names
    return own
