from dataclasses import dataclass


@dataclass(frozen=True)
class TrialEstimate:
    ratios: tuple[float, ...]
    estimate: float
