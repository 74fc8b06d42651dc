"""The key `cross_checks` of a segment."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from uspcal.study.cross_checks import analytic, bayesian, bootstraps, curves, exposure, joint
from uspcal.study.cross_checks.common import ChainLadder, Options
from uspcal.study.fields import Section, SignedAmount, with_bare_keys_kept
from uspcal.study.sources import CountsSource, IncurredSource, PaidSource, PremiumsSource, RecoveriesSource


class Methods(Section):
    """The cross-checks to run, each with its options."""

    chain_ladder: ChainLadder | None = None
    london_chain: curves.LondonChain | None = None
    loss_ratio: exposure.LossRatioMethod | None = None
    complementary_loss_ratio: exposure.ComplementaryLossRatio | None = None
    bornhuetter_ferguson: exposure.PriorRatios | None = None
    benktander: exposure.PriorRatios | None = None
    cape_cod: exposure.CapeCod | None = None
    credibility_blend: exposure.CredibilityBlend | None = None
    average_cost: exposure.AverageCost | None = None
    sherman: curves.Sherman | None = None
    craighead: curves.Craighead | None = None
    hertig: curves.Hertig | None = None
    de_vylder: curves.DeVylder | None = None
    mack: analytic.Mack | None = None
    glm: analytic.Glm | None = None
    bootstrap: bootstraps.Bootstrap | None = None
    mack_bootstrap: bootstraps.MackBootstrap | None = None
    munich: joint.Munich | None = None
    munich_counts: joint.MunichCounts | None = None
    recoveries: joint.Recoveries | None = None
    correlated_chain_ladder: bayesian.CorrelatedChainLadder | None = None

    @property
    def listed(self) -> dict[str, Options]:
        return {name: options for name, options in self if options is not None}


def _listed(content: Any) -> Any:
    is_names = isinstance(content, list) and all(isinstance(name, str) for name in content)
    return with_bare_keys_kept(dict.fromkeys(content) if is_names else content)


class Data(Section):
    paid: PaidSource | None = None
    incurred: IncurredSource | None = None
    counts: CountsSource | None = Field(None, description="Claims reported.")
    recoveries: RecoveriesSource | None = Field(
        None, description="Salvage and subrogation; 'paid' is then before them."
    )
    premiums: PremiumsSource | None = None


class CrossChecks(Data):
    """Other reserving methods, as cross-checks. Without `paid` they take the segment's own net triangle."""

    gross: Data | None = Field(None, description="The same data before reinsurance, to set gross beside net.")
    booked_reserve: SignedAmount | None = Field(None, description="Default: the segment's reserve volume.")
    methods: Annotated[Methods, BeforeValidator(_listed, json_schema_input_type=Methods | list[str])] = Field(
        Methods(), description="Default: all that the data allow, bar the Bayesian one."
    )
