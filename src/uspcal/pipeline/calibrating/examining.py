"""The simulations of a study's methods, which are most of its work, run ahead on all cores."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from uspcal.findings import NotApplicable
from uspcal.methods.case import Case, Examination
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.plausibility.figures import judged_estimate
from uspcal.results import Risk
from uspcal.statistics.overall import overall_p_value
from uspcal.statistics.streams import Simulation
from uspcal.threads import started

Examiner = Callable[[], Examination]
Examiners = dict[tuple[str, str], Examiner]  # by segment and method


def examine(case: Case, simulation: Simulation) -> Examination:
    """With the tests taken together. Their simulated samples are then let go, since the result may wait its turn."""
    found = case.examine(simulation)
    tests = tuple(replace(test, ranked_samples=None) for test in found.tests)
    return replace(found, tests=tests, overall_p_value=overall_p_value(found.tests))


def examiner(request: Request, segment: str, simulation: Simulation) -> Examiner:
    return partial(examine, request.case, simulation.within(segment, request.name))


@contextmanager
def examining(by_risk: Mapping[tuple[str, Risk], list[Request]], simulation: Simulation) -> Iterator[Examiners]:
    """One for each method. Those with an estimate are under way."""
    requests = {(key, each.name): each for (key, _risk), listed in by_risk.items() for each in listed}
    examiners = {(key, name): examiner(request, key, simulation) for (key, name), request in requests.items()}
    wanted = [key for key, request in requests.items() if not isinstance(judged_estimate(request)[0], NotApplicable)]
    with started([examiners[key] for key in wanted]) as under_way:
        yield examiners | dict(zip(wanted, under_way, strict=True))
