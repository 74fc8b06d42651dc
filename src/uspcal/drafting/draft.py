"""From files to a study that runs."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from uspcal.drafting.account import Guess, LeftOut, StudyDraft
from uspcal.drafting.candidates import Candidate, left_at, reason_of
from uspcal.drafting.choosing import Remarks, by_segment, heading
from uspcal.drafting.filings import Filed, filed_in
from uspcal.drafting.segments import SegmentDraft
from uspcal.drafting.sheets import tables_in
from uspcal.drafting.writing import sources_in, table_names, with_named_tables, write_draft
from uspcal.files import opened
from uspcal.findings import InputError, Place, Problem
from uspcal.reading.filings.opening import filing_in
from uspcal.reading.formats.grids import forget_shared_files, sharing_files
from uspcal.starter.folder import require_new, writing_in

NOT_NEEDED = "No method of the study needs it."


def draft(folder: Path, files: Sequence[Path]) -> StudyDraft:
    study = folder / "study.yaml"
    require_new(study)
    seen, filed = _look_through(files)
    found = [each for each in seen if isinstance(each, Candidate)]
    remarks = Remarks(list(filed.guesses), [each for each in seen if isinstance(each, LeftOut)])
    if not found:
        nothing = Problem(Place.of(folder), "No table can feed a study, so none is written.", "See the reasons above.")
        remedy = "Correct the file and draft again. If it needs a key, name it in the study of a plain 'uspcal init'."
        left = (Problem(Place.of(each.what), each.reason, remedy) for each in dict.fromkeys(remarks.left))
        raise InputError(*left, nothing)
    head = heading(found, filed, remarks)
    data = by_segment(found, filed, head["currency"], remarks)
    try:
        with sharing_files():
            segments = {
                key: SegmentDraft(key, data[key], head, remarks).section(filed.provisions.get(key)) for key in data
            }
    finally:
        forget_shared_files()
    names = table_names(sources_in(segments))
    for tables in data.values():
        told = {each.what for each in remarks.left}
        unused = (each.left(NOT_NEEDED) for each in tables.values() if each not in names and not each.is_filed)
        remarks.left += (each for each in unused if each.what not in told)
    remarks.guesses += (Guess(f"tables.{name}", text) for each, name in names.items() for text in each.guesses)
    mcr = {
        key: {name: round(amount / head["unit"], 6) for name, amount in volumes.items()}
        for key, volumes in filed.mcr.items()
    }
    guesses = _one_for_each_key(remarks.guesses)
    with writing_in(folder):
        write_draft(study, head | with_named_tables(segments, names), guesses, mcr)
    methods = {
        key: tuple(f"{risk}.{name}" for risk in ("premium", "reserve") for name in section.get(risk, ()))
        for key, section in segments.items()
    }
    account = tuple(each.found(f"tables.{names[each]}" if each in names else None) for each in found)
    return StudyDraft(study, account, guesses, tuple(dict.fromkeys(remarks.left)), methods)


def _look_through(files: Sequence[Path]) -> tuple[list[Candidate | LeftOut], Filed]:
    seen: list[Candidate | LeftOut] = []
    filings = {}
    for file in {file.resolve(): file for file in files}.values():
        with opened(file):  # a mistyped name stops the command, where a file of no use is only left
            pass
        try:
            if filing := filing_in(file):
                filings[file] = filing
            else:
                seen += tables_in(file)
        except InputError as error:
            seen.append(left_at(reason_of(error), file))
    filed = filed_in(filings)
    return [*filed.found, *seen], filed


def _one_for_each_key(guesses: Iterable[Guess]) -> tuple[Guess, ...]:
    texts: dict[str, list[str]] = {}
    for guess in dict.fromkeys(guesses):
        texts.setdefault(guess.key, []).append(guess.text)
    return tuple(Guess(key, " ".join(each)) for key, each in texts.items())
