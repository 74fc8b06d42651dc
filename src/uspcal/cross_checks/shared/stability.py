"""How a method's figures hold up when a diagonal is added."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
from uspcal.cross_checks.shared.result import CrossCheck, Stability, by_origin
from uspcal.cross_checks.shared.selected_factors import by_step
from uspcal.data import Series, Triangle


def stability(today: CrossCheck, earlier: CrossCheck, triangle: Triangle, premiums: Series | None) -> Stability:
    """`earlier` is the same method without the last diagonal of `triangle`."""
    if earlier.reason:
        return Stability(reason=earlier.reason)
    changes = {year: today.ultimates[year] - ultimate for year, ultimate in earlier.ultimates.items()}
    volumes = premiums.at(np.array(list(changes))) if premiums else np.zeros(len(changes))
    change, premium = sum(changes.values()), float(volumes.sum())
    cut = triangle.as_at(triangle.closing_year - 1)
    # A year in the last column had no forecast to make.
    open_years = cut.origins[cut.latest_development < cut.values.shape[1] - 1].tolist()
    outcome = by_origin(triangle, triangle.latest)
    error, plain = (_forecast_error(each, outcome, open_years) for each in (earlier, chain_ladder(cut)))
    return Stability(
        change=change,
        change_over_premium=change / premium if premium > 0 else None,
        changes=changes,
        changes_over_premium={
            year: changes[year] / volume for year, volume in zip(changes, volumes.tolist(), strict=True) if volume > 0
        },
        forecast_error=error,
        against_chain_ladder=error / plain if error is not None and plain else None,
    )


def exclusions_a_year_earlier(paid: Triangle, options: Mapping[str, Any]) -> dict[str, Any]:
    """Without the ratios that end on the last diagonal."""
    excluded = options.get("exclude", ())
    return {"exclude": tuple((year, step) for year, step in excluded if year + step + 1 < paid.closing_year)}


def factors_a_year_earlier(paid: Triangle, options: Mapping[str, Any]) -> dict[str, Any]:
    """Without the selected factor of a step that only the last diagonal has."""
    steps = paid.as_at(paid.closing_year - 1).values.shape[1] - 1
    return {"factors": {step: factor for step, factor in by_step(options.get("factors")).items() if step < steps}}


def _forecast_error(result: CrossCheck, outcome: dict[int, float], years: list[int]) -> float | None:
    if not result.forecasts or not years:
        return None
    return float(np.sqrt(np.mean([(result.forecasts[year] - outcome[year]) ** 2 for year in years])))
