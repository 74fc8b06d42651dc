"""An XBRL instance, read as a stream. No taxonomy is needed, no entity is resolved and nothing is fetched."""

import math
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from uspcal.files import opened
from uspcal.findings import InputError, Place, Problem
from uspcal.progress import checkpoint
from uspcal.reading import limits
from uspcal.reading.cells import quoted
from uspcal.reading.filings.filing import ALL_LINES, PRIOR, Basis, Claims, Figures, Filing, Measure, YearBasis
from uspcal.reading.filings.lines import LINES
from uspcal.study.fields import EARLIEST_YEAR, LARGEST_AMOUNT, LATEST_YEAR

_INSTANCE = "{http://www.xbrl.org/2003/instance}"
_METRIC = "{http://eiopa.europa.eu/xbrl/s2md/dict/met}"
_DICTIONARY = "http://eiopa.europa.eu/xbrl/s2c/dict/"
_EXPLICIT, _TYPED = (f"{{http://xbrl.org/2006/xbrldi}}{kind}Member" for kind in ("explicit", "typed"))
_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
_CONTEXT, _UNIT, _NAME = f"{_INSTANCE}context", f"{_INSTANCE}unit", f"{_METRIC}si1376"
_CHUNK_BYTES = 1 << 18
_EXPORT_AGAIN = "Export the filing again from the reporting software, and leave it as it is."

_TRIANGLES: dict[str, tuple[Measure, Basis]] = {
    "mi289": ("paid", "gross"),
    "mi291": ("paid", "ceded"),
    "mi292": ("paid", "net"),
    "mi84": ("best_estimate", "gross"),
    "mi85": ("best_estimate", "ceded"),
    "mi86": ("best_estimate", "net"),
    "mi88": ("case_reserve", "gross"),
    "mi89": ("case_reserve", "ceded"),
    "mi90": ("case_reserve", "net"),
}
_SEGMENTS = {f"LB:{line.member}": line.segment for line in LINES}
_YEAR_BASES: dict[str, YearBasis] = {"AM:x4": "accident", "AM:x88": "underwriting"}
_AGES = {f"TI:x{member}": age for age, member in enumerate([41, 42, *range(51, 59), 44, *range(46, 50), 50])}
_AGES["TI:x45"] = PRIOR  # in the public form
_DEVELOPMENTS = {f"TI:x{year + 1}": year for year in range(PRIOR)} | {"TI:x35": PRIOR, "TI:x32": PRIOR}


def _row_codes() -> Iterator[tuple[str, dict[str, str], tuple[str, str]]]:
    """Each metric, with every dimension but the line, and the row that they stand for."""
    for first, kind in ((100, "RT:x1"), (200, "RT:x18")):
        premium = {"DI": "DI:x5", "IZ": kind, "VG": "AM:x84"}
        for step, business in ((10, "LB:x28"), (20, "LB:x107"), (30, "LB:x88")):
            yield "mi503", premium | {"TB": business}, ("S.05.01", f"R{first + step:04}")
        yield "mi504", premium, ("S.05.01", f"R{first + 40:04}")
        yield "mi505", premium, ("S.05.01", f"R{first + 100:04}")
    for metric, row in {"mi2000": "R0150", "mi2001": "R0160", "mi2124": "R0240", "mi2003": "R0250"}.items():
        yield metric, {"VG": "AM:x80", "VL": "VM:x5"}, ("S.17.01", row)


_ROWS = {(metric, frozenset(dimensions.items())): row for metric, dimensions, row in _row_codes()}
_AMOUNTS = [f"{_METRIC}{metric}" for metric in {*_TRIANGLES, *(metric for metric, _ in _ROWS)}]
_DIMENSIONS = {"BL", "AX", "DY", "RM", "TA", "VG", "DI", "IZ", "TB", "VL", "OC", "AF"}


class _Context(NamedTuple):
    entity: str
    day: str
    dimensions: dict[str, str]


class _Fact(NamedTuple):
    metric: str
    context: str
    unit: str
    text: str
    line: int


class _NothingElse(etree.Resolver):
    """A second guard: some options that seem unrelated, such as `collect_ids`, make libxml2 load a document type."""

    def resolve(self, url: str, public_id: str, context: object) -> Any:  # type: ignore[override]
        return self.resolve_string("", context, base_url=None)


