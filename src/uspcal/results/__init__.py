"""The results file, and the values that it embeds."""

from uspcal.capital.adverse_development import CoverEffect
from uspcal.capital.aggregation import Position
from uspcal.capital.attribution import Contribution
from uspcal.capital.premium_reserve import ModuleCapital, SegmentCapital
from uspcal.capital.volumes import Volumes
from uspcal.methods.excess_of_loss.estimator import ExcessOfLossEstimate
from uspcal.methods.lognormal.diagnostics import LognormalDiagnostics
from uspcal.methods.lognormal.estimate import LognormalEstimate
from uspcal.methods.merz_wuthrich.diagnostics import TriangleDiagnostics
from uspcal.methods.merz_wuthrich.estimator import MerzWuthrichEstimate
from uspcal.methods.treaty.diagnostics import ClaimsDiagnostics
from uspcal.results.assessment import SUPPORT_WORDS
from uspcal.results.capital import (
    CapitalUnderLaw,
    LawComparison,
    LawMove,
    ParameterRange,
    ScrIntervals,
    ScrRange,
    Solvency,
)
from uspcal.results.evidence import (
    Assessment,
    BackTest,
    BackTestYear,
    Comparison,
    ParameterChange,
    ScenarioResult,
    Sensitivity,
    TornadoBar,
    Uncertainty,
    Variant,
)
from uspcal.results.methods import FullHistory, MethodResult, RiskGroupResult
from uspcal.results.preparation import (
    Adjustment,
    Cession,
    PreparedData,
    QualityCheck,
    Totals,
    TriangleCells,
)
from uspcal.results.record import Risk
from uspcal.results.risk_margin import RiskMargin
from uspcal.results.study import (
    ChosenBy,
    InputTable,
    LawRecord,
    ModuleScr,
    ParameterResult,
    Results,
    Scr,
    SegmentResult,
    StudyFacts,
)
from uspcal.statistics.classical import ClassicalTables, Coefficient, Regression, ResidualCheck
from uspcal.statistics.verdicts import LEAST_POWER, LEVEL, AssumptionTest, is_rejected_overall

__all__ = [
    "LEAST_POWER",
    "LEVEL",
    "SUPPORT_WORDS",
    "Adjustment",
    "Assessment",
    "AssumptionTest",
    "BackTest",
    "BackTestYear",
    "CapitalUnderLaw",
    "Cession",
    "ChosenBy",
    "ClaimsDiagnostics",
    "ClassicalTables",
    "Coefficient",
    "Comparison",
    "Contribution",
    "CoverEffect",
    "ExcessOfLossEstimate",
    "FullHistory",
    "InputTable",
    "LawComparison",
    "LawMove",
    "LawRecord",
    "LognormalDiagnostics",
    "LognormalEstimate",
    "MerzWuthrichEstimate",
    "MethodResult",
    "ModuleCapital",
    "ModuleScr",
    "ParameterChange",
    "ParameterRange",
    "ParameterResult",
    "Position",
    "PreparedData",
    "QualityCheck",
    "Regression",
    "ResidualCheck",
    "Results",
    "Risk",
    "RiskGroupResult",
    "RiskMargin",
    "ScenarioResult",
    "Scr",
    "ScrIntervals",
    "ScrRange",
    "SegmentCapital",
    "SegmentResult",
    "Sensitivity",
    "Solvency",
    "StudyFacts",
    "TornadoBar",
    "Totals",
    "TriangleCells",
    "TriangleDiagnostics",
    "Uncertainty",
    "Variant",
    "Volumes",
    "is_rejected_overall",
]
