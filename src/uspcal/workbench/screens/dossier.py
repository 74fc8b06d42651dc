"""The Dossier screen: the last pack, from its sealed figures."""

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from uspcal.findings import InputError
from uspcal.pack.exporting import sealed_logo, sealed_results
from uspcal.pack.layout import RESULTS
from uspcal.pack.resuming import is_current
from uspcal.reporting.dossier import build_dossier
from uspcal.reporting.html.render import render_html
from uspcal.workbench.jobs import TheJobs
from uspcal.workbench.packs import has_pack, sealed
from uspcal.workbench.pages import TheStudy, page

router = APIRouter()


@router.get("/dossier")
def show(request: Request, study: TheStudy, jobs: TheJobs) -> HTMLResponse:
    if (job := jobs.of(study.name)) and job.is_active:  # a run may be replacing the pack
        return page(request, "working.html", study, job=job, subject=study.name)
    if not has_pack(study):
        return page(request, "dossier.html", study, dossier=None, problems=())
    try:
        manifest, paths = sealed(study)
        content = build_dossier(sealed_results(paths[RESULTS]), sealed_logo(manifest, paths))
    except InputError as error:
        return page(request, "dossier.html", study, status=422, dossier=None, problems=error.problems)
    current = is_current(study.pack, study.path, reduced=manifest.originals is not None)
    return page(request, "dossier.html", study, dossier=render_html(content), seal=manifest.seal, is_current=current)
