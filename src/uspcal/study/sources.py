"""The kinds of table that a study can name, with their columns and the keys of their own."""

from typing import Any, ClassVar, Literal

from pydantic import (
    Field,
    field_validator,
    model_validator,
)

from uspcal.study.fields import FilePath, Year
from uspcal.study.source_keys import AmountsSource, FiledSource, MoneySource, Source


class PremiumHistorySource(AmountsSource, MoneySource):
    """Columns year, premium and loss."""

    kind = "premium_history"
    required = ("year", "premium", "loss")


class RunoffHistorySource(AmountsSource, MoneySource):
    """Columns year, opening and closing_plus_paid."""

    kind = "runoff_history"
    required = ("year", "opening", "closing_plus_paid")


class ClaimsSource(MoneySource):
    """Columns year (of reporting) and amount, a row for each claim."""

    kind = "claims"
    required = ("year", "amount")


class TriangleSource(AmountsSource):
    """Wide (accident years down, development across), or long with columns origin, development and amount."""

    kind = "triangle"
    required = ("origin", "development", "amount")
    measure: ClassVar[str | None] = None  # what its figures must be, among the measures of headers.toml

    amounts: Literal["cumulative", "incremental"] | None = Field(None, description="Default: cumulative.")
    development: Literal["years", "quarters", "months", "calendar"] | None = Field(
        None, description="What the development labels count. Default: what they show."
    )


class PaidSource(TriangleSource, FiledSource):
    """A triangle of payments: wide, or long with columns origin, development and amount."""

    measure = "paid"

    @property
    def table_keys(self) -> dict[str, Any]:
        return {"amounts": "incremental"}


class IncurredSource(TriangleSource, FiledSource):
    """A triangle of payments plus case reserves: wide, or long with columns origin, development and amount."""

    measure = "incurred"

    @property
    def table_keys(self) -> dict[str, Any]:
        return {"amounts": "cumulative"}


class BalancesSource(TriangleSource, FiledSource):
    """What was outstanding at each closing, laid out like a triangle. It is never added up along a row."""

    amounts: Literal["balances"] | None = Field(  # type: ignore[assignment]
        None, description="Confirms balances that look like ultimates or incurred amounts."
    )
    discounted: bool | None = Field(None, description="Whether they are discounted already. Default: they are not.")
    with_expenses: bool | None = Field(None, description="Whether they hold expenses already. Default: they do not.")

    @model_validator(mode="before")
    @classmethod
    def _as_the_template_asks(cls, content: Any) -> Any:
        """S.19.01 is undiscounted, and its best estimates hold expenses (EIOPA's Q&A 2953)."""
        if not (isinstance(content, dict) and content.get("filing")):
            return content
        return {"discounted": False} | ({"with_expenses": True} if cls.measure == "best_estimate" else {}) | content

    @property
    def table_keys(self) -> dict[str, Any]:
        return self.model_dump(include={"discounted", "with_expenses"}, exclude_none=True) | {"amounts": "balances"}


class BestEstimateSource(BalancesSource):
    """Booked best estimates of outstanding claims, laid out like a triangle. A blank is unknown."""

    measure = "best_estimate"


class CaseReserveSource(BalancesSource):
    """Case reserves at each closing, laid out like a triangle. A blank is unknown."""

    measure = "reserves"


class RecoveriesSource(TriangleSource, MoneySource):
    """A triangle of salvage and subrogation: wide, or long with columns origin, development and amount."""

    measure = "recoveries"


class CountsSource(TriangleSource):
    """A triangle of numbers of claims: wide, or long with columns origin, development and amount."""

    measure = "counts"


class PremiumsSource(AmountsSource, FiledSource):
    """Columns year and premium (earned)."""

    kind = "premiums"
    required = ("year", "premium")

    earlier: dict[Year, FilePath] = Field({}, description="With 'filing': the filing of each earlier year.")

    @property
    def files(self) -> tuple[str, ...]:
        return self.file, *self.earlier.values()


class IndexSource(Source):
    """Columns year and index: a price level, on any base."""

    kind = "index"
    required = ("year", "index")


class ExpensesSource(AmountsSource, MoneySource):
    """Columns year (of payment) and amount."""

    kind = "expenses"
    required = ("year", "amount")


class RatiosSource(Source):
    """Net over gross by accident year: columns year, claims and optionally premium."""

    kind = "ratios"
    required = ("year", "claims")
    optional = ("premium",)


class AccountsSource(AmountsSource, MoneySource):
    """Totals by financial year: column year, and any of paid, premium and case_reserve."""

    kind = "accounts"
    required = ("year",)
    optional = ("paid", "premium", "case_reserve")


HIGHEST_RISK_FREE_RATE = 0.25  # none in the EEA has come near it


class CurvesSource(Source):
    """Risk-free spot rates: EIOPA's workbook; or columns year (of the closing), term (in whole years) and rate; or
    term, then a column for each date."""

    kind = "curves"
    required = ("year", "term", "rate")


class AnnuitiesSource(AmountsSource, MoneySource):
    """Columns beneficiary, year (financial) and amount: the year's benefit, gross and with expenses."""

    kind = "annuities"
    required = ("year", "beneficiary", "amount")


class LedgerSource(MoneySource):
    """Columns claim, accident_date, payment_date and amount; optionally report_date, case_reserve, recovery, event,
    risk_group and sum_insured."""

    kind = "ledger"
    required = ("claim", "accident_date", "payment_date", "amount")
    optional = ("report_date", "case_reserve", "recovery", "event", "risk_group", "sum_insured")

    amounts: Literal["cumulative", "incremental"] | None = Field(
        None,
        description="Cumulative for running totals. Default: incremental, if they look so.",
    )
    dates: Literal["day_first", "month_first"] | None = Field(None, description="Default: what the cells show.")
    impossible_dates: Literal["refuse", "leave_out"] = Field("refuse", description="For claims with such dates.")

    @field_validator("columns")
    @classmethod
    def _no_stand_in(cls, columns: dict[str, str]) -> dict[str, str]:
        """The accident date, given as the report date, tells only that there is none."""
        stand_in = "report_date", columns.get("accident_date", "accident_date")
        return dict(pair for pair in columns.items() if pair != stand_in)
