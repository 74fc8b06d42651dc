"""What tells one input table from another, where their file does not."""

import re

from uspcal.language import _
from uspcal.reporting.wording import segment_name
from uspcal.results import InputTable, Results

_PART = re.compile(r"\.(entities|risk_groups|groups)\.(.+?)(?:\.(accepted|ceded)_within_group)?\.\w+$", re.DOTALL)


def shares_its_file(table: InputTable, results: Results) -> bool:
    return sum(each.file == table.file for each in results.inputs) > 1


def segments_of(table: InputTable) -> list[str]:
    keys = (key.split(".")[1] for key in table.used_by if key.startswith("segments."))
    return [segment_name(key) for key in dict.fromkeys(keys)]


def parts_of(table: InputTable) -> list[str]:
    """The entities or risk groups whose data it holds."""
    return list(dict.fromkeys(_part(*found.groups()) for key in table.used_by if (found := _PART.search(key))))


def _part(kind: str, name: str, side: str | None) -> str:
    if side == "accepted":
        return _("{name}, accepted within the group", name=name)
    if side == "ceded":
        return _("{name}, ceded within the group", name=name)
    return name if kind == "entities" else _("Risk group {name}", name=name)
