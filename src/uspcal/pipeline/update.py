"""The yearly update: from the previous pack's figures to today's, one cause at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast, get_args

from uspcal.capital.premium_reserve import Exposure, module_capital
from uspcal.capital.volumes import Volumes
from uspcal.findings import Message, NotApplicable
from uspcal.law import SEGMENTS, Law, Module
from uspcal.methods.credibility import Replaced
from uspcal.pipeline.calibrating.back_test import known_at
from uspcal.pipeline.calibrating.requests import Request
from uspcal.pipeline.load import LoadedStudy
from uspcal.reading.previous import EarlierMethod, EarlierParameter, EarlierResults, EarlierSegment, EarlierTest
from uspcal.results import AssumptionTest, ParameterResult, Results, Risk
from uspcal.results.update import Cause, Move, ParameterMove, Update, VerdictChange
from uspcal.statistics.verdicts import Verdict
from uspcal.study.methods import STANDARD

_STEPS: tuple[Cause, ...] = ("restated_data", "new_year", "credibility", "law", "method")
_NOISE = 1e-9

# A net deviation in the previous pack, then after each of the steps.
Walks = dict[tuple[str, Risk], list[float]]


def yearly_update(loaded: LoadedStudy, results: Results) -> Update | None:
    if loaded.previous is None:
        return None
    earlier, remarks = loaded.previous.results, list(_remarks(loaded.previous.results, results))
    walks: Walks = {}
    for key, risk, now in results.parameters():
        if key in earlier.segments:
            then = getattr(earlier.segments[key], risk)
            request = next((each for each in loaded.requests[key, risk] if each.name == then.used), None)
            walks[key, risk] = _walk(key, risk, then, now, request, earlier.study.reference_date.year, remarks)
    compared = list(_verdicts(earlier, results))
    return Update(
        reference_date=earlier.study.reference_date,
        law_date=earlier.law.date,
        sha256=loaded.previous.sha256,
        parameters=tuple(
            ParameterMove(segment=key, risk=risk, before=walk[0], after=walk[-1], causes=_changes(_STEPS, walk))
            for (key, risk), walk in walks.items()
        ),
        scr=dict(_scr_moves(earlier, results, walks)),
        revision={
            kind: (before, now.usp)
            for kind, now in results.revision.items()
            if kind in earlier.revision and (before := earlier.revision[kind].usp) is not None and now.usp is not None
        },
        verdicts=tuple(each for each in compared if each.before != each.after),
        verdicts_compared=len(compared),
        remarks=tuple(remarks),
    )


def _changes(causes: Sequence[Cause], figures: Sequence[float]) -> dict[Cause, float]:
    steps = (
        0.0 if abs(after - before) <= _NOISE * abs(before) else after - before for before, after in pairwise(figures)
    )
    return dict(zip(causes, steps, strict=True))


def _walk(
    key: str,
    risk: Risk,
    then: EarlierParameter,
    now: ParameterResult,
    request: Request | None,
    closing: int,
    remarks: list[Message],
) -> list[float]:
    if then.used == STANDARD:
        return [then.sigma] * 4 + [now.standard_sigma, now.sigma]
    old, new = then.methods[then.used], now.methods.get(then.used)
    if request is None or new is None or new.estimate is None or new.credibility is None or new.sigma is None:
        message = Message(
            "{segment}, {risk}: the method used last time gives no figure now, so the whole change counts as one of "
            "method.",
            segment=SEGMENTS[key].name,
            risk=Message("Reserve risk") if risk == "reserve" else Message("Premium risk"),
        )
        remarks.append(message)
        return [then.sigma] * 5 + [now.sigma]
    standard, credibility = Replaced(old.standard, old.multiplier), old.credibility or 0.0
    restated = _on_old_years(request, old, closing)
    if restated is None:
        message = Message(
            "{segment}, {method}: today's data give no figure on last time's years, so any restatement counts with "
            "the new years.",
            segment=SEGMENTS[key].name,
            method=new.title,
        )
        remarks.append(message)
    return [
        then.sigma,
        then.sigma if restated is None else standard.sigma(restated, credibility),
        standard.sigma(new.estimate, credibility),
        standard.sigma(new.estimate, new.credibility),
        new.sigma,
        now.sigma,
    ]


def _on_old_years(request: Request, old: EarlierMethod, closing: int) -> float | None:
    if old.first_year is None or old.last_year is None:
        return None
    case = known_at(replace(request, years=(old.first_year, old.last_year)), closing)
    estimate = case.estimate()
    if isinstance(estimate, NotApplicable) or case.years[[0, -1]].tolist() != [old.first_year, old.last_year]:
        return None
    return estimate


def _scr_moves(earlier: EarlierResults, results: Results, walks: Walks) -> Iterator[tuple[Module, Move]]:
    if earlier.study.currency != results.study.currency:
        return
    scale = earlier.study.unit / results.study.unit
    for module in get_args(Module):
        if (then := earlier.scr.get(module)) is None or (now := results.scr.modules.get(module)) is None:
            continue
        segments = {key: segment for key, segment in earlier.segments.items() if SEGMENTS[key].module == module}
        figures = [then.usp * scale]
        for step in range(len(_STEPS) + 1):
            law = Law(results.law.date if step > _STEPS.index("law") else earlier.law.date)
            exposures = {key: _exposure(key, segment, results, walks, step) for key, segment in segments.items()}
            figures.append(module_capital(exposures, law).scr * scale)
        causes = _changes(get_args(Cause), [*figures, now.usp])
        yield module, Move(before=figures[0], after=now.usp, causes=causes)


def _exposure(key: str, then: EarlierSegment, results: Results, walks: Walks, step: int) -> Exposure:
    """On last time's volumes. A segment that has gone keeps its figures until the volumes change."""
    premium, reserve = (
        walks[key, risk][step] if (key, risk) in walks else getattr(then, risk).sigma for risk in get_args(Risk)
    )
    chooser = results.segments[key] if step == len(_STEPS) and key in results.segments else then
    used = [each.methods[each.used] for each in (chooser.premium, chooser.reserve) if each.used != STANDARD]
    volumes = Volumes(**dict(then.volumes)) if then.volumes else Volumes(0.0, 0.0)
    return Exposure(volumes, premium, reserve, any(method.parameter != "reinsurance_factor" for method in used))


