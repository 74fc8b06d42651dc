"""One cross-check on one set of data, and again without the last diagonal."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from inspect import Parameter, signature
from typing import Any

from uspcal import cross_checks
from uspcal.cross_checks.bayesian.priors import a_year_earlier
from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.cross_checks.shared.stability import on_payments, stability
from uspcal.data import Triangle
from uspcal.findings import InputError, Message
from uspcal.pipeline.cross_checks.data import CheckData
from uspcal.reserving.draws import FEWEST_DRAWS
from uspcal.statistics.streams import Simulation
from uspcal.study.cross_checks.common import Options
from uspcal.study.cross_checks.section import Data


class WithinStep(str):
    """News of a method's progress, which is no further step of the run."""


@dataclass(frozen=True)
class Challenger:
    """What a method needs is read from its function's signature."""

    name: str
    options: Options

    @property
    def title(self) -> Message:
        title: Message = import_module(getattr(cross_checks, self.name).__module__).TITLE
        return title

    @cached_property
    def _function(self) -> Callable[..., CrossCheck]:
        function: Callable[..., CrossCheck] = getattr(
            import_module(getattr(cross_checks, self.name).__module__), self.name
        )
        return function

    @cached_property
    def _parameters(self) -> dict[str, Parameter]:
        return dict(signature(self._function).parameters)

    @property
    def _on_incurred(self) -> bool:
        return getattr(self.options, "triangle", None) == "incurred"

    def lacks(self, data: CheckData) -> list[str]:
        """The data and the options that it cannot do without."""
        needed = [name for name, parameter in self._parameters.items() if parameter.default is Parameter.empty]
        given = {*data.held, *self.options.arguments, *["counts"] * data.is_from_ledger}
        return [name for name in needed + ["incurred"] * self._on_incurred if name not in given]

    def run(self, data: CheckData, simulation: Simulation, progress: Callable[[str], None]) -> CrossCheck:
        result = self.alone(data, simulation, progress=lambda text: progress(WithinStep(f"{self.name}: {text}")))
        if result.status != "ok":
            return result
        earlier_data = data.a_year_earlier()
        try:
            earlier = self.alone(earlier_data, simulation.within("a year earlier"), **self._without_last_diagonal(data))
        except InputError:
            reason = Message("its options refer to the last diagonal")
            earlier = CrossCheck(title=self.title, status="not_applicable", reason=reason)
        return replace(result, stability=stability(result, earlier, self._projected(data), data.premiums))

    def _projected(self, data: CheckData) -> Triangle:
        """The triangle whose next diagonal the method forecasts."""
        if "recoveries" in self._parameters and data.recoveries and not data.is_after_recoveries:
            return replace(data.paid, values=data.paid.values - data.recoveries.values)
        return data.incurred if self._on_incurred and data.incurred else data.paid

    def trial(self, data: CheckData) -> Message | None:
        """Why the method is not applicable, without a long simulation."""
        if own := getattr(import_module(getattr(cross_checks, self.name).__module__), "trial", None):
            offered = data.held | self.options.arguments
            tried: CrossCheck = own(data.paid, **{name: offered.get(name) for name in [*signature(own).parameters][1:]})
            return tried.reason
        return self.alone(data, Simulation(0, 0), simulations=FEWEST_DRAWS).reason

    def alone(self, data: CheckData, simulation: Simulation, **overrides: Any) -> CrossCheck:
        held = data.held
        if "counts" in self._parameters and data.is_from_ledger and data.counts is None:
            reason = Message("it needs the numbers of claims reported, and the ledger has no report dates")
            return CrossCheck(title=self.title, status="not_applicable", reason=reason)
        if self._on_incurred:
            held["paid"] = held["incurred"]
        if "recoveries" in self._parameters and data.is_after_recoveries and data.recoveries:
            held["paid"] = replace(data.paid, values=data.paid.values + data.recoveries.values)
        seed = int(simulation.stream(self.name).integers(2**63))
        offered = {**held, "seed": seed, **self.options.arguments, **overrides}
        first = offered.pop("paid")
        result = self._function(first, **{name: value for name, value in offered.items() if name in self._parameters})
        return on_payments(result, data.paid) if self._on_incurred else result

    def _without_last_diagonal(self, data: CheckData) -> dict[str, Any]:
        excluded = self.options.arguments.get("exclude", ())
        kept = tuple((year, step) for year, step in excluded if year + step + 1 < data.paid.closing_year)
        beliefs = a_year_earlier(data.paid, *map(self.options.arguments.get, ("priors", "experts")))
        return {"exclude": kept, "sensitivities": False, **beliefs}


def remedy_for(name: str) -> str:
    return f"Add '{name}' under 'cross_checks'." if name in Data.model_fields else f"Add '{name}' to the method."
