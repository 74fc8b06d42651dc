"""Solvency II undertaking-specific parameters.

The names in `__all__` are the public API, and docs/guide/python.md describes them. The submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from uspcal.showing import Shown, Views
from uspcal.version import __version__

if TYPE_CHECKING:
    from uspcal.api.drafts import FoundTable, Guess, LeftOut, StudyDraft, draft_study
    from uspcal.api.methods import (
        excess_of_loss,
        lognormal_premium,
        lognormal_reserve,
        merz_wuthrich,
        revision,
        stop_loss,
    )
    from uspcal.api.scr import premium_reserve_scr
    from uspcal.api.studies import check_study, export_pack, run_study, study_schema, verify_pack
    from uspcal.findings import InputError, Problem
    from uspcal.methods.lognormal.fit import fit_lognormal
    from uspcal.progress import Progress, Stopped
    from uspcal.results import MethodResult, Results

__all__ = [
    "FoundTable",
    "Guess",
    "InputError",
    "LeftOut",
    "MethodResult",
    "Problem",
    "Progress",
    "Results",
    "Stopped",
    "StudyDraft",
    "__version__",
    "check_study",
    "draft_study",
    "excess_of_loss",
    "export_pack",
    "fit_lognormal",
    "lognormal_premium",
    "lognormal_reserve",
    "merz_wuthrich",
    "premium_reserve_scr",
    "revision",
    "run_study",
    "stop_loss",
    "study_schema",
    "verify_pack",
]

# Imported on first use, so that `uspcal --help` does not wait for NumPy.
_HOMES = [
    "findings",
    "progress",
    "methods.lognormal.fit",
    "results",
    "api.studies",
    "api.methods",
    "api.scr",
    "api.drafts",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            # Only functions and classes: `results` has a submodule named `revision`.
            if callable(found := getattr(import_module(f"uspcal.{home}"), name, None)):
                return found
    raise AttributeError(f"module 'uspcal' has no attribute {name!r}")


def _views() -> Views:
    from uspcal.api import views

    return views


Shown.load_views = _views


def __dir__() -> list[str]:
    return __all__
