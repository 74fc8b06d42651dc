"""Following a job, and stopping it."""

from fastapi import APIRouter

from uspcal.language import Message, _
from uspcal.law import SEGMENTS
from uspcal.progress import Progress
from uspcal.workbench.jobs import TheJobs

router = APIRouter(prefix="/job")

_STEPS = {
    "reading": Message("Reading the data"),
    "revision": Message("Revision risk"),
    "capital": Message("Computing the capital"),
    "writing": Message("Writing the dossier and sealing the pack"),
    "writing the documents": Message("Writing the documents"),
    "drawing the charts": Message("Drawing the charts"),
    "running the study again": Message("Running the study again"),
    "making the documents again": Message("Writing the documents"),
    "measuring Monte Carlo errors": Message("Measuring Monte Carlo errors"),
}


@router.get("")
def follow(jobs: TheJobs, subject: str) -> dict[str, object]:
    if not (job := jobs.of(subject)):
        return {"active": False}
    now = job.progress or Progress("reading")
    words = _("Waiting for another calculation to end") if job.state == "waiting" else _in_words(now)
    return {"active": job.is_active, "done": now.done, "total": now.total, "words": words}


@router.post("/stop", status_code=204)
def stop(jobs: TheJobs, subject: str) -> None:
    if job := jobs.of(subject):
        job.stop.set()


def _in_words(progress: Progress) -> str:
    if progress.where in SEGMENTS:
        return _("Calibrating and testing: {segment}", segment=SEGMENTS[progress.where].name)
    return str(_STEPS.get(progress.what, ""))
