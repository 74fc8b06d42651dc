"""The revision method's sensitivities."""

from collections.abc import Iterator

import numpy as np

from uspcal.data.annuities import Annuities
from uspcal.findings import Message, NotApplicable
from uspcal.methods.revision.compound import ROUGH
from uspcal.methods.revision.estimator import RevisionEstimate, estimate_revision, fit_increases
from uspcal.pipeline.calibrating.sensitivities import history_lengths
from uspcal.pipeline.methods.case import Alternative, Probe


def revision_probes(annuities: Annuities, whole: Annuities, fit: RevisionEstimate) -> Iterator[Probe]:
    increases = annuities.increases()
    yield Probe(
        id="year_out",
        title=Message("One year left out"),
        description=Message("The increases of each year are left out in turn. The credibility stays as it is."),
        axis=Message("Year left out"),
        alternatives=tuple(
            Alternative(
                Message("Without {year}", year=year), estimate_of(fit_increases(increases.without(year), ROUGH)), year
            )
            for year in increases.years.tolist()
        ),
    )

    def since(label: Message, first: int, last: int) -> Alternative:
        length = last - first + 1
        varied = fit if length == len(increases.years) + 1 else estimate_revision(whole.between(first, last), ROUGH)
        return Alternative(label, estimate_of(varied), length, length)

    yield history_lengths(np.unique(whole.years), int(increases.years[-1]), since)


def estimate_of(fit: RevisionEstimate | NotApplicable) -> float | NotApplicable:
    return fit if isinstance(fit, NotApplicable) else fit.estimate
