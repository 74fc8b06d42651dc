"""The reserving cross-checks, for a notebook. docs/methods/cross-checks.md describes the public names, in `__all__`."""

from importlib import import_module
from typing import Any

__all__ = [
    "CrossCheck",
    "average_cost",
    "benktander",
    "bootstrap",
    "bornhuetter_ferguson",
    "cape_cod",
    "chain_ladder",
    "complementary_loss_ratio",
    "correlated_chain_ladder",
    "craighead",
    "credibility_blend",
    "de_vylder",
    "glm",
    "hertig",
    "london_chain",
    "loss_ratio",
    "mack",
    "mack_bootstrap",
    "munich",
    "munich_counts",
    "premiums",
    "recoveries",
    "sherman",
    "triangle",
]

_HOMES = {
    "premiums": "uspcal.api.triangles",
    "triangle": "uspcal.api.triangles",
    "chain_ladder": "uspcal.cross_checks.analytic.chain_ladder",
    "glm": "uspcal.cross_checks.analytic.glm",
    "mack": "uspcal.cross_checks.analytic.mack",
    "correlated_chain_ladder": "uspcal.cross_checks.bayesian.correlated_chain_ladder",
    "bootstrap": "uspcal.cross_checks.bootstraps.bootstrap",
    "mack_bootstrap": "uspcal.cross_checks.bootstraps.mack_bootstrap",
    "craighead": "uspcal.cross_checks.curves.craighead",
    "de_vylder": "uspcal.cross_checks.curves.de_vylder",
    "hertig": "uspcal.cross_checks.curves.hertig",
    "london_chain": "uspcal.cross_checks.curves.london_chain",
    "sherman": "uspcal.cross_checks.curves.sherman",
    "average_cost": "uspcal.cross_checks.exposure.average_cost",
    "benktander": "uspcal.cross_checks.exposure.benktander",
    "bornhuetter_ferguson": "uspcal.cross_checks.exposure.bornhuetter_ferguson",
    "cape_cod": "uspcal.cross_checks.exposure.cape_cod",
    "complementary_loss_ratio": "uspcal.cross_checks.exposure.complementary_loss_ratio",
    "credibility_blend": "uspcal.cross_checks.exposure.credibility_blend",
    "loss_ratio": "uspcal.cross_checks.exposure.loss_ratio",
    "munich": "uspcal.cross_checks.joint.munich",
    "munich_counts": "uspcal.cross_checks.joint.munich_counts",
    "recoveries": "uspcal.cross_checks.joint.recoveries",
    "CrossCheck": "uspcal.cross_checks.shared.result",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
