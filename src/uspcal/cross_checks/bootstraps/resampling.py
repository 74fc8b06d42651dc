"""What the bootstraps share: the draws to ultimate and over one year. Draws lie on the last axis of every array."""

from dataclasses import dataclass, replace
from typing import Literal, Protocol, get_args

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from uspcal.cross_checks.shared.blocks import in_blocks
from uspcal.cross_checks.shared.development import Development
from uspcal.cross_checks.shared.options import require_draws
from uspcal.cross_checks.shared.tails import Tail, refitted_tails
from uspcal.data import Flags, Floats, Integers
from uspcal.findings import InputError, Message, NotApplicable

Horizon = Literal["both", "ultimate", "one_year"]

DEFAULT_DRAWS = 20_000


@dataclass(frozen=True, eq=False)
class Refit:
    """The chain ladder of each pseudo triangle."""

    latest: Floats  # by accident year; one column stands for all draws
    factors: Floats  # by step, with 1 in place of an undefined one
    undefined: Flags  # by step: the amounts that it starts from add up to 0 or less, or those that it leads to do
    tail: Floats | float
    first_tail_step: Floats | None = None  # of a tail that is fitted again


class Model(Protocol):
    @property
    def development(self) -> Development: ...

    @property
    def residuals(self) -> Floats: ...

    def refit(self, size: int, generator: Generator) -> Refit: ...

    def to_ultimate(self, refit: Refit, generator: Generator) -> Floats:
        """All future payments, by accident year."""

    def next_year(self, refit: Refit, generator: Generator) -> Floats:
        """Next year's payments, by accident year."""


@dataclass(frozen=True, eq=False)
class Moments:
    """Sums about a centre near the mean, so that the variance loses no digits."""

    count: int
    centre: Floats
    sums: Floats
    squares: Floats

    @classmethod
    def of(cls, draws: Floats, centre: Floats) -> "Moments":
        sums, squares = np.empty((2, len(centre)))
        for row, middle in enumerate(centre):  # a row at a time stays in the processor's cache
            gaps = draws[row] - middle
            sums[row], squares[row] = gaps.sum(), np.einsum("d,d", gaps, gaps)
        return cls(draws.shape[1], centre, sums, squares)

    def __add__(self, other: "Moments") -> "Moments":
        return Moments(self.count + other.count, self.centre, self.sums + other.sums, self.squares + other.squares)

    @property
    def means(self) -> Floats:
        return self.centre + self.sums / self.count

    @property
    def deviations(self) -> Floats:
        return np.asarray(np.sqrt((self.squares - self.sums**2 / self.count).clip(min=0) / (self.count - 1)))


@dataclass(frozen=True, eq=False)
class Draws:
    """A degenerate draw has an undefined factor or tail, hence no reserve: it is counted, and is in nothing else."""

    degenerate: int
    degenerate_by_step: Integers
    failed_tails: int  # among the other draws
    with_negative_means: int
    with_negative_factors: int
    ultimate: Floats | None  # the total reserve, in rising order
    one_year: Floats | None  # next year's payments plus the best estimate that is left, likewise
    by_origin: Moments  # to ultimate if that is drawn, else over one year
    parts: Moments | None  # to ultimate: the reserve of the pseudo triangle, and the outcome less that
    tails: Moments | None  # the tail factor, if it is fitted again


def require_options(simulations: int, horizon: Horizon, seed: int) -> None:
    require_draws(simulations, seed)
    if horizon not in get_args(Horizon):
        raise InputError.at("horizon", f"{horizon!r} is not a horizon.", "Give both, ultimate or one_year.")


def curve_to_refit(tail: Tail, refit_tail: bool) -> Tail:
    if not isinstance(refit_tail, bool):
        raise InputError.at("refit_tail", f"{refit_tail!r} is neither true nor false.", "Give true or false.")
    if refit_tail and not isinstance(tail, str):
        cause = "Only a fitted tail can be fitted again."
        raise InputError.at("refit_tail", cause, "Give 'tail: exponential' or 'tail: sherman', or remove it.")
    return tail if refit_tail else None


