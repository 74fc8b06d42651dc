"""The yearly update, or a new version of a filing: from the previous pack's figures to today's, one cause at a time."""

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
from uspcal.reading.previous import (
    EarlierMethod,
    EarlierParameter,
    EarlierResults,
    EarlierRevision,
    EarlierSegment,
    comparable_names,
)
from uspcal.results import MethodResult, ParameterResult, Results, Risk
from uspcal.results.revision import RevisionResult
from uspcal.results.update import AssessmentChange, Cause, Move, ParameterMove, Update, VerdictChange
from uspcal.statistics.verdicts import Verdict
from uspcal.study.methods import STANDARD

_STEPS: tuple[Cause, ...] = ("restated_data", "new_year", "credibility", "law", "method")
_STEPS_AT_SAME_DATE: tuple[Cause, ...] = ("restated_data", "years_used", *_STEPS[2:])
_NOISE = 1e-9

# A net deviation in the previous pack, then after each of the steps.
Walks = dict[tuple[str, Risk], list[float]]


def yearly_update(loaded: LoadedStudy, results: Results) -> Update | None:
    if loaded.previous is None:
        return None
    earlier, remarks = loaded.previous.results, list(_remarks(loaded.previous.results, results))
    same_date = earlier.study.reference_date == results.study.reference_date
    steps, closing = (_STEPS_AT_SAME_DATE, None) if same_date else (_STEPS, earlier.study.reference_date.year)
    walks: Walks = {}
    for key, risk, now in results.parameters():
        if key in earlier.segments:
            then = getattr(earlier.segments[key], risk)
            request = next((each for each in loaded.requests[key, risk] if each.name == then.used), None)
            walks[key, risk] = _walk(key, risk, then, now, request, closing, remarks)
    compared = list(_verdicts(earlier, results))
    then_ratio, ratio = (each.solvency.usp.ratio if each.solvency else None for each in (earlier, results))
    return Update(
        reference_date=earlier.study.reference_date,
        law_date=earlier.law.date,
        sha256=loaded.previous.sha256,
        parameters=tuple(
            ParameterMove(segment=key, risk=risk, before=walk[0], after=walk[-1], causes=_changes(steps, walk))
            for (key, risk), walk in walks.items()
        ),
        scr=dict(_scr_moves(earlier, results, walks, steps)),
        revision={
            kind: (before, now.usp)
            for kind, now in results.revision.items()
            if kind in earlier.revision and (before := earlier.revision[kind].usp) is not None and now.usp is not None
        },
        verdicts=tuple(each for each in compared if each.before != each.after),
        verdicts_compared=len(compared),
        remarks=tuple(remarks),
        same_date=same_date,
        version=earlier.application.version if earlier.application else None,
        ratio=None if then_ratio is None or ratio is None else (then_ratio, ratio),
        assessments=tuple(_assessments(earlier, results)),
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
    closing: int | None,
    remarks: list[Message],
) -> list[float]:
    """`closing` is the year of the previous valuation, or None if that is today's."""
    if then.used == STANDARD:
        return [then.sigma] * 4 + [now.standard_sigma, now.sigma]
    old, new = then.methods[then.used], now.methods.get(then.used)
    if request is None or new is None or new.estimate is None or new.credibility is None or new.sigma is None:
        message = Message(
            "For {segment:lower}, the method used before for {risk:lower} is no longer listed or applicable, so the "
            "whole change is attributed to the choice of method.",
            segment=SEGMENTS[key].name,
            risk=Message("Reserve risk") if risk == "reserve" else Message("Premium risk"),
        )
        remarks.append(message)
        return [then.sigma] * 5 + [now.sigma]
    standard, credibility = Replaced(old.standard, old.multiplier), old.credibility or 0.0
    restated = _on_old_years(request, old, closing)
    remarks += _data_remarks(SEGMENTS[key].name, old, new, covered=restated is not None, same_date=closing is None)
    if restated is None and closing is None:
        restated = new.estimate  # no time has passed, so only other data can have lost those years
    return [
        then.sigma,
        then.sigma if restated is None else standard.sigma(restated, credibility),
        standard.sigma(new.estimate, credibility),
        standard.sigma(new.estimate, new.credibility),
        new.sigma,
        now.sigma,
    ]


