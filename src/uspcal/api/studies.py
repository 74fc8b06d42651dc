"""Whole studies."""

import warnings
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any

from uspcal.api.running import StudyLike, load, run
from uspcal.findings import InputError
from uspcal.pack.destination import check_out
from uspcal.pack.exporting import Export, export
from uspcal.pack.verifying import Verification, verify
from uspcal.pipeline.check import StudyCheck, check
from uspcal.progress import Listener, done, watching
from uspcal.results import Results
from uspcal.study.fields import StandardKeywords
from uspcal.study.schema import Study


def run_study(
    study: StudyLike,
    *,
    out: str | PathLike[str] | None = None,
    name: str | None = None,
    force: bool = False,
    reduced: bool = False,
    progress: Listener | None = None,
    stop: Event | None = None,
) -> Results:
    """Run a study, and with `out` write its pack.

    Parameters
    ----------
    study : path or dict
        A study file, or a dict with the same keys. There, any table may be a DataFrame and any triangle a
        ``chainladder.Triangle``, alone or under ``file``; paths start from the working directory.
    out : path, optional
        The pack is written to ``out/name``, and replaces an earlier one.
    name : str, optional
        By default the file's stem, or ``"study"`` for a dict.
    force : bool
        A pack whose files were changed is refused. With `force` it is moved aside, and a warning says where.
    reduced : bool
        The pack's inputs are only the rows and columns used, with identifiers replaced.
    progress : callable, optional
        Given a `Progress` before each step, in the thread that runs the study.
    stop : threading.Event, optional
        Set it, from any thread, to stop the run.

    Returns
    -------
    Results

    Raises
    ------
    InputError
        With every fault found in the study and its tables.
    Stopped
        If `stop` was set. Nothing is written.

    Examples
    --------
    >>> import pandas as pd, uspcal
    >>> history = pd.DataFrame(  # made up
    ...     {"year": range(2021, 2026), "premium": [100, 104, 111, 115, 122], "loss": [71, 66, 85, 77, 92]}
    ... )
    >>> study = {
    ...     "format": 1,
    ...     "undertaking": {"name": "Example Mutual"},
    ...     "reference_date": "2025-12-31",
    ...     "currency": "EUR",
    ...     "segments": {"assistance": {"premium": {"lognormal_net": {"history": history}}}},
    ... }
    >>> results = uspcal.run_study(study, progress=print)
    reading
    assistance: lognormal_net
    capital
    done
    >>> results.segments["assistance"].premium.used
    'lognormal_net'
    """
    _check_options(out, name, reduced)
    with watching(progress, stop):
        loaded = load(study)
        folder = None if out is None else Path(out) / (name or loaded.path.stem)
        ended = run(loaded, folder, force=force, reduced=reduced)
    if ended.moved_aside:
        warnings.warn(f"{folder} was moved aside to {ended.moved_aside}.", stacklevel=2)
    return ended.results


def _check_options(out: str | PathLike[str] | None, name: str | None, reduced: bool) -> None:
    if reduced and out is None:
        raise InputError.at("reduced", "No pack is written, so there is none to reduce.", "Give 'out' as well.")
    if name is not None and (not name.strip(". ") or any(sign in name for sign in "/\\:\0")):
        raise InputError.at("name", f"{name!r} cannot name a folder.", "Give a plain name; the path goes in 'out'.")
    if out is not None:
        check_out(Path(out))


def check_study(study: StudyLike) -> StudyCheck:
    """Read a study and its tables, and say what was understood and which methods the data allow.

    Parameters
    ----------
    study : path or dict
        As for `run_study`.

    Returns
    -------
    StudyCheck
        With `inputs`, `methods`, `findings` and `complete`.

    Raises
    ------
    InputError
        With every fault found in the study and its tables.

    Examples
    --------
    >>> import pandas as pd, uspcal
    >>> history = pd.DataFrame({"year": [2024, 2025], "premium": [115, 122], "loss": [77, 92]})  # too short
    >>> study = {
    ...     "format": 1,
    ...     "undertaking": {"name": "Example Mutual"},
    ...     "reference_date": "2025-12-31",
    ...     "currency": "EUR",
    ...     "segments": {"assistance": {"premium": {"lognormal_net": {"history": history}}}},
    ... }
    >>> checked = uspcal.check_study(study)
    >>> checked.methods[0].years, checked.complete
    ((2024, 2025), False)
    """
    return check(load(study))


def verify_pack(
    pack: str | PathLike[str], *, seal: str | None = None, progress: Listener | None = None, stop: Event | None = None
) -> Verification:
    """Check a pack's digests, run it again from its own inputs and compare every figure.

    Parameters
    ----------
    pack : path
        The pack's folder.
    seal : str, optional
        The seal that the pack must have, as it was printed when the pack was written.
    progress, stop : optional
        As for `run_study`. The number of steps is not known beforehand.

    Returns
    -------
    Verification
        With `passed` and `differences`.

    Examples
    --------
    >>> import tempfile, uspcal
    >>> study = {
    ...     "format": 1,
    ...     "undertaking": {"name": "Example Mutual"},
    ...     "reference_date": "2025-12-31",
    ...     "currency": "EUR",
    ...     "segments": {"assistance": {"volume": {"premium": 120, "reserve": 40}}},
    ... }
    >>> with tempfile.TemporaryDirectory() as out:
    ...     results = uspcal.run_study(study, out=out)
    ...     uspcal.verify_pack(f"{out}/study").passed
    True
    """
    with watching(progress, stop):
        outcome = verify(Path(pack), seal=seal)
        done()
    return outcome


def export_pack(
    pack: str | PathLike[str],
    *,
    out: str | PathLike[str] | None = None,
    force: bool = False,
    progress: Listener | None = None,
    stop: Event | None = None,
) -> Export:
    """Write a pack's dossier in Word, its tables in Excel, its charts and the checklist, from the sealed figures.

    Parameters
    ----------
    pack : path
        The pack's folder. Its files must match their digests.
    out : path, optional
        The folder to write to. By default it is beside the pack, with ``-export`` after its name.
    force : bool, optional
        Move aside an exported file that has been edited. Otherwise such a file stops the export.
    progress, stop : optional
        As for `run_study`. The number of steps is not known beforehand.

    Returns
    -------
    Export
        With `folder`, `files`, `seal` and `moved_aside`.

    Examples
    --------
    >>> import uspcal
    >>> try:
    ...     uspcal.export_pack("reports/not_yet_run")
    ... except uspcal.InputError as error:
    ...     print(error.problems[0].remedy)
    Name a folder that 'uspcal run' wrote without --only.
    """
    with watching(progress, stop):
        exported = export(Path(pack), None if out is None else Path(out), force=force)
        done()
    return exported


def study_schema() -> dict[str, Any]:
    """The JSON Schema of a study file, for an editor or a validator.

    Returns
    -------
    dict

    Examples
    --------
    >>> import uspcal
    >>> "segments" in uspcal.study_schema()["required"]
    True
    """
    schema = Study.model_json_schema(schema_generator=StandardKeywords)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
