"""The law in force on a date, with a record of each value that is asked for."""

import tomllib
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from uspcal.findings import Message
from uspcal.law.risks import RISKS, Aggregation
from uspcal.law.segments import SEGMENTS

EARLIEST_DATE = date(2016, 1, 1)
REVIEW_DATE = date(2027, 1, 30)  # Regulation 2026/269
_SHORTEST_CREDIBLE_HISTORY = 5

Certainty = Literal["checked", "second_hand", "our_reading"]


@dataclass(frozen=True)
class LawValue:
    """A parameter or rule that a run used."""

    key: str
    title: Message
    segment: str | None
    detail: Message | None  # which entry of a table: the years of a credibility, the other segment of a correlation
    value: float | None  # None for a rule in words
    since: date
    source: Message
    certainty: Certainty


@dataclass(frozen=True)
class LawVersion:
    since: date
    act: str
    change: Message
    certainty: Certainty


class Law:
    def __init__(self, on: date) -> None:
        if on < EARLIEST_DATE:
            raise ValueError(f"Solvency II applies from {EARLIEST_DATE}, not on {on}")
        self.date = on
        self._used: dict[LawValue, None] = {}
        self._correlations: dict[tuple[str, str], float] = {}  # each variant of the SCR asks for all of them again

    @property
    def used(self) -> tuple[LawValue, ...]:
        """What was asked for so far: by segment, then in the order of the law's data."""
        segments, keys = [*SEGMENTS, None], list(_data()["parameters"])
        return tuple(sorted(self._used, key=lambda used: (segments.index(used.segment), keys.index(used.key))))

    @property
    def versions(self) -> tuple[LawVersion, ...]:
        return tuple(
            LawVersion(act["since"], act["act"], Message(act["change"]), act.get("certainty", "checked"))
            for act in _data()["acts"]
            if act["since"] <= self.date or act.get("retroactive")
        )

    def provides(self, key: str, segment: str | None = None) -> bool:
        return self._version(key, segment) is not None

    def value(self, key: str, segment: str | None = None) -> float:
        return self._record(key, segment, self._entry(key, segment))

    def rely_on(self, rule: str, segment: str | None = None) -> None:
        """Record that a rule in words moved a figure."""
        self._used[self._cite(rule, segment, None, None)] = None

    def credibility(self, segment: str | None, years: int) -> float:
        if years < _SHORTEST_CREDIBLE_HISTORY:
            raise ValueError(f"Annex XVII G gives no credibility to {years} years")
        table = self._entry("credibility", segment)
        factor = table[min(years - _SHORTEST_CREDIBLE_HISTORY, len(table) - 1)]
        return self._record("credibility", segment, factor, Message("{years} years", years=years))

    def non_proportional_factor(self, segment: str, has_cover: bool | None) -> float:
        if self.provides("factor_without_cover", segment):
            if has_cover is None:
                raise ValueError(f"on {self.date} the factor of {segment} depends on whether cover is in place")
            if not has_cover:
                return self.value("factor_without_cover", segment)
        return self.value("non_proportional_factor", segment)

    def correlation(self, one: str, other: str) -> float:
        """Between two segments of one module."""
        if (one, other) not in self._correlations:
            self._correlations[one, other] = self._correlation(one, other)
        return self._correlations[one, other]

    def _correlation(self, one: str, other: str) -> float:
        module = [key for key, segment in SEGMENTS.items() if segment.module == SEGMENTS[one].module]
        first, second = sorted((one, other), key=module.index)
        value = self._entry("correlation", first)[module.index(second)]
        if first == second:
            return float(value)
        return self._record("correlation", first, value, Message("with {segment}", segment=SEGMENTS[second].name))

    def risk_correlation(self, table: Aggregation, one: str, other: str) -> float:
        """Between two of the risks that `table` aggregates."""
        if one == other:
            return 1.0
        pairs = self._entry(table, None)
        first, second = (one, other) if other in pairs.get(one, ()) else (other, one)
        detail = Message("{one} with {other}", one=RISKS[first], other=RISKS[second])
        return self._record(table, None, pairs[first][second], detail)

    def _version(self, key: str, segment: str | None) -> dict[str, Any] | None:
        in_force = (
            version
            for version in reversed(_data()["parameters"][key]["versions"])
            if version["since"] <= self.date
            and ("value" in version or "values" not in version or segment in version["values"])
        )
        return next(in_force, None)

    def _required_version(self, key: str, segment: str | None) -> dict[str, Any]:
        version = self._version(key, segment)
        if version is None:
            raise LookupError(f"the law of {self.date} has no {key} for {segment}")
        return version

    def _entry(self, key: str, segment: str | None) -> Any:
        version = self._required_version(key, segment)
        return version.get("values", {}).get(segment, version.get("value"))

    def _record(self, key: str, segment: str | None, value: float, detail: Message | None = None) -> float:
        self._used[self._cite(key, segment, value, detail)] = None
        return value

    def _cite(self, key: str, segment: str | None, value: float | None, detail: Message | None) -> LawValue:
        version = self._required_version(key, segment)
        provision = Message(version["provision"])
        source = (
            provision
            if version["act"] == _data()["acts"][0]["act"]
            else Message("{provision}, amended by Regulation {act}", provision=provision, act=version["act"])
        )
        title = Message(_data()["parameters"][key]["title"])
        return LawValue(
            key, title, segment, detail, value, version["since"], source, version.get("certainty", "checked")
        )


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads(files("uspcal.law").joinpath("parameters.toml").read_text(encoding="utf-8"))
