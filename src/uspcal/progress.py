"""Following a run, and stopping it.

Whoever starts a run opens `watching`. The code within calls `step`, `news` and `checkpoint`, which do nothing when no
one watches, so nothing is passed down. Each thread has its own watcher.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from threading import Event


@dataclass(frozen=True)
class Progress:
    """What a run is about to do, as its `progress` function is told.

    Attributes
    ----------
    what : str
        A method's key in the study, or ``"reading"``, ``"capital"``, ``"writing"`` and last ``"done"``.
    where : str or None
        The segment, if the step has one.
    done, total : int
        Steps finished, and in all. `total` is None until the study has been read.
    detail : str or None
        News from within a long step, in English.

    Examples
    --------
    >>> import uspcal
    >>> print(uspcal.Progress("lognormal", "fire_property", done=2, total=9))
    fire_property: lognormal
    """

    what: str
    where: str | None = None
    done: int = 0
    total: int | None = None
    detail: str | None = None

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.where, self.what, self.detail)))


class Stopped(Exception):
    """The run was asked to stop. Nothing was written, and any earlier pack is as it was.

    Examples
    --------
    >>> import threading, uspcal
    >>> stop = threading.Event()
    >>> stop.set()  # as a rule, from another thread
    >>> try:
    ...     uspcal.run_study("study.yaml", stop=stop)
    ... except uspcal.Stopped as stopped:
    ...     print(stopped)
    The run was stopped.
    """


Listener = Callable[[Progress], object]


@dataclass
class _Watcher:
    listener: Listener | None = None
    stop: Event | None = None
    total: int | None = None
    begun: int = 0
    last: Progress | None = None

    def tell(self, progress: Progress) -> None:
        self.last = progress
        if self.listener:
            self.listener(progress)


_watcher: ContextVar[_Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(listener: Listener | None, stop: Event | None = None) -> Iterator[None]:
    token = _watcher.set(_Watcher(listener, stop))
    try:
        yield
    finally:
        _watcher.reset(token)


def expect(steps: int) -> None:
    """So many steps are still to begin."""
    if watcher := _watcher.get():
        watcher.total = watcher.begun + steps


def step(what: str, where: str | None = None) -> None:
    """The step before is done, and this one begins. `pipeline.run.step_count` counts those of a run."""
    if watcher := _watcher.get():
        checkpoint()
        watcher.tell(Progress(what, where, watcher.begun, watcher.total))
        watcher.begun += 1
        checkpoint()


def news(detail: str) -> None:
    """From within a step."""
    if (watcher := _watcher.get()) and watcher.last:
        watcher.tell(replace(watcher.last, detail=detail))
    checkpoint()


def done() -> None:
    """It is too late to stop."""
    if watcher := _watcher.get():
        watcher.tell(Progress("done", None, watcher.begun, watcher.begun))


@contextmanager
def within_step() -> Iterator[None]:
    """The steps taken within are only news of the current one."""
    outer = _watcher.get()
    if outer is None or (current := outer.last) is None:
        yield
        return
    with watching(lambda inner: outer.tell(replace(current, detail=str(inner))), outer.stop):
        yield


def checkpoint() -> None:
    """For each turn of a long loop."""
    if (watcher := _watcher.get()) and watcher.stop and watcher.stop.is_set():
        raise Stopped("The run was stopped.")
