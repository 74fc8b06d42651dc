"""Which cross-checks a segment gets, and their run on its net and gross data."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from uspcal.findings import InputError, Message, Problems
from uspcal.pipeline.cross_checks.data import NetAndGross
from uspcal.pipeline.cross_checks.running import PlannedCrossCheck
from uspcal.pipeline.cross_checks.summary import cross_check_summary
from uspcal.progress import step
from uspcal.results import SegmentResult
from uspcal.statistics.streams import Simulation
from uspcal.study.cross_checks.common import Options
from uspcal.study.cross_checks.section import CrossChecks, Data
from uspcal.study.document import StudyDocument


@dataclass(frozen=True)
class CrossCheckPlan:
    """A segment's cross-checks, ready to run."""

    section: CrossChecks
    data: NetAndGross
    methods: tuple[PlannedCrossCheck, ...]
    place: Callable[[tuple[str, ...]], str]  # of keys under `methods`

    @contextmanager
    def placing_errors(self, name: str) -> Iterator[None]:
        """Moves a method's complaint about an option to that option's line in the study."""
        try:
            yield
        except InputError as error:
            placed = (
                replace(problem, place=self.place((name, *problem.place.split(".")))) for problem in error.problems
            )
            raise InputError(*placed) from None

    def reasons(self) -> dict[str, Message | None]:
        """Why each method is not applicable, from a short trial; None if it is."""
        reasons, problems = {}, Problems()
        for each in self.methods:
            with problems.gathering(), self.placing_errors(each.name):
                reasons[each.name] = each.why_not_applicable(self.data.net)
        problems.raise_if_any()
        return reasons


def plan_cross_checks(key: str, section: CrossChecks, data: NetAndGross, document: StudyDocument) -> CrossCheckPlan:
    from uspcal.cross_checks.table import CROSS_CHECKS  # a study without cross-checks does not wait for their modules

    def place(keys: tuple[str, ...]) -> str:
        return document.place(("segments", key, "cross_checks", "methods", *keys))

    if not (listed := section.methods.listed):
        every = (PlannedCrossCheck(record, Options()) for record in CROSS_CHECKS.values() if not record.only_if_listed)
        return CrossCheckPlan(section, data, tuple(each for each in every if not each.missing_inputs(data.net)), place)
    methods = tuple(PlannedCrossCheck(CROSS_CHECKS[name], options) for name, options in listed.items())
    problems = Problems()
    for each in methods:
        for name in each.missing_inputs(data.net):
            where = "under 'cross_checks'" if name in Data.model_fields else "to the method"
            problems.add(place((each.name,)), f"The method needs '{name}'.", f"Add '{name}' {where}.")
    problems.raise_if_any()
    return CrossCheckPlan(section, data, methods, place)


def with_cross_checks(key: str, segment: SegmentResult, plan: CrossCheckPlan, simulation: Simulation) -> SegmentResult:
    net, gross, problems = {}, {}, Problems()
    for each in plan.methods:
        step(each.name, key)
        with problems.gathering(), plan.placing_errors(each.name):
            net[each.name] = each.run_with_stability(plan.data.net, simulation)
            # Options describe the net business, so a method that cannot do without them is not run gross.
            plain = replace(each, options=each.options.for_gross_data())
            if plan.data.gross and not each.record.only_if_listed and not plain.missing_inputs(plan.data.gross):
                gross[each.name] = plain.run(plan.data.gross, simulation.within("gross"))
    problems.raise_if_any()
    summary = cross_check_summary(segment, plan.section, net, gross)
    return segment.model_copy(update={"cross_checks": net, "cross_check_summary": summary})
