"""Names that would split a claim, an event or a risk group unseen, or join claims into an event that never was."""

import re
from unicodedata import normalize

import numpy as np

from uspcal.data import Labels
from uspcal.findings import Finding, Message, Problems
from uspcal.reading.tables.table import Table
from uspcal.reading.values.blanks import is_nil
from uspcal.reading.values.headers import simplified

_NO_EVENT = {"", "n", "no", "non", "nein", "nee", "nie", "false", "faux", "falsch", "nil", "no event", "non cat"}
_NO_EVENT |= {"aucun", "neant", "sans objet", "kein", "keine", "nessuno", "ninguno", "geen", "brak"}
_MOST_NAMED = 10


def real_events(table: Table, column: int, labels: Labels) -> Labels:
    """The events, without the words that stand for none.

    Taken as a name, NA or 0 would make one catastrophe of all the ordinary claims.
    """
    is_none = np.array([is_nil(name) or simplified(name) in _NO_EVENT for name in labels.names.tolist()], dtype=bool)
    table.findings += _events_spelt_alike(labels.names[~is_none].tolist())
    if not is_none.any():
        return labels
    words = [f"'{name}'" for name in labels.names[is_none].tolist()]
    message = Message("Read as no event in '{title}': {words}.", title=table.header[column], words=words)
    table.findings.append(Finding("note", "no_event_words", message))
    codes = np.append(np.where(is_none, -1, np.cumsum(~is_none) - 1), -1)
    return Labels(codes[labels.codes], labels.names[~is_none])


def _events_spelt_alike(names: list[str]) -> list[Finding]:
    """Only a warning, since a sign or an accent can be all that tells two events apart."""
    spellings: dict[str, list[str]] = {}
    for name in names:
        # A break between digits counts: 1-12 is not 11-2.
        spellings.setdefault(re.sub(r"(?<!\d) | (?!\d)", "", simplified(name)), []).append(f"'{name}'")
    alike = [name for group in spellings.values() if len(group) > 1 for name in group]
    message = Message(
        "The events {names} are kept apart, although their names differ only in accents or punctuation.",
        names=alike[:_MOST_NAMED],
    )
    return [Finding("warning", "events_spelt_alike", message)] if alike else []


def composed(labels: Labels) -> Labels:
    """The names in one Unicode form.

    An accent may be stored with its letter or after it, as macOS does. Both make the same name.
    """
    written = labels.names.tolist()
    if all(map(str.isascii, written)):
        return labels
    texts = np.array([normalize("NFC", name) for name in written], dtype=labels.names.dtype)
    names, codes = np.unique(texts, return_inverse=True)
    return Labels(np.where(labels.codes < 0, -1, codes[labels.codes]), names)


def check_spellings(table: Table, column: int, labels: Labels, problems: Problems) -> None:
    """The first two names that differ only in capitals or spaces."""
    first_codes: dict[str, int] = {}
    for code, name in enumerate(labels.names.tolist()):
        if (other := first_codes.setdefault("".join(name.casefold().split()), code)) != code:
            there, here = sorted(int(np.argmax(labels.codes == each)) for each in (other, code))
            cause = (
                f"'{table.cell(here, column)}' differs only in capitals or spaces from '{table.cell(there, column)}' "
                f"on {table.row_name(there)}."
            )
            problems.add(table.place(here, column), cause, "Spell them alike, or give them clearly different names.")
            return
