"""What Annex XVII asks of each method's data."""

from dataclasses import dataclass, field

from uspcal.findings import Message


@dataclass(frozen=True)
class FoundCondition:
    """One that the method's own warnings bear on. The data are consistent with it if there is none."""

    id: str
    text: Message
    in_doubt: tuple[str, ...]  # codes of warnings
    not_shown: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Conditions:
    reference: Message
    length: Message  # what the method itself enforces
    stated: dict[str, Message]  # by topic
    assumed: dict[tuple[str, ...], Message]  # by the ids of the tests that bear on it
    cited: dict[str, Message] = field(default_factory=dict)  # by topic, where another provision asks for it
    # By topic, the codes of the method's own warnings that a statement does not answer merely by being there.
    doubts: dict[str, tuple[str, ...]] = field(default_factory=dict)
    found: tuple[FoundCondition, ...] = ()


FIVE_YEARS = Message("The data cover at least five consecutive years.")
REPRESENTATIVE = {"representativeness": Message("The data are representative of the next twelve months.")}
WITH_EXPENSES = REPRESENTATIVE | {"expenses": Message("The data include servicing expenses.")}
GROSS = {"reinsurance": Message("The data are gross of reinsurance.")}
NET = {"reinsurance": Message("The data are net of the cover of the next twelve months.")}
