"""A short summary, as plain text and as HTML."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from textwrap import shorten

_MOST_ROWS = 30
_LONGEST_LINE = 400


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1  # how many columns hold words; the rest hold figures, and align right

    def text(self) -> str:
        rows = [self.header, *self._shown()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        specs = [f"{'<' if at < self.labels else '>'}{width}" for at, width in enumerate(widths)]
        return "\n".join("  ".join(map(format, row, specs)).rstrip() for row in rows)

    def html(self) -> str:
        def cells(tag: str, row: Sequence[str]) -> Iterator[str]:
            for at, cell in enumerate(row):
                yield f'<{tag} style="text-align:{"left" if at < self.labels else "right"}">{_escaped(cell)}</{tag}>'

        body = "".join(f"<tr>{''.join(cells('td', row))}</tr>" for row in self._shown())
        return f"<table><thead><tr>{''.join(cells('th', self.header))}</tr></thead><tbody>{body}</tbody></table>"

    def _shown(self) -> Sequence[Sequence[str]]:
        if len(self.rows) <= _MOST_ROWS:
            return self.rows
        return [*self.rows[: _MOST_ROWS // 2], ["…"] * len(self.header), *self.rows[-_MOST_ROWS // 2 :]]


class Summary:
    """A title, then lines and tables of plain text. Empty ones are left out."""

    def __init__(self, title: str, *parts: str | Table) -> None:
        self.title = title
        self.parts = [
            part if isinstance(part, Table) else shorten(part, _LONGEST_LINE, placeholder=" …")
            for part in parts
            if (part.rows if isinstance(part, Table) else part)
        ]

    def text(self) -> str:
        return "\n".join([self.title, *(part.text() if isinstance(part, Table) else part for part in self.parts)])

    def html(self) -> str:
        parts = (part.html() if isinstance(part, Table) else f"<div>{_escaped(part)}</div>" for part in self.parts)
        # The classes keep Jupyter from reading the text between two dollar signs as a formula.
        title = f"<div><strong>{_escaped(self.title)}</strong></div>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{title}{"".join(parts)}</div>'


def _escaped(text: str) -> str:
    return escape(text, quote=False)
