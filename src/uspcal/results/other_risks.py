"""The names of the risks whose figures the undertaking gives."""

from collections.abc import Iterable

from uspcal.findings import Message

OTHER_RISKS = {
    "market": Message("Market risk"),
    "default": Message("Counterparty default risk"),
    "life": Message("Life underwriting risk"),
    "non_life_premium_reserve": Message("Non-life premium and reserve risk"),
    "non_life_lapse": Message("Non-life lapse risk"),
    "non_life_catastrophe": Message("Non-life catastrophe risk"),
    "health_premium_reserve": Message("Health premium and reserve risk"),
    "health_lapse": Message("Health lapse risk"),
    "health_life_like": Message("Health similar to life"),
    "health_catastrophe": Message("Health catastrophe risk"),
    "intangibles": Message("Intangible asset risk"),
    "operational": Message("Operational risk"),
    "adjustment": Message("Adjustment for loss-absorbing capacity"),
}


def other_risk_names(keys: Iterable[str]) -> tuple[Message, ...]:
    """From dotted keys of `other_modules`."""
    return tuple(OTHER_RISKS[key.replace(".", "_")] for key in keys)