def read_xbrl(path: Path) -> Filing:
    instance = _Instance(path)
    parser: Any = etree.XMLPullParser(
        events=("start", "start-ns"),
        tag=f"{_INSTANCE}xbrl",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        huge_tree=False,
        remove_comments=True,
        remove_pis=True,
    )
    parser.resolvers.add(_NothingElse())
    root, held = None, 0
    with opened(path, most_bytes=limits.XBRL_BYTES) as file:
        try:
            for chunk in iter(partial(file.read, _CHUNK_BYTES), b""):
                checkpoint()
                parser.feed(chunk)
                for event, found in parser.read_events():
                    if event == "start-ns":
                        instance.declarations += 1
                    elif found.getparent() is None:
                        root = found
                root = _require_plain_instance(root, path)
                held = len(chunk) + (0 if len(root) > 1 else held)
                if held > limits.XBRL_ELEMENT_BYTES:
                    cause = f"One element runs past the limit of {limits.XBRL_ELEMENT_BYTES / 1e6:,.0f} MB."
                    raise InputError.at(path, cause, _EXPORT_AGAIN)
                instance.take(root, unfinished=root[-1] if len(root) else None)
                del root[:-1]
            parser.close()
        except etree.XMLSyntaxError as error:
            cause = f"The file is damaged, or is not XML ({error.msg})."
            raise InputError.at(Place.on_line(path, error.lineno or 1), cause, _EXPORT_AGAIN) from None
    instance.take(root, unfinished=None)
    return instance.filing()


def _require_plain_instance(root: Any, path: Path) -> Any:
    if root is None:
        raise InputError.at(path, "The file is not an XBRL instance.", "Name the .xbrl file sent to the supervisor.")
    if root.getroottree().docinfo.doctype:
        raise InputError.at(path, "The file declares a document type, which no filing does.", _EXPORT_AGAIN)
    return root


