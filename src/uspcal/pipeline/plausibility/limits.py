"""The range in which each figure is plausible, and the wider one beyond which it is not used at all."""

from dataclasses import dataclass
from math import inf

from uspcal.findings import Finding, Message, NotApplicable


@dataclass(frozen=True, kw_only=True)
class Limits:
    code: str
    figure: Message  # as the subject of a sentence
    plausible: tuple[float, float]
    possible: tuple[float, float] = (0, inf)
    # The likely causes. Each completes "which suggests that ...".
    if_low: Message
    if_high: Message

    def refusal(self, value: float) -> NotApplicable | None:
        if not (breach := self._breach(value, self.possible)):
            return None
        return NotApplicable(
            Message(
                "{figure} is {value:share}, {breach}, which suggests that {cause}",
                figure=self.figure,
                value=value,
                breach=breach,
                cause=self._cause(value),
            )
        )

    def warning(self, value: float) -> Finding | None:
        if not (breach := self._breach(value, self.plausible)):
            return None
        message = Message(
            "At {value:share}, {figure} is {breach}, which suggests that {cause}.",
            figure=self.figure,
            value=value,
            breach=breach,
            cause=self._cause(value),
        )
        return Finding("warning", self.code, message)

    def _breach(self, value: float, bounds: tuple[float, float]) -> Message | None:
        if value < bounds[0]:
            return Message("implausibly low (under {limit:share})", limit=bounds[0])
        return Message("implausibly high (over {limit:share})", limit=bounds[1]) if value > bounds[1] else None

    def _cause(self, value: float) -> Message:
        return self.if_low if value < self.plausible[0] else self.if_high


LOSS_RATIO = Limits(
    code="implausible_loss_ratio",
    figure=Message("the mean loss ratio"),
    plausible=(0.2, 1.3),
    possible=(0.02, 10),
    if_low=Message("losses and premiums are not in the same unit, or that the losses are incomplete"),
    if_high=Message("losses and premiums are not in the same unit, or do not cover the same business"),
)
RUNOFF_RATIO = Limits(
    code="implausible_runoff_ratio",
    figure=Message("the mean ratio of the run-off to the opening best estimate"),
    plausible=(0.5, 1.5),
    possible=(0.1, 10),
    if_low=Message("the two are not in the same unit, or that the run-off lacks the payments or the closing estimate"),
    if_high=Message("the two are not in the same unit, or that the run-off includes the new accident year"),
)
PREMIUM_DEVIATION = Limits(
    code="implausible_premium_deviation",
    figure=Message("the standard deviation for premium risk"),
    plausible=(0.01, 1),
    possible=(0.001, 10),
    if_low=Message("the losses were set at a planned ratio, constant but for rounding or smoothing"),
    if_high=Message("a figure is in the wrong unit, or that one exceptional year dominates"),
)
RESERVE_DEVIATION = Limits(
    code="implausible_reserve_deviation",
    figure=Message("the standard deviation for reserve risk"),
    plausible=(0.01, 1),
    possible=(0.001, 10),
    if_low=Message("the amounts follow a fixed pattern, constant but for rounding or smoothing"),
    if_high=Message("a figure is in the wrong unit, or that the reserve is very small beside its movements"),
)
