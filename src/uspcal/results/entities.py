"""A method on each of a group's entities."""

from uspcal.findings import Message
from uspcal.results.record import Record


class EntityEstimate(Record):
    name: str  # empty for the group
    paid: float  # as consolidated, before any step
    weight: float | None  # in the group's payments
    estimate: float | None  # before credibility
    reason: Message | None  # why there is none


class EntityComparison(Record):
    """For information: the parameter comes from the consolidated data alone."""

    members: tuple[EntityEstimate, ...]
    group: EntityEstimate  # by the same steps as the members
    steps_left_out: tuple[Message, ...]  # those whose amounts are the whole group's