def simulate(model: Model, simulations: int, horizon: Horizon, seed: int, curve: Tail = None) -> Draws:
    """`curve` is the tail to fit again in each draw."""
    development = model.development
    if horizon != "ultimate":
        _require_next_volumes(development)
    rows = max(development.triangle.values.shape)
    blocks = list(
        in_blocks(lambda size, generator: _block(model, horizon, curve, size, generator), simulations, rows, seed)
    )
    by_origin, parts = [each.by_origin for each in blocks], [each.parts for each in blocks if each.parts]
    tails = [each.tails for each in blocks if each.tails]
    return Draws(
        degenerate=sum(each.degenerate for each in blocks),
        degenerate_by_step=np.sum([each.degenerate_by_step for each in blocks], axis=0),
        failed_tails=sum(each.failed_tails for each in blocks),
        with_negative_means=sum(each.with_negative_means for each in blocks),
        with_negative_factors=sum(each.with_negative_factors for each in blocks),
        ultimate=_sorted([each.ultimate for each in blocks]),
        one_year=_sorted([each.one_year for each in blocks]),
        by_origin=sum(by_origin[1:], by_origin[0]),
        parts=sum(parts[1:], parts[0]) if parts else None,
        tails=sum(tails[1:], tails[0]) if tails else None,
    )


def _sorted(blocks: list[Floats | None]) -> Floats | None:
    drawn = [each for each in blocks if each is not None]
    if not drawn:
        return None
    totals = np.concatenate(drawn)
    totals.sort()
    return totals


def _block(model: Model, horizon: Horizon, curve: Tail, size: int, generator: Generator) -> Draws:
    development = model.development
    triangle = development.triangle
    centre = development.ultimates - triangle.latest
    # A stream for each horizon, so that asking for one does not move the other.
    for_ultimate, for_one_year = generator.spawn(2)
    refit = model.refit(size, generator)
    needed = steps_needed(development)
    undefined = refit.undefined & needed[:, None]
    degenerate = undefined.any(axis=0)
    failed = np.zeros(size, bool)
    if curve:
        tails = refitted_tails(refit.factors, curve, len(development.tail_steps))
        refit, failed = replace(refit, tail=tails.whole, first_tail_step=tails.first_step), tails.failed
    ultimate = one_year = parts = None
    if horizon != "ultimate":
        payments = model.next_year(refit, for_one_year)
        reserves = re_reserved(development, payments)
        if curve:
            reserves, failed_next_year = _with_next_tail(development, curve, payments, reserves)
            failed = failed | failed_next_year
    kept = ~left_out if (left_out := degenerate | failed).any() else slice(None)
    if horizon != "ultimate":
        reserves = reserves[:, kept]
        one_year = reserves.sum(axis=0)
    if horizon != "one_year":
        reserves = model.to_ultimate(refit, for_ultimate)[:, kept]
        ultimate = reserves.sum(axis=0)
        to_go = _to_ultimate(refit.factors, refit.tail)[triangle.latest_development]
        expected = (refit.latest * (to_go - 1)).sum(axis=0)[kept]
        parts = Moments.of(np.stack([expected, ultimate - expected]), np.array([centre.sum(), 0.0]))
    is_open = (triangle.latest_development < len(development.factors)) | (development.tail > 1)
    lowest = refit.factors[len(needed) - needed.sum() :].min(axis=0, initial=1.0)
    negative = (lowest < 1) | (refit.tail < 1) | (refit.latest[is_open] < 0).any(axis=0)
    return Draws(
        degenerate=int(degenerate.sum()),
        degenerate_by_step=undefined[:, degenerate].sum(axis=1),
        failed_tails=int((failed & ~degenerate).sum()),
        with_negative_means=int(negative[kept].sum()),
        with_negative_factors=int((np.minimum(lowest, refit.tail) <= 0)[kept].sum()),
        ultimate=ultimate,
        one_year=one_year,
        by_origin=Moments.of(reserves, centre),
        parts=parts,
        tails=Moments.of(tails.whole[None, kept], np.array([development.tail])) if curve else None,
    )