def _verdicts(earlier: EarlierResults, results: Results) -> Iterator[VerdictChange]:
    """Of every test that both packs hold."""
    for key, risk, parameter in results.parameters():
        methods = getattr(earlier.segments[key], risk).methods if key in earlier.segments else {}
        for name, method in parameter.methods.items():
            yield from _paired(key, method.title, methods[name].tests if name in methods else [], method.tests)
    for kind, revision in results.revision.items():
        yield from _paired(
            None, revision.title, earlier.revision[kind].tests if kind in earlier.revision else [], revision.tests
        )


def _paired(
    segment: str | None, method: Message, earlier: list[EarlierTest], tests: Sequence[AssumptionTest]
) -> Iterator[VerdictChange]:
    before = {(test.id, test.group): cast(Verdict, test.verdict) for test in earlier}
    for test in tests:
        if verdict := before.get((test.id, test.group)):
            yield VerdictChange(
                segment=segment,
                method=method,
                id=test.id,
                group=test.group,
                hypothesis=test.hypothesis,
                before=verdict,
                after=test.verdict,
            )


def _remarks(earlier: EarlierResults, results: Results) -> Iterator[Message]:
    if earlier.study.undertaking != results.study.undertaking:
        yield Message("The previous pack names another undertaking: {name}.", name=earlier.study.undertaking)
    if earlier.study.currency != results.study.currency:
        yield Message(
            "The previous pack is in {currency}, so the SCRs are not compared.", currency=earlier.study.currency
        )
    if added := tuple(SEGMENTS[key].name for key in results.segments if key not in earlier.segments):
        yield Message("New in this study, and counted under volume: {segments}.", segments=added)
    if gone := tuple(SEGMENTS[key].name for key in earlier.segments if key not in results.segments):
        yield Message("No longer in the study, and counted under volume: {segments}.", segments=gone)
