"""Options of the cross-checks whose errors are in closed form."""

from typing import Literal

from pydantic import Field

from uspcal.study.cross_checks.common import ChainLadder, GlmTail, OnOneTriangle, TailHorizon


class Mack(ChainLadder):
    last_variance: Literal["mack", "log_linear", "estimated"] | None = Field(
        None,
        description="Mack's rule, the trend of the others, or a trapezoid's own last ratios. Default: mack.",
    )
    tail_sigma: float | None = Field(
        None, ge=0, description="The tail's sigma, on the scale of the other steps'. Default: extrapolated."
    )
    tail_error: float | None = Field(
        None, ge=0, lt=1, description="The standard error of the tail factor. Default: extrapolated."
    )
    one_year_tail: Literal["fixed", "uncertain"] | None = Field(
        None, description="The tail in the one-year error. Default: uncertain if its sigma or error is given."
    )


class Glm(OnOneTriangle):
    tail: GlmTail | None = Field(
        None, description="A factor, a curve fitted to the factors, or a line through the effects. Default: none."
    )
    tail_horizon: TailHorizon = None
    family: Literal["poisson", "gamma", "lognormal", "plain_lognormal"] | None = Field(
        None, description="The law of the increments. Default: Poisson, with gamma and lognormal beside it."
    )