def _with_next_tail(development: Development, curve: Tail, payments: Floats, reserves: Floats) -> tuple[Floats, Flags]:
    """`reserves` once the curve is fitted to next year's factors, and the draws in which that fit fails."""
    triangle, today = development.triangle, development.factors
    factors, next_volumes = np.repeat(today[:, None], payments.shape[1], axis=1), _volumes(development)[1]
    for row, step in enumerate(triangle.latest_development.tolist()):
        if step < len(today) and next_volumes[step] > 0:
            # As a change, so that a factor of 1 does not enter the fit by rounding.
            factors[step] += (payments[row] - (today[step] - 1) * triangle.latest[row]) / next_volumes[step]
    tails, latest = refitted_tails(factors, curve, len(development.tail_steps)), triangle.latest[:, None]
    revisions = np.tile(tails.whole / development.tail, (len(latest), 1))
    revisions[triangle.latest_development == len(today)] *= development.tail_steps[0] / tails.first_step
    return (latest + reserves) * revisions - latest, tails.failed


def steps_needed(development: Development) -> Flags:
    """Those that some amount has yet to make."""
    triangle, steps = development.triangle, len(development.factors)
    return np.arange(steps) >= int(triangle.latest_development[triangle.latest != 0].min(initial=steps))


def picks(choices: int, rows: int, size: int, generator: Generator) -> NDArray[np.uint16 | np.uint32]:
    """Short integers, which are the fastest to draw. Cast them to `intp` piece by piece to index with them."""
    if choices <= 2**16:
        return generator.integers(choices, size=(rows, size), dtype=np.uint16)
    return generator.integers(choices, size=(rows, size), dtype=np.uint32)


def next_factors(development: Development, refit: Refit) -> Floats:
    """By accident year. Those in the last column make the first step of the tail."""
    first = development.tail_steps[:1].prod() if refit.first_tail_step is None else refit.first_tail_step
    return np.vstack([refit.factors, np.full(refit.factors.shape[1], first)])[development.triangle.latest_development]


def re_reserved(development: Development, payments: Floats) -> Floats:
    """By accident year: `payments`, plus the chain ladder's reserve once they are added to the real triangle."""
    triangle, factors = development.triangle, development.factors
    volumes, next_volumes = _volumes(development)
    reserves = np.empty_like(payments)
    # From the oldest year on, so that `to_go` gathers next year's factors from step `reached` to ultimate.
    reached, to_go = len(factors), np.full(payments.shape[1], development.tail)
    for row, (step, latest) in enumerate(zip(triangle.latest_development.tolist(), triangle.latest, strict=True)):
        if step == len(factors):
            reserves[row] = (latest + payments[row]) * development.tail_steps[1:].prod() - latest
            continue
        if step + 1 < reached:  # no year makes these steps
            to_go *= factors[step + 1 : reached].prod()
        reserves[row] = (latest + payments[row]) * to_go - latest
        if next_volumes[step] > 0:
            to_go *= (volumes[step] * factors[step] + latest + payments[row]) / next_volumes[step]
        reached = step
    return reserves


def _to_ultimate(factors: Floats, tail: Floats | float) -> Floats:
    products = np.empty((len(factors) + 1, factors.shape[1]))
    products[-1] = tail
    for step in reversed(range(len(factors))):  # several times faster than cumprod across the draws
        np.multiply(products[step + 1], factors[step], out=products[step])
    return products


def _volumes(development: Development) -> tuple[Floats, Floats]:
    """What each factor is divided by, now and next year."""
    before = np.nan_to_num(development.triangle.values[:, :-1])
    return (before * development.used).sum(axis=0), before.sum(axis=0)


def _require_next_volumes(development: Development) -> None:
    volumes, next_volumes = _volumes(development)
    needed = np.append(False, steps_needed(development)[:-1])
    if (faulty := needed & (volumes > 0) & (next_volumes <= 0)).any():
        raise NotApplicable(
            Message(
                "the amounts of development year {year} add up to 0 or less, so next year's factor is not defined",
                year=int(faulty.argmax()),
            )
        )
