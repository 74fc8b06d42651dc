"""The simulations of a study's methods, which are most of its work, run ahead on all cores."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import get_args

from uspcal.findings import NotApplicable
from uspcal.law import SEGMENTS
from uspcal.methods.case import Examination
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.plausibility.figures import judged_estimate
from uspcal.results import Risk
from uspcal.statistics.streams import Simulation
from uspcal.workers import shared_out

Examiner = Callable[[], Examination]
Examiners = dict[tuple[str, str], Examiner]  # by segment and method

_DRAWS_WORTH_A_WORKER = 80_000  # fewer are done in about the time that it takes to start


def examiner(request: Request, segment: str, simulation: Simulation) -> Examiner:
    return partial(request.case.examined, simulation.within(segment, request.name))


@contextmanager
def examining(by_risk: Mapping[tuple[str, Risk], list[Request]], simulation: Simulation) -> Iterator[Examiners]:
    """One for each method. Those with an estimate are under way, in the order in which they are calibrated."""
    requests = {
        (key, each.name): each for key in SEGMENTS for risk in get_args(Risk) for each in by_risk.get((key, risk), ())
    }
    examiners = {(key, name): examiner(request, key, simulation) for (key, name), request in requests.items()}
    wanted = [key for key, request in requests.items() if not isinstance(judged_estimate(request)[0], NotApplicable)]
    is_long = len(wanted) * simulation.draws >= _DRAWS_WORTH_A_WORKER
    with shared_out([examiners[key] for key in wanted], is_long=is_long) as under_way:
        yield examiners | dict(zip(wanted, under_way, strict=True))
