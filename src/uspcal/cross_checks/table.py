"""Every cross-check, in the order in which the results give them."""

from uspcal.cross_checks.analytic import chain_ladder, glm, mack
from uspcal.cross_checks.bayesian import correlated_chain_ladder
from uspcal.cross_checks.bootstraps import bootstrap, mack_bootstrap
from uspcal.cross_checks.curves import craighead, de_vylder, hertig, london_chain, sherman
from uspcal.cross_checks.exposure import (
    average_cost,
    benktander,
    bornhuetter_ferguson,
    cape_cod,
    complementary_loss_ratio,
    credibility_blend,
    loss_ratio,
)
from uspcal.cross_checks.joint import munich, munich_counts, recoveries
from uspcal.cross_checks.record import CrossCheckRecord
from uspcal.cross_checks.shared.stability import exclusions_a_year_earlier, factors_a_year_earlier

_RECORDS = (
    CrossCheckRecord(chain_ladder.chain_ladder, chain_ladder.TITLE, options_a_year_earlier=exclusions_a_year_earlier),
    CrossCheckRecord(london_chain.london_chain, london_chain.TITLE),
    CrossCheckRecord(
        loss_ratio.loss_ratio, loss_ratio.TITLE, required_data=("premiums",), required_options=("loss_ratios",)
    ),
    CrossCheckRecord(
        complementary_loss_ratio.complementary_loss_ratio, complementary_loss_ratio.TITLE, required_data=("premiums",)
    ),
    CrossCheckRecord(
        bornhuetter_ferguson.bornhuetter_ferguson,
        bornhuetter_ferguson.TITLE,
        required_data=("premiums",),
        required_options=("loss_ratios",),
        options_a_year_earlier=factors_a_year_earlier,
    ),
    CrossCheckRecord(
        benktander.benktander,
        benktander.TITLE,
        required_data=("premiums",),
        required_options=("loss_ratios",),
        options_a_year_earlier=factors_a_year_earlier,
    ),
    CrossCheckRecord(
        cape_cod.cape_cod, cape_cod.TITLE, required_data=("premiums",), options_a_year_earlier=factors_a_year_earlier
    ),
    CrossCheckRecord(
        credibility_blend.credibility_blend,
        credibility_blend.TITLE,
        required_data=("premiums",),
        required_options=("loss_ratios", "deviations"),
    ),
    CrossCheckRecord(average_cost.average_cost, average_cost.TITLE, required_data=("counts",)),
    CrossCheckRecord(sherman.sherman, sherman.TITLE),
    CrossCheckRecord(craighead.craighead, craighead.TITLE, required_data=("premiums",)),
    CrossCheckRecord(hertig.hertig, hertig.TITLE),
    CrossCheckRecord(de_vylder.de_vylder, de_vylder.TITLE),
    CrossCheckRecord(mack.mack, mack.TITLE, options_a_year_earlier=exclusions_a_year_earlier),
    CrossCheckRecord(glm.glm, glm.TITLE),
    CrossCheckRecord(bootstrap.bootstrap, bootstrap.TITLE, run_controls=("seed", "simulations")),
    CrossCheckRecord(mack_bootstrap.mack_bootstrap, mack_bootstrap.TITLE, run_controls=("seed", "simulations")),
    CrossCheckRecord(munich.munich, munich.TITLE, required_data=("incurred",)),
    CrossCheckRecord(munich_counts.munich_counts, munich_counts.TITLE, required_data=("incurred", "counts")),
    CrossCheckRecord(
        recoveries.recoveries, recoveries.TITLE, required_data=("recoveries",), run_controls=("seed", "simulations")
    ),
    CrossCheckRecord(
        correlated_chain_ladder.correlated_chain_ladder,
        correlated_chain_ladder.TITLE,
        optional_data=("premiums",),
        run_controls=("seed", "progress"),
        only_if_listed=True,
        trial=correlated_chain_ladder.trial,
        options_a_year_earlier=correlated_chain_ladder.options_a_year_earlier,
    ),
)

CROSS_CHECKS = {record.name: record for record in _RECORDS}
