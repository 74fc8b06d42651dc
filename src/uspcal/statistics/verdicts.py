"""One result type for every assumption test, and the verdicts of a method's family of tests."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, GetPydanticSchema

from uspcal.data import Floats, Values, values_of
from uspcal.findings import Message
from uspcal.statistics.blocks import blocks

LEVEL = 0.05
_CLOSE_CALL = 1.5 * LEVEL
POWER_DRAWS = 999
LEAST_POWER = 0.1
_RANKED_AT_ONCE = 16_384

Verdict = Literal["rejected", "not_rejected", "not_testable"]
_UnwrittenArray = Annotated[Floats | None, GetPydanticSchema(lambda _, schema: schema(Any)), Field(exclude=True)]


@dataclass(frozen=True, kw_only=True)
class AssumptionTest:
    """A test of one assumption. It is `not_testable` until `judge` has seen it with a p-value."""

    id: str
    group: str | None = None  # the risk group tested, where a method has several
    hypothesis: Message  # the null hypothesis, as a sentence
    procedure: Message  # the statistic and where its p-value comes from, as a sentence
    statistic: float | None = None
    p_value: float | None = None
    adjusted_p_value: float | None = None
    verdict: Verdict = "not_testable"
    spared_by_adjustment: bool = False  # not rejected, though its own p-value would reject
    draws: int | None = None  # None for a p-value that is not simulated
    remark: Message | None = None  # why it cannot be tested, or what was left out
    power: float | None = None  # the chance of the verdict "rejected" if `departure` were true
    departure: Message | None = None  # the departure from the hypothesis in words, with its size
    power_draws: int | None = None  # None for a power that is not simulated
    details: dict[str, float] = field(default_factory=dict)
    # Of the samples drawn from `departure`. Kept, though not in the results, as the family may yet grow.
    departed_p_values: Annotated[Values, Field(exclude=True)] = field(default=(), repr=False, compare=False)
    # The p-values of the data, then of each sample drawn under the hypothesis, for the overall test.
    ranked_samples: _UnwrittenArray = field(default=None, repr=False, compare=False)

    @property
    def rejects_alone(self) -> bool:
        return self.p_value is not None and self.p_value <= LEVEL

    @property
    def inconclusive(self) -> bool:
        """Whether it had so little power that not rejecting is no evidence for the hypothesis."""
        return self.verdict == "not_rejected" and self.power is not None and self.power < LEAST_POWER


def with_p_value(test: AssumptionTest, observed: float | Floats, null: Floats) -> AssumptionTest:
    """The test with its p-value against `null`. Large values reject. Tests that share samples keep their order."""
    return replace(
        test,
        p_value=float(simulated_p_value(observed, null)),
        draws=len(null),
        ranked_samples=share_at_least(np.append(observed, null)),
    )


def against(test: AssumptionTest, departure: Message, p_values: Floats) -> AssumptionTest:
    """The test with the p-values of samples drawn from a departure, which `judge` turns into its power."""
    return replace(test, departure=departure, power_draws=len(p_values), departed_p_values=values_of(p_values))


def judge(tests: Sequence[AssumptionTest]) -> tuple[AssumptionTest, ...]:
    """Adjust a method's p-values by Holm's rule and give the verdicts. Tests with no p-value leave the family."""
    family = np.array([test.p_value for test in tests if test.p_value is not None])
    adjusted = iter(holm(family).tolist())
    return tuple(test if test.p_value is None else _with_verdict(test, next(adjusted), len(family)) for test in tests)


def is_rejected_overall(overall_p_value: float | None) -> bool:
    return overall_p_value is not None and overall_p_value <= LEVEL


def is_marginal_pass(tests: Sequence[AssumptionTest]) -> bool:
    """Whether no test rejects, but one would if taken alone, and an adjusted p-value is near the level."""
    adjusted = [test.adjusted_p_value for test in tests if test.adjusted_p_value is not None]
    return any(test.spared_by_adjustment for test in tests) and LEVEL < min(adjusted) < _CLOSE_CALL


def narrow_escapes(tests: Sequence[AssumptionTest]) -> Message | None:
    """A caution if only the adjustment keeps tests from rejecting, since "not rejected" would then flatter."""
    if not (spared := tuple(test.adjusted_p_value for test in tests if test.spared_by_adjustment)):
        return None
    if len(spared) == 1:
        return Message(
            "One test would reject at {level:pct0} if taken alone; its adjusted p-value is {p:p}.",
            level=LEVEL,
            p=spared[0],
        )
    return Message(
        "Taken one by one, {count} tests would reject at {level:pct0}; their adjusted p-values are {p:p}.",
        count=len(spared),
        level=LEVEL,
        p=spared,
    )


def power_in_family(p_values: Floats, family_size: int) -> float:
    """The share of `p_values` that Holm's rule rejects whatever the family's other tests give.

    That is its first and strictest step, so the verdict's own power is at least this.
    """
    return float(np.mean((p_values * family_size).round(15) <= LEVEL))


def _with_verdict(test: AssumptionTest, adjusted: float, family_size: int) -> AssumptionTest:
    if test.departed_p_values:
        test = replace(test, power=power_in_family(np.array(test.departed_p_values), family_size))
    return replace(
        test,
        adjusted_p_value=adjusted,
        verdict="rejected" if adjusted <= LEVEL else "not_rejected",
        spared_by_adjustment=test.rejects_alone and adjusted > LEVEL,
    )


def holm(p_values: Floats) -> Floats:
    """Holm's step-down adjustment along the last axis."""
    order = np.argsort(p_values, axis=-1, kind="stable")
    scaled = np.take_along_axis(p_values, order, axis=-1) * np.arange(p_values.shape[-1], 0, -1)
    adjusted = np.empty(p_values.shape)
    # Rounding keeps 5 x 0.01 from landing a hair above the level.
    np.put_along_axis(adjusted, order, np.minimum(np.maximum.accumulate(scaled, axis=-1), 1.0).round(15), axis=-1)
    return adjusted


def simulated_p_value(observed: float | Floats, null: Floats) -> Floats:
    """The chance of a statistic at least as large as each `observed`, which counts as one of the draws.

    Ties within rounding count as at least as large, so that a discrete statistic keeps a valid p-value.
    """
    return np.asarray((1 + _at_least(observed, np.sort(null))) / (1 + len(null)))


def share_at_least(samples: Floats) -> Floats:
    """Each sample's p-value against all the others."""
    order, shares = np.argsort(samples), np.empty(len(samples))
    ascending = samples[order]  # a search for rising values is several times faster
    for block in blocks(len(samples), _RANKED_AT_ONCE):
        shares[order[block]] = _at_least(ascending[block], ascending) / len(samples)
    return shares


def _at_least(observed: float | Floats, ascending: Floats) -> Floats:
    threshold = observed - 1e-10 * np.abs(observed)
    return np.asarray(len(ascending) - np.searchsorted(ascending, threshold, side="left"))
