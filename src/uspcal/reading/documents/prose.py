"""The undertaking's words as blocks, from plain text or from Markdown."""

import re
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Phrase:
    text: str
    bold: bool = False
    italic: bool = False


Phrases = tuple[Phrase, ...]


@dataclass(frozen=True)
class Block:
    kind: Literal["paragraph", "heading", "item", "table", "picture"]
    phrases: Phrases  # of a picture, its caption
    number: str = ""  # of an item in a numbered list, as written
    depth: int = 0  # how many lists it stands in
    rows: tuple[tuple[Phrases, ...], ...] = ()  # of a table, the header first
    sides: tuple[str, ...] = ()  # of its columns: "left", "center", "right", or "" where the table does not say
    image: str = ""  # PNG or JPEG in base 64, so that the results alone give the dossier

    @property
    def words(self) -> str:
        cells = [self.phrases, *(cell for row in self.rows for cell in row)]
        return " ".join(phrase.text for cell in cells for phrase in cell)


def plain_blocks(text: str) -> tuple[Block, ...]:
    return tuple(Block("paragraph", (Phrase(part.strip()),)) for part in re.split(r"\n\s*\n", text) if part.strip())
