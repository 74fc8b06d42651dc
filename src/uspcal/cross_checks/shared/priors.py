"""Figures that the actuary gives by accident year, and what the methods that lean on premiums share."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from uspcal.cross_checks.analytic.chain_ladder import factor_details, factor_words
from uspcal.cross_checks.shared.development import Development
from uspcal.cross_checks.shared.options import is_between
from uspcal.cross_checks.shared.result import CrossCheck, Detail, projected
from uspcal.cross_checks.shared.tails import Tail, tail_words
from uspcal.cross_checks.shared.wording import development_years
from uspcal.data import Flags, Floats, Series, Triangle
from uspcal.findings import Finding, InputError, Message, NotApplicable

# One for all accident years, or one for each from some year on. Older years then keep the chain ladder.
Ratios = float | Mapping[int, float]

LARGEST_RATIO = 10  # catches 75 written for 75%
_ROUNDING = 1e-9
_MATERIAL_SELECTION = 0.1  # of the chain ladder's reserve


def given_ratios(option: str, ratios: Ratios, triangle: Triangle) -> Floats:
    """By accident year; NaN before the first year named."""
    origins = triangle.origins.tolist()
    by_year = ratios if isinstance(ratios, Mapping) else dict.fromkeys(origins, ratios)
    if not by_year:
        raise InputError.at(option, "No accident year is named.", "Give one ratio, or one for each year.")
    for year, ratio in by_year.items():
        if not is_between(ratio, 0, LARGEST_RATIO):
            cause = f"{ratio!r} is not a share of premium above 0 and below {LARGEST_RATIO}."
            raise InputError.at(option, cause, "Write 75% as 0.75: one number, or a mapping from years to numbers.")
        # The stability test runs the same options without the youngest year.
        if year not in origins and year != triangle.closing_year + 1:
            raise InputError.at(option, f"The triangle has no accident year {year!r}.", "Correct or remove it.")
    if lacking := [year for year in origins if year > min(by_year) and year not in by_year]:
        cause = f"Nothing is given for {', '.join(map(str, lacking))}."
        raise InputError.at(option, cause, f"Name every accident year from {min(by_year)} on.")
    if min(by_year) > origins[-1]:
        raise NotApplicable(Message("no ratio is given for any of its accident years"))
    return np.array([by_year.get(year, np.nan) for year in origins], float)


def premiums_for(triangle: Triangle, premiums: Series, ratios: Floats | None = None) -> Floats:
    """By accident year, all positive. With `ratios`, only the years that have one need a premium: the rest are NaN."""
    needed = np.ones(len(triangle.origins), bool) if ratios is None else ~np.isnan(ratios)
    amounts = np.where(needed, premiums.at(triangle.origins), np.nan)
    if (faulty := needed & ~(amounts > 0)).any():
        raise NotApplicable(
            Message("there is no positive premium for {years}", years=tuple(triangle.origins[faulty].tolist()))
        )
    return amounts


def with_older_years(text: Message, triangle: Triangle, ratios: Floats) -> Message:
    if not np.isnan(ratios[0]):
        return text
    first = int(triangle.origins[~np.isnan(ratios)][0])
    return Message("{text} Accident years before {year} are projected by the chain ladder.", text=text, year=first)


def pattern_findings(development: Development, by_factors: Flags) -> list[Finding]:
    """An amount of 0 is no fault in a year that is projected from its premium."""
    is_stuck = (by_factors & (development.triangle.latest == 0)).any()
    return [finding for finding in development.findings if is_stuck or finding.code != "nothing_to_project"]


def below_latest(triangle: Triangle, ultimates: Floats) -> list[Finding]:
    """For estimates that ignore the amounts to date, and so can fall short of them."""
    short = ultimates < triangle.latest - _ROUNDING * np.abs(triangle.latest)
    if not short.any():
        return []
    message = Message(
        "The ultimate is below the amount to date for {years}, which lowers the reserve by {amount:amount}.",
        years=tuple(triangle.origins[short].tolist()),
        amount=float((triangle.latest - ultimates)[short].sum()),
    )
    return [Finding("warning", "ultimate_below_latest", message)]


def ratio_details(ultimates: Floats, premiums: Floats) -> dict[str, Detail]:
    return {"loss_ratios": Detail.each("origin", Message("Ultimate loss ratio"), ultimates / premiums, "pct1")}


def weight_details(ratios: Floats, weights: Floats) -> dict[str, Detail]:
    return {
        "prior_ratios": Detail.each("origin", Message("Prior loss ratio"), ratios, "pct1"),
        "weights": Detail.each("origin", Message("Weight of the chain ladder"), weights, "pct1"),
    }


def from_prior(
    title: Message,
    text: Message,
    development: Development,
    tail: Tail,
    premiums: Floats,
    ratios: Floats,
    rounds: int = 1,
) -> CrossCheck:
    """Each round adds, to the amount to date, the share still to come of the last round's ultimate."""
    triangle, known, older = development.triangle, 1 / development.factors_to_go, np.isnan(ratios)
    # Beyond 2 each round moves further from the chain ladder, and the prior enters with a weight below -1.
    if (diverging := ~older & (known > 2)).any():
        raise NotApplicable(
            Message(
                "the factors project a fall of more than half in the amounts of {years}, so they give no usable "
                "development pattern",
                years=tuple(triangle.origins[diverging].tolist()),
            )
        )
    ultimates = np.where(older, development.ultimates, ratios * premiums)
    for _ in range(rounds):
        expected, ultimates = ultimates, triangle.latest + (1 - known) * ultimates
    weights = np.where(older, 1.0, 1 - (1 - known) ** rounds)
    findings = pattern_findings(development, older)
    if (falling := ~older & (known > 1 + _ROUNDING)).any():
        message = Message(
            "The factors project a fall in the amounts of {years}, so the weight shown for them is not a credibility "
            "factor.",
            years=tuple(triangle.origins[falling].tolist()),
        )
        findings.append(Finding("note", "falling_pattern", message))
    if (negative := ~older & (ultimates < 0)).any():
        message = Message("The ultimate is negative for {years}.", years=tuple(triangle.origins[negative].tolist()))
        findings.append(Finding("warning", "negative_ultimate", message))
    text, details = with_older_years(text, triangle, ratios), factor_details(development)
    if development.alpha != 1 and not development.is_selected.all():
        text = text.then(factor_words(development))
    if development.is_selected.any():
        text = Message(
            "{text} The undertaking has selected the factors that start in {years}, in place of those estimated.",
            text=text,
            years=development_years(np.flatnonzero(development.is_selected)),
        )
        details["factors"] = replace(details["factors"], label=Message("Factor applied"))
        details["estimated_factors"] = Detail.each("step", Message("Factor estimated"), development.estimated)
        findings.append(_effect_of_selection(development))
    description = text.then(tail_words(tail, development.tail))
    forecasts = triangle.latest + expected * known * (development.next_factors - 1)
    return replace(
        projected(title, description, triangle, ultimates, forecasts, findings),
        details=weight_details(ratios, weights) | ratio_details(ultimates, premiums) | details,
    )


def _effect_of_selection(development: Development) -> Finding:
    plain = np.where(np.isnan(development.estimated), development.factors, development.estimated)
    selected, estimated = (
        float(
            (replace(development, factors=each, tail_steps=np.empty(0)).ultimates - development.triangle.latest).sum()
        )
        for each in (development.factors, plain)
    )
    message = Message(
        "Before any tail, the chain ladder reserve is {selected:amount} with the selected factors and "
        "{estimated:amount} with those estimated.",
        selected=selected,
        estimated=estimated,
    )
    is_material = abs(selected - estimated) > _MATERIAL_SELECTION * abs(estimated)
    return Finding("warning" if is_material else "note", "factors_selected", message)
