"""One cross-check on one set of data, and again without the last diagonal."""

from dataclasses import dataclass, replace
from typing import Any

from uspcal.cross_checks.record import CrossCheckRecord
from uspcal.cross_checks.shared.guard import not_applicable
from uspcal.cross_checks.shared.incurred import with_case_reserves
from uspcal.cross_checks.shared.result import CrossCheck
from uspcal.cross_checks.shared.stability import stability
from uspcal.data import Triangle
from uspcal.findings import InputError, Message
from uspcal.pipeline.cross_checks.data import CrossCheckData
from uspcal.progress import news
from uspcal.reserving.draws import FEWEST_DRAWS
from uspcal.statistics.streams import Simulation
from uspcal.study.cross_checks.common import OnOneTriangle, Options


@dataclass(frozen=True)
class PlannedCrossCheck:
    """A cross-check with the options that the study gives it."""

    record: CrossCheckRecord
    options: Options

    @property
    def name(self) -> str:
        return self.record.name

    @property
    def _on_incurred(self) -> bool:
        return isinstance(self.options, OnOneTriangle) and self.options.triangle == "incurred"

    def missing_inputs(self, data: CrossCheckData) -> list[str]:
        """The data and the options that it cannot do without, and is not given."""
        needed = [*self.record.required_data, *self.record.required_options, *["incurred"] * self._on_incurred]
        given = {*data.by_name, *self.options.arguments, *["counts"] * data.is_from_ledger}
        return [name for name in needed if name not in given]

    def why_not_applicable(self, data: CrossCheckData) -> Message | None:
        """Found without a long simulation."""
        if trial := self.record.trial:
            return trial(self._first_triangle(data), **self._arguments(data)).reason
        return self.run(data, Simulation(0, 0), simulations=FEWEST_DRAWS).reason

    def run(self, data: CrossCheckData, simulation: Simulation, **controls: Any) -> CrossCheck:
        """Of the `controls`, the method gets those that its record names."""
        return self._run(data, simulation, controls, {})

    def run_with_stability(self, data: CrossCheckData, simulation: Simulation) -> CrossCheck:
        result = self.run(data, simulation, progress=news)
        if result.status != "ok":
            return result
        adapt = self.record.options_a_year_earlier
        earlier_data = data.a_year_earlier()
        try:
            changed_options = adapt(data.paid, self.options.arguments) if adapt else {}
            earlier = self._run(earlier_data, simulation.within("a year earlier"), {}, changed_options)
        except InputError:
            earlier = not_applicable(self.record.title, Message("its options refer to the last diagonal"))
        return replace(result, stability=stability(result, earlier, self._forecast_triangle(data), data.premiums))

    def _run(
        self, data: CrossCheckData, simulation: Simulation, controls: dict[str, Any], changed_options: dict[str, Any]
    ) -> CrossCheck:
        if "counts" in self.record.required_data and data.is_from_ledger and data.counts is None:
            reason = Message("it needs the numbers of claims reported, and the ledger has no report dates")
            return not_applicable(self.record.title, reason)
        offered = {"seed": int(simulation.stream(self.name).integers(2**63)), **controls}
        taken = {name: value for name, value in offered.items() if name in self.record.run_controls}
        result = self.record.function(self._first_triangle(data), **(self._arguments(data) | changed_options | taken))
        return with_case_reserves(result, data.paid) if self._on_incurred else result

    def _arguments(self, data: CrossCheckData) -> dict[str, Any]:
        other_data = {name: value for name, value in data.by_name.items() if name in self.record.data}
        return other_data | self.options.arguments

    def _first_triangle(self, data: CrossCheckData) -> Triangle:
        """A method that takes the recoveries apart wants the payments before them."""
        if "recoveries" in self.record.data and data.recoveries and data.is_after_recoveries:
            return replace(data.paid, values=data.paid.values + data.recoveries.values)
        return data.incurred if self._on_incurred and data.incurred else data.paid

    def _forecast_triangle(self, data: CrossCheckData) -> Triangle:
        """The triangle whose next diagonal the method forecasts."""
        if "recoveries" in self.record.data and data.recoveries and not data.is_after_recoveries:
            return replace(data.paid, values=data.paid.values - data.recoveries.values)
        return data.incurred if self._on_incurred and data.incurred else data.paid
