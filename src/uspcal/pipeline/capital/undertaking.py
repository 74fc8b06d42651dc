"""The study's premium and reserve risk, carried to the undertaking's SCR and solvency ratio."""

from dataclasses import replace

from uspcal.capital.aggregation import OtherFigures, Undertaking
from uspcal.findings import Finding, Message
from uspcal.law import SEGMENTS, Law, Module
from uspcal.results import Scr, Solvency
from uspcal.results.other_risks import other_risk_names
from uspcal.study.capital import OtherModules
from uspcal.study.fields import Section
from uspcal.study.schema import Study


def undertaking_of(study: Study, law: Law) -> Undertaking | None:
    if study.other_modules is None:
        return None
    figures = {key.replace(".", "_"): figure or 0.0 for key, figure in _stated(study.other_modules).items()}
    return Undertaking(OtherFigures(**figures), study.own_funds, law)


def standard_and_usp(scr: Scr) -> tuple[dict[Module, float], dict[Module, float]]:
    modules = scr.modules.items()
    return {module: each.standard for module, each in modules}, {module: each.usp for module, each in modules}


def solvency_of(study: Study, scr: Scr, law: Law) -> tuple[Solvency | None, list[Finding]]:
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
    standard, usp = map(undertaking.position, standard_and_usp(scr))
    if (lowest := min(standard.scr, usp.scr)) <= 0:
        message = Message(
            "No SCR or solvency ratio is given, because the figures of 'other_modules' lead to an SCR of {scr:amount}. "
            "Check the adjustment and the unit.",
            scr=lowest,
        )
        return None, [Finding("warning", "scr_not_positive", message)]
    result = Solvency(
        given=undertaking.given,
        taken_as_zero=_left_out(study),
        own_funds=study.own_funds,
        standard=standard,
        usp=usp,
        change=usp.scr - standard.scr,
        relative_change=usp.scr / standard.scr - 1,
        ratio_change=None if usp.ratio is None or standard.ratio is None else usp.ratio - standard.ratio,
    )
    if not (keys := result.taken_as_zero):
        return result, []
    message = Message(
        "The SCR takes as zero the items for which no figure is given ({risks}).", risks=other_risk_names(keys)
    )
    remedy = Message("'other_modules' leaves out {keys}. Give each figure, or write 0 to confirm.", keys=keys)
    return result, [Finding("warning", "modules_taken_as_zero", message), Finding("note", "modules_left_out", remedy)]


def with_scr_changes(scr: Scr, undertaking: Undertaking) -> Scr:
    """Carry each contribution to the undertaking's SCR."""
    share = undertaking.pass_through(*standard_and_usp(scr))
    modules = {}
    for module, each in scr.modules.items():
        carried = tuple(replace(part, scr_change=share[module] * part.change) for part in each.contributions)
        modules[module] = each.model_copy(update={"contributions": carried, "scr_change": share[module] * each.change})
    return Scr(**modules)


def _left_out(study: Study) -> tuple[str, ...]:
    calculated = {f"{SEGMENTS[key].module}.premium_reserve" for key in study.segments}
    stated = _stated(study.other_modules or OtherModules())
    return tuple(key for key, figure in stated.items() if figure is None and key not in calculated)


def _stated(modules: OtherModules) -> dict[str, float | None]:
    """By dotted key."""
    stated: dict[str, float | None] = {}
    for key, value in modules:
        stated |= {f"{key}.{risk}": figure for risk, figure in value} if isinstance(value, Section) else {key: value}
    return stated
