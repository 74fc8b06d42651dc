"""The priors: those given, checked, and the rest centred on the experts' reserves or on the chain ladder."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from uspcal.cross_checks.bayesian.report import Source, TakenPriors, YearPrior
from uspcal.cross_checks.shared.development import develop
from uspcal.cross_checks.shared.options import is_number
from uspcal.cross_checks.shared.priors import premiums_for
from uspcal.data import Flags, Floats, Series, Triangle
from uspcal.findings import InputError, Message, NotApplicable, did_you_mean

Priors = Mapping[str, Any]
Experts = Mapping[int, float]

DEFAULT_SD, DEFAULT_SPREAD, DEFAULT_STEP = 0.1, 0.5, (1.0, 7.0)

_KEYS = ("log_loss_ratio", "origin_spread", "development", "variance_step", "correlation")
# Logarithms: beyond these, an amount or a percentage was meant.
_LARGEST_MEAN, _LARGEST_WIDTH, _LARGEST_BETA = 20, 5, 30
_SHAPES = (0.1, 1e6)
_DEVELOPMENT_MARGIN = 2  # between the data's log pattern and a default bound, so that the bound holds nothing back


def taken_priors(
    paid: Triangle, premiums: Series | None, priors: Priors | None, experts: Experts | None
) -> TakenPriors:
    given = _section("priors", priors, _KEYS)
    ratio = _section("priors.log_loss_ratio", given.get("log_loss_ratio"), ("mean", "sd"))
    means = _by_year("priors.log_loss_ratio.mean", ratio.get("mean"), paid, -_LARGEST_MEAN, _LARGEST_MEAN)
    sds = _by_year("priors.log_loss_ratio.sd", ratio.get("sd"), paid, 0, _LARGEST_WIDTH)
    spreads = _by_year("priors.origin_spread", given.get("origin_spread"), paid, 0, _LARGEST_WIDTH)
    step = _pair("priors.variance_step", given.get("variance_step", DEFAULT_STEP), *_SHAPES)
    correlation, shapes = _correlation(given.get("correlation", (-1, 1)))
    development = _development(given["development"]) if "development" in given else None
    by_experts = _experts_ultimates(experts, paid)
    is_given, is_expert = ~np.isnan(means), ~np.isnan(by_experts)
    if is_given.any() and premiums is None:
        raise InputError.at("priors.log_loss_ratio.mean", "A loss ratio needs premiums.", "Add them, or remove 'mean'.")
    if (twice := is_given & is_expert).any():
        cause = f"{paid.origins[twice][0]} has both an expert's reserve and a mean log loss ratio."
        raise InputError.at("experts", cause, "Keep one of the two for each year.")

    amounts = None if premiums is None else premiums_for(paid, premiums)
    centres = _centres(paid, amounts, by_experts if amounts is None else np.fmax(amounts * np.exp(means), by_experts))
    exposures = centres if amounts is None else amounts
    means = np.where(is_given, means, np.log(centres / exposures))
    origins: list[Source] = [
        "given" if own else "experts" if expert else "chain_ladder"
        for own, expert in zip(is_given, is_expert, strict=True)
    ]
    columns = exposures, means, np.nan_to_num(sds, nan=DEFAULT_SD), np.nan_to_num(spreads, nan=DEFAULT_SPREAD)
    sources: dict[str, Source] = {
        "mean": "given" if is_given.any() else "experts" if is_expert.any() else "chain_ladder"
    }
    sources |= {key: "given" if key in given | ratio else "default" for key in ("sd", *_KEYS[1:])}
    return TakenPriors(
        years=tuple(
            YearPrior(origin=year, exposure=exposure, mean=mean, sd=sd, spread=spread, source=source)
            for year, (exposure, mean, sd, spread), source in zip(
                paid.origins.tolist(), np.column_stack(columns).tolist(), origins, strict=True
            )
        ),
        has_premiums=premiums is not None,
        development=development or _wide_development(paid, centres),
        variance_step=step,
        correlation=correlation,
        correlation_shapes=shapes,
        sources=sources,
    )


def widened(priors: TakenPriors) -> TakenPriors:
    """Twice as wide about the same centres, with variance steps about twice as large. What is fixed stays fixed."""

    def doubled(low: float, high: float) -> tuple[float, float]:
        return low - (high - low) / 2, high + (high - low) / 2

    (low, high), (first, second) = doubled(*priors.correlation), priors.correlation_shapes
    shrink = max(0.25, min(1 / min(first, second), 1.0))  # a quarter of the shapes doubles the width; 1 is flat
    return replace(
        priors,
        years=tuple(replace(year, sd=2 * year.sd, spread=2 * year.spread) for year in priors.years),
        development=doubled(*priors.development),
        variance_step=(priors.variance_step[0], priors.variance_step[1] / 2),
        correlation=(max(low, -1.0), min(high, 1.0)),
        correlation_shapes=(first * shrink, second * shrink),
    )


def levelled(priors: TakenPriors) -> TakenPriors:
    return replace(priors, correlation=(0.0, 0.0), correlation_shapes=(1.0, 1.0))


def a_year_earlier(paid: Triangle, priors: Priors | None, experts: Experts | None) -> dict[str, Any]:
    """Valid options for the triangle without its last diagonal. The experts keep their ultimates."""
    earlier = paid.as_at(paid.closing_year - 1)
    years = earlier.origins.tolist()

    def cut(given: Any) -> Any:
        if isinstance(given, Mapping):
            return {key: cut(each) for key, each in given.items() if isinstance(key, str) or key in years}
        return given[: len(years)] if np.ndim(given) else given

    paid_since = dict(zip(years, (paid.latest[: len(years)] - earlier.latest).tolist(), strict=True))
    return {
        "priors": {key: cut(each) if key in _KEYS[:2] else each for key, each in (priors or {}).items()},
        "experts": {year: reserve + paid_since[year] for year, reserve in (experts or {}).items() if year in years},
    }


def is_open(paid: Triangle) -> Flags:
    return np.asarray(paid.latest_development < paid.values.shape[1] - 1)


def _centres(paid: Triangle, premiums: Floats | None, known: Floats) -> Floats:
    """The ultimates that the priors are centred on."""
    centres = np.where(np.isnan(known) & ~is_open(paid), paid.latest, known)
    if np.isnan(centres).any():
        centres = np.where(np.isnan(centres), develop(paid).ultimates, centres)
    if (empty := centres <= 0).any():
        if premiums is None or empty.all():
            raise NotApplicable(
                Message(
                    "the chain ladder gives no positive ultimate to centre a prior on for {years}",
                    years=tuple(paid.origins[empty].tolist()),
                )
            )
        centres = np.where(empty, premiums * centres[~empty].sum() / premiums[~empty].sum(), centres)
    return centres


def _wide_development(paid: Triangle, centres: Floats) -> tuple[float, float]:
    usable = paid.values > 0
    logs = np.log(np.where(usable, paid.values / centres[:, None], 1.0))
    pattern = np.append(logs.sum(axis=0) / usable.sum(axis=0).clip(min=1), 0.0)
    return float(round(pattern.min()) - _DEVELOPMENT_MARGIN), float(round(pattern.max()) + _DEVELOPMENT_MARGIN)


def _experts_ultimates(experts: Experts | None, paid: Triangle) -> Floats:
    """NaN for a year without one, and for a closed year, since the model has no tail."""
    if experts is None:
        return np.full(len(paid.origins), np.nan)
    if not isinstance(experts, Mapping):
        raise InputError.at("experts", "These are not reserves by accident year.", "Write {2019: 1200, 2020: 2500}.")
    ultimates = np.where(is_open(paid), paid.latest + _by_year("experts", experts, paid, -1e18, 1e18), np.nan)
    if (faulty := ultimates <= 0).any():
        cause = f"The reserve of {paid.origins[faulty][0]} leaves an ultimate of 0 or less."
        raise InputError.at("experts", cause, "Correct it, or leave that year out.")
    return ultimates


def _section(place: str, given: object, keys: Sequence[str]) -> dict[str, Any]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError.at(place, f"{given!r} is not a mapping.", f"Give any of these keys: {', '.join(keys)}.")
    for key in given:
        if key not in keys:
            raise InputError.at(place, f"The key {key!r} is not known.", did_you_mean(key, keys))
    return {key: value for key, value in given.items() if value is not None}


def _number(place: str, given: Any, low: float, high: float) -> float:
    if not (is_number(given) and low <= given <= high):
        raise InputError.at(place, f"{given!r} cannot be used here.", f"Give a number from {low:g} to {high:g}.")
    return float(given)


def _by_year(place: str, given: Any, paid: Triangle, low: float, high: float) -> Floats:
    """From one number, a list with one for each accident year, or a mapping. NaN where nothing is given."""
    years = paid.origins.tolist()
    if isinstance(given, list | tuple | np.ndarray):
        if len(given) != len(years):
            cause = f"There are {len(given)} values for {len(years)} accident years."
            raise InputError.at(place, cause, f"Give one for each year of the triangle, {years[0]} to {years[-1]}.")
        given = dict(zip(years, given, strict=True))
    elif not isinstance(given, Mapping):
        given = {} if given is None else dict.fromkeys(years, given)
    for year in given:
        if year not in years:
            raise InputError.at(place, f"The triangle has no accident year {year!r}.", "Correct or remove it.")
    return np.array([_number(place, given[year], low, high) if year in given else np.nan for year in years])


def _pair(place: str, given: Any, low: float, high: float) -> tuple[float, float]:
    if not isinstance(given, list | tuple | np.ndarray) or len(given) != 2:
        raise InputError.at(place, f"{given!r} is not a pair of numbers.", "Give two, in square brackets.")
    return _number(place, given[0], low, high), _number(place, given[1], low, high)


def _development(given: Any) -> tuple[float, float]:
    low, high = _pair("priors.development", given, -_LARGEST_BETA, _LARGEST_BETA)
    if low >= high:
        raise InputError.at("priors.development", "The bounds leave no room.", "Put the lower one first: [-3, 0].")
    return low, high


def _correlation(given: Any) -> tuple[tuple[float, float], tuple[float, float]]:
    place, shapes = "priors.correlation", (1.0, 1.0)
    if isinstance(given, Mapping):
        law = _section(place, given, ("beta", "between"))
        given, shapes = law.get("between", (-1, 1)), _pair(f"{place}.beta", law.get("beta", shapes), *_SHAPES)
    low, high = _pair(place, given, -1, 1)
    if low > high:
        raise InputError.at(place, "The bounds run backwards.", "Put the lower one first: [-1, 1].")
    return (low, high), shapes
