"""A stated way in which an assumption may fail, against which a test's power is measured."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from uspcal.findings import Message

Law = TypeVar("Law")


@dataclass(frozen=True)
class Departure(Generic[Law]):
    """`law` draws data that depart by `size`. At a size of 0 they meet the assumption."""

    law: Law
    words: Message

    @property
    def size(self) -> float:
        """Read from the words, so that what is simulated is what is said."""
        return float(dict(self.words.values)["size"])
