"""The Merz-Wüthrich method's own sensitivities."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from uspcal.data import Triangle
from uspcal.findings import Message
from uspcal.methods.case import Alternative, Probe
from uspcal.methods.merz_wuthrich.estimator import MerzWuthrichEstimate
from uspcal.methods.merz_wuthrich.influence import merz_wuthrich_on_incurred, merz_wuthrich_without, removable_ratios

_CELLS_SHOWN = 8


def merz_wuthrich_probes(paid: Triangle, incurred: Triangle | None, fit: MerzWuthrichEstimate) -> Iterator[Probe]:
    yield _year_out(paid)
    yield _influential_cells(paid, fit)
    yield _paid_against_incurred(paid, incurred, fit)


def _year_out(paid: Triangle) -> Probe:
    removable = removable_ratios(paid.values)
    rows = np.flatnonzero(removable.any(axis=1))
    estimates = merz_wuthrich_without(paid.values, np.where(removable[rows], rows[:, None], -1))
    return Probe.year_out(
        Message(
            "Each accident year's ratios are left out of the factors and variances in turn, unless a development year "
            "has no other. The year's reserve and the credibility are unchanged."
        ),
        dict(zip(paid.origins[rows].tolist(), estimates, strict=True)),
    )


def _influential_cells(paid: Triangle, fit: MerzWuthrichEstimate) -> Probe:
    removable = removable_ratios(paid.values)
    rows, steps = np.nonzero(removable)
    left_out = np.where(np.arange(removable.shape[1]) == steps[:, None], rows[:, None], -1)
    estimates = merz_wuthrich_without(paid.values, left_out)
    # A ratio without which there is no estimate at all comes first.
    order = np.argsort(-np.nan_to_num(np.abs(estimates - fit.estimate), nan=np.inf), kind="stable")[:_CELLS_SHOWN]

    def label(index: int) -> Message:
        year, step = int(paid.origins[rows[index]]), int(steps[index])
        return Message("{year}, development {start} to {end}", year=year, start=step, end=step + 1)

    return Probe(
        id="influential_cells",
        title=Message("The most influential cells"),
        description=Message(
            "Each of the {count} development ratios is left out in turn, and those that move the estimate most are "
            "shown. Development years count from 0.",
            count=len(rows),
        ),
        alternatives=tuple(Alternative.computed(label(index), estimates[index]) for index in order.tolist()),
    )


def _paid_against_incurred(paid: Triangle, incurred: Triangle | None, fit: MerzWuthrichEstimate) -> Probe:
    probe = Probe(
        id="paid_against_incurred",
        title=Message("Paid against incurred"),
        description=Message(
            "The same formula on the incurred triangle, over the reserve that it implies. Annex XVII D allows "
            "payments only."
        ),
    )
    if incurred is None:
        return replace(probe, reason=Message("no incurred amounts were supplied for this method"))
    incurred = incurred.as_at(incurred.closing_year)
    if not np.array_equal(incurred.origins, paid.origins) or not np.array_equal(incurred.observed, paid.observed):
        return replace(probe, reason=Message("the two triangles do not have the same cells"))
    if np.nanmin(incurred.values) <= 0:
        return replace(probe, reason=Message("the incurred triangle has a cell of 0 or less"))
    on_incurred = Alternative.computed(Message("Incurred"), merz_wuthrich_on_incurred(incurred.values, fit.latest))
    return replace(probe, alternatives=(Alternative(Message("Paid"), fit.estimate), on_incurred))
