"""Options of the cross-checks that fit a line or a curve."""

from pydantic import Field

from uspcal.study.cross_checks.common import OnOneTriangle, WithTail
from uspcal.study.fields import Year


class LondonChain(OnOneTriangle):
    pass


class Sherman(WithTail):
    c: float | None = Field(None, ge=-0.99, le=20, description="The shift in 1 + a (t + c)^-b. Default: fitted.")


class Craighead(OnOneTriangle):
    min_developed: float | None = Field(
        None, ge=0, le=1, description="A year less developed than this takes the other years' level. Default: 0.25."
    )
    settled_until: Year | None = Field(
        None, description="The last accident year that is settled. The curve then comes from the settled years alone."
    )


class Hertig(OnOneTriangle):
    pass


class DeVylder(OnOneTriangle):
    pass
