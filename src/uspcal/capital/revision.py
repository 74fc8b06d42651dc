"""A revision shock carried into the life module, or into health similar to life: Articles 136 and 151."""

from dataclasses import dataclass
from math import sqrt

from uspcal.law import Law


@dataclass(frozen=True)
class RevisionCharges:
    """Revision risk under the standard shock, and the only two risks that are correlated with it."""

    revision: float
    longevity: float
    expense: float

    def revision_under(self, shock: float, module: str, law: Law) -> float:
        law.rely_on("revision_in_proportion")
        return self.revision * shock / law.value(f"{module}_revision_shock")

    def module_with(self, revision: float, whole: float, law: Law) -> float:
        """`whole` is the module under the standard shock."""
        correlated = sum(
            law.risk_correlation("life_correlation", "revision", risk) * charge
            for risk, charge in (("longevity", self.longevity), ("expense", self.expense))
        )
        # Rounded inputs can leave the square just below 0 where revision is the module's only risk.
        return sqrt(max(0.0, whole**2 + revision**2 - self.revision**2 + 2 * (revision - self.revision) * correlated))
