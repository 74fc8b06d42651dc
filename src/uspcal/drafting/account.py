"""What was found, guessed and left in drafting a study."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class FoundTable:
    """A table, or the part of one that holds one kind of figure for one segment and basis.

    Attributes
    ----------
    file : Path
        As it was given.
    sheet, range : str or None
        Where it is in the file. None in a filing.
    kind : str
        ``paid``, ``incurred``, ``best_estimate``, ``case_reserve``, ``premiums``, ``premium_history``,
        ``runoff_history`` or ``ledger``.
    segment, basis : str or None
        Its segment's key, and ``gross`` or ``net``. None where they could not be told.
    years : (int, int)
        The first and the last.
    totals : dict
        By name, in the table's own unit.
    source : dict
        The keys, beside ``file``, with which a study reads it.
    key : str or None
        Its entry in the study, such as ``tables.net_paid``. None if the study does not use it.
    """

    file: Path
    sheet: str | None
    range: str | None
    kind: str
    segment: str | None
    basis: str | None
    years: tuple[int, int]
    totals: dict[str, float]
    source: dict[str, Any] = field(default_factory=dict)
    key: str | None = None


@dataclass(frozen=True)
class Guess:
    """What the files do not settle. The dossier is a draft while `key` is listed under the study's ``unconfirmed``.

    Attributes
    ----------
    key : str
        The key of the study that holds the guess, such as ``unit``.
    text : str
        What was taken, and why.
    """

    key: str
    text: str


@dataclass(frozen=True)
class LeftOut:
    """A file, a table or a method that the study does not use.

    Attributes
    ----------
    what, reason : str
        In words.
    file : Path or None
    sheet, range : str or None
        Where it is, if it is in a file.
    """

    what: str
    reason: str
    file: Path | None = None
    sheet: str | None = None
    range: str | None = None


@dataclass(frozen=True)
class StudyDraft:
    """A drafted study, with the account of its making.

    Attributes
    ----------
    path : Path
        The study file.
    tables : tuple of FoundTable
    guesses : tuple of Guess
    left_out : tuple of LeftOut
    methods : dict
        By segment, the methods listed, such as ``reserve.merz_wuthrich``.
    """

    path: Path
    tables: tuple[FoundTable, ...]
    guesses: tuple[Guess, ...]
    left_out: tuple[LeftOut, ...]
    methods: dict[str, tuple[str, ...]]
