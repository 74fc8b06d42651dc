"""The textbook regressions and checks of residuals, by statsmodels. They are shown, and never decide a verdict.

statsmodels brings pandas and `scipy.stats` with it, so each function imports what it uses.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtr

from uspcal.data import Floats
from uspcal.findings import Message
from uspcal.statistics.verdicts import LEVEL

EQUIVALENCE_MARGIN = 0.1  # of the mean outcome
FEWEST_RESIDUALS = 5
_NOISE = 1e-9  # a relative difference below this is left by rounding
_MOST_LAGS = 10


@dataclass(frozen=True, kw_only=True)
class Coefficient:
    """An exact fit has the estimate alone."""

    name: Message
    estimate: float
    standard_error: float | None = None
    t: float | None = None
    p_value: float | None = None
    is_amount: bool = False  # in the study's unit; the others have none


@dataclass(frozen=True, kw_only=True)
class Equivalence:
    """Two one-sided tests that an intercept lies within `margin` of 0."""

    share: float  # the margin, over the mean outcome
    margin: float
    p_value: float  # the greater of the two
    shown: bool


@dataclass(frozen=True, kw_only=True)
class Regression:
    id: str
    title: Message
    observations: int
    coefficients: tuple[Coefficient, ...] = ()
    equivalence: Equivalence | None = None
    reason: Message | None = None  # completes "not defined, because ..."


@dataclass(frozen=True, kw_only=True)
class ResidualCheck:
    id: str
    name: Message
    looks_for: Message
    statistic: float | None = None
    p_value: float | None = None  # Durbin-Watson has none
    reason: Message | None = None  # completes "not defined, because ..."


@dataclass(frozen=True, kw_only=True)
class ClassicalTables:
    description: Message
    regressions: tuple[Regression, ...]
    checks: tuple[ResidualCheck, ...]


def regress(
    identifier: str,
    title: Message,
    outcome: Floats,
    regressors: dict[Message, Floats],
    weights: Floats,
    *,
    tests_intercept: bool = False,
) -> Regression:
    """Weighted least squares. With `tests_intercept`, the first regressor is the constant."""
    from statsmodels.regression.linear_model import WLS

    def regression(**fields: object) -> Regression:
        return Regression(id=identifier, title=title, observations=len(outcome), **fields)  # type: ignore[arg-type]

    design = np.column_stack(list(regressors.values()))
    if len(outcome) <= len(regressors):
        return regression(reason=Message("there are too few observations"))
    # In units of their own size, so that neither the rank nor the precision depends on the unit of money.
    sizes = np.abs(design).max(axis=0)
    if not sizes.all() or np.linalg.matrix_rank(design / sizes, rtol=_NOISE) < len(regressors):
        return regression(reason=Message("the explanatory variable does not vary"))
    weights = weights / weights.max()
    fit = WLS(outcome, design / sizes, weights).fit()
    estimates = (fit.params / sizes).tolist()
    if fit.ssr <= _NOISE**2 * (weights @ outcome**2):
        exact = (Coefficient(name=name, estimate=value) for name, value in zip(regressors, estimates, strict=True))
        return regression(coefficients=tuple(exact), reason=Message("the line fits exactly"))
    errors = (fit.bse / sizes).tolist()
    rows = zip(regressors, estimates, errors, fit.tvalues.tolist(), fit.pvalues.tolist(), strict=True)
    return regression(
        coefficients=tuple(Coefficient(name=n, estimate=b, standard_error=s, t=t, p_value=p) for n, b, s, t, p in rows),
        equivalence=_equivalence(estimates[0], errors[0], fit.df_resid, outcome) if tests_intercept else None,
    )


def regress_with_intercept(identifier: str, title: Message, x: Floats, y: Floats, weights: Floats) -> Regression:
    regressors = {Message("Intercept"): np.ones(len(x)), Message("Slope"): x}
    line = regress(identifier, title, y, regressors, weights, tests_intercept=True)
    marked = (replace(each, is_amount=place == 0) for place, each in enumerate(line.coefficients))
    return replace(line, coefficients=tuple(marked))


def regress_on_year(title: Message, years: Floats, values: Floats, weights: Floats) -> Regression:
    """Years are counted from their weighted mean, so that the level is the values' own."""
    centred = years - np.average(years, weights=weights) if len(years) and np.ptp(years) else np.zeros(len(years))
    regressors = {Message("Mean level"): np.ones(len(years)), Message("Change per year"): centred}
    return regress("trend", title, values, regressors, weights)


