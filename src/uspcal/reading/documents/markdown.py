"""The paragraphs, lists, headings, emphasis, tables and images of a Markdown file."""

from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from uspcal.files import decode, read_bytes
from uspcal.findings import InputError, Message
from uspcal.reading.documents.prose import Block, Phrase, Phrases

if TYPE_CHECKING:
    from markdown_it.token import Token

MOST_BYTES = 1_000_000
_DEEPEST_LEVEL = 16  # two for each list; from 20 the parser would drop text
_REMEDY = "Save the statement as plain text or Markdown, in UTF-8."
# With every other rule off, links, HTML and code stay the characters that were typed.
_RULES = ["list", "heading", "emphasis", "escape", "newline", "table", "image"]

# The image behind a link, or why there is none.
Images = Callable[[str], bytes | Message]


def read_markdown(path: Path, place: str, images: Images) -> tuple[tuple[Block, ...], tuple[Message, ...]]:
    """The blocks, and why any table or image among them stays as it was typed."""
    content = read_bytes(path, place, MOST_BYTES)
    text = "\0" if content.startswith((b"%PDF", b"PK\x03\x04", b"{\\rtf")) else decode(content, path)
    if "\0" in text:
        raise InputError.at(place, f"{path} is not a text file.", _REMEDY)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    tokens = _parse(text)
    if any(token.level > _DEEPEST_LEVEL + 1 for token in tokens):
        raise InputError.at(place, f"The lists in {path} nest too deep.", "Keep to a few levels.")
    reader = _Reader(text.split("\n"), images)
    blocks = tuple(reader.blocks(tokens))
    if all(block.kind == "heading" for block in blocks):
        raise InputError.at(place, f"{path} holds no statement.", "Write it, or remove the key until it is ready.")
    return blocks, tuple(reader.faults)


def _parse(text: str) -> list["Token"]:
    from markdown_it import MarkdownIt

    class Parser(MarkdownIt):
        def normalizeLink(self, url: str) -> str:
            return url  # a path, which is not to be percent-encoded

    return Parser("zero").enable(_RULES).parse(text)


class _Reader:
    def __init__(self, lines: Sequence[str], images: Images) -> None:
        self._lines, self._images = lines, images
        self.faults: list[Message] = []

    def blocks(self, tokens: Sequence["Token"]) -> Iterator[Block]:
        depth, number = 0, None
        stream = enumerate(tokens)
        for index, token in stream:
            if token.type.startswith("list_item"):
                depth += token.nesting
                number = (token.info + token.markup if token.info else "") if token.nesting > 0 else None
            elif token.type == "table_open":
                yield self._table(token, list(takewhile(lambda t: t.type != "table_close", (t for _, t in stream))))
            elif token.type == "inline":
                for part in self._parts(token):
                    if isinstance(part, Block):
                        yield part
                    elif any(phrase.text.strip() for phrase in part):
                        if number is not None:
                            yield Block("item", part, number, depth)
                        else:
                            yield Block("heading" if tokens[index - 1].type == "heading_open" else "paragraph", part)
                        number = None

    def _parts(self, inline: "Token", *, in_table: bool = False) -> Iterator[Phrases | Block]:
        """Running text, cut wherever it holds a picture."""
        phrases: list[Phrase] = []
        bold = italic = 0
        # The rows of what was meant as a table must not run together.
        soft_break = "\n" if "|" in inline.content else " "
        for token in inline.children or ():
            bold += token.nesting * (token.tag == "strong")
            italic += token.nesting * (token.tag == "em")
            text = {"softbreak": soft_break, "hardbreak": "\n"}.get(token.type, token.content)
            if token.type == "image":
                link = str(token.attrs["src"])
                found = Message("a table cannot hold an image") if in_table else self._images(link)
                if isinstance(found, bytes):
                    yield tuple(phrases)
                    yield Block("picture", (Phrase(text),), image=b64encode(found).decode())
                    phrases = []
                    continue
                self.faults.append(found)
                text = f"![{text}]({link})"
            if text:
                phrases.append(Phrase(text, bold > 0, italic > 0))
        yield tuple(phrases)

    def _table(self, opening: "Token", tokens: Sequence["Token"]) -> Block:
        from markdown_it.rules_block.table import escapedSplit

        sides = tuple(str(t.attrs.get("style", "")).removeprefix("text-align:") for t in tokens if t.type == "th_open")
        first, last = opening.map or (0, 0)
        # The parser would drop the cells that have no header.
        for number in range(first + 2, last):
            if any(map(str.strip, escapedSplit(self._lines[number].strip().removeprefix("|"))[len(sides) :])):
                self.faults.append(Message("line {line} has more cells than the table's header", line=number + 1))
                return Block("paragraph", (Phrase("\n".join(self._lines[first:last])),))
        inlines = (token for token in tokens if token.type == "inline")
        cells = [part for token in inlines for part in self._parts(token, in_table=True) if isinstance(part, tuple)]
        rows = tuple(tuple(cells[start : start + len(sides)]) for start in range(0, len(cells), len(sides)))
        return Block("table", (), rows=rows, sides=sides)
