"""The risks that the standard formula aggregates above premium and reserve risk."""

from typing import Literal

from uspcal.findings import Message

# The parameters of the law's data that correlate them.
Aggregation = Literal[
    "non_life_correlation", "non_life_like_correlation", "health_correlation", "life_correlation", "basic_correlation"
]

RISKS = {
    "premium_reserve": Message("premium and reserve risk"),
    "lapse": Message("lapse risk"),
    "catastrophe": Message("catastrophe risk"),
    "non_life_like": Message("health similar to non-life"),
    "life_like": Message("health similar to life"),
    "mortality": Message("mortality risk"),
    "longevity": Message("longevity risk"),
    "expense": Message("expense risk"),
    "revision": Message("revision risk"),
    "market": Message("market risk"),
    "default": Message("counterparty default risk"),
    "life": Message("life risk"),
    "health": Message("health risk"),
    "non_life": Message("non-life risk"),
}