class _Instance:
    """The few contexts and facts that matter. They may come in any order."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.declarations = 0  # of namespaces
        self._contexts: dict[str, _Context | None] = {}  # None for those of other templates
        self._currencies: dict[str, str] = {}
        self._facts: list[_Fact] = []
        self._name: str | None = None

    def take(self, root: Any, unfinished: Any) -> None:
        prefixes = root.nsmap
        shared = prefixes if self.declarations == len(prefixes) else None
        for element in root.iterchildren(_CONTEXT, _UNIT, _NAME, *_AMOUNTS):
            if element is unfinished:
                break
            tag, text = element.tag, (element.text or "").strip()
            if tag == _CONTEXT:
                self._contexts[element.get("id")] = _context(element, shared)
            elif tag == _UNIT:
                measure = element.findtext(f"{_INSTANCE}measure", "")
                self._currencies[element.get("id")] = measure.strip().rpartition(":")[2]
            elif tag == _NAME:
                self._name = self._name or text
            elif element.get(_NIL) not in ("true", "1") and self._contexts.get(ref := element.get("contextRef"), True):
                metric = tag.removeprefix(_METRIC)
                self._facts.append(_Fact(metric, ref, element.get("unitRef"), text, element.sourceline))
        if len(self._contexts) + len(self._currencies) + len(self._facts) > limits.XBRL_ITEMS:
            cause = f"The filing runs past the limit of {limits.XBRL_ITEMS:,} contexts and figures."
            raise InputError.at(self._path, cause, "Export only S.01.02, S.05.01, S.17.01 and S.19.01.")

    def filing(self) -> Filing:
        filing = Filing(undertaking=self._name or None, unit=1.0)
        by_years: dict[tuple[str, YearBasis], Claims] = {}
        stated = set()
        for fact in self._facts:
            if fact.context not in self._contexts or fact.unit not in self._currencies:
                cause = "This figure names a context or a unit that the file does not hold."
                raise InputError.at(Place.on_line(self._path, fact.line), cause, _EXPORT_AGAIN)
            if (context := self._contexts[fact.context]) and self._place(fact, context, filing, by_years):
                stated.add((context.entity, context.day, self._currencies[fact.unit]))
        if not stated:
            cause = "The filing holds no non-life figures of S.19.01, S.05.01 or S.17.01."
            raise InputError.at(self._path, cause, "Name the annual solo filing.")
        if len(stated) > 1:
            listed = "; ".join(", ".join(each) for each in sorted(stated)[:2])
            raise InputError.at(
                self._path, f"The filing mixes undertakings, dates or currencies: {listed}.", _EXPORT_AGAIN
            )
        filing.lei, day, filing.currency = stated.pop()
        filing.closing = self._date(day)
        for (segment, _), claims in by_years.items():
            is_filled = any(any(cells.values()) for cells in claims.triangles.values())
            if (is_filled or claims.faults) and filing.claims.setdefault(segment, claims) is not claims:
                cause = f"The triangles of '{segment}' are filed both by accident year and by underwriting year."
                remedy = "Give the whole segment by accident year, in a table of its own."
                filing.claims[segment].faults.append(Problem(Place.of(self._path), cause, remedy))
        return filing

    def _date(self, text: str) -> date:
        try:
            if EARLIEST_YEAR <= (day := date.fromisoformat(text[:10])).year <= LATEST_YEAR:
                return day
        except ValueError:
            pass
        raise InputError.at(self._path, f"The filing's date, {quoted(text)}, is no closing date.", _EXPORT_AGAIN)

    def _place(
        self, fact: _Fact, context: _Context, filing: Filing, by_years: dict[tuple[str, YearBasis], Claims]
    ) -> bool:
        """Puts the fact in its template, and returns whether it has one."""
        others = dict(context.dimensions)
        line = others.pop("BL")
        if line in _SEGMENTS and (row := _ROWS.get((fact.metric, frozenset(others.items())))):
            figures = filing.figures.setdefault(_SEGMENTS[line], Figures())
            self._put(fact, figures.rows, row, figures.faults)
            return True
        segment = ALL_LINES if line == "LB:x79" else _SEGMENTS.get(line)
        if segment is None or fact.metric not in _TRIANGLES:
            return False
        if others.keys() & {"OC", "AF"}:
            filing.by_currency.add(segment)
            return False
        years = _YEAR_BASES.get(others.pop("AX", ""))
        age, development = _AGES.get(others.pop("RM", "")), _DEVELOPMENTS.get(others.pop("DY", ""))
        triangle = _TRIANGLES[fact.metric]
        expected = {"VG": "AM:x80"} | ({"TA": "AM:x57"} if triangle[0] == "paid" else {})
        if others != expected or years is None or age is None or development is None:
            return False
        claims = by_years.setdefault((segment, years), Claims(years=years))
        self._put(fact, claims.triangles.setdefault(triangle, {}), (age, development), claims.faults)
        return True

    def _put(self, fact: _Fact, amounts: dict[Any, float], key: object, faults: list[Problem]) -> None:
        try:
            amount = float(fact.text)
        except ValueError:
            amount = math.nan
        if not abs(amount) <= LARGEST_AMOUNT:
            cause = f"{quoted(fact.text)} is not an amount."
        elif amounts.setdefault(key, amount) != amount:
            cause = f"One figure is filed twice, as {amounts[key]:,.2f} and as {amount:,.2f}."
        else:
            return
        faults.append(Problem(Place.on_line(self._path, fact.line), cause, _EXPORT_AGAIN))


def _context(element: Any, shared: dict[str | None, str] | None) -> _Context | None:
    """`shared` has the root's prefixes, while no other element has declared any."""
    dimensions = {}
    for member in element.iter(_EXPLICIT, _TYPED):
        prefix, _, name = member.get("dimension", "").rpartition(":")
        if name not in _DIMENSIONS or member.tag == _TYPED:
            return None
        prefixes = shared or member.nsmap
        domain, _, code = (member.text or "").strip().rpartition(":")
        if prefixes.get(prefix or None) != f"{_DICTIONARY}dim":
            return None
        dimensions[name] = prefixes.get(domain or None, "").removeprefix(f"{_DICTIONARY}dom/") + f":{code}"
    if "BL" not in dimensions:
        return None
    entity, day = (element.findtext(f"*/{_INSTANCE}{name}", "").strip() for name in ("identifier", "instant"))
    return _Context(entity, day, dimensions)
