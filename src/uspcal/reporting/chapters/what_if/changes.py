"""What a scenario changes, in words rather than in the study's keys."""

import re
from datetime import date

from uspcal.language import _, format_value
from uspcal.law import SEGMENTS
from uspcal.results import ScenarioResult

_NUMBER = re.compile(r"\d+(\.\d+)?")
_YEARS = re.compile(r"\[(\d+), (\d+)]")


def changes_in_words(scenario: ScenarioResult) -> str:
    sentences: list[str] = []
    by_segment: dict[str, list[str]] = {}
    for key, value in scenario.changes:
        first, *parts = re.sub(r"\[\d+]", "", key).split(".")
        if first == "law_date" and value:
            sentences.append(_("It applies the law in force on {date}.", date=date(*map(int, value.split("-")))))
        elif first == "law_date":
            sentences.append(_("It applies the law in force at the valuation date."))
        elif len(parts) == 1 and value is None:
            sentences.append(_("It leaves out {segment:lower}.", segment=SEGMENTS[parts[0]].name))
        elif parts and parts[-1] != "because" and "accept" not in parts:
            by_segment.setdefault(parts[0], []).append(_change(parts[1:], value))
    sentences += (
        _("For {segment:lower}, it changes {changes}.", segment=SEGMENTS[key].name, changes=list(dict.fromkeys(each)))
        for key, each in by_segment.items()
    )
    return " ".join(sentences)


def _change(parts: list[str], value: str | None) -> str:
    amounts = {
        "retention": _("the retention"),
        "cover": _("the cover"),
        "next_year": _("next year's premium"),
        "volume.premium": _("the premium volume"),
        "volume.reserve": _("the reserve volume"),
    }
    name = amounts.get(".".join(parts)) or amounts.get(parts[-1] if parts else "")
    if name and _NUMBER.fullmatch(value or ""):
        return _("{what} to {value}", what=name, value=format_value(float(value or 0)))
    if parts[-1:] == ["years"] and (years := _YEARS.fullmatch(value or "")):
        return _("the years used, which run from {first} to {last}", first=years[1], last=years[2])
    topics = {
        "volume": _("the volumes"),
        "adverse_development_cover": _("the adverse development cover"),
        "non_proportional_cover": _("the non-proportional cover"),
        "entities": _("the entities or their data"),
        "adjustments": _("the adjustments to the data"),
        "indexation": _("the indexation"),
        "catastrophes": _("the catastrophe claims removed"),
        "large_claims": _("the treatment of large claims"),
        "reinsurance": _("the reinsurance"),
        "expenses": _("the expenses"),
        "discounting": _("the discounting"),
        "preparation": _("the preparation of the data"),
        "years": _("the years used"),
        "use": _("the choice of method"),
    }
    by_risk = {"premium": _("the data or method for premium risk"), "reserve": _("the data or method for reserve risk")}
    other = by_risk.get(parts[0] if parts else "", _("other settings"))
    return next((words for key, words in topics.items() if key in parts), other)
