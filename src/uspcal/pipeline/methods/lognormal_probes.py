"""The lognormal method's own sensitivities."""

from collections.abc import Iterator

from uspcal.data import History
from uspcal.findings import Message
from uspcal.methods.influence import lognormal_without_each_year
from uspcal.methods.lognormal.fit import profile_lognormal
from uspcal.pipeline.methods.case import Alternative, Probe
from uspcal.results import LognormalEstimate


def lognormal_probes(history: History, fit: LognormalEstimate) -> Iterator[Probe]:
    without = zip(history.years.tolist(), lognormal_without_each_year(history), strict=True)
    yield Probe(
        id="year_out",
        title=Message("One year left out"),
        description=Message("The model is fitted again without each year in turn. The credibility stays as it is."),
        axis=Message("Year left out"),
        alternatives=tuple(
            Alternative.computed(Message("Without {year}", year=year), estimate, year) for year, estimate in without
        ),
    )
    at_zero, at_one = profile_lognormal(history.exposure, history.outcome, [0, 1]).sigma_hat * fit.correction
    yield Probe(
        id="delta",
        title=Message("Delta at 0 and 1"),
        description=Message("Delta is held at each of its bounds, and gamma alone is fitted."),
        alternatives=(
            Alternative.computed(Message("Delta at 0"), at_zero),
            Alternative(Message("As fitted ({delta:num2})", delta=fit.delta), fit.estimate),
            Alternative.computed(Message("Delta at 1"), at_one),
        ),
    )
