"""The supervisor's questions with their replies, and the documents attached."""

from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

from uspcal.findings import Problems, did_you_mean
from uspcal.pipeline.application.writings import Written
from uspcal.reading.documents.attachments import MOST_ATTACHMENTS, size_and_digest
from uspcal.results.second_round import Attachment, Reply
from uspcal.study.document import KeyPath
from uspcal.study.loading import StudyFile
from uspcal.study.schema import Study


def read_attachments(study_file: StudyFile, problems: Problems) -> tuple[Attachment, ...]:
    named, document = study_file.study.application.attachments, study_file.document
    keys = ("application", "attachments")
    if len(named) > MOST_ATTACHMENTS:
        cause = f"There are {len(named)} attachments, and the limit is {MOST_ATTACHMENTS}."
        problems.add(document.place(keys), cause, "Gather those that belong together in one archive.")
        return ()
    by_digest: dict[str, Attachment] = {}
    for title, name in named.items():
        place = document.place((*keys, title))
        with problems.gathering():
            size, digest = size_and_digest(document.folder.locate(name), place)
            if same := by_digest.get(digest):
                cause = f"This is the same document as '{same.title}'."
                problems.add(place, cause, "Name the file that you meant, or attach it once.")
            by_digest[digest] = Attachment(title=title, file=PurePosixPath(name).name, size=size, sha256=digest)
    return tuple(by_digest.values())


def check_questions(study_file: StudyFile, problems: Problems) -> None:
    study, place = study_file.study, study_file.document.place
    references = _references(study)
    for index, question in enumerate(study.application.questions):
        keys = ("application", "questions", index)
        if references[index] in references[:index]:
            cause = f"Two questions have the reference '{references[index]}'."
            problems.add(place(keys), cause, "Give each question its own 'reference'.")
        for key, known in (("scenarios", study.scenarios), ("attachments", study.application.attachments)):
            for name in (name for name in getattr(question, key) if name not in known):
                remedy = did_you_mean(name, known) if known else "Add it there, or do not cite it."
                problems.add(place((*keys, key)), f"'{name}' is not among the study's '{key}'.", remedy)


def replies_of(study: Study, written: Mapping[KeyPath, Written]) -> Iterator[Reply]:
    for index, (question, reference) in enumerate(zip(study.application.questions, _references(study), strict=True)):
        yield Reply(
            reference=reference,
            received=question.received,
            question=written["application", "questions", index, "question"].blocks,
            reply=written["application", "questions", index, "reply"].blocks,
            scenarios=tuple(dict.fromkeys(question.scenarios)),
            attachments=tuple(dict.fromkeys(question.attachments)),
        )


def _references(study: Study) -> list[str]:
    return [each.reference or str(number) for number, each in enumerate(study.application.questions, 1)]
