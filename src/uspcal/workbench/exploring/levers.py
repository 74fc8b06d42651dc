"""What a trial can change in a segment, and the keys of the scenario that it amounts to."""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from uspcal.api.trials import Changes, Figures, Trials
from uspcal.findings import InputError, Problem
from uspcal.language import _, format_value
from uspcal.methods.lognormal.keys import Lognormal, LognormalPremium
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.methods.treaty.keys import RiskGroup, TreatyMethod
from uspcal.reporting.wording import risk_name
from uspcal.results import Risk
from uspcal.study.document import KeyPath, dotted
from uspcal.study.fields import Section
from uspcal.study.methods import STANDARD
from uspcal.study.preparation import Preparation
from uspcal.study.treaties import Layer, QuotaShare, StopLossTreaty
from uspcal.workbench.editing.numbers import plain_number, shown_number

# They need no key of their own in a segment that prepares its data.
_ON_PREPARED_DATA = {"premium": ("lognormal_gross", "lognormal_net"), "reserve": ("lognormal", "merz_wuthrich")}
_BOUND = re.compile(r"(It must be [a-z ]+)(-?[0-9]+(?:\.[0-9]+)?)\.(?: |$)")


@dataclass(frozen=True)
class Lever:
    """Its values are text, with a decimal point, and a rate is in per cent. An empty one leaves the key out."""

    keys: KeyPath  # from `segments`
    kind: Literal["choice", "year", "amount", "rate"]
    group: str
    label: str
    own: str  # the study's
    when_empty: str = ""
    options: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return dotted(("segments", *self.keys))

    def read(self, typed: str) -> str:
        if not (typed := typed.strip()) or typed in self.options:
            return typed
        if self.kind == "choice":
            raise InputError.at(self.name, _("There is no such method here."), _("Choose one from the list."))
        number = plain_number(typed)
        if number.endswith("%") and self.kind != "rate":
            raise InputError.at(self.name, _("This field takes no percentage."), _("Type figures only."))
        return f"{float(number.removesuffix('%')):.14g}"

    def in_own_terms(self, problem: Problem, value: str) -> Problem:
        """The study bounds a rate as a fraction, and its advice to write 0.9 would give 0.9% in this field."""
        if self.kind != "rate" or not (bound := _BOUND.match(problem.remedy)):
            return problem
        remedy = f"{bound[1]}{self.worded(_plain(float(bound[2]), 'rate'))}."
        return replace(problem, cause=f"{self.worded(value)} is out of range.", remedy=remedy)

    def check_within_data(self, value: str, tried: Figures) -> None:
        """A study's years may reach beyond its data, but in a trial that would pass for a change."""
        if self.kind != "year" or not value:
            return
        segment, risk, name, _years, end = self.keys
        parameters = {str(key): each for key, each in tried.segments[str(segment)].parameters.items()}
        method = parameters[str(risk)].methods[str(name)]
        if end == 0 and method.first_year and float(value) < method.first_year:
            cause = _("The data begin in {year}.", year=str(method.first_year))
            raise InputError.at(self.name, cause, _("Type that year or a later one."))
        if end == 1 and method.last_year and float(value) > method.last_year:
            cause = _("The data end in {year}.", year=str(method.last_year))
            raise InputError.at(self.name, cause, _("Type that year or an earlier one."))

    def typed(self, value: str) -> str:
        return value if self.kind in ("choice", "year") else shown_number(value)

    def worded(self, value: str) -> str:
        if self.kind == "choice":
            return self.options.get(value, value)
        if not value or self.kind == "year":
            return value or self.when_empty
        decimals = len(value.partition(".")[2])
        if self.kind == "rate":
            return format_value(float(value) / 100, f"pct{decimals}")
        return format_value(float(value), f"num{decimals}")


def _plain(number: object, kind: str) -> str:
    if not isinstance(number, int | float):
        return ""
    return f"{100 * number if kind == 'rate' else number:.14g}"


def levers_of(trials: Trials, key: str) -> list[Lever]:
    segment = trials.study.segments[key]
    levers: list[Lever] = []
    for risk, choice in segment.choices.items():
        levers += _choice(trials, key, risk)
        for name, section in choice.methods.items():
            result = trials.own.segments[key].parameters[risk].methods[name]
            keys, title, whole = (key, risk, name), str(result.title), result.full_history or result
            for end, label, own, held in (
                (0, _("First year"), result.first_year, whole.first_year),
                (1, _("Last year"), result.last_year, whole.last_year),
            ):
                levers += [Lever((*keys, "years", end), "year", title, label, str(own), str(held))] if own else []
            levers += _of_data(section, keys, title)
    if segment.preparation:
        levers += _of_data(segment.preparation, (key, "preparation"), _("Preparation of the data"))
    return levers


