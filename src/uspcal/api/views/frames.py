"""Results as DataFrames."""

from typing import Any

import pandas as pd

from uspcal.results import MethodResult, Results
from uspcal.results.cross_checks import CrossCheck
from uspcal.results.revision import RevisionResult

_FIGURES = ("credibility", "standard", "estimate", "usp", "usp_low", "usp_high", "sigma")
_TYPES: dict[str, Any] = {
    "status": object,
    "years": "Int64",
    **dict.fromkeys(_FIGURES, float),
    "rejected": "Int64",
    "reason": object,
    "rejected_unadjusted": "Int64",
    "overall_p_value": float,
    "assessment": object,
}


def frame_of(result: object) -> pd.DataFrame:
    match result:
        case Results():
            return _study(result)
        case MethodResult() | RevisionResult():
            return pd.DataFrame([_row(result)], pd.Index([str(result.title)], name="method")).astype(_TYPES)
        case CrossCheck():
            return pd.DataFrame(result.by_origin(), index=pd.Index(list(result.ultimates), name="origin"))
    raise TypeError(f"{type(result).__name__} has no table")


def _study(results: Results) -> pd.DataFrame:
    rows: dict[tuple[str, str, str], dict[str, object]] = {}
    for key, risk, parameter in results.parameters():
        for name, method in parameter.methods.items():
            rows[key, risk, name] = {"chosen": name == parameter.used, **_row(method)}
        if parameter.method is None:
            figures = {"standard": parameter.standard_sigma, "sigma": parameter.sigma}
            rows[key, risk, "standard"] = {"chosen": True, "status": "ok", **figures}
    for module, result in results.revision.items():
        rows[module, "revision", "revision"] = {"chosen": result.status == "ok", **_row(result)}
    index = pd.MultiIndex.from_tuples(list(rows), names=["segment", "risk", "method"])
    return pd.DataFrame(list(rows.values()), index, ["chosen", *_TYPES]).astype(_TYPES).sort_index()


def _row(result: MethodResult | RevisionResult) -> dict[str, object]:
    low, high = result.uncertainty.usp if result.uncertainty else (None, None)
    derived = {
        "usp_low": low,
        "usp_high": high,
        "rejected": len(result.rejected) if result.tests else None,
        "reason": str(result.reason) if result.reason else None,
        "rejected_unadjusted": sum(test.rejects_alone for test in result.tests) if result.tests else None,
        "assessment": result.assessment.status if result.assessment else None,
    }
    return {name: derived[name] if name in derived else getattr(result, name, None) for name in _TYPES}
