"""The three ways to say that something is amiss: a finding, a method that does not apply, and bad input."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field, replace
from difflib import get_close_matches
from os import PathLike
from typing import Any, Literal, get_args

from uspcal.codes import Audience, register
from uspcal.language import Message
from uspcal.language.active import translate

__all__ = [
    "FEWEST_CLAIMS",
    "IMPLAUSIBLE",
    "Finding",
    "InputError",
    "Message",
    "NotApplicable",
    "Place",
    "Problem",
    "Problems",
    "Severity",
    "about",
    "did_you_mean",
    "gravest_first",
    "printable",
]

FEWEST_CLAIMS = 5  # behind any amount that is printed, so that none is a single claim's
IMPLAUSIBLE = "implausible_"  # how the codes of the plausibility checks begin

_STRAY_BYTE = re.compile("[\ud800-\udfff]")  # how Python holds what is not UTF-8 in a file's name

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Finding:
    """Something that the reader of the results must know. `code` is stable; the wording is not."""

    severity: Severity
    code: str
    message: Message
    segment: str | None = None
    accepted: str | None = None  # the undertaking's reason why an implausible figure is right

    def __post_init__(self) -> None:
        if self.code not in register():
            raise ValueError(f"'{self.code}' is not a registered code. Give it a line in its folder's codes.toml.")

    @property
    def audience(self) -> Audience:
        """The dossier prints what is for the supervisor, and the checklist the rest."""
        return register()[self.code].audience

    @property
    def remedy(self) -> str:
        """What the preparer can do about it, in the active language. It may be empty."""
        remedy = register()[self.code].remedy
        return remedy and translate(remedy)

    @property
    def is_implausible(self) -> bool:
        return self.code.startswith(IMPLAUSIBLE)

    @property
    def is_unexplained(self) -> bool:
        """Whether it keeps the dossier a draft."""
        return self.is_implausible and self.accepted is None


def about(subject: Message | str, finding: Finding) -> Finding:
    """The finding, headed by the title or the name that it concerns. A title takes a stop, so that no colons chain."""
    if isinstance(subject, str):
        return replace(finding, message=Message("{subject}: {text}", subject=subject, text=finding.message))
    return replace(finding, message=Message("{subject}. {text}", subject=subject, text=finding.message))


def gravest_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Errors, implausible figures, other warnings, then notes."""
    rank = get_args(Severity).index
    return tuple(sorted(findings, key=lambda f: (rank(f.severity), not f.is_unexplained, not f.is_implausible)))


class NotApplicable(Exception):
    """These data cannot feed this method. `reason` completes "not applicable, because ...".

    It is an ordinary result, which an estimator returns. A cross-check raises it from any depth, and its guard turns it
    into the result, so it never reaches a user as an exception.
    """

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        return f"not applicable, because {self.reason}"


class Place(str):
    """A place in words, which keeps its `parts` for the fields of a Problem. Any other operation gives plain text."""

    parts: dict[str, Any]

    @classmethod
    def of(cls, place: object, more: str = "", **parts: object) -> "Place":
        """A path, a place or a name, with `more` words and the `parts` that they give."""
        known = {"file": printable(str(place))} if isinstance(place, PathLike) else getattr(place, "parts", {})
        new = cls(f"{place}{more}")
        new.parts = known | parts
        return new

    @classmethod
    def on_line(cls, place: object, line: int) -> "Place":
        return cls.of(place, f", line {line}", line=line)


@dataclass(frozen=True)
class Problem:
    """One fault in the input. The attributes from `file` on are None where they do not apply.

    Attributes
    ----------
    place, cause, remedy : str
        Where it is, what is wrong and what to do, in words.
    file : str or None
        The study file or the table's file.
    line : int or None
        In that file or sheet, from 1. In a DataFrame, the row, counted from 1.
    sheet, cell : str or None
        In a workbook, such as ``"Paid"`` and ``"C7"``.
    column : str or None
        The column's header; in a table on its side, the row's name.
    key : str or None
        The study's key at fault, or the one that names the faulty table. Items of lists count from 1.

    Examples
    --------
    >>> import uspcal
    >>> try:
    ...     uspcal.check_study({"format": 1, "undertaking": {"name": "Mutual"}, "reference_date": "31/12/2025"})
    ... except uspcal.InputError as error:
    ...     print({problem.key: problem.cause for problem in error.problems}["reference_date"])
    '31/12/2025' is not a date.
    """

    place: str
    cause: str
    remedy: str
    _: KW_ONLY
    # Not compared: a fault in a table that two keys name is one fault.
    file: str | None = field(default=None, compare=False)
    line: int | None = field(default=None, compare=False)
    sheet: str | None = field(default=None, compare=False)
    cell: str | None = field(default=None, compare=False)
    column: str | None = field(default=None, compare=False)
    key: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        words = {part: printable(str(getattr(self, part))) for part in ("place", "cause", "remedy")}
        for name, value in (Place.of(self.place).parts | words).items():
            object.__setattr__(self, name, value)

    def __str__(self) -> str:
        return f"{self.place}: {self.cause} {self.remedy}"


class InputError(ValueError):
    """The input cannot be used. `problems` lists every fault found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    @classmethod
    def at(cls, place: object, cause: str, remedy: str) -> "InputError":
        return cls(Problem(Place.of(place), cause, remedy))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Problems:
    """Gathers faults, so that the user sees them all at once."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, place: object, cause: str, remedy: str) -> None:
        self._found[Problem(Place.of(place), cause, remedy)] = None

    @contextmanager
    def gathering(self, key: str | None = None) -> Iterator[None]:
        """`key` is for the faults that know none."""
        try:
            yield
        except InputError as error:
            self._found.update(dict.fromkeys(replace(each, key=each.key or key) for each in error.problems))

    def error(self) -> InputError:
        return InputError(*self._found)

    def raise_if_any(self) -> None:
        if self._found:
            raise self.error()


def printable(text: str) -> str:
    r"""The text with each byte that is not UTF-8 spelt out, as in `soci\xe9t\xe9.yaml`."""
    return _STRAY_BYTE.sub(lambda stray: f"\\x{ord(stray[0]) & 0xFF:02x}", text)


def did_you_mean(word: object, choices: Iterable[str], otherwise: str = "") -> str:
    """A remedy for an unknown name: the nearest choice if one is near; else `otherwise`, or all of them."""
    choices = list(choices)
    word, by_lower_case = str(word).lower(), {choice.lower(): choice for choice in choices}
    # Of `fire_property` and `np_property`, the nearer to `property` in letters is no likelier to be meant.
    if len(holding := [choice for choice in choices if word in choice.lower().split("_")]) == 2:
        return f"Did you mean '{holding[0]}' or '{holding[1]}'?"
    near = get_close_matches(word, by_lower_case, n=1)
    return f"Did you mean '{by_lower_case[near[0]]}'?" if near else otherwise or f"Choose from: {', '.join(choices)}."