def _choice(trials: Trials, key: str, risk: Risk) -> Iterator[Lever]:
    segment = trials.study.segments[key]
    choice = segment.choices[risk]
    if names := [*choice.methods, *(_ON_PREPARED_DATA[risk] if segment.preparation else ())]:
        default = {"": _("The highest result")} if choice.methods else {}
        methods = {name: str(SEGMENT_METHODS[name].title) for name in names}
        options = default | methods | {STANDARD: _("Standard formula")}
        own = choice.use or ("" if choice.methods else STANDARD)
        yield Lever((key, risk, "use"), "choice", risk_name(risk), _("Method"), own, options=options)


def _of_data(section: Section, keys: KeyPath, group: str) -> Iterator[Lever]:
    if isinstance(section, Preparation) or (isinstance(section, Lognormal) and not section.takes_prepared_data):
        labels = {"claims": _("Claims index, % a year")}
        if isinstance(section, Preparation | LognormalPremium):
            labels["premiums"] = _("Premium index, % a year")
        for name, label in labels.items():
            index = getattr(section.indexation, name, None)
            empty = _("The study’s table") if isinstance(index, Section) else _("No index")
            yield Lever((*keys, "indexation", name), "rate", group, label, _plain(index, "rate"), empty)
    for place, part in section.walk(keys):
        if "by_accident_year" not in place:
            yield from _of_treaty(part, place, group)


def _of_treaty(part: Section, keys: KeyPath, group: str) -> Iterator[Lever]:
    ranks = [step + 1 for step in keys if isinstance(step, int)]
    match part:
        case QuotaShare():
            group = _("Treaty {rank}: quota share", rank=ranks[0])
            yield Lever((*keys, "ceded"), "rate", group, _("Share ceded, %"), _plain(part.ceded, "rate"))
        case StopLossTreaty():
            group = _("Treaty {rank}: stop loss", rank=ranks[0])
            yield Lever((*keys, "retention"), "rate", group, _("Retention, %"), _plain(part.retention, "rate"))
            yield Lever((*keys, "cover"), "rate", group, _("Cover, %"), _plain(part.cover, "rate"), _("Unlimited"))
        case TreatyMethod() | RiskGroup() | Layer() if part.retention:
            if isinstance(part, RiskGroup):
                group = _("Risk group {name}", name=keys[-1])
            elif isinstance(part, Layer):
                group = _("Treaty {rank}: layer {layer}", rank=ranks[0], layer=ranks[1])
            yield Lever((*keys, "retention"), "amount", group, _("Retention"), _plain(part.retention, "amount"))
            yield Lever((*keys, "cover"), "amount", group, _("Cover"), _plain(part.cover, "amount"), _("Unlimited"))


def changes_of(trials: Trials, levers: Mapping[str, Lever], values: Mapping[str, str]) -> Changes:
    """`values` are by lever. The reason that the study gives for its years or its method goes when they change."""
    own = trials.document.content["segments"]
    changed = deepcopy(own)
    for name, value in values.items():
        lever = levers[name]
        keys = lever.keys[:-1] if lever.kind == "year" else lever.keys
        holder = _holder(changed, keys)
        if lever.kind == "year":
            ends = (levers[dotted(("segments", *keys, end))] for end in (0, 1))
            holder["years"] = [values.get(end.name, end.own) or end.when_empty for end in ends]
        elif value:
            holder[keys[-1]] = value + "%" * (lever.kind == "rate")
        else:
            holder.pop(keys[-1], None)
        if lever.kind in ("year", "choice"):
            holder.pop("because", None)
        if lever.kind == "choice" and value in SEGMENT_METHODS:
            holder.setdefault(value, {})
    for keys in {levers[name].keys[:-1] for name in values if levers[name].keys[-2] == "indexation"}:
        if not (holder := _holder(changed, keys))["indexation"].keys() & {"claims", "premiums"}:
            del holder["indexation"]
    return _difference(own, changed)


def _holder(content: Any, keys: KeyPath) -> Any:
    for key in keys[:-1]:
        if isinstance(key, str) and content.get(key) is None:
            content[key] = {}
        content = content[key]
    return content


def _difference(before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """As a scenario writes it: None removes a key, and a list is given whole."""
    return {
        key: _difference(before[key], value) if isinstance(before.get(key), dict) and isinstance(value, dict) else value
        for key, value in after.items()
        if value != before.get(key)
    } | {key: None for key in before if key not in after}
