"""What a method gives when one thing is changed."""

from collections.abc import Iterator

from uspcal.findings import Message, NotApplicable
from uspcal.methods.case import Alternative, Case, Probe
from uspcal.methods.years import MINIMUM_YEARS
from uspcal.pipeline.calibrating.blend import Blend
from uspcal.pipeline.calibrating.requests import Request
from uspcal.results import Sensitivity, Variant


def sensitivities(request: Request, blend: Blend, sigma: float) -> Iterator[Sensitivity]:
    case = request.case
    for probe in (*case.probes(), _history_lengths(case, request.whole), *request.data_probes(request)):
        yield _sensitivity(probe, blend, case.credible_years, sigma)


def _sensitivity(probe: Probe, blend: Blend, years: int, sigma: float) -> Sensitivity:
    """`years` and `sigma` are the method's own."""
    variants = tuple(_variant(each, blend, years, sigma) for each in probe.alternatives)
    usable = sorted((each for each in variants if each.sigma is not None), key=lambda each: each.sigma or 0)
    return Sensitivity(
        id=probe.id,
        title=probe.title,
        description=probe.description,
        axis=probe.axis,
        variants=variants,
        lowest=usable[0] if usable else None,
        highest=usable[-1] if usable else None,
        reason=probe.reason,
    )


def _variant(alternative: Alternative, blend: Blend, years: int, sigma: float) -> Variant:
    label, position, estimate = alternative.label, alternative.position, alternative.estimate
    if isinstance(estimate, NotApplicable):
        return Variant(label=label, position=position, reason=estimate.reason)
    credibility = blend.credibility(alternative.years or years)
    varied = blend.replaced.sigma(estimate, credibility)
    return Variant(
        label=label,
        position=position,
        credibility=credibility,
        estimate=estimate,
        usp=blend.replaced.usp(estimate, credibility),
        sigma=varied,
        change=varied - sigma,
    )


def _history_lengths(case: Case, whole: Case) -> Probe:
    last = int(case.years[-1])
    return Probe(
        id="history_length",
        title=Message("Length of the history"),
        description=Message(
            "Each history that ends in {last} is used in turn, with the credibility that its length earns.", last=last
        ),
        axis=Message("Years of history"),
        alternatives=tuple(
            Alternative.of(
                Message("{first} to {last}", first=first, last=last), case.starting_in(first, whole), last - first + 1
            )
            for first in whole.years[::-1].tolist()
            if last - first + 1 >= MINIMUM_YEARS
        ),
    )
