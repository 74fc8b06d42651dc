"""Whether the law knows the stop loss, and whether it is the one in the reinsurance programme."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from uspcal.findings import Finding, Message
from uspcal.law import Law
from uspcal.methods.case import named
from uspcal.methods.stop_loss.keys import StopLoss
from uspcal.study.preparation import Preparation


def study_faults(section: StopLoss, preparation: Preparation | None, law: Law) -> Iterator[tuple[str, str]]:
    if not law.provides("stop_loss_method"):
        cause = f"The law of {law.date} has no stop-loss method: Regulation 2019/981 added it from 2019-07-08."
        yield cause, "Set 'law_date' to the date on which the parameters are to apply, or remove the method."
    reinsurance = preparation and preparation.reinsurance
    earlier = takewhile(lambda treaty: not treaty.stop_loss, reinsurance.programme if reinsurance else ())
    if section.takes_prepared_data and any(treaty.excess_of_loss for treaty in earlier):
        cause = (
            "The annual losses must be net of the excess-of-loss treaty that applies first, and the ledger is prepared "
            "for this method net of proportional treaties only."
        )
        yield cause, "Give them as 'losses', or put the stop loss before that treaty if it applies first."


def against_programme(section: StopLoss, preparation: Preparation) -> Iterator[Finding]:
    """The programme's treaty is in loss ratios and the method's in amounts, so only their outlines can be compared."""
    programme = preparation.reinsurance.programme if preparation.reinsurance else ()
    treaty = next((entry.stop_loss for entry in programme if entry.stop_loss), None)
    if treaty is None:
        return
    layers = [group if group.retention else section for group in section.groups.values()] or [section]
    widths = [(layer.cover or np.inf) / named(layer.retention) for layer in layers]
    if not np.allclose(widths, (treaty.cover or np.inf) / treaty.retention, rtol=0.01):
        message = Message(
            "The method's cover and retention are not in the proportion of the stop loss in the reinsurance programme."
        )
        yield Finding("warning", "treaty_differs_from_programme", message)
    if section.share == 1:
        yield from recognition_doubts(treaty.share)


def recognition_doubts(share: float) -> Iterator[Finding]:
    if share < 1:
        message = Message(
            "The treaty may not be recognisable under Article 218(2), because only {share:pct1} of it is placed, "
            "whereas the factor assumes that the annual loss is paid in full within the layer.",
            share=share,
        )
        yield Finding("warning", "treaty_recognition", message)