def _data_remarks(
    segment: Message, old: EarlierMethod, new: MethodResult, *, covered: bool, same_date: bool
) -> Iterator[Message]:
    about = {"segment": segment, "method": new.title}
    before, after = tuple(old.files), tuple(comparable_names(new.files))
    if same_date and before and after and set(before) != set(after):
        yield Message(
            "For {segment:lower}, the data of “{method}” now come from {after} instead of {before}.",
            before=before,
            after=after,
            **about,
        )
    if not covered and same_date:
        yield Message(
            "For {segment:lower}, the present data of “{method}” give no estimate on the years used before, so any "
            "change in the years is counted with the change of data.",
            **about,
        )
    elif not covered:
        yield Message(
            "For {segment:lower}, the present data of “{method}” give no estimate on the years used before, so any "
            "change of data is counted with the new years.",
            **about,
        )


def _on_old_years(request: Request, old: EarlierMethod, closing: int | None) -> float | None:
    if old.first_year is None or old.last_year is None:
        return None
    request = replace(request, years=(old.first_year, old.last_year))
    case = request.case if closing is None else known_at(request, closing)
    estimate = case.estimate()
    if isinstance(estimate, NotApplicable) or case.years[[0, -1]].tolist() != [old.first_year, old.last_year]:
        return None
    return estimate


def _scr_moves(
    earlier: EarlierResults, results: Results, walks: Walks, steps: Sequence[Cause]
) -> Iterator[tuple[Module, Move]]:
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
        causes = _changes(("other", *steps, "volume"), [*figures, now.usp])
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


def _shared_methods(
    earlier: EarlierResults, results: Results
) -> Iterator[tuple[str | None, EarlierMethod | EarlierRevision, MethodResult | RevisionResult]]:
    """With their segment."""
    for key, risk, parameter in results.parameters():
        methods = getattr(earlier.segments[key], risk).methods if key in earlier.segments else {}
        yield from ((key, methods[name], now) for name, now in parameter.methods.items() if name in methods)
    yield from (
        (None, earlier.revision[kind], now) for kind, now in results.revision.items() if kind in earlier.revision
    )


def _verdicts(earlier: EarlierResults, results: Results) -> Iterator[VerdictChange]:
    """Of every test that both packs hold."""
    for segment, then, now in _shared_methods(earlier, results):
        before = {(test.id, test.group): cast(Verdict, test.verdict) for test in then.tests}
        for test in now.tests:
            if verdict := before.get((test.id, test.group)):
                yield VerdictChange(
                    segment=segment,
                    method=now.title,
                    id=test.id,
                    group=test.group,
                    hypothesis=test.hypothesis,
                    before=verdict,
                    after=test.verdict,
                )


def _assessments(earlier: EarlierResults, results: Results) -> Iterator[AssessmentChange]:
    for segment, then, now in _shared_methods(earlier, results):
        if then.assessment and now.assessment and then.assessment.status != now.assessment.status:
            before, after = then.assessment.status, now.assessment.status
            yield AssessmentChange(segment=segment, method=now.title, before=before, after=after)


def _remarks(earlier: EarlierResults, results: Results) -> Iterator[Message]:
    then, now = earlier.study, results.study
    if then.undertaking != now.undertaking:
        yield Message("The earlier dossier names another undertaking, {name}.", name=then.undertaking)
    if then.currency != now.currency:
        yield Message("The earlier amounts are in {currency}, so the capital is not compared.", currency=then.currency)
    if then.version not in (None, now.version):
        yield Message(
            "The earlier figures come from release {release} of the software, and the effect of any correction made "
            "since then is counted as a change of data.",
            release=then.version,
        )
    if then.seed is not None and (then.seed, then.simulations) != (now.seed, now.simulations):
        yield Message("The simulations use other random draws than before, which can alone change a close verdict.")
    if added := tuple(SEGMENTS[key].name for key in results.segments if key not in earlier.segments):
        yield Message("The addition of {segments:lower} is counted as a change of volume.", segments=added)
    if gone := tuple(SEGMENTS[key].name for key in earlier.segments if key not in results.segments):
        yield Message("The removal of {segments:lower} is counted as a change of volume.", segments=gone)
