"""The tables of filings: the triangles of the latest, and the premiums of all."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from uspcal.drafting.account import Guess, LeftOut
from uspcal.drafting.candidates import Candidate, left_at, reason_of
from uspcal.findings import InputError
from uspcal.reading.filings.filing import ALL_LINES, PRIOR, Basis, Figures, Filing

_BASES: tuple[Basis, ...] = ("gross", "net")


@dataclass
class Filed:
    """What the filings give to a draft."""

    latest: Filing | None = None
    closing: date | None = None
    found: list[Candidate | LeftOut] = field(default_factory=list)
    provisions: dict[str, float] = field(default_factory=dict)  # by segment, in units
    mcr: dict[str, dict[str, float]] = field(default_factory=dict)  # likewise, the keys of `mcr.segments`
    segments: list[str] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)


def filed_in(filings: Mapping[Path, Filing]) -> Filed:
    filed, dated = Filed(), {}
    for file, filing in filings.items():
        named = re.findall(r"(?<!\d)20\d\d(?!\d)", file.stem)
        if closing := filing.closing or (date(int(named[0]), 12, 31) if len(named) == 1 else None):
            dated[file] = closing
        else:
            filed.found.append(left_at("The filing states no closing date. Put its year in the file's name.", file))
    if not dated:
        return filed
    filed.closing = max(dated.values())
    latest = filed.latest = filings[main := max(dated, key=dated.__getitem__)]
    if not latest.closing:
        filed.guesses.append(Guess("reference_date", f"Taken from the name of {main.name}."))
    years: dict[Path, int] = {}
    for file, closing in dated.items():
        pairs = (filings[file].lei, latest.lei), (filings[file].currency, latest.currency)
        if any(own and other and own != other for own, other in pairs):
            filed.found.append(left_at(f"Its undertaking or its currency is not that of {main.name}.", file))
        else:
            years[file] = closing.year
    for file in (file for file, year in years.items() if year == filed.closing.year):
        filing, earlier = filings[file], {year: each for each, year in years.items() if year < years[file]}
        filed.segments += filing.segments
        filed.found += _unplaced(file, filing)
        for segment in filing.segments:
            filed.found += _triangles(file, filing, segment, years[file])
            try:
                filed.found += _premiums(file, segment, years[file], earlier, filings)
                if segment in filing.figures and (provision := filing.figures[segment].reserve_volume) is not None:
                    filed.provisions[segment] = provision * (filing.unit or 1)
                if segment in filing.figures and (volumes := _mcr_volumes(filing.figures[segment])):
                    filed.mcr[segment] = {key: amount * (filing.unit or 1) for key, amount in volumes.items()}
            except InputError as error:
                filed.found.append(left_at(reason_of(error), file))
    return filed


def _mcr_volumes(figures: Figures) -> dict[str, float]:
    filed = {"provisions": figures.mcr_provisions, "written_premium": figures.premium("written", "net")}
    return {key: amount for key, amount in filed.items() if amount is not None}


def _unplaced(file: Path, filing: Filing) -> Iterator[LeftOut]:
    for sheet in filing.unplaced:
        yield left_at("Its line of business cannot be told. Name the sheet and its line in a source.", file, sheet)
    if ALL_LINES in filing.claims and len(filing.segments) != 1:
        yield left_at("The public S.19.01 adds up all lines. Give the filing made to the supervisor.", file)


def _candidate(file: Path, filing: Filing, kind: str, segment: str, basis: str) -> Candidate:
    found = Candidate(file, None, None, kind, {"filing": basis}, segment, basis, line=segment)
    found.unit, found.currency = filing.unit or 1, filing.currency
    if filing.unit is None:
        found.source["unit"] = 1
        found.guesses.append("The export states no unit, so its amounts are taken as units.")
    return found


def _triangles(file: Path, filing: Filing, segment: str, year: int) -> Iterator[Candidate]:
    for measure, basis in filing.triangles(segment):
        if basis in _BASES:
            claims = filing.claims.get(segment) or filing.claims[ALL_LINES]
            cells = {cell: amount for cell, amount in claims.cells(measure, basis).items() if cell[0] != PRIOR}
            found = _candidate(file, filing, measure, segment, basis)
            total = sum(amount for (age, lag), amount in cells.items() if measure == "paid" or age == lag)
            found.years = year - max((age for (age, _), amount in cells.items() if amount), default=0), year
            found.totals = {"latest diagonal": total}
            found.provision = total if measure == "best_estimate" else None
            yield found


def _premiums(
    file: Path, segment: str, year: int, earlier: dict[int, Path], filings: Mapping[Path, Filing]
) -> Iterator[Candidate]:
    for basis in _BASES:
        found = _candidate(file, filings[file], "premiums", segment, basis)
        for each, path in sorted((earlier | {year: file}).items()):
            figures = filings[path].figures.get(segment)
            if figures and (premium := figures.premium("earned", basis)) is not None:
                found.premiums[each] = premium * (filings[path].unit or 1) / (found.unit or 1)
        if year in found.premiums:
            if others := {each: earlier[each] for each in found.premiums if each != year}:
                found.source["earlier"] = others
            found.years, found.totals = (min(found.premiums), year), {"premium": sum(found.premiums.values())}
            yield found
