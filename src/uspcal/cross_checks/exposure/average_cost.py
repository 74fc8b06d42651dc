"""The number of claims times their average cost."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from uspcal.cross_checks.shared.development import Development, develop
from uspcal.cross_checks.shared.guard import cross_check
from uspcal.cross_checks.shared.options import is_between
from uspcal.cross_checks.shared.priors import below_latest
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.wording import first_cell
from uspcal.data import Floats, Triangle
from uspcal.findings import FEWEST_CLAIMS, InputError, Message, NotApplicable

TITLE = Message("Average cost")
_INDEXED = Message("Average cost, indexed")

Index = float | Mapping[int, float]


@cross_check(TITLE)
def average_cost(
    paid: Triangle, counts: Triangle, *, index: Index | None = None, first_cost: float | None = None
) -> CrossCheck:
    """Project the number of claims and their average cost apart, and multiply them.

    It needs a positive count in every cell, and the chain ladder's factors for the average costs.

    Parameters
    ----------
    paid : Triangle
        Cumulative payments, from `triangle`.
    counts : Triangle
        Cumulative numbers of claims reported, with the same cells.
    index : float or mapping, optional
        A yearly rate of claims inflation, or a level for each accident year. It adds the variant `indexed`.
    first_cost : float, optional
        Where `index` starts: the ultimate cost of a claim of the oldest year. By default the one projected.

    Returns
    -------
    CrossCheck
        The reserve, with no error.

    Examples
    --------
    >>> from uspcal.cross_checks import average_cost, triangle
    >>> paid = triangle([[400, 720, 820, 850], [440, 760, 880], [480, 900], [500]])
    >>> counts = triangle([[80, 98, 101, 102], [85, 101, 105], [90, 112], [96]])
    >>> round(average_cost(paid, counts).reserve)
    776
    """
    if first_cost is not None and index is None:
        raise InputError.at("first_cost", "A first cost goes with an index.", "Add 'index', or remove it.")
    if first_cost is not None and not is_between(first_cost, 0, np.inf):
        raise InputError.at("first_cost", f"{first_cost!r} is not a cost.", "Give an amount above 0.")
    growth = None if index is None else _growth(index, paid)
    if (faulty := counts.values <= 0).any():
        raise NotApplicable(
            Message("{cell} counts no claim, so it has no average cost", cell=first_cell(counts, faulty))
        )
    numbers, costs = develop(counts), develop(Triangle(paid.origins, paid.values / counts.values, paid.closing_year))
    description = Message("Counts and average costs are each projected by the chain ladder. No tail factor is applied.")
    forecasts = paid.latest * numbers.next_factors * costs.next_factors
    result = projected(TITLE, description, paid, numbers.ultimates * costs.ultimates, forecasts, costs.findings)
    result = replace(result, details=_details(numbers, costs.ultimates))
    if growth is None:
        return result
    start = float(costs.ultimates[0]) if first_cost is None else first_cost
    return replace(result, variants={"indexed": _indexed(paid, numbers, start * growth, first_cost)})


@cross_check(_INDEXED)
def _indexed(paid: Triangle, numbers: Development, costs: Floats, given: float | None) -> CrossCheck:
    year, ultimates = int(paid.origins[0]), numbers.ultimates * costs
    if not costs[0] > 0:
        raise NotApplicable(Message("the average cost of {year} is 0 or less", year=year))
    description = (
        Message("Projected counts are priced at the average cost of {year}, carried forward by the index.", year=year)
        if given is None
        else Message(
            "Projected counts are priced at a given cost of {cost:amount} for {year}, carried forward by the index.",
            cost=given,
            year=year,
        )
    )
    result = projected(_INDEXED, description, paid, ultimates, None, below_latest(paid, ultimates))
    return replace(result, details=_details(numbers, costs))


def _growth(index: Index, triangle: Triangle) -> Floats:
    """Since the oldest accident year."""
    origins = triangle.origins.tolist()
    if not isinstance(index, Mapping):
        if not is_between(index, -0.5, 1):
            raise InputError.at(
                "index", f"{index!r} is not a yearly rate.", "Write 3% as 0.03, or give levels by year."
            )
        return np.asarray((1.0 + index) ** (triangle.origins - origins[0]))
    if lacking := [year for year in origins if not is_between(index.get(year), 0, np.inf)]:
        cause = f"There is no positive level for {', '.join(map(str, lacking))}."
        raise InputError.at("index", cause, "Give one for each accident year.")
    return np.array([index[year] / index[origins[0]] for year in origins])


def _details(numbers: Development, costs: Floats) -> dict[str, Detail]:
    shown = np.where(numbers.triangle.latest >= FEWEST_CLAIMS, costs, np.nan)
    return {
        "counts": Detail.each("origin", Message("Ultimate number of claims"), numbers.ultimates, "num1"),
        "average_costs": Detail.each("origin", Message("Ultimate average cost"), shown, "amount"),
    }
