"""Long work in the background, which outlives the page that started it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, Lock, Thread
from typing import Annotated, Literal

from fastapi import Depends, Request

from uspcal.files import confined_to
from uspcal.findings import InputError, Problem
from uspcal.language import _, active_language, speaking
from uspcal.progress import Progress, Stopped
from uspcal.workbench.computing import computing
from uspcal.workbench.errors import unforeseen
from uspcal.workbench.store import Conflict

Kind = Literal["run", "export", "verify"]
State = Literal["waiting", "running", "done", "failed", "stopped"]


@dataclass
class Job:
    kind: Kind
    state: State = "waiting"
    progress: Progress | None = None
    problems: tuple[Problem, ...] = ()
    outcome: object = None
    stop: Event = field(default_factory=Event)
    ended: Event = field(default_factory=Event)

    @property
    def is_active(self) -> bool:
        return self.state in ("waiting", "running")

    def tell(self, progress: Progress) -> None:
        self.progress = progress


class Jobs:
    """The jobs on each subject: a study's name, or the key of a pack that was sent."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._latest: dict[tuple[str, Kind | None], Job] = {}
        self._starting = Lock()

    def of(self, subject: str, kind: Kind | None = None) -> Job | None:
        """The latest of that kind, or of any."""
        return self._latest.get((subject, kind))

    def start(
        self, subject: str, kind: Kind, work: Callable[[Job], object], tidy: Callable[[], object] = lambda: None
    ) -> Job:
        with self._starting:
            if (earlier := self.of(subject)) and earlier.is_active:
                raise Conflict.at(subject, _("Work on this study is under way."), _("Wait for it to end, or stop it."))
            self._latest[subject, kind] = self._latest[subject, None] = job = Job(kind)
        Thread(target=self._do, args=(job, work, tidy, active_language())).start()
        return job

    def close(self) -> None:
        for job in self._latest.values():
            job.stop.set()
        for job in self._latest.values():
            job.ended.wait()

    def _do(self, job: Job, work: Callable[[Job], object], tidy: Callable[[], object], language: str) -> None:
        state: State = "failed"
        try:
            with confined_to(self._folder), computing(job.stop):
                job.state = "running"
                job.outcome, state = work(job), "done"
        except Stopped:
            state = "stopped"
        except InputError as error:
            job.problems = error.problems
        except Exception as error:
            with speaking(language):
                job.problems = (unforeseen(error),)
        finally:
            tidy()
            job.state = state
            job.ended.set()


def _jobs_of(request: Request) -> Jobs:
    jobs: Jobs = request.app.state.jobs
    return jobs


TheJobs = Annotated[Jobs, Depends(_jobs_of)]
