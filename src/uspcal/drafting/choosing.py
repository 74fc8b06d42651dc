"""Which table stands for what: the study's date, currency and unit, and each segment's data."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from uspcal.drafting.account import Guess, LeftOut
from uspcal.drafting.candidates import Candidate
from uspcal.drafting.filings import Filed
from uspcal.drafting.labels import is_official
from uspcal.law import EARLIEST_DATE, SEGMENTS

UNNAMED = "Your undertaking"
_UNNAMED_SEGMENT = "miscellaneous"
_Value = TypeVar("_Value")

Data = dict[tuple[str, str], Candidate]  # a segment's, by kind and basis


@dataclass
class Remarks:
    guesses: list[Guess] = field(default_factory=list)
    left: list[LeftOut] = field(default_factory=list)

    def guess(self, key: str, text: str) -> None:
        self.guesses.append(Guess(key, text))


def heading(found: list[Candidate], filed: Filed, remarks: Remarks) -> dict[str, Any]:
    """The keys above the segments."""
    filing = filed.latest
    undertaking = {"name": (filing and filing.undertaking) or UNNAMED}
    if not (filing and filing.undertaking):
        remarks.guess("undertaking", "No file states the undertaking's name.")
    if filing and filing.lei:
        undertaking["lei"] = filing.lei
    # Premiums may run on into a planned year.
    closings = [each.years[1] for each in found if each.kind != "premiums"] or [each.years[1] for each in found]
    closing = filed.closing or date(_commonest(sorted(closings, reverse=True)) or 0, 12, 31)
    if not filed.closing:
        remarks.guess("reference_date", f"Most data end in {closing.year}, which is taken to close on 31 December.")
    remarks.guess("law_date", "The law is that of the closing. Give the date on which the parameters are to apply.")
    if not (currency := (filing and filing.currency) or _commonest(each.currency for each in found)):
        remarks.guess("currency", "No file states its currency.")
    if not (unit := _commonest(each.unit for each in found)):
        remarks.guess("unit", "No table states its unit. Write 1000 if the amounts are in thousands.")
    for each in found:
        if unit and each.unit is None:
            each.guesses.append(f"It states no unit, and is taken in that of the study ({unit:,.0f}).")
        elif each.unit != unit and not each.is_filed:
            each.source.setdefault("unit", each.unit)
    return {
        "format": 1,
        "undertaking": undertaking,
        "reference_date": closing,
        "law_date": max(closing, EARLIEST_DATE),
        "currency": currency or "EUR",
        "unit": int(unit or 1),
        "language": "en",
    }


def _commonest(values: Iterable[_Value | None]) -> _Value | None:
    counts = Counter(value for value in values if value)
    return counts.most_common(1)[0][0] if counts else None


def by_segment(found: list[Candidate], filed: Filed, currency: str, remarks: Remarks) -> dict[str, Data]:
    named = {*filed.segments, *(each.segment for each in found if each.segment)}
    own: dict[str, list[Candidate]] = {key: [] for key in named}
    for each in found:
        if each.currency and each.currency != currency:
            remarks.left.append(each.left(f"It is in {each.currency}, and the study in {currency}."))
        elif not each.segment and len(named) > 1:
            remarks.left.append(each.left("No label tells its segment. Put the segment's name in its title."))
        else:
            if not each.segment and named:
                each.guesses.append("No label tells its segment, so it is taken for the only one that is named.")
            each.segment = each.segment or next(iter(named), _UNNAMED_SEGMENT)
            own.setdefault(each.segment, []).append(each)
    if not named:
        remarks.guess(
            f"segments.{_UNNAMED_SEGMENT}",
            "No label names the business, so the data were first put under miscellaneous financial loss. "
            "Choose the segment that they belong to.",
        )
    if not filed.segments:
        remarks.guess("segments", "These are taken as all the segments that you write. Add any other, with its volume.")
    own = {key: own[key] for key in SEGMENTS if key in own}
    for key, tables in own.items():
        if lines := dict.fromkeys(f"'{each.line}'" for each in tables if each.line and not is_official(each.line, key)):
            remarks.guess(f"segments.{key}", f"Taken as the whole of this segment: {', '.join(lines)}.")
    return {key: _one_of_each(tables, remarks) for key, tables in own.items()}


def _one_of_each(tables: list[Candidate], remarks: Remarks) -> Data:
    """A table that says what it is comes before one that does not. Between equals that differ, none is taken."""
    stated = {(each.kind, each.basis) for each in tables if each.basis and each.is_kind_stated}
    bases = {basis for _, basis in stated} or {"gross" for each in tables if each.kind == "ledger"}
    rivals: dict[tuple[str, str], list[Candidate]] = {}
    for each in tables:
        if not each.basis and any(kind == each.kind for kind, _ in stated):
            remarks.left.append(each.left("No label says whether it is gross or net, and another table does."))
            continue
        if not each.basis:
            each.basis = "gross" if bases == {"gross"} or each.kind == "ledger" else "net"
            each.guesses.append(f"Taken as {each.basis} of reinsurance: no label says gross or net.")
        if not each.is_kind_stated:
            each.guesses.append("Taken as paid: no label says paid or incurred.")
        rivals.setdefault((each.kind, each.basis), []).append(each)
    data: Data = {}
    for role, alike in rivals.items():
        first, *others = best = [each for each in alike if _rank(each) == max(map(_rank, alike))]
        if any(_figures(each) != _figures(first) for each in others):
            what = f"{role[1]} {role[0].replace('_', ' ')}"
            reason = f"{len(best)} tables could be this segment's {what}, and which is meant cannot be told."
            remarks.left += (each.left(reason) for each in alike)
            continue
        data[role] = first
        remarks.left += (each.left(f"{first.place} is taken instead.") for each in alike if each is not first)
        if differing := [each.place for each in alike if _figures(each) != _figures(first)]:
            first.guesses.append(f"Preferred to {' and '.join(differing)}, as better labelled or more recent.")
    return data


def _rank(table: Candidate) -> tuple[bool, int]:
    return table.is_kind_stated, table.years[1]


def _figures(table: Candidate) -> list[float]:
    return [float(f"{total * (table.unit or 1):.9g}") for total in table.totals.values()]
