"""What a Bayesian fit reports beyond the figures that every cross-check has."""

from dataclasses import dataclass
from typing import Literal

from uspcal.data import Values
from uspcal.findings import Message

Source = Literal["given", "experts", "chain_ladder", "default"]

# The levels of a parameter's quantiles.
PARAMETER_LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)


@dataclass(frozen=True, kw_only=True)
class YearPrior:
    origin: int
    exposure: float  # the premium; without premiums, the ultimate that the prior is centred on
    mean: float  # of the log loss ratio
    sd: float
    spread: float  # alpha is uniform within this of 0
    source: Source  # of the mean


@dataclass(frozen=True, kw_only=True)
class TakenPriors:
    years: tuple[YearPrior, ...]
    has_premiums: bool
    development: tuple[float, float]  # the bounds of each beta
    variance_step: tuple[float, float]  # the two shapes of each tau's Beta law
    correlation: tuple[float, float]  # the bounds of rho
    correlation_shapes: tuple[float, float]  # of its Beta law between them; (1, 1) is uniform
    sources: dict[str, Source]  # of mean, sd, origin_spread, development, variance_step and correlation


@dataclass(frozen=True, kw_only=True)
class Convergence:
    """The worst figures over all parameters."""

    chains: int
    warm_up: int  # iterations of each chain, left out
    iterations: int  # of each chain, after those
    budget: int  # the most iterations that a chain may make after its warm-up
    draws: int  # kept, over all chains
    r_hat: float
    bulk_ess: float
    tail_ess: float
    r_hat_limit: float
    ess_limit: float


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """Prior against posterior. Parameters that their prior fixes are not listed."""

    name: Literal["level", "beta", "tau", "rho"]  # a year's level is alpha + ln elr, which the data see only as a sum
    index: int | None  # the accident year of a level; the development year, from 0, of a beta or a tau
    label: Message
    prior_mean: float
    prior_sd: float
    prior_quantiles: Values  # at PARAMETER_LEVELS
    mean: float
    sd: float
    quantiles: Values
    r_hat: float
    bulk_ess: float
    tail_ess: float
    presses_on: Literal["lower", "upper"] | None  # the bound of the prior that holds the posterior back


@dataclass(frozen=True, kw_only=True)
class OneYear:
    """Next year's payments plus the best estimate that is left. With a `reason`, only the weights are described."""

    reason: Message | None = None  # completes "there is no one-year figure, because ..."
    best_estimate: float | None = None  # today's, which the mean of the outcomes reproduces
    standard_deviation: float | None = None
    quantile_995: float | None = None
    scr: float | None = None  # the 99.5% point less the best estimate
    diagonals: int
    draws: int
    # Effective numbers of draws behind a diagonal's weights: the median, the 1% point and the least.
    median_effective: float
    low_effective: float
    least_effective: float


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """Another fit, to ultimate. With a `reason` it has no figure."""

    name: Literal["seed", "noise", "wider_priors"]
    label: Message
    reason: Message | None = None  # completes "not applicable, because ..."
    reserve: float | None = None
    standard_error: float | None = None
    quantile_995: float | None = None
    # Each over the main fit's figure, less 1.
    reserve_change: float | None = None
    standard_error_change: float | None = None
    quantile_995_change: float | None = None


@dataclass(frozen=True, kw_only=True)
class Posterior:
    """The levelled variant is a cross-check of its own, `variants["levelled"]`, with its own `posterior`."""

    priors: TakenPriors
    convergence: Convergence
    dic: float
    effective_parameters: float  # the mean deviance less the deviance at the means
    cells: int  # in the likelihood
    cells_left_out: int
    mean_correlation: float
    parameter_levels: Values = PARAMETER_LEVELS
    parameters: tuple[Parameter, ...]
    one_year: OneYear
    sensitivities: tuple[Sensitivity, ...] = ()
