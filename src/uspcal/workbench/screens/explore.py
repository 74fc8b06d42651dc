"""The Explore screen: a trial's figures at once, and its evidence after."""

from typing import Annotated

from fastapi import APIRouter, Body, Form, Request, Response
from fastapi.responses import HTMLResponse

from uspcal.findings import InputError
from uspcal.language import _
from uspcal.progress import Stopped
from uspcal.reporting.html.render import render_excerpt
from uspcal.reporting.wording import amounts_unit, risk_name
from uspcal.workbench.exploring.assessments import brief_evidence
from uspcal.workbench.exploring.comparison import comparison
from uspcal.workbench.exploring.levers import Lever
from uspcal.workbench.exploring.trial import Trial
from uspcal.workbench.pages import TheStudy, link, page

router = APIRouter()


@router.get("/explore")
def show(request: Request, study: TheStudy, segment: str = "", kept: str = "") -> HTMLResponse:
    try:
        trial = Trial(study)
    except InputError as error:
        return page(request, "unsound.html", study, status=422, title=_("Explore"), problems=error.problems)
    segment = _chosen(trial, segment)
    groups: dict[str, list[Lever]] = {}
    for lever in trial.levers.values():
        if lever.keys[0] == segment:
            groups.setdefault(lever.group, []).append(lever)
    return page(
        request,
        "explore.html",
        study,
        trial=trial,
        segment=segment,
        groups=groups,
        unit=amounts_unit(trial.trials.study),
        kept=kept if kept in trial.trials.study.scenarios else "",
    )


def _chosen(trial: Trial, segment: str) -> str:
    """By default the first that the trial changes, or else the first that it could."""
    if segment in trial.trials.study.segments:
        return segment
    keys = (str(trial.levers[name].keys[0]) for name in (*trial.values, *trial.levers))
    return next(keys, next(iter(trial.trials.own.segments)))


@router.post("/explore/figures")
def figures(request: Request, study: TheStudy, segment: str, typed: Annotated[dict[str, str], Body()]) -> HTMLResponse:
    """`typed` has the fields that have just changed, by name."""
    trial = Trial(study)
    trial.change(typed)
    blocks = comparison(trial.trials.own, trial.figures(), _chosen(trial, segment)).blocks
    return page(request, "trial.html", study, trial=trial, figures=render_excerpt(blocks))


@router.get("/explore/evidence")
def evidence(request: Request, study: TheStudy, segment: str, asker: str = "") -> Response:
    trial = Trial(study)
    segment = _chosen(trial, segment)
    own_part = {key: changes for key, changes in trial.changes.items() if key == segment}
    try:
        results = trial.open.evidence(own_part, segment, asker)
    except Stopped:
        return Response(status_code=204)
    verdicts = [
        (risk_name(risk), assessment.status)
        for risk, parameter in results.segments[segment].parameters.items()
        if (assessment := parameter.method and parameter.method.assessment)
    ]
    blocks = brief_evidence(results, segment).blocks
    return page(request, "trial_evidence.html", study, verdicts=verdicts, evidence=render_excerpt(blocks))


@router.post("/explore/keep")
def keep(
    study: TheStudy,
    version: Annotated[str, Form()],
    name: Annotated[str, Form()] = "",
    because: Annotated[str, Form()] = "",
) -> dict[str, str]:
    Trial(study).keep(name, because.replace("\r\n", "\n"), version)
    return {"next": link("/explore", study, kept=" ".join(name.split()))}


@router.post("/explore/drop")
def drop(study: TheStudy) -> Response:
    Trial(study).drop()
    return Response(status_code=204)
