"""Reserving methods to set beside the chain ladder. docs/methods/cross-checks.md describes them.

Make the data with `triangle` and `premiums`. Every other function takes them and returns a `CrossCheck`. Data that a
method cannot use give a result with a `reason` and no figure; a wrong option raises `uspcal.InputError`.
The names in `__all__` are public, and the submodules are internal.
"""

from typing import TYPE_CHECKING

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

if TYPE_CHECKING:
    from uspcal.api.triangles import premiums, triangle
    from uspcal.cross_checks.analytic.chain_ladder import chain_ladder
    from uspcal.cross_checks.analytic.glm import glm
    from uspcal.cross_checks.analytic.mack import mack
    from uspcal.cross_checks.bayesian.correlated_chain_ladder import correlated_chain_ladder
    from uspcal.cross_checks.bootstraps.bootstrap import bootstrap
    from uspcal.cross_checks.bootstraps.mack_bootstrap import mack_bootstrap
    from uspcal.cross_checks.curves.craighead import craighead
    from uspcal.cross_checks.curves.de_vylder import de_vylder
    from uspcal.cross_checks.curves.hertig import hertig
    from uspcal.cross_checks.curves.london_chain import london_chain
    from uspcal.cross_checks.curves.sherman import sherman
    from uspcal.cross_checks.exposure.average_cost import average_cost
    from uspcal.cross_checks.exposure.benktander import benktander
    from uspcal.cross_checks.exposure.bornhuetter_ferguson import bornhuetter_ferguson
    from uspcal.cross_checks.exposure.cape_cod import cape_cod
    from uspcal.cross_checks.exposure.complementary_loss_ratio import complementary_loss_ratio
    from uspcal.cross_checks.exposure.credibility_blend import credibility_blend
    from uspcal.cross_checks.exposure.loss_ratio import loss_ratio
    from uspcal.cross_checks.joint.munich import munich
    from uspcal.cross_checks.joint.munich_counts import munich_counts
    from uspcal.cross_checks.joint.recoveries import recoveries
    from uspcal.cross_checks.shared.result import CrossCheck
else:
    # Every run imports this package for the shape of its results, and should not wait for the methods or for pandas.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name in ("premiums", "triangle"):
            from uspcal.api import triangles

            return getattr(triangles, name)
        from uspcal.cross_checks.shared.result import CrossCheck
        from uspcal.cross_checks.table import CROSS_CHECKS

        return CrossCheck if name == "CrossCheck" else CROSS_CHECKS[name].function

    def __dir__() -> list[str]:
        return __all__
