"""The least of a cheap function of one or two parameters, with no starting point to get wrong."""

from collections.abc import Callable, Sequence

import numpy as np

from uspcal.data import Floats
from uspcal.findings import Message, NotApplicable

_POINTS = 17  # along each axis; odd, so that the best point so far is on the next grid
_PRECISION = 1e-7
_MOST_GRIDS = 500


def least_on_grids(cost: Callable[[Floats], Floats], lowest: Sequence[float], highest: Sequence[float]) -> Floats:
    """Ever finer grids about the best point. `cost` takes one row for each parameter and one column for each point."""
    low, high = np.array(lowest)[:, None], np.array(highest)[:, None]
    offsets = np.stack(np.meshgrid(*[np.linspace(-1, 1, _POINTS)] * len(low))).reshape(len(low), -1)
    # Nearest first, so that a tie keeps the centre.
    offsets = offsets[:, np.argsort((offsets**2).sum(axis=0), kind="stable")]
    centre, reach = (low + high) / 2, (high - low) / 2
    least = np.inf
    for _ in range(_MOST_GRIDS):
        points = (centre + reach * offsets).clip(low, high)
        costs = cost(points)
        best = int(costs.argmin())
        centre = points[:, [best]]
        # A best point on the rim may lie in a valley that leads further: follow it before looking closer.
        leads_on = np.abs(offsets[:, best]).max() == 1 and costs[best] < least
        reach, least = reach * 1.5 if leads_on else reach / 3, min(least, costs[best])
        if reach.max() < _PRECISION:
            return np.asarray(centre[:, 0])
    raise NotApplicable(Message("the search for its curve does not settle"))
