"""The state of all the chains, and one iteration of the blocked sampler.

Given the variances and rho, the years' levels and the betas are Gaussian within a box, and are drawn together.
A level is alpha + ln elr. The wider of the two moves with the block, and the narrower is then drawn given their sum, so
that neither a tiny sd nor a tiny spread slows the chains.
"""

import numpy as np
from numpy.random import Generator
from scipy.special import expit, log_expit, logit

from uspcal.cross_checks.bayesian.model import SMALL_PRODUCT, Model, variances_of
from uspcal.cross_checks.bayesian.moves import boxed_gaussian, on_lattice, truncated_normal, variance_steps
from uspcal.data import Floats, Integers

_TETHER = 4  # in half-widths of a box
_ACCEPTED = 0.8  # the share of Hamiltonian moves that the warm-up aims at
_WINDOW = 40  # iterations of the warm-up between two tunings


class Chains:
    def __init__(self, model: Model, count: int, rng: Generator) -> None:
        self.model, self.count, self.rng = model, count, rng
        self.years, width = model.used.shape
        rows, self.columns = np.nonzero(model.used)
        self.logs, self.in_column = model.logs[model.used], np.eye(width)[self.columns]
        self.counts, self.above = self.in_column.sum(axis=0), _cells_above(model)
        # Coordinates: the free levels, then the betas but the last.
        self.free = np.flatnonzero(model.free_years)
        self.design = np.hstack([np.eye(self.years)[rows][:, self.free], self.in_column[:, :-1]])
        self.sds, self.spreads = model.sds[self.free], model.spreads[self.free]
        self.is_boxed, self.mixed = self.spreads > self.sds, np.flatnonzero((self.sds > 0) & (self.spreads > 0))
        low, high = model.priors.development
        self.half_widths = np.append(
            np.where(self.is_boxed, self.spreads, np.inf), np.full(width - 1, (high - low) / 2)
        )
        self.is_bounded = np.isfinite(self.half_widths)
        self.widths = np.where(self.is_bounded, _TETHER * self.half_widths, np.append(self.sds, np.ones(width - 1)))

        # Every chain starts from its own draw of the priors.
        logs = self.sds * rng.standard_normal((count, len(self.free)))
        alphas = self.spreads * rng.uniform(-1, 1, logs.shape)
        self.linear = np.hstack([logs + alphas, rng.uniform(low, high, (count, width - 1))])
        self.centres = np.hstack([np.where(self.is_boxed, logs, alphas), np.full((count, width - 1), (low + high) / 2)])
        self.tau_logits = logit(rng.beta(*model.priors.variance_step, (count, width)).clip(1e-4, 0.999))
        self.rho_logits = logit(rng.beta(*model.priors.correlation_shapes, count).clip(0.001, 0.999))

        self.stride, self.tau_scales, self.rho_scale = 0.1, np.ones(width), 1.0
        self._arrange(np.argsort(-self.half_widths, kind="stable"))

    def warm_up(self, iterations: int) -> None:
        """The only place where the moves are tuned, so that the draws kept come from one fixed kernel."""
        seen = []
        for done in range(1, iterations + 1):
            self.stride *= np.exp((self.advance() - _ACCEPTED) * min(0.5, 20 / done))
            seen.append(np.column_stack([self.tau_logits, self.rho_logits]))
            if done % _WINDOW == 0 and done + _WINDOW <= iterations:
                scales = np.std(seen[done // 2 :], axis=(0, 1))
                self.tau_scales, self.rho_scale = scales[:-1].clip(max=1.5), float(scales[-1])
                # The last coordinates are moved by the fewest axes, so a bound that presses on them blocks the fewest.
                room = (self.half_widths - np.abs(self.linear - self.centres)).mean(axis=0)[self.order]
                self._arrange(self.order[np.argsort(-room / np.sqrt((self.axes**2).sum(1).mean(0)), kind="stable")])

    def advance(self) -> float:
        """Returns the share of Hamiltonian moves accepted."""
        weights = (variances_of(expit(self.tau_logits)) ** -0.5)[:, self.columns]
        self._move_linear(weights)
        self._split_levels()
        lagged = self._lagged_gaps()
        if self.model.has_free_rho:
            self._move_rho(lagged * weights[:, None])
        squares = (self._powers(self.rho_logits)[:, None] @ lagged)[:, 0] ** 2 @ self.in_column
        self.tau_logits, accepted = variance_steps(
            self.tau_logits,
            squares,
            self.counts,
            self.model.priors.variance_step,
            self.stride * self.tau_scales,
            self.rng,
        )
        return accepted

    def state(self) -> Floats:
        """By chain: the fields of `Draws`, side by side."""
        free, state = len(self.free), np.zeros((self.count, 2 * self.years + 2 * len(self.counts) + 1))
        levels, centres = self.linear[:, :free], self.centres[:, :free]
        state[:, self.free] = levels
        state[:, self.years + self.free] = np.where(self.is_boxed, levels - centres, centres)
        state[:, 2 * self.years : -len(self.counts) - 2] = self.linear[:, free:]
        state[:, -len(self.counts) - 1 : -1] = expit(self.tau_logits)
        state[:, -1] = self._rho(self.rho_logits)
        return state

    def _arrange(self, order: Integers) -> None:
        self.order = order
        padded = np.vstack([self.design[:, order], np.zeros(len(order))])
        self.lagged_design = padded[self.above.T]

    def _rho(self, logits: Floats) -> Floats:
        low, high = self.model.priors.correlation
        rho: Floats = low + (high - low) * expit(logits)
        return rho

    def _powers(self, logits: Floats) -> Floats:
        """A residual is the sum, over the cells above it, of (-rho)^lag times their gap to level + beta."""
        powers = np.ones((*logits.shape, len(self.above)))
        powers[..., 1:] = -self._rho(logits)[..., None]
        return powers.cumprod(axis=-1)

    def _lagged_gaps(self) -> Floats:
        gaps = np.zeros((self.count, len(self.logs) + 1))
        gaps[:, :-1] = self.logs - self.linear @ self.design.T
        return gaps.take(self.above, axis=1)

    def _move_linear(self, weights: Floats) -> None:
        order, powers = self.order, self._powers(self.rho_logits)
        design = (powers @ self.lagged_design).transpose(1, 0, 2)
        design *= weights[:, :, None]
        errors = (powers[:, None] @ self._lagged_gaps()) * weights[:, None]
        offsets, widths = (self.linear - self.centres)[:, order], self.widths[order]
        # A boxed coordinate is tied loosely to an auxiliary point drawn around it. That leaves its law unchanged, and
        # keeps the precision invertible where no cell informs it.
        pulls = np.where(self.is_bounded[order], self.rng.standard_normal(offsets.shape), offsets / widths) / widths
        precision = _gram(design) + np.diag(widths**-2)
        self.axes = _whitening_axes(precision)
        scores = (self.axes @ (pulls - (errors @ design)[:, 0])[:, :, None])[:, :, 0]
        moved = boxed_gaussian(offsets, self.half_widths[order], self.axes, scores, self.rng)
        self.linear[:, order] = self.centres[:, order] + moved

    def _split_levels(self) -> None:
        if len(mixed := self.mixed):
            levels, sds, spreads = self.linear[:, mixed], self.sds[mixed], self.spreads[mixed]
            logs = sds * truncated_normal((levels - spreads) / sds, (levels + spreads) / sds, self.rng)
            self.centres[:, mixed] = np.where(self.is_boxed[mixed], logs, levels - logs)

    def _move_rho(self, lagged: Floats) -> None:
        first, second = self.model.priors.correlation_shapes

        def log_density(logits: Floats) -> Floats:
            errors = self._powers(logits) @ lagged
            squares: Floats = np.einsum("cpn,cpn->cp", errors, errors)
            prior: Floats = (first + second) * log_expit(logits) - second * logits
            return prior - squares / 2

        self.rho_logits = on_lattice(self.rho_logits, log_density, self.rho_scale, self.rng)


def _gram(design: Floats) -> Floats:
    cells, size = design.shape[1:]
    # With a copy NumPy asks for a general product, whose threshold for threads is known.
    parts = np.array_split(design, min(-(-cells * size**2 // SMALL_PRODUCT), -(-cells // size)), axis=1)
    return np.asarray(sum(part.transpose(0, 2, 1) @ part.copy() for part in parts))


def _whitening_axes(precisions: Floats) -> Floats:
    from scipy.linalg.lapack import dtrtri  # several times faster than a general inverse, but slow to import

    return np.array([dtrtri(factor.T)[0].T for factor in np.linalg.cholesky(precisions)])


def _cells_above(model: Model) -> Integers:
    """By lag and cell: the cell that many years above in an unbroken run, or else one past the last cell."""
    none = int(model.used.sum())
    numbers = np.full(model.used.shape, none)
    numbers[model.used] = np.arange(none)
    parents = np.append(np.where(model.follows[:, None], np.roll(numbers, 1, axis=0), none)[model.used], none)
    lags = [np.arange(none)]
    while model.priors.correlation != (0, 0) and ((above := parents[lags[-1]]) < none).any():
        lags.append(above)
    return np.array(lags)
