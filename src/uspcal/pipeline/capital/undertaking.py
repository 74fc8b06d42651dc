"""The study's premium and reserve risk, carried to the undertaking's SCR and solvency ratio."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from uspcal.capital.aggregation import OtherFigures, Shocks, Undertaking
from uspcal.capital.operational import OperationalRisk, OperationalVolumes
from uspcal.capital.revision import RevisionCharges
from uspcal.findings import Finding, Message
from uspcal.law import SEGMENTS, Law, Module
from uspcal.pipeline.capital.minimum import minimum_basis
from uspcal.results import RiskMargin, Scr, Solvency
from uspcal.results.capital import RevisionEffect
from uspcal.results.other_risks import other_risk_names
from uspcal.results.revision import RevisionResult
from uspcal.study.capital import NonLifeFigures, Operational, OtherModules
from uspcal.study.schema import Study


def undertaking_of(study: Study, law: Law) -> Undertaking | None:
    if study.other_modules is None:
        return None
    figures = {key.replace(".", "_"): figure or 0.0 for key, figure in _stated(study.other_modules).items()}
    return Undertaking(
        OtherFigures(**figures),
        study.own_funds,
        law,
        operational=_operational(study.other_modules.operational, law),
        revision={module: RevisionCharges(**dict(each)) for module, each in study.other_modules.revision if each},
        minimum=minimum_basis(study.mcr, law) if study.mcr else None,
    )


def shocks_of(revision: Mapping[str, RevisionResult]) -> Shocks:
    return {module: result.usp for module, result in revision.items() if result.usp is not None}


def standard_and_usp(scr: Scr) -> tuple[dict[Module, float], dict[Module, float]]:
    modules = scr.modules.items()
    return {module: each.standard for module, each in modules}, {module: each.usp for module, each in modules}


def solvency_of(
    study: Study, scr: Scr, shocks: Shocks, law: Law, margin: RiskMargin | None
) -> tuple[Solvency | None, list[Finding]]:
    undertaking = undertaking_of(study, law)
    if undertaking is None:
        message = Message(
            "There is no solvency ratio, because the study gives 'own_funds' but no 'other_modules'. Premium and "
            "reserve risk alone is not the SCR."
        )
        return None, [] if study.own_funds is None else [Finding("warning", "no_solvency_ratio", message)]
    if not scr.modules:
        message = Message("'other_modules' is not used, because some segments have no 'volume'.")
        return None, [Finding("warning", "no_solvency_ratio", message)]
    before, after = standard_and_usp(scr)
    standard, usp = (
        undertaking.position(before),
        undertaking.position(after, shocks, margin.released if margin else 0.0),
    )
    if (lowest := min(standard.scr, usp.scr)) <= 0:
        message = Message(
            "No SCR or solvency ratio is given, because the figures of 'other_modules' lead to an SCR of {scr:amount}. "
            "Check the adjustment and the unit.",
            scr=lowest,
        )
        return None, [Finding("warning", "scr_not_positive", message)]
    _shares, by_shock = undertaking.scr_changes(before, after, shocks)
    result = Solvency(
        given=undertaking.given,
        taken_as_zero=_left_out(study),
        own_funds=study.own_funds,
        standard=standard,
        usp=usp,
        change=usp.scr - standard.scr,
        relative_change=usp.scr / standard.scr - 1,
        ratio_change=None if usp.ratio is None or standard.ratio is None else usp.ratio - standard.ratio,
        operational=undertaking.operational,
        revision={
            module: RevisionEffect(
                given=charges, charge=charges.revision_under(shocks[module], module, law), scr_change=by_shock[module]
            )
            for module, charges in undertaking.revision.items()
            if module in shocks
        },
    )
    return result, [*_zero_findings(result.taken_as_zero), *_revision_findings(study, shocks, result)]


def _revision_findings(study: Study, shocks: Shocks, result: Solvency) -> Iterator[Finding]:
    for module, charges in (study.other_modules or OtherModules()).revision:
        if module in shocks and module not in result.revision:
            message = Message(
                "The SCR leaves out a USP for revision risk. Give the charges for revision, longevity and expense "
                "risk under 'other_modules.revision.{module}'.",
                module=module,
            )
            yield Finding("note", "revision_charges_wanted", message)
        elif charges and module not in study.revision.modules:
            message = Message(
                "'other_modules.revision.{module}' is not used, because the study has no 'revision.{module}'.",
                module=module,
            )
            yield Finding("warning", "revision_charges_unused", message)


def _zero_findings(keys: tuple[str, ...]) -> list[Finding]:
    if not keys:
        return []
    message = Message(
        "The SCR takes as zero the items for which no figure is given ({risks}).", risks=other_risk_names(keys)
    )
    remedy = Message("'other_modules' leaves out {keys}. Give each figure, or write 0 to confirm.", keys=keys)
    return [Finding("warning", "modules_taken_as_zero", message), Finding("note", "modules_left_out", remedy)]


def with_scr_changes(scr: Scr, undertaking: Undertaking, shocks: Shocks) -> Scr:
    """Carry each contribution to the undertaking's SCR."""
    share, _by_shock = undertaking.scr_changes(*standard_and_usp(scr), shocks)
    modules = {}
    for module, each in scr.modules.items():
        carried = tuple(replace(part, scr_change=share[module] * part.change) for part in each.contributions)
        modules[module] = each.model_copy(update={"contributions": carried, "scr_change": share[module] * each.change})
    return Scr(**modules)


def _operational(given: float | Operational | None, law: Law) -> OperationalRisk | None:
    if not isinstance(given, Operational):
        return None
    if given.earned_premium is None or given.previous_earned_premium is None or given.provisions is None:
        return OperationalRisk(given.before_cap or 0.0, given.unit_linked_expenses)
    volumes = OperationalVolumes(given.earned_premium, given.previous_earned_premium, given.provisions)
    return OperationalRisk(volumes.charge(law), given.unit_linked_expenses, volumes)


def _left_out(study: Study) -> tuple[str, ...]:
    calculated = {f"{SEGMENTS[key].module}.premium_reserve" for key in study.segments}
    stated = _stated(study.other_modules or OtherModules())
    return tuple(key for key, figure in stated.items() if figure is None and key not in calculated)


def _stated(modules: OtherModules) -> dict[str, float | None]:
    """By dotted key."""
    stated: dict[str, float | None] = {}
    for key, value in modules:
        if isinstance(value, NonLifeFigures):
            stated |= {f"{key}.{risk}": figure for risk, figure in value}
        elif key != "revision":
            stated[key] = 0.0 if isinstance(value, Operational) else value
    return stated
