"""Paid and incurred factors, each corrected by a regression of its residuals on those of some ratios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from uspcal.cross_checks.joint.ratios import Ratios, ratios, require_no_negative, step_ratios
from uspcal.cross_checks.shared.development import Development, develop
from uspcal.cross_checks.shared.incurred import with_case_reserves
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.variances import LastVariance, step_variances
from uspcal.data import Flags, Floats, Triangle
from uspcal.findings import Finding, Message, NotApplicable
from uspcal.reserving.chain_ladder import quotient

Kind = Literal["paid", "incurred", "counts"]
Covariate = tuple[Kind, Kind]  # a numerator and a denominator

NAMES: dict[Kind, Message] = {
    "paid": Message("payments"),
    "incurred": Message("incurred amounts"),
    "counts": Message("claim counts"),
}
FEW_RATIOS = 5  # a deviation from fewer is smoothed
_FEWEST_RESIDUALS = 5
_COLLINEAR = 0.99


@dataclass(frozen=True, eq=False)
class Correction:
    """Of one triangle's factors. The covariates are those kept; one that adds nothing has no slope."""

    development: Development
    deviations: Floats  # of the factors, by step
    covariates: dict[Covariate, Ratios]
    slopes: dict[Covariate, float]
    correlation: float | None  # between two covariates

    def advanced(self, kind: Kind, step: int, amounts: dict[Kind, Floats]) -> Floats:
        """Written without a division by the amount itself, which may be 0."""
        expected: Floats = amounts[kind] * self.development.factors[step]
        for (above, below), slope in self.slopes.items():
            covariate = self.covariates[above, below]
            if covariate.deviations[step] > 0:
                gaps = (amounts[above] - covariate.means[step] * amounts[below]) / covariate.deviations[step]
                weights = 1.0 if below == kind else np.sqrt(quotient(amounts[kind], amounts[below], undefined=0.0))
                expected = expected + slope * self.deviations[step] * gaps * weights
        return expected


def developments_of(triangles: dict[Kind, Triangle]) -> dict[Kind, Development]:
    developments = {}
    for kind, triangle in triangles.items():
        require_no_negative(triangle, NAMES[kind])
        try:
            developments[kind] = develop(triangle)
        except NotApplicable as refusal:
            raise _in_triangle(kind, refusal) from None
    return developments


def _in_triangle(kind: Kind, refusal: NotApplicable) -> NotApplicable:
    return NotApplicable(Message("in the triangle of {name}, {reason}", name=NAMES[kind], reason=refusal.reason))


def correction(
    developments: dict[Kind, Development], kind: Kind, wanted: Sequence[Covariate], rule: LastVariance, smooth: bool
) -> Correction:
    development = developments[kind]
    factors = step_ratios(development.triangle)
    try:
        deviations = np.where(factors.counts > 1, factors.deviations, np.sqrt(step_variances(development, rule)))
    except NotApplicable as refusal:
        raise _in_triangle(kind, refusal) from None
    covariates = {pair: ratios(*(developments[each].triangle.values[:, :-1] for each in pair)) for pair in wanted}
    slopes, correlation = _regression(kind, factors, covariates)
    if smooth:
        late = factors.counts < FEW_RATIOS
        deviations = _smoothed(deviations, factors, late)
        covariates = {
            pair: replace(each, deviations=_smoothed(each.deviations, each, late)) for pair, each in covariates.items()
        }
    return Correction(development, deviations, covariates, slopes, correlation)


def _regression(
    kind: Kind, factors: Ratios, covariates: dict[Covariate, Ratios]
) -> tuple[dict[Covariate, float], float | None]:
    """Through the origin. Of two covariates that move as one, only the first is kept."""
    columns = {pair: each.residuals[factors.scattered] for pair, each in covariates.items()}
    columns = {pair: column for pair, column in columns.items() if column.any()}
    if not columns:
        return {}, None
    design, correlation = np.column_stack(list(columns.values())), None
    if design.any(axis=1).sum() < _FEWEST_RESIDUALS:
        raise NotApplicable(
            Message(
                "the triangle of {name} has fewer than {count} residuals to estimate the correction from",
                name=NAMES[kind],
                count=_FEWEST_RESIDUALS,
            )
        )
    if len(columns) == 2:
        correlation = float(design[:, 0] @ design[:, 1] / np.linalg.norm(design, axis=0).prod())
        design = design[:, :1] if abs(correlation) > _COLLINEAR else design
    slopes = np.linalg.lstsq(design, factors.residuals[factors.scattered])[0]
    return dict(zip(columns, slopes.tolist(), strict=False)), correlation


