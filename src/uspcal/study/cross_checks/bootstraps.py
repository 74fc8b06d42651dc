"""Options of the bootstraps."""

from typing import Literal

from pydantic import Field

from uspcal.study.cross_checks.common import Draws, WithTail


class Bootstrap(WithTail):
    simulations: Draws | None = Field(None, description="The number of draws. Default: 20,000.")
    horizon: Literal["both", "ultimate", "one_year"] | None = Field(
        None, description="To ultimate, over one year by re-reserving, or both. Default: both."
    )
    refit_tail: bool | None = Field(None, description="Fit the tail's curve again in each draw. Default: false.")


class MackBootstrap(Bootstrap):
    pass
