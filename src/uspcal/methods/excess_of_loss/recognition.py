"""Whether an excess-of-loss treaty is recognisable, and is the one in the reinsurance programme."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf, isclose

from uspcal.findings import Finding, Message
from uspcal.methods.excess_of_loss.keys import ExcessOfLoss
from uspcal.study.preparation import Preparation


def recognition_doubts(section: ExcessOfLoss) -> Iterator[Finding]:
    return _doubts(section.share, section.aggregate_deductible, section.per_event)


def against_programme(section: ExcessOfLoss, preparation: Preparation) -> Iterator[Finding]:
    """The factor and the net data should describe one treaty."""
    programme = preparation.reinsurance.programme if preparation.reinsurance else ()
    treaty = next((entry.excess_of_loss for entry in programme if entry.excess_of_loss), None)
    if treaty is None or section.retention is None:
        return
    layers = sorted(treaty.layers, key=lambda layer: layer.retention)
    width = sum(layer.cover or inf for layer in layers)
    adjoin = all(isclose(low.retention + (low.cover or inf), high.retention) for low, high in pairwise(layers))
    if not (adjoin and isclose(layers[0].retention, section.retention) and isclose(width, section.cover or inf)):
        message = Message("The method's retention and cover are not those of the layers in the reinsurance programme.")
        yield Finding("warning", "treaty_differs_from_programme", message)
    if not any(recognition_doubts(section)):
        yield from _doubts(
            min(layer.share for layer in layers), max(layer.aggregate_deductible for layer in layers), False
        )


def _doubts(share: float, aggregate_deductible: float, per_event: bool) -> Iterator[Finding]:
    features = [
        (share < 1, Message("only {share:pct1} of it is placed", share=share)),
        (aggregate_deductible > 0, Message("it has an aggregate deductible")),
        (per_event, Message("it covers events, not single claims")),
    ]
    if doubts := tuple(feature for present, feature in features if present):
        message = Message(
            "The treaty may not be recognisable under Article 218(2), because {doubts}, whereas the factor assumes "
            "that each claim is paid in full within the layer.",
            doubts=doubts,
        )
        yield Finding("warning", "treaty_recognition", message)
