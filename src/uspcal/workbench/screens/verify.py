"""Verifying a pack that was sent. It is unpacked in a hidden folder, which goes once the verdict is known."""

import secrets
import shutil
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, Request, UploadFile
from fastapi.responses import HTMLResponse, Response

from uspcal.api.studies import verify_pack
from uspcal.findings import InputError
from uspcal.language import _
from uspcal.pack.verifying import Verification, digest_in
from uspcal.workbench.archives import unpack
from uspcal.workbench.jobs import Job, TheJobs
from uspcal.workbench.pages import TheStore, page, redirect

router = APIRouter(prefix="/verify")


@router.get("")
def show(request: Request, jobs: TheJobs, sent: str = "") -> HTMLResponse:
    job = jobs.of(sent, "verify")
    if job and job.is_active:
        return page(request, "working.html", job=job, subject=sent)
    return page(request, "verify.html", job=job, name=sent.partition("/")[2], seal="", problems=())


@router.post("")
def start(
    request: Request, store: TheStore, jobs: TheJobs, archive: UploadFile, seal: Annotated[str, Form()] = ""
) -> Response:
    key, name = secrets.token_hex(8), archive.filename or "pack.zip"
    scratch = store.path(f".verifying-{key}")
    tidy = partial(shutil.rmtree, scratch, ignore_errors=True)
    try:
        expected = digest_in(seal, _("Seal")) if seal.strip() else None
        pack = unpack(archive.file, name, scratch)
    except InputError as error:
        tidy()
        return page(request, "verify.html", status=422, job=None, name=name, seal=seal, problems=error.problems)

    def work(job: Job) -> Verification:
        return verify_pack(pack, seal=expected, progress=job.tell, stop=job.stop)

    jobs.start(sent := f"{key}/{name}", "verify", work, tidy)
    return redirect("/verify", sent=sent)
