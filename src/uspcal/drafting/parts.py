"""The parts that a table's headers and labels suggest: one for each kind of figure, line and basis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from uspcal.drafting import labels
from uspcal.drafting.blocks import Block, is_figure, is_wide
from uspcal.reading.cells import Grid, text_of
from uspcal.reading.tables.mixtures import meanings_in
from uspcal.reading.tables.tiers import joined
from uspcal.reading.values.headers import Naming
from uspcal.reading.values.periods import period_in
from uspcal.study import sources
from uspcal.study.source_keys import Source

_EVERY_CLAIM = "The excess-of-loss factor takes every claim, small ones too, as estimated in its year of reporting."
# Tables that are of use only with something that no file holds.
_NEED_MORE: dict[type[Source], str] = {
    sources.AnnuitiesSource: "Annuities need their module, life or health: add them under 'revision'.",
    sources.CurvesSource: "Whether to discount is your choice: name these curves under 'preparation.discounting'.",
    sources.IndexSource: "Whether to index is your choice: name this index under 'preparation.indexation'.",
    sources.ClaimsSource: "Claims or yearly losses need a treaty: add 'excess_of_loss' or 'stop_loss' with its terms. "
    + _EVERY_CLAIM,
}
_MOST_CATEGORIES = 60


@dataclass(frozen=True)
class Part:
    """Some columns or rows of a table, with the words that single them out."""

    words: tuple[str, ...] = ()
    kind: str = ""  # "triangle" leaves the measure to the labels
    columns: tuple[tuple[str, str], ...] = ()
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    line: tuple[str, ...] = ()  # its values in the column of lines
    guesses: tuple[str, ...] = ()


class Outline:
    """A table's header and labels, before any figure is read. `outer_labels` are the names of its sheet and file."""

    def __init__(self, grid: Grid, block: Block, outer_labels: list[str]) -> None:
        head = grid.row(block.top)[block.left : block.right + 1]
        own, self._is_wide = [text_of(cell) for cell in head], is_wide(head)
        self.header = joined(block.upper, head) if block.upper else own
        # Of a header on two rows, the words of each name, from the nearest.
        self._tiers = {name: (title, label) for name, title, label in zip(self.header, own, block.upper, strict=False)}
        body = np.arange(block.top + 1, block.bottom + 1)
        self._body = [grid.columns[column].take(body) for column in block.columns]
        sample = np.arange(0, len(body), len(body) // 200 + 1)
        seen = [[cell for cell in column.take(sample).distinct()[1] if cell != ""] for column in self._body]
        self._has_figures = [2 * sum(map(is_figure, cells)) > len(cells) for cells in seen]
        # With years across and no years down, the first column names the rows.
        self._is_turned = self._is_wide and not any(
            2 * sum(bool(period_in(cell)) for cell in cells) > len(cells) or has_figures
            for title, cells, has_figures in zip(self.header, seen, self._has_figures, strict=True)
            if not is_figure(title)
        )
        self._is_turned &= any(map(period_in, head))
        self._names = [text_of(cell) for cell in seen[0]] if self._is_turned else self.header
        corner = [title for title in self.header[:1] if self._is_wide and title]
        titles = [title for title in block.titles if not labels.is_note(title)]
        self.captions = [*corner, *titles, *outer_labels]

    def parts(self) -> Iterator[Part]:
        if not (shapes := list(self._shapes())):
            return
        for shape, *rows in product(shapes, *self._splits(is_ledger=shapes[0].kind == "ledger")):
            own_words = (word for title in shape.words for word in self._words(title))
            yield replace(
                shape,
                words=(*own_words, *(word for part in rows for word in part.words)),
                where=tuple(condition for part in rows for condition in part.where),
                line=tuple(value for part in rows for value in part.line),
                guesses=tuple(guess for part in rows for guess in part.guesses),
            )

    def why_of_no_use(self) -> str:
        """For a table without parts."""
        if reason := next((why for source, why in _NEED_MORE.items() if self._has(source)), None):
            return reason
        if self._matching("ledger", "claim") or self._matching("ledger", "accident_date"):
            return f"This looks like a list of claims, and no ledger, which dates each payment. {_EVERY_CLAIM}"
        titles = ", ".join(f"'{title}'" for title in self._names[:8] if title)
        return f"Its headers ({titles}) are not those of a triangle, a history, earned premiums or a ledger."

    def is_headed_as_amounts(self, title: str) -> bool:
        return title in self._matching("triangle", "amount")

    def _matching(self, kind: str, name: str) -> list[str]:
        naming = Naming(kind, {})
        return [
            title
            for title in filter(None, self._names)
            if any(naming.matches(name, [labels.without_basis(each)]) for each in (title, *self._words(title)))
        ]

    def _words(self, title: str) -> tuple[str, ...]:
        return tuple(filter(None, self._tiers.get(title, (title,))))

    def _has(self, source: type[Source]) -> bool:
        return all(self._matching(source.kind, name) for name in source.required)

    def _shapes(self) -> Iterator[Part]:
        if self._has(sources.LedgerSource):
            for title in (amounts := self._matching("ledger", "amount")):
                is_plain = len(amounts) == 1 and labels.without_basis(title) == title
                yield Part((title,), "ledger", () if is_plain else (("amount", title),))
            return
        if self._is_wide and not self._is_turned:
            yield Part(kind="triangle")
            return
        keys = [*self._matching("triangle", "origin"), *self._matching("triangle", "development")]
        keys += self._matching("premiums", "year")
        is_amount = [True] * len(self._names) if self._is_turned else self._has_figures
        amounts = [t for t, is_one in zip(self._names, is_amount, strict=True) if is_one and t and t not in keys]
        amounts = [title for title in amounts if not labels.is_line_title(title)]
        if self._matching("triangle", "origin") and self._matching("triangle", "development") and len(set(keys)) > 1:
            for title in amounts:
                if labels.measure_in([title]) == "premium":  # repeated on each row of its accident year
                    year = self._matching("triangle", "origin")[0]
                    yield Part((title,), "premiums", (("year", year), ("premium", title)))
                else:
                    yield Part((title,), "triangle", (("amount", title),))
            return
        if not (keys or self._is_turned):
            return
        histories = [*self._histories(sources.PremiumHistorySource), *self._histories(sources.RunoffHistorySource)]
        yield from histories
        for title in amounts:
            # Under a title that says premiums, a column may be headed by its basis or its line alone.
            is_bare = not labels.without_basis(title) or labels.segment_named(title) or len(amounts) == 1
            is_premium = labels.measure_in([title, *(self.captions if is_bare else ())]) == "premium"
            if is_premium and not any(title in history.words for history in histories):
                yield Part((title,), "premiums", (("premium", title),))

    def _histories(self, source: type[Source]) -> Iterator[Part]:
        names = source.required[1:]
        for pair in product(*(self._matching(source.kind, name) for name in names)):
            if len({(labels.basis_in([title]), labels.segment_named(title)) for title in pair}) == 1:
                yield Part(pair, source.kind, tuple(zip(names, pair, strict=True)))

    def _splits(self, *, is_ledger: bool) -> Iterator[list[Part]]:
        """For each column that tells lines, bases or measures apart, the parts that it makes."""
        for position, (title, column) in enumerate(zip(self.header, self._body, strict=True)):
            is_line = labels.is_line_title(title)
            if not title or (self._is_turned and not position) or (self._has_figures[position] and not is_line):
                continue
            values = [text_of(cell) for cell in column.distinct()[1] if cell != ""]
            values = list({value.casefold(): value for value in reversed(values)}.values())[::-1]
            if not 0 < len(values) <= _MOST_CATEGORIES:
                continue
            named = sum(bool(labels.segment_named(value)) for value in values)
            if is_line or (2 * named > len(values) and not is_ledger):
                lines: dict[str, list[str]] = {}
                for value in values:
                    if not meanings_in(value, "whole"):
                        lines.setdefault(labels.segment_named(value) or value, []).append(value)
                yield [Part(where=((title, tuple(each)),), line=tuple(each)) for each in lines.values()] or [Part()]
            elif is_ledger and (payments := _payments_among(title, values)):
                yield [payments]
            elif any(labels.basis_in([v]) or (labels.measure_in([v]) and not is_ledger) for v in values):
                yield [Part((value,), where=((title, (value,)),)) for value in values]


def _payments_among(title: str, movements: list[str]) -> Part | None:
    """The rows of a ledger that pay, if a column shows that others reserve."""
    meanings = {value: meanings_in(value, "movement") for value in movements}
    paying = tuple(value for value in movements if meanings[value] == ["paid"])
    if not paying or not any({"reserve", "incurred"} & set(each) for each in meanings.values()):
        return None
    others = ", ".join(f"'{value}'" for value in movements if value not in paying)
    guess = (
        f"Only payments are taken, and not the rows in which '{title}' is {others}. "
        "Add any other kind of payment to 'where', and recoveries if they are negative."
    )
    return Part(where=((title, paying),), guesses=(guess,))
