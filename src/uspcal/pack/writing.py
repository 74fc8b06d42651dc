"""Writing a pack, whole or not at all."""

import errno
import shutil
from io import BytesIO
from pathlib import Path
from uuid import uuid4

from uspcal.findings import InputError
from uspcal.pack.destination import check_destination
from uspcal.pack.layout import DOSSIER, RESULTS, WORKBOOK
from uspcal.pack.sealing import seal, write_file
from uspcal.pack.swapping import recover as recover
from uspcal.pack.swapping import swap
from uspcal.pipeline.load import LoadedStudy
from uspcal.results import Results


def documents(results: Results, loaded: LoadedStudy) -> dict[str, bytes]:
    from uspcal.pipeline.workbook import workbook_bytes
    from uspcal.reporting.dossier import render_dossier

    return {DOSSIER: render_dossier(results, loaded.logo), WORKBOOK: workbook_bytes(results, loaded)}


def write_pack(results: Results, loaded: LoadedStudy, folder: Path, *, results_only: bool = False) -> None:
    write_contents(contents_of(results, loaded, results_only=results_only), loaded, folder)


def contents_of(results: Results, loaded: LoadedStudy, *, results_only: bool) -> dict[str, bytes]:
    return {RESULTS: results.to_json().encode(), **({} if results_only else documents(results, loaded))}


def write_contents(contents: dict[str, bytes], loaded: LoadedStudy, folder: Path) -> None:
    results_only = DOSSIER not in contents
    check_destination(loaded, folder, results_only=results_only)
    staging = folder.with_name(f".{folder.name}.{uuid4().hex[:8]}.new")
    try:
        for name, content in contents.items():
            write_file(BytesIO(content), staging / name)
        if not results_only:
            seal(staging, loaded)
        if results_only and folder.exists():
            (staging / RESULTS).replace(folder / RESULTS)
        else:
            swap(staging, folder)
    except OSError as error:
        cause = f"The pack could not be written ({error.strerror}). Any earlier pack is as it was."
        raise InputError.at(folder, cause, _remedy(error)) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "Free some space on this disk, or choose another --out, and run again."
    return "Close its dossier and workbook in other programs, check that you may write there, and run again."
