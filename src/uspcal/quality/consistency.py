"""Checks that the tables of a segment, and the amounts in its study, agree with each other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uspcal.data import Claims, History, Series, Triangle
from uspcal.findings import Finding, Message
from uspcal.quality.outcome import Check, Named, QualityCheck, first_few, spans

INCURRED = Check("accurate", "incurred_below_paid", Message("Incurred against paid"))
NET = Check("accurate", "net_above_gross", Message("Net against gross"))
SCALE = Check("appropriate", "scale", Message("Consistency of units"))

ROUNDING = 0.001  # relative; a smaller excess is not worth a question
# Between 1 and 1,000, with room on one side for heavy reinsurance or run-off and on the other for growth.
SCALE_MULTIPLE = 100.0


@dataclass(frozen=True)
class Yardstick:
    """An amount, and another that should be of its order of size."""

    name: Message
    amount: float
    against: Message
    reference: float
    is_one_claim: bool = False  # the reference, which is then not printed

    def describe(self) -> Message:
        if self.is_one_claim:
            return Message(
                "{name} is {amount:amount}, far from {against}",
                name=self.name,
                amount=self.amount,
                against=self.against,
            )
        return Message(
            "{name} is {amount:amount} where {against} is {reference:amount}",
            name=self.name,
            amount=self.amount,
            against=self.against,
            reference=self.reference,
        )


def check_incurred(pairs: Named[tuple[Triangle, Triangle]]) -> QualityCheck:
    """Checks incurred against paid amounts. Each pair is paid and incurred, and goes by the name of the second."""
    compared, shortfalls = 0, []
    for name, (paid, incurred) in pairs:
        years, paid_rows, incurred_rows = np.intersect1d(paid.origins, incurred.origins, return_indices=True)
        width = min(paid.values.shape[1], incurred.values.shape[1])
        payments = paid.values[paid_rows, :width]
        shortfall = payments - incurred.values[incurred_rows, :width]
        compared += int(np.count_nonzero(~np.isnan(shortfall)))
        shortfalls += [
            (float(shortfall[row, column]), int(years[row]), column, name)
            for row, column in np.argwhere(shortfall > ROUNDING * np.abs(payments)).tolist()
        ]
    if not compared:
        return INCURRED.not_checked(Message("No incurred amounts were supplied for comparison with the payments."))
    if not shortfalls:
        return INCURRED.passed(
            Message(
                "The incurred amount is at least equal to the amount paid in {count:the only cell|all # cells} "
                "compared.",
                count=compared,
            )
        )
    amount, year, development, name = max(shortfalls, key=lambda shortfall: shortfall[0])
    return INCURRED.flagged(
        Message(
            "The incurred amount is below the amount paid in {count:num0} of {compared:# cell|# cells}, which "
            "implies a negative case reserve of up to {amount:amount} (accident year {year}, development year "
            "{development}, {name}).",
            count=len(shortfalls),
            compared=compared,
            amount=amount,
            year=year,
            development=development,
            name=name,
        )
    )


def check_net(gross: History | None, net: History | None, ratios: Named[Series]) -> QualityCheck:
    """Checks net against gross amounts. `ratios` are of net over gross."""
    pairs = [(name, ratio.years, ratio.values, np.ones(len(ratio))) for name, ratio in ratios]
    if gross is not None and net is not None:
        years, in_gross, in_net = np.intersect1d(gross.years, net.years, return_indices=True)
        pairs += [
            (Message("the premium"), years, net.exposure[in_net], gross.exposure[in_gross]),
            (Message("the loss"), years, net.outcome[in_net], gross.outcome[in_gross]),
        ]
    compared = {year for _, years, *_ in pairs for year in years.tolist()}
    if not compared:
        return NET.not_checked(Message("Gross and net figures were not supplied for the same years."))
    excesses = tuple(
        Message("{name} of {years}", name=name, years=first_few(spans(years[above])))
        for name, years, nets, grosses in pairs
        if (above := nets - grosses > ROUNDING * np.abs(grosses)).any()
    )
    if excesses:
        return NET.flagged(Message("The net amount exceeds the gross amount for {excesses}.", excesses=excesses))
    return NET.passed(
        Message(
            "The net amounts do not exceed the gross amounts in {count:the only year|any of the # years} compared.",
            count=len(compared),
        )
    )


def check_scale(yardsticks: Sequence[Yardstick], volumes: Named[Finding | None] = ()) -> QualityCheck:
    """Checks that amounts are of the same order of size.

    `volumes` are those that the plausibility checks have compared with the data, each with any warning.
    """
    usable = [yardstick for yardstick in yardsticks if yardstick.amount > 0 and yardstick.reference > 0]
    if not usable and not volumes:
        return SCALE.not_checked(
            Message("There is no volume measure or retention with which these data can be compared.")
        )
    # One for each name, since the methods of a parameter all tell the same story.
    apart = {
        yardstick.name: yardstick.describe()
        for yardstick in reversed(usable)
        if not 1 / SCALE_MULTIPLE <= yardstick.amount / yardstick.reference <= SCALE_MULTIPLE
    }
    if apart:
        return SCALE.flagged(
            Message(
                "Some amounts are more than {multiple:num0} times apart and may not be in the same unit, since "
                "{apart}.",
                multiple=SCALE_MULTIPLE,
                apart=first_few(reversed(apart.values())),
            )
        )
    if warning := next((warning for _, warning in volumes if warning), None):
        return replace(SCALE.flagged(warning.message), severity=None)  # it is among the findings already
    names = dict.fromkeys([*(name for name, _ in volumes), *(yardstick.name for yardstick in usable)])
    return SCALE.passed(Message("The sizes of {names} are consistent with the unit of the data.", names=tuple(names)))


def typical_largest_claim(claims: Claims) -> float:
    """The median of the years' largest claims; 0 if there are none."""
    ends = np.flatnonzero(np.diff(claims.years, append=np.inf))
    return float(np.median(claims.amounts[ends])) if len(ends) else 0.0
