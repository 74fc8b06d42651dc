"""The Dossier screen: the last pack, from its sealed figures."""

from pathlib import Path

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse, HTMLResponse

from uspcal.files import is_within
from uspcal.findings import InputError
from uspcal.pack.exporting import sealed_logo, sealed_results
from uspcal.pack.layout import DOSSIER, MANIFEST, RESULTS
from uspcal.pack.manifest import Manifest, digest_of
from uspcal.pack.verifying import open_intact
from uspcal.reporting.dossier import build_dossier
from uspcal.reporting.html.render import render_html
from uspcal.workbench.pages import TheStudy, page
from uspcal.workbench.store import StoredStudy

router = APIRouter()


@router.get("/dossier")
def show(request: Request, study: TheStudy) -> HTMLResponse:
    if not (study.pack / MANIFEST).is_file():
        return page(request, "dossier.html", study, dossier=None, problems=())
    try:
        manifest, paths = open_intact(study.pack)
        content = build_dossier(sealed_results(paths[RESULTS]), sealed_logo(manifest, paths))
    except InputError as error:
        return page(request, "dossier.html", study, status=422, dossier=None, problems=error.problems)
    changed = _changed_since(study, manifest)
    return page(request, "dossier.html", study, dossier=render_html(content), seal=manifest.seal, changed=changed)


def _changed_since(study: StoredStudy, manifest: Manifest) -> list[str]:
    """The files that are no longer as the pack holds them. One that is not at hand is not compared."""

    def differs(path: Path, copy: str) -> bool:
        return is_within(path, study.store.root) and path.is_file() and digest_of(path) != manifest.files.get(copy)

    copies = {study.path.name: manifest.study} | manifest.inputs
    return [name for name, copy in copies.items() if differs(study.path.parent / name, copy)]


@router.get("/dossier/pdf")
def sealed_pdf(study: TheStudy) -> FileResponse:
    _manifest, paths = open_intact(study.pack)
    return FileResponse(paths[DOSSIER], filename=f"{study.path.stem}-{DOSSIER}")
