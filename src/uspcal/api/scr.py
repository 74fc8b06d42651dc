"""The SCR for volumes and deviations in memory."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import get_args

import numpy as np

from uspcal.api.inputs import check_number, check_segment, cover_stated, law_on
from uspcal.capital.premium_reserve import Exposure, ModuleCapital, module_capital
from uspcal.capital.volumes import Volumes
from uspcal.findings import Finding, InputError, did_you_mean
from uspcal.law import SEGMENTS, Law, Module
from uspcal.methods.credibility import replaced
from uspcal.pipeline.plausibility.limits import PREMIUM_DEVIATION, RESERVE_DEVIATION

_KEYS = ["premium", "reserve", "premium_sigma", "reserve_sigma", "non_proportional_cover"]


def premium_reserve_scr(
    segments: Mapping[str, Mapping[str, float]], *, law_date: date | str
) -> dict[Module, ModuleCapital]:
    """The premium and reserve risk SCR of each module present, without geographical diversification.

    Parameters
    ----------
    segments : dict
        For each segment's key, its `premium` and `reserve` volumes. `premium_sigma` and `reserve_sigma`, both net,
        replace the standard parameters. `non_proportional_cover` is as in a study.
    law_date : date or str
        The law in force on this day applies.

    Returns
    -------
    dict
        The capital of "non_life" and of "health". An implausible deviation gives a warning in its module's `findings`.

    Examples
    --------
    >>> segments = {"motor_liability": {"premium": 0, "reserve": 2000, "reserve_sigma": 0.07}}
    >>> round(uspcal.premium_reserve_scr(segments, law_date="2026-12-31")["non_life"].scr)  # 3 × 7% × 2000
    420
    """
    law = law_on(law_date)
    exposures = {key: _exposure(key, figures, law) for key, figures in segments.items()}
    by_module = {
        module: {key: exposures[key] for key in SEGMENTS if key in exposures and SEGMENTS[key].module == module}
        for module in get_args(Module)
    }
    return {
        module: replace(module_capital(members, law), findings=tuple(_warnings(members)))
        for module, members in by_module.items()
        if members
    }


def _warnings(exposures: Mapping[str, Exposure]) -> Iterator[Finding]:
    for key, each in exposures.items():
        warnings = PREMIUM_DEVIATION.warning(each.premium_sigma), RESERVE_DEVIATION.warning(each.reserve_sigma)
        yield from (replace(warning, segment=key) for warning in warnings if warning)


def _exposure(segment: str, figures: Mapping[str, float], law: Law) -> Exposure:
    for key in figures.keys() - _KEYS:
        raise InputError.at(segment, f"The key '{key}' is not known.", did_you_mean(key, _KEYS))
    answer = figures.get("non_proportional_cover", np.nan)
    has_cover = answer is not None and cover_stated(answer)  # the key with None means that there is none
    check_segment(segment, law, has_cover, needs_factor="premium_sigma" not in figures)

    def number(key: str) -> float:
        return check_number(f"{segment}, {key}", figures.get(key))

    return Exposure(
        Volumes(number("premium"), number("reserve")),
        number("premium_sigma")
        if "premium_sigma" in figures
        else replaced("net_deviation", segment, law, has_cover).standard,
        number("reserve_sigma") if "reserve_sigma" in figures else law.value("reserve_deviation", segment),
    )
