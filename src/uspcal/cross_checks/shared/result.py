"""The one shape of result that every cross-check has."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isfinite
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from uspcal.cross_checks.bayesian.report import Posterior
from uspcal.data import Floats, Triangle, Values
from uspcal.findings import Finding, Message
from uspcal.showing import Plotted

ByOrigin = dict[int, float]
By = Literal["origin", "development", "step", "future"]

# Dense in the upper tail, where capital is read.
LEVELS = (0.005, 0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99, 0.995, 0.999)


@dataclass(frozen=True)
class Detail:
    """A figure of the method's own, or one for each accident year, development year, step or future year."""

    label: Message
    value: float | tuple[float | None, ...] | None
    format: str = "num4"
    by: By | None = None

    @classmethod
    def each(cls, by: By, label: Message, values: ArrayLike, format: str = "num4") -> "Detail":
        """NaN stands for a figure that does not exist."""
        return cls(label, tuple(v if isfinite(v) else None for v in np.asarray(values, float).tolist()), format, by)


@dataclass(frozen=True, kw_only=True)
class Distribution:
    """Of the total reserve; over one year, of next year's payments plus the best estimate that is left."""

    mean: float
    standard_deviation: float
    levels: Values = LEVELS
    quantiles: Values
    draws: int | None = None  # None for a law in closed form
    # Monte Carlo standard errors.
    mean_error: float | None = None
    standard_deviation_error: float | None = None
    quantile_995_error: float | None = None

    @property
    def quantile_995(self) -> float:
        return self.quantiles[self.levels.index(0.995)]


@dataclass(frozen=True, kw_only=True)
class Stability:
    """The method without the last diagonal, on the accident years that it then has."""

    reason: Message | None = None  # why it could not be run; then there are no figures
    change: float | None = None  # today's ultimates less those of a year ago
    change_over_premium: float | None = None
    changes: ByOrigin = field(default_factory=dict)  # years can offset each other in the total
    changes_over_premium: ByOrigin = field(default_factory=dict)  # of the years with a positive premium
    forecast_error: float | None = None  # root mean square, of its forecasts of the last diagonal
    against_chain_ladder: float | None = None  # that error over the plain chain ladder's


@dataclass(frozen=True, kw_only=True, repr=False)
class CrossCheck(Plotted):
    """What a reserving method gives.

    Figures that a method does not give are None. A method that is not applicable has a `reason` and no figure.
    `to_frame()` has a row for each accident year. `plot()` shows their reserves, and any distribution of the total.

    Attributes
    ----------
    title, description : Message
        The method's name, and what was done with the options taken. `str` puts them into words.
    status : {"ok", "not_applicable"}
    reason : Message or None
        It completes "not applicable, because ...".
    reserve : float or None
        The ultimates less the amounts to date, over all accident years.
    latest, ultimates, forecasts, standard_errors : dict
        By accident year. The forecasts are the cumulative amounts expected one year on.
    standard_error, process_error, parameter_error, quantile_995 : float or None
        Of the total reserve, to ultimate.
    one_year_standard_error : float or None
        Of next year's claims development result. Over the reserve, it is what a reserve USP estimates.
    distribution, one_year_distribution : Distribution or None
        The mean, standard deviation and quantiles, with Monte Carlo errors if they are simulated.
    details, variants : dict
        The method's own figures, each with a `label` and a `value`; and its other forms, each a `CrossCheck`.
    findings : tuple of Finding
        Its cautions.
    stability : Stability or None
        In a study, how it fared on the last diagonal.
    posterior : Posterior or None
        Of a Bayesian method.

    Examples
    --------
    >>> from uspcal import cross_checks
    >>> paid = cross_checks.triangle([[100, 150, 165], [110, 165], [120]])
    >>> cross_checks.chain_ladder(paid).to_frame()["reserve"].round(1).tolist()
    [0.0, 16.5, 78.0]
    """

    title: Message
    status: Literal["ok", "not_applicable"] = "ok"
    reason: Message | None = None
    description: Message | None = None
    reserve: float | None = None
    latest: ByOrigin = field(default_factory=dict)
    ultimates: ByOrigin = field(default_factory=dict)
    forecasts: ByOrigin = field(default_factory=dict)
    standard_error: float | None = None
    standard_errors: ByOrigin = field(default_factory=dict)
    process_error: float | None = None
    parameter_error: float | None = None
    one_year_standard_error: float | None = None
    quantile_995: float | None = None
    distribution: Distribution | None = None
    one_year_distribution: Distribution | None = None
    details: dict[str, Detail] = field(default_factory=dict)
    variants: dict[str, "CrossCheck"] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    stability: Stability | None = None
    posterior: Posterior | None = None

    def by_origin(self) -> dict[str, list[float | None]]:
        """Each figure that it has for every accident year, by name."""
        reserves = {year: ultimate - self.latest[year] for year, ultimate in self.ultimates.items()}
        by_origin = {"latest": self.latest, "ultimate": self.ultimates, "reserve": reserves}
        by_origin |= {"standard_error": self.standard_errors} if self.standard_errors else {}
        columns: dict[str, list[float | None]] = {name: list(each.values()) for name, each in by_origin.items()}
        for name, detail in self.details.items():
            if detail.by == "origin" and isinstance(detail.value, tuple):
                columns[name] = list(detail.value)
        return columns


def by_origin(triangle: Triangle, values: ArrayLike) -> ByOrigin:
    return dict(zip(triangle.origins.tolist(), np.asarray(values, float).tolist(), strict=True))


def projected(
    title: Message,
    description: Message,
    triangle: Triangle,
    ultimates: Floats,
    forecasts: Floats | None,
    findings: Iterable[Finding] = (),
) -> CrossCheck:
    """The part that all methods share. Add the rest with `dataclasses.replace`."""
    return CrossCheck(
        title=title,
        description=description,
        reserve=float((ultimates - triangle.latest).sum()),
        latest=by_origin(triangle, triangle.latest),
        ultimates=by_origin(triangle, ultimates),
        forecasts={} if forecasts is None else by_origin(triangle, forecasts),
        findings=tuple(findings),
    )


def over_reserve(error: float | None, reserve: float | None) -> float | None:
    """An error as a share of the reserve, if that is positive."""
    return error / reserve if error is not None and reserve and reserve > 0 else None
