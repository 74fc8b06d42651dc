"""A first study, from the user's own files."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from uspcal.drafting.account import FoundTable, Guess, LeftOut, StudyDraft
from uspcal.drafting.draft import draft

__all__ = ["FoundTable", "Guess", "LeftOut", "StudyDraft", "draft_study"]


def draft_study(folder: str | PathLike[str], files: str | PathLike[str] | Iterable[str | PathLike[str]]) -> StudyDraft:
    """Look through workbooks, CSV files or filings, and write a study that runs as it is.

    Parameters
    ----------
    folder : path
        Gets ``study.yaml`` and, in ``data``, a copy of each file used that lies outside it. Nothing is replaced.
    files : path or list of paths
        The files to look through.

    Returns
    -------
    StudyDraft
        With the study's `path`, the `tables` found, the `guesses`, what is `left_out`, and the `methods` listed.

    Raises
    ------
    InputError
        If the study exists, a file cannot be opened, or no table is of use.

    Examples
    --------
    >>> import tempfile, pathlib, uspcal
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> rows = "".join(f"{2016 + n},{1000 + 50 * n},{700 + 90 * (n % 3) + 30 * n}\\n" for n in range(10))
    >>> _ = (folder / "fire_net.csv").write_text("year,premium,loss\\n" + rows)
    >>> uspcal.draft_study(folder, folder / "fire_net.csv").methods
    {'fire_property': ('premium.lognormal_net',)}
    """
    named = [files] if isinstance(files, str | PathLike) else files
    return draft(Path(folder), [Path(file) for file in named])
