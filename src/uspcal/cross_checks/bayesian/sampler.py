"""Runs the chains until they agree, within a budget of iterations."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from uspcal.cross_checks.bayesian.chains import Chains
from uspcal.cross_checks.bayesian.convergence import bulk_ess, r_hat, tail_ess
from uspcal.cross_checks.bayesian.model import Draws, Model
from uspcal.cross_checks.bayesian.report import Convergence
from uspcal.data import Floats
from uspcal.findings import Message, NotApplicable

CHAINS, WARM_UP, FIRST_CHECK, BUDGET = 16, 160, 640, 16_000
MOST_KEPT = 4000  # of each chain; longer runs are thinned
R_HAT_LIMIT, ESS_LIMIT = 1.01, 1000.0

_VANISHED = 1e-14  # a variance of logarithms that is only rounding
_REPORT_EVERY = 200


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    draws: Draws  # by chain and iteration
    convergence: Convergence
    diagnostics: Floats  # R-hat, bulk and tail effective size of each of the `free_parameters`


def free_parameters(model: Model, draws: Draws) -> Floats:
    """Along the last axis: the levels, betas, taus and rho that the priors do not fix."""
    rho = draws.rho[..., None][..., : model.has_free_rho]
    return np.concatenate([draws.levels[..., model.free_years], draws.betas[..., :-1], draws.taus, rho], axis=-1)


class Sampler:
    def __init__(
        self,
        model: Model,
        rng: np.random.Generator,
        budget: int = BUDGET,
        progress: Callable[[str], None] = lambda text: None,
    ) -> None:
        self.model, self.budget, self.progress = model, budget, progress
        self.chains = Chains(model, CHAINS, rng)
        self.kept: list[Floats] = []
        self.iterations, self.thinning = 0, 1

    def converge(self, at_least: int = FIRST_CHECK) -> Fit:
        """Goes on from where it stopped. Chains that do not agree within the budget raise `NotApplicable`."""
        target = max(at_least, self.iterations)
        while True:
            try:
                self._run_to(min(target, self.budget))
            except np.linalg.LinAlgError:
                raise _vanishing() from None
            fit = self._fit()
            worst = fit.convergence
            if worst.r_hat < R_HAT_LIMIT and min(worst.bulk_ess, worst.tail_ess) > ESS_LIMIT:
                return fit
            if self.iterations >= self.budget:
                raise NotApplicable(
                    Message(
                        "its chains did not converge in {iterations:num0} iterations each: R-hat is {r_hat:num3} and "
                        "the least effective size {size:num0}, where under {r_hat_limit:num2} and over "
                        "{size_limit:num0} are needed",
                        iterations=self.iterations,
                        r_hat=worst.r_hat,
                        size=min(worst.bulk_ess, worst.tail_ess),
                        r_hat_limit=R_HAT_LIMIT,
                        size_limit=ESS_LIMIT,
                    )
                )
            # R-hat's excess over 1 falls as the inverse of the length.
            growth = min(max(1.2 * (worst.r_hat - 1) / (R_HAT_LIMIT - 1), 1.25), 3) if worst.r_hat > 1 else 2
            target = 100 * int(np.ceil(self.iterations * growth / 100))

    def _run_to(self, target: int) -> None:
        if not self.iterations:
            self.progress("warming up")
            self.chains.warm_up(WARM_UP)
        while self.iterations < target:
            self.chains.advance()
            self.iterations += 1
            if self.iterations % self.thinning == 0:
                self.kept.append(self.chains.state())
            if len(self.kept) > MOST_KEPT:
                self.kept, self.thinning = self.kept[1::2], 2 * self.thinning
            if self.iterations % _REPORT_EVERY == 0:
                if np.median(self.chains.tau_logits[:, -1]) < np.log(_VANISHED):
                    raise _vanishing()
                self.progress(f"iteration {self.iterations:,} of {target:,}")

    def _fit(self) -> Fit:
        draws = Draws.of(self.model, np.stack(self.kept, axis=1))
        free = free_parameters(self.model, draws)
        diagnostics = np.array([r_hat(free), bulk_ess(free), tail_ess(free)])
        convergence = Convergence(
            chains=CHAINS,
            warm_up=WARM_UP,
            iterations=self.iterations,
            budget=self.budget,
            draws=CHAINS * len(self.kept),
            r_hat=float(diagnostics[0].max()),
            bulk_ess=float(diagnostics[1].min()),
            tail_ess=float(diagnostics[2].min()),
            r_hat_limit=R_HAT_LIMIT,
            ess_limit=ESS_LIMIT,
        )
        return Fit(self.model, draws, convergence, diagnostics)


def _vanishing() -> NotApplicable:
    return NotApplicable(
        Message(
            "the model fits the late development years exactly, as when nothing moves, so their variance falls to 0"
        )
    )