def _smoothed(deviations: Floats, source: Ratios, late: Flags) -> Floats:
    """The late ones from the log-linear trend of all, weighted by degrees of freedom. A 0 stays 0."""
    known = source.deviations > 0
    if known.sum() < 2:
        return deviations
    line = np.polyfit(np.flatnonzero(known), np.log(deviations[known]), 1, w=np.sqrt(source.counts[known] - 1))
    return np.where(late & (deviations > 0), np.exp(np.polyval(line, np.arange(len(deviations)))), deviations)


def corrected(
    title: Message, description: Message, developments: dict[Kind, Development], corrections: dict[Kind, Correction]
) -> CrossCheck:
    """The paid projection, with the incurred one as its variant."""
    ultimates, forecasts = _project(developments, corrections)
    paid, incurred = (
        projected(title, description, developments[kind].triangle, ultimates[kind], forecasts[kind])
        for kind in ("paid", "incurred")
    )
    ratio = float(ultimates["paid"].sum() / ultimates["incurred"].sum())
    plain = float(developments["paid"].ultimates.sum() / developments["incurred"].ultimates.sum())
    details = {
        "paid_to_incurred": Detail(Message("Paid ultimate over incurred ultimate"), ratio, "pct1"),
        "paid_to_incurred_uncorrected": Detail(Message("The same ratio by separate chain ladders"), plain, "pct1"),
        "paid_to_incurred_by_year": Detail.each(
            "origin", Message("Paid over incurred"), quotient(ultimates["paid"], ultimates["incurred"]), "pct1"
        ),
    }
    return replace(
        paid,
        details=details,
        variants={"incurred": with_case_reserves(incurred, developments["paid"].triangle)},
        findings=tuple(_findings(developments, corrections, ultimates)),
    )


def _project(
    developments: dict[Kind, Development], corrections: dict[Kind, Correction]
) -> tuple[dict[Kind, Floats], dict[Kind, Floats]]:
    triangle = developments["paid"].triangle
    reached = triangle.latest_development
    amounts = {kind: each.triangle.latest for kind, each in developments.items()}
    forecasts = dict(amounts)
    for step in range(triangle.values.shape[1] - 1):
        before = dict(amounts)
        for kind, development in developments.items():
            fit = corrections.get(kind)
            after = fit.advanced(kind, step, before) if fit else before[kind] * development.factors[step]
            amounts[kind] = np.where(reached <= step, after, before[kind])
            forecasts[kind] = np.where(reached == step, after, forecasts[kind])
            if (negative := amounts[kind] < 0).any():
                raise NotApplicable(
                    Message(
                        "the correction after development year {step} turns the {name} of {years} negative",
                        step=step,
                        name=NAMES[kind],
                        years=tuple(triangle.origins[negative].tolist()),
                    )
                )
    if not amounts["incurred"].any():
        raise NotApplicable(Message("the triangle of {name} holds nothing to project", name=NAMES["incurred"]))
    return amounts, forecasts


def _findings(
    developments: dict[Kind, Development], corrections: dict[Kind, Correction], ultimates: dict[Kind, Floats]
) -> Iterator[Finding]:
    # The correction can project payments from 0, as plain factors cannot.
    yield from (each for each in developments["paid"].findings if each.code != "nothing_to_project")
    if (empty := (ultimates["paid"] == 0) & (ultimates["incurred"] > 0)).any():
        years = tuple(developments["paid"].triangle.origins[empty].tolist())
        message = Message("No payment is projected for {years}, although claims are incurred.", years=years)
        yield Finding("warning", "nothing_to_project", message)
    for kind, fit in corrections.items():
        if not fit.slopes:
            message = Message(
                "The factors of {name} are not corrected, because they or the covariates do not vary.", name=NAMES[kind]
            )
            yield Finding("note", "munich_no_correction", message)
        elif len(fit.slopes) < len(fit.covariates):
            message = Message("For {name}, one covariate adds nothing to the other, and is left out.", name=NAMES[kind])
            yield Finding("note", "munich_covariate_left_out", message)
        if any(slope < 0 and "counts" not in pair for pair, slope in fit.slopes.items()):
            message = Message(
                "The correlation for {name} is negative, so the Munich result is unreliable.", name=NAMES[kind]
            )
            yield Finding("warning", "munich_negative_slope", message)
    gap = np.abs(ultimates["paid"] - ultimates["incurred"]).sum()
    plain_gap = np.abs(developments["paid"].ultimates - developments["incurred"].ultimates).sum()
    if gap > plain_gap + 0.001 * ultimates["incurred"].sum():
        message = Message("Paid and incurred ultimates are further apart than without the correction.")
        yield Finding("warning", "munich_diverges", message)