def _equivalence(intercept: float, error: float, freedom: float, outcome: Floats) -> Equivalence:
    margin = EQUIVALENCE_MARGIN * abs(float(outcome.mean()))
    p_value = float(stdtr(freedom, (abs(intercept) - margin) / error))
    return Equivalence(share=EQUIVALENCE_MARGIN, margin=margin, p_value=p_value, shown=p_value <= LEVEL)


def check_residuals(residuals: Floats, sizes: Floats, series: Floats) -> tuple[ResidualCheck, ...]:
    """On standardised residuals, whose spread is set against `sizes`. `series` holds those that follow in time."""
    return (_breusch_pagan(residuals, sizes), _durbin_watson(series), _ljung_box(series), _lilliefors(residuals))


def _breusch_pagan(residuals: Floats, sizes: Floats) -> ResidualCheck:
    """Koenker's form, which does not lean on normality."""
    from statsmodels.stats.diagnostic import het_breuschpagan

    reason, figures = _obstacle(residuals), (None, None)
    if reason is None and not _varies(sizes):
        reason = Message("the explanatory variable does not vary")
    if reason is None and not _varies(residuals**2):
        reason = Message("all residuals have the same size")
    if reason is None:
        design = np.column_stack([np.ones(len(sizes)), (sizes - sizes.mean()) / sizes.std()])
        # Its F statistic, which is not used, divides by 0 if the squares lie on a line.
        with np.errstate(divide="ignore"):
            figures = het_breuschpagan(residuals, design)[:2]
    looks_for = Message("A variance that changes with the volume")
    return _check("breusch_pagan", Message("Breusch-Pagan"), looks_for, *figures, reason)


def _durbin_watson(series: Floats) -> ResidualCheck:
    from statsmodels.stats.stattools import durbin_watson

    reason = _obstacle(series)
    looks_for = Message("Correlation between successive years; the statistic is near 2 if there is none")
    statistic = None if reason else durbin_watson(series)
    return _check("durbin_watson", Message("Durbin-Watson"), looks_for, statistic, None, reason)


def _ljung_box(series: Floats) -> ResidualCheck:
    from statsmodels.stats.diagnostic import acorr_ljungbox

    reason, lags = _obstacle(series), min(max(len(series) // 5, 1), _MOST_LAGS)
    statistic, p_value = (None, None) if reason else acorr_ljungbox(series, lags=[lags]).iloc[0]
    looks_for = Message("Correlation at lags of up to {lags:# year|# years}", lags=lags)
    return _check("ljung_box", Message("Ljung-Box"), looks_for, statistic, p_value, reason)


def _lilliefors(residuals: Floats) -> ResidualCheck:
    from statsmodels.stats.diagnostic import lilliefors

    reason = _obstacle(residuals)
    statistic, p_value = (None, None) if reason else lilliefors(residuals, pvalmethod="table")
    looks_for = Message("Residuals that are not normally distributed")
    return _check("lilliefors", Message("Lilliefors"), looks_for, statistic, p_value, reason)


def _check(
    identifier: str,
    name: Message,
    looks_for: Message,
    statistic: float | None,
    p_value: float | None,
    reason: Message | None,
) -> ResidualCheck:
    statistic, p_value = (None if figure is None else float(figure) for figure in (statistic, p_value))
    return ResidualCheck(
        id=identifier, name=name, looks_for=looks_for, statistic=statistic, p_value=p_value, reason=reason
    )


def _obstacle(residuals: Floats) -> Message | None:
    if len(residuals) < FEWEST_RESIDUALS:
        return Message("there are too few observations")
    return None if _varies(residuals) else Message("all residuals have the same size")


def _varies(values: Floats) -> bool:
    return bool(np.ptp(values) > _NOISE * max(float(np.abs(values).max()), 1.0))
