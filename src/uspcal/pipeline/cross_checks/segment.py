"""Which cross-checks a segment gets, and their run on its net and gross data."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from uspcal.findings import InputError, Message, Problems
from uspcal.pipeline.cross_checks.data import SegmentChecks
from uspcal.pipeline.cross_checks.running import Challenger, remedy_for
from uspcal.pipeline.cross_checks.summary import cross_check_summary
from uspcal.results import SegmentResult
from uspcal.statistics.streams import Simulation
from uspcal.study.cross_checks.common import Options
from uspcal.study.cross_checks.section import CrossChecks, Methods
from uspcal.study.document import StudyDocument

ONLY_IF_LISTED = ("correlated_chain_ladder",)


@dataclass(frozen=True)
class Challenge:
    """A segment's cross-checks, ready to run."""

    section: CrossChecks
    data: SegmentChecks
    challengers: tuple[Challenger, ...]
    place: Callable[[tuple[str, ...]], str]  # of keys under `methods`

    @contextmanager
    def blaming(self, name: str) -> Iterator[None]:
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
        for each in self.challengers:
            with problems.gathering(), self.blaming(each.name):
                reasons[each.name] = each.trial(self.data.net)
        problems.raise_if_any()
        return reasons


def challenge(key: str, section: CrossChecks, data: SegmentChecks, document: StudyDocument) -> Challenge:
    def place(keys: tuple[str, ...]) -> str:
        return document.place(("segments", key, "cross_checks", "methods", *keys))

    if not (listed := section.methods.listed):
        every = (Challenger(name, Options()) for name in Methods.model_fields if name not in ONLY_IF_LISTED)
        return Challenge(section, data, tuple(each for each in every if not each.lacks(data.net)), place)
    challengers, problems = tuple(Challenger(name, options) for name, options in listed.items()), Problems()
    for each in challengers:
        for name in each.lacks(data.net):
            problems.add(place((each.name,)), f"The method needs '{name}'.", remedy_for(name))
    problems.raise_if_any()
    return Challenge(section, data, challengers, place)


def with_cross_checks(
    segment: SegmentResult, challenge: Challenge, simulation: Simulation, progress: Callable[[str], None]
) -> SegmentResult:
    net, gross, problems = {}, {}, Problems()
    for each in challenge.challengers:
        progress(each.name)
        with problems.gathering(), challenge.blaming(each.name):
            net[each.name] = each.run(challenge.data.net, simulation, progress)
            # Options describe the net business, so a method that cannot do without them is not run gross.
            plain = Challenger(each.name, each.options.for_other_data())
            if challenge.data.gross and each.name not in ONLY_IF_LISTED and not plain.lacks(challenge.data.gross):
                gross[each.name] = plain.alone(challenge.data.gross, simulation.within("gross"))
    problems.raise_if_any()
    summary = cross_check_summary(segment, challenge.section, net, gross)
    return segment.model_copy(update={"cross_checks": net, "cross_check_summary": summary})
