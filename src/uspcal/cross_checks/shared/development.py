"""Development factors as the actuary chooses: weights, a window of years, excluded ratios, selections, a tail."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from uspcal.cross_checks.shared.options import is_whole
from uspcal.cross_checks.shared.selected_factors import Factors, selected_factors
from uspcal.cross_checks.shared.tails import Tail, large_tail_findings, tail_factors
from uspcal.cross_checks.shared.wording import development_years
from uspcal.data import Flags, Floats, Triangle
from uspcal.findings import Finding, InputError, Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

Alpha = Literal[0, 1, 2]
Exclusions = Sequence[tuple[int, int]]  # the accident year, and the development year (from 0) that the ratio starts in


@dataclass(frozen=True, eq=False)
class Development:
    """Step j leads from development year j to j + 1."""

    triangle: Triangle
    alpha: Alpha
    used: Flags  # by accident year and step: the one mask behind factors, variances and degrees of freedom
    factors: Floats
    tail_steps: Floats  # the factors beyond the last column; empty without a tail
    findings: tuple[Finding, ...]
    estimated: Floats  # the factors before any selection; NaN where the data give none
    is_selected: Flags

    @property
    def tail(self) -> float:
        return float(self.tail_steps.prod())

    @property
    def to_ultimate(self) -> Floats:
        """From each development year."""
        return np.cumprod(np.append(self.factors, self.tail)[::-1])[::-1]

    @property
    def factors_to_go(self) -> Floats:
        """By accident year."""
        return self.to_ultimate[self.triangle.latest_development]

    @property
    def ultimates(self) -> Floats:
        return self.triangle.latest * self.factors_to_go

    @property
    def next_factors(self) -> Floats:
        """By accident year; 1 in the last column, since no later cell of the triangle could test a forecast there."""
        return np.append(self.factors, 1.0)[self.triangle.latest_development]


def develop(
    triangle: Triangle,
    alpha: Alpha = 1,
    last_years: int | None = None,
    exclude: Exclusions = (),
    tail: Tail = None,
    tail_horizon: int | None = None,
    selected: Factors = None,
) -> Development:
    """Ratios are weighted by the amount that they start from, to the power `alpha`."""
    if not is_whole(alpha) or alpha not in (0, 1, 2):
        raise InputError.at("alpha", f"{alpha!r} is not a weighting.", "Give 0, 1 or 2.")
    used, findings = _mask(triangle, last_years, exclude), []
    before, after = np.where(used, triangle.values[:, :-1], 0.0), np.where(used, triangle.values[:, 1:], 0.0)
    if alpha == 0 and (from_zero := used & (before == 0)).any():
        used = used & ~from_zero
        message = Message(
            "The mean leaves out {count:# ratio that starts|# ratios that start} from zero.", count=int(from_zero.sum())
        )
        findings.append(Finding("note", "ratios_from_zero", message))
    weights = np.where(used, before**alpha, 0.0)
    # Written so that, at alpha 1, a payment after a cumulative 0 stays in the factor.
    developed = np.where(
        used, quotient(after, before, undefined=0.0) if alpha == 0 else before ** (alpha - 1) * after, 0.0
    )
    factors = quotient(developed.sum(axis=0), weights.sum(axis=0))
    estimated = np.where((weights.sum(axis=0) > 0) & (factors > 0), factors, np.nan)
    selection = selected_factors(selected, estimated)
    is_selected = ~np.isnan(selection)
    factors = np.where(is_selected, selection, estimated)
    if (idle := ~is_selected & ~before.any(axis=0) & ~after.any(axis=0)).any():
        factors[idle] = 1.0
        message = Message(
            "No amount is recorded in {years} or the next, so the factor there is taken as 1.",
            years=development_years(np.flatnonzero(idle)),
        )
        findings.append(Finding("warning", "steps_without_data", message))
    if (unusable := np.isnan(factors)).any():
        raise NotApplicable(
            Message(
                "there is no positive factor after development year {year}, where the amounts add up to 0 or less",
                year=int(unusable.argmax()),
            )
        )
    if (empty := (triangle.latest == 0) & (triangle.latest_development < len(factors))).any():
        message = Message(
            "The amount to date is 0 for {years}, which development factors cannot project.",
            years=tuple(triangle.origins[empty].tolist()),
        )
        findings.append(Finding("warning", "nothing_to_project", message))
    tail_steps = tail_factors(factors, tail, tail_horizon)
    findings += large_tail_findings(float(tail_steps.prod())) if isinstance(tail, str) else ()
    return Development(triangle, alpha, used, factors, tail_steps, tuple(findings), estimated, is_selected)


def _mask(triangle: Triangle, last_years: int | None, exclude: Exclusions) -> Flags:
    made = triangle.observed[:, 1:]
    used = made.copy()
    if last_years is not None:
        if not is_whole(last_years) or last_years < 1:
            raise InputError.at(
                "last_years", f"{last_years!r} is not a number of years.", "Give a whole number from 1."
            )
        used &= np.cumsum(made[::-1], axis=0)[::-1] <= last_years
    for ratio in exclude:
        if np.shape(ratio) != (2,) or not all(map(is_whole, ratio)):
            raise InputError.at("exclude", f"{ratio!r} is not a ratio.", "Give a list of pairs: [(2003, 0)].")
        year, step = ratio
        if not (0 <= step < made.shape[1] and made[triangle.origins == year, step].any()):
            cause = f"The triangle has no ratio of {year} from development year {step} to {step + 1}."
            raise InputError.at(
                "exclude", cause, "Name the development year that the ratio starts in, counting from 0."
            )
        used[triangle.origins == year, step] = False
    if (bare := ~used.any(axis=0)).any():
        raise NotApplicable(Message("no ratio is left after development year {year}", year=int(bare.argmax())))
    return used
