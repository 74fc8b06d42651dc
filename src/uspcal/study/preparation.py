"""A segment's raw data, and the steps that prepare them."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from uspcal.study.adjustments import Adjustments
from uspcal.study.fields import (
    FACTOR_OR_CURVE,
    RATE_OR_TABLE,
    Currency,
    PositiveAmount,
    Section,
    Share,
    TailFactor,
    Text,
    YearlyRate,
    refusal,
)
from uspcal.study.sources import (
    AccountsSource,
    BalancesSource,
    BestEstimateSource,
    CaseReserveSource,
    CurvesSource,
    ExpensesSource,
    IncurredSource,
    IndexSource,
    LedgerSource,
    PaidSource,
    PremiumsSource,
    RatiosSource,
)
from uspcal.study.treaties import PastProgramme, Treaty


class StepSection(Section):
    because: Text | None = Field(None, description="Why the step is taken. Printed in the adjustment log.")


def _require_one(section: Section, *keys: str, only: bool = True) -> None:
    given = [key for key in keys if getattr(section, key) not in (None, (), {})]
    listed = ", ".join(f"'{key}'" for key in keys)
    if not given:
        raise refusal(f"None of {listed} is given.", "Give one.")
    if only and len(given) > 1:
        raise refusal(f"'{given[0]}' and '{given[1]}' cannot stand together.", f"Keep one of {listed}.")


Index = Annotated[Annotated[YearlyRate, Tag("<rate>")] | Annotated[IndexSource, Tag("<table>")], RATE_OR_TABLE]


class Indexation(StepSection):
    """As-if: every amount in the money of the reference year."""

    claims: Index | None = Field(None, description="An index table, or a steady yearly rate such as 3%.")
    premiums: Index | None = Field(None, description="The same, for premiums.")
    future: YearlyRate | None = Field(
        None, description="The yearly inflation put back before discounting. Default: the mean of the claims index."
    )

    @model_validator(mode="after")
    def _something(self) -> Self:
        _require_one(self, "claims", "premiums", only=False)
        if self.future is not None and self.claims is None:
            cause = "Claims that are not indexed keep their inflation, so 'future' would count it twice."
            raise refusal(cause, "Add 'claims', or remove 'future'.")
        return self


class Selection(StepSection):
    """Claims of the ledger. One that meets any of the keys is picked."""

    events: tuple[Text, ...] = ()
    claims: tuple[Text, ...] = Field((), description="Claim identifiers.")
    threshold: PositiveAmount | None = None

    @model_validator(mode="after")
    def _something(self) -> Self:
        _require_one(self, "events", "claims", "threshold", only=False)
        return self


class Catastrophes(Selection):
    """They leave the premium risk data. The threshold is set against each event's total, or a lone claim's."""

    also_from_reserve_risk: bool = Field(False, description="Annex XVII C and D are silent on it: a warning.")


class LargeClaims(Selection):
    """They are projected apart from the others, and then come back in."""


class Reinsurance(StepSection):
    programme: tuple[Treaty, ...] = Field((), description="Next year's treaties, in the order in which they apply.")
    by_accident_year: tuple[PastProgramme, ...] = Field(
        (), description="Treaties that replace 'programme' in some accident years. Annex XVII wants next year's."
    )
    ratios: RatiosSource | None = Field(None, description="Net over gross by accident year, in place of a programme.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        _require_one(self, "by_accident_year" if self.by_accident_year else "programme", "ratios")
        for earlier, later in pairwise(sorted(period.accident_years for period in self.by_accident_year)):
            if later[0] <= earlier[1]:
                cause = f"Accident year {later[0]} has two programmes."
                raise refusal(cause, "Give each year once, with all its treaties. A range includes its last year.")
        return self


class Expenses(StepSection):
    rate: Share | None = Field(None, description="The loading on payments.")
    amounts: ExpensesSource | None = Field(None, description="Or the expenses paid in each year.")
    provisions_rate: Share | None = Field(None, description="The loading on provisions. Default: that on payments.")
    older_years: bool | None = Field(
        None,
        description="Whether the amounts also served accident years before the data's. "
        "Default: whichever gives the more even rate.",
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        _require_one(self, "rate", "amounts")
        if self.older_years is not None and not self.amounts:
            raise refusal("'older_years' goes with 'amounts'.", "Remove it: a rate loads the data's own payments.")
        return self


class Discounting(StepSection):
    curves: Annotated[
        Annotated[CurvesSource, Tag("<table>")] | Annotated[tuple[CurvesSource, ...], Tag("<list>")],
        Discriminator(lambda curves: "<list>" if isinstance(curves, list | tuple) else "<table>"),
    ] = Field(description="A table or EIOPA's workbook, or a list of them: one for each valuation date.")

    @property
    def sources(self) -> tuple[CurvesSource, ...]:
        return self.curves if isinstance(self.curves, tuple) else (self.curves,)

    @model_validator(mode="after")
    def _some_curve(self) -> Self:
        _require_one(self, "curves")
        return self


Tail = Annotated[TailFactor | Annotated[Literal["exponential"], Tag("<curve>")], FACTOR_OR_CURVE]


class Rebuilding(StepSection):
    """How past best estimates are rebuilt by the chain ladder."""

    triangle: Literal["paid", "incurred"] = "paid"
    tail: Tail | None = Field(None, description="A factor beyond the last column, or exponential.")


class Booked(Section):
    """The provisions booked at each closing. With them, the lognormal histories are not rebuilt."""

    best_estimate: BestEstimateSource | None = None
    case_reserve: CaseReserveSource | None = None

    @property
    def balances(self) -> BalancesSource | None:
        return self.best_estimate or self.case_reserve

    @model_validator(mode="after")
    def _one_kind_of_balance(self) -> Self:
        if self.best_estimate and self.case_reserve:
            cause = "'best_estimate' and 'case_reserve' cannot stand together."
            raise refusal(cause, "Keep 'best_estimate', which is what Annex XVII asks for.")
        if self.balances and not getattr(self, "paid", None):
            raise refusal("Booked balances go with 'paid'.", "Put them beside the paid triangle of the same claims.")
        return self


class Triangles(Booked):
    paid: PaidSource
    incurred: IncurredSource | None = None
    premiums: PremiumsSource | None = None


class Entity(Triangles):
    """A member of the group, with its data at 100%."""

    jointly_managed: Share | None = Field(None, description="The group's share. A subsidiary counts in full.")
    currency: Currency | None = Field(None, description="Default: the study's.")
    exchange_rate: PositiveAmount | None = Field(None, description="The study's currency for one unit of this one.")
    accepted_within_group: Triangles | None = Field(None, description="Reinsurance of other members: taken out.")
    ceded_within_group: Triangles | None = Field(None, description="Reinsurance by other members: added back.")

    @property
    def factor(self) -> float:
        return (self.jointly_managed or 1.0) * (self.exchange_rate or 1.0)

    @model_validator(mode="after")
    def _can_be_consolidated(self) -> Self:
        if self.jointly_managed == 0:
            raise refusal("The group has no share in this entity.", "Remove the entity, or correct its share.")
        if (self.currency is None) != (self.exchange_rate is None):
            raise refusal("'currency' and 'exchange_rate' go together.", "Give both, or neither.")
        for part in filter(None, (self.accepted_within_group, self.ceded_within_group)):
            for key in Triangles.model_fields:
                if (getattr(self, key) is None) != (getattr(part, key) is None):
                    cause = f"Only one of the entity and its intra-group reinsurance has '{key}'."
                    raise refusal(cause, "Give both the same tables.")
        return self


class Reconciliation(Section):
    accounts: AccountsSource
    tolerance: Share = Field(0.01, description="The difference in any year above which the check is flagged.")


class Preparation(Booked):
    """The data of every method of the segment that names none of its own. The steps run in this order."""

    ledger: LedgerSource | None = None
    paid: PaidSource | None = None
    incurred: IncurredSource | None = None
    risk_groups: dict[Text, Triangles] = Field({}, description="Triangles that add up to the segment's.")
    entities: dict[Text, Entity] = Field({}, description="The members of a group, whose data are consolidated.")
    premiums: PremiumsSource | None = None
    basis: Literal["gross", "net", "unreinsured"] = Field("gross", description="What the data are before any step.")
    because: Text | None = Field(None, description="Where the data come from. Printed in the adjustment log.")
    reconciliation: Reconciliation | None = None

    adjustments: Adjustments = ()
    indexation: Indexation | None = None
    catastrophes: Catastrophes | None = None
    large_claims: LargeClaims | None = None
    reinsurance: Reinsurance | None = None
    expenses: Expenses | None = None
    discounting: Discounting | None = None
    rebuilding: Rebuilding = Rebuilding()

    @property
    def parts(self) -> Mapping[str, Triangles]:
        """Those whose triangles are added up."""
        return self.entities or self.risk_groups

    @model_validator(mode="after")
    def _a_group(self) -> Self:
        if len(self.entities) == 1:
            remedy = "List them all. For data that are consolidated already, give 'paid', and the undertaking 'group'."
            raise refusal("There is only one entity.", remedy)
        if self.basis != "net" and any(entity.ceded_within_group for entity in self.entities.values()):
            cause = f"The data are {self.basis}, so they still hold what is ceded within the group."
            raise refusal(cause, "Remove 'ceded_within_group', and give the reinsurer 'accepted_within_group'.")
        return self

    @model_validator(mode="after")
    def _one_kind_of_data(self) -> Self:
        _require_one(self, "ledger", "paid", "risk_groups", "entities")
        if self.ledger and self.adjustments:
            cause = "An adjustment acts on totals, and the later steps need a ledger's single claims."
            raise refusal(cause, "Name the claims under 'catastrophes', or correct the source.")
        if self.incurred and not self.paid:
            raise refusal(
                "'incurred' goes with 'paid'.", "Remove it: a ledger, a risk group or an entity brings its own."
            )
        if self.rebuilding.triangle == "incurred" and self.paid and not self.incurred:
            raise refusal(
                "The best estimates are to be rebuilt on incurred amounts, and there are none.", "Add 'incurred'."
            )
        if self.reinsurance and self.basis != "gross":
            raise refusal(f"The data are {self.basis}, yet reinsurance is applied.", "Remove 'reinsurance' or 'basis'.")
        with_premiums = [group.premiums is not None for group in self.parts.values()]
        if any(with_premiums) and (self.premiums or not all(with_premiums)):
            raise refusal(
                "Premiums would be counted twice, or not at all.",
                "Give them for every risk group or entity, or for none.",
            )
        return self
