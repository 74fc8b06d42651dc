"""Writing a pack, whole or not at all."""

from functools import partial
from io import BytesIO
from pathlib import Path

from uspcal.findings import InputError
from uspcal.pack.destination import check_destination
from uspcal.pack.failures import remedy_for
from uspcal.pack.layout import DOSSIER, RESULTS, WORKBOOK
from uspcal.pack.manifest import digest_of
from uspcal.pack.ownership import results_record
from uspcal.pack.plain_inputs import plain_inputs
from uspcal.pack.reducing import reduced_study
from uspcal.pack.sealing import seal
from uspcal.pack.swapping import copy_permissions, followed, remove, staging_for, swap, write_file
from uspcal.pipeline.load import LoadedStudy
from uspcal.progress import checkpoint
from uspcal.results import Results


def documents(results: Results, loaded: LoadedStudy) -> dict[str, bytes]:
    from uspcal.pack.workbook import workbook_bytes
    from uspcal.reporting.dossier import render_dossier

    dossier = render_dossier(results, loaded.logo)
    checkpoint()
    return {DOSSIER: dossier, WORKBOOK: workbook_bytes(results, loaded)}


def write_pack(
    results: Results,
    loaded: LoadedStudy,
    folder: Path,
    *,
    results_only: bool = False,
    force: bool = False,
    reduced: bool = False,
) -> Path | None:
    plain = plain_inputs(loaded, anonymous=reduced) if reduced or loaded.folder.is_in_memory else None
    contents = contents_of(results, loaded, results_only=results_only, plain=plain)
    return write_contents(contents, loaded, folder, force=force)


def contents_of(
    results: Results, loaded: LoadedStudy, *, results_only: bool, plain: dict[str, bytes] | None = None
) -> dict[str, bytes]:
    """By path in the pack. With `plain` inputs, which stand for the study's own files, all is made from those."""
    if plain:
        with reduced_study(loaded, results, plain) as (reduced, own_results):
            return contents_of(own_results, reduced, results_only=False) | plain
    return {RESULTS: results.to_json().encode(), **({} if results_only else documents(results, loaded))}


def write_contents(
    contents: dict[str, bytes], loaded: LoadedStudy, folder: Path, *, force: bool = False
) -> Path | None:
    """Gives the place of whatever `force` moved aside."""
    results_only = DOSSIER not in contents
    check = partial(check_destination, loaded, folder, results_only=results_only, force=force)
    check()
    target = followed(folder)
    staging = staging_for(target)
    try:
        staging.mkdir(parents=True)
        copy_permissions(target, staging)  # first, so that claims are never open to more readers than they were
        for name, content in contents.items():
            write_file(BytesIO(content), staging / name)
        if not results_only:
            seal(staging, loaded, contents.keys())
        for path in staging.rglob("*"):
            copy_permissions(target / path.relative_to(staging), path)
        checkpoint()  # the last: from here on the pack is replaced whole
        return _put_in_place(staging, target, check(), results_only=results_only)
    except OSError as error:
        cause = f"The pack could not be written ({error.strerror}). Any earlier pack is as it was."
        remedy = remedy_for(error, "Close its dossier and workbook in other programs, and run again.")
        raise InputError.at(folder, cause, remedy) from None
    finally:
        remove(staging)


def _put_in_place(staging: Path, folder: Path, obstacle: Path | None, *, results_only: bool) -> Path | None:
    if results_only and folder.exists() and obstacle != folder:
        kept = swap(staging / RESULTS, folder / RESULTS, keep_old=obstacle is not None)
    else:
        kept = swap(staging, folder, keep_old=obstacle is not None)
    record = results_record(folder)
    remove(record)
    if results_only:
        try:
            record.write_text(digest_of(folder / RESULTS), encoding="ascii")
        except OSError:  # the results are written, and are known by their layout
            remove(record)
    return kept
