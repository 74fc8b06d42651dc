"""What a run must know of a cross-check. The records are in `table.py`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.data import Triangle
from uspcal.findings import Message

DataName = Literal["incurred", "counts", "recoveries", "premiums"]
RunControl = Literal["seed", "simulations", "progress"]


@dataclass(frozen=True)
class CrossCheckRecord:
    """The function takes the paid triangle first, and all the rest by name. Its own name is its key in a study."""

    function: Callable[..., CrossCheck]
    title: Message
    required_data: tuple[DataName, ...] = ()
    optional_data: tuple[DataName, ...] = ()
    required_options: tuple[str, ...] = ()
    run_controls: tuple[RunControl, ...] = ()  # the arguments that a run may set
    only_if_listed: bool = False  # too slow to run unasked, or again on the gross data
    # For `uspcal check`, where a run with few draws would still be slow. It takes the same data and options.
    trial: Callable[..., CrossCheck] | None = None
    # The options that must change when the triangle loses its last diagonal, for the stability test.
    options_a_year_earlier: Callable[[Triangle, Mapping[str, Any]], dict[str, Any]] | None = None

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def data(self) -> tuple[DataName, ...]:
        return (*self.required_data, *self.optional_data)
