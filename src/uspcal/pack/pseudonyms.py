"""Numbers in place of the identifiers of claims and beneficiaries."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from unicodedata import normalize

from uspcal.reading.tables.table import Table

_WORD = re.compile(r"\w(?:[\w/.-]*\w)?")
# In a sentence, a short number or a plain word is more likely meant as itself than as an identifier.
_DISTINCTIVE = re.compile(r"(?=.*\d)(?:.*[^\W\d].*|.{6,})")


@dataclass(frozen=True)
class Pseudonyms:
    """By our name of a column. They keep the order of the identifiers, so that sums and ties fall as they did."""

    by_column: dict[str, dict[str, str]]

    @classmethod
    def of(cls, tables: Iterable[Table], events: Iterable[str]) -> "Pseudonyms":
        """One claim has one number in all the tables. `events` are the names of events."""
        found: dict[str, set[str]] = {"claim": set(), "beneficiary": set()}
        for table in tables:
            for column, name in table.taken.items():
                if name in found:
                    found[name].update(table.texts(column).names.tolist())
        # A ledger takes two ways of storing an accent for one name.
        numbered = _numbered("claim", {normalize("NFC", text) for text in found["claim"]})
        claims = numbered | {text: numbered[normalize("NFC", text)] for text in found["claim"]}
        # A claim that stands alone is often given itself as its event.
        own_events = {event: claims[event] for event in events if event in claims}
        return cls({"claim": claims, "event": own_events, "beneficiary": _numbered("person", found["beneficiary"])})

    def replaced(self, column: str, identifier: str) -> str:
        return self.by_column[column].get(normalize("NFC", identifier), identifier)

    def in_sentence(self, text: str) -> str:
        def replaced(word: re.Match[str]) -> str:
            is_identifier = _DISTINCTIVE.fullmatch(word[0])
            return self.replaced("beneficiary", self.replaced("claim", word[0])) if is_identifier else word[0]

        return _WORD.sub(replaced, text)


def _numbered(word: str, texts: set[str]) -> dict[str, str]:
    digits = len(str(len(texts)))
    return {text: f"{word}-{number:0{digits}}" for number, text in enumerate(sorted(texts), 1)}
