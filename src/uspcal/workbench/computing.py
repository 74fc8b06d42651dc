"""One calculation at a time: the limit on BLAS threads and ReportLab's settings hold for the whole process."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, RLock

from uspcal.language import speaking
from uspcal.language.active import SOURCE_LANGUAGE
from uspcal.progress import Stopped

_POLL_SECONDS = 0.05
_turn = RLock()


@contextmanager
def computing(stop: Event | None = None) -> Iterator[None]:
    """Wait for a turn, or until `stop` is set. Within, the screen's language is set aside, as on the command line."""
    while not _turn.acquire(timeout=_POLL_SECONDS):
        if stop and stop.is_set():
            raise Stopped("The run was stopped.")
    try:
        with speaking(SOURCE_LANGUAGE):
            yield
    finally:
        _turn.release()
