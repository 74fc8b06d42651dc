"""How the board paper names parameters and writes money."""

from collections.abc import Sequence
from dataclasses import dataclass

from uspcal.language import _
from uspcal.reporting.wording import named_or_counted, risk_label
from uspcal.results import Results
from uspcal.results.advice import Advice, Recommendation

_MILLION = 1e6


@dataclass(frozen=True)
class Money:
    """Sentences round to what a board can use. The tables share one unit, whatever the study's."""

    currency: str
    unit: float
    in_millions: bool

    @classmethod
    def of(cls, results: Results, advice: Advice) -> "Money":
        size = advice.today.standard * results.study.unit if advice.today else 0
        return cls(results.study.currency, results.study.unit, size >= 10 * _MILLION)

    def words(self, amount: float) -> str:
        """Without its sign."""
        whole = abs(amount) * self.unit
        if (rounded := float(f"{whole:.3g}")) >= _MILLION:
            return _("{currency}\u00a0{amount:num1}m", currency=self.currency, amount=whole / _MILLION)
        return _("{currency}\u00a0{amount:num0}", currency=self.currency, amount=rounded)

    def cell(self, amount: float | None) -> float | None:
        return None if amount is None else amount * self.scale

    @property
    def scale(self) -> float:
        return self.unit / (_MILLION if self.in_millions else 1)

    @property
    def spec(self) -> str:
        return "num2" if self.in_millions else "num0"

    @property
    def heading(self) -> str:
        return _("{currency}\u00a0m", currency=self.currency) if self.in_millions else self.currency


def subject_name(results: Results, each: Recommendation) -> str:
    return str(results.segments[each.segment].name if each.risk else results.revision[each.segment].title)


def parameter_name(results: Results, each: Recommendation) -> str:
    return risk_label(each.segment, each.risk) if each.risk else subject_name(results, each)


def named(results: Results, some: Sequence[Recommendation]) -> str:
    return named_or_counted([parameter_name(results, each) for each in some])
