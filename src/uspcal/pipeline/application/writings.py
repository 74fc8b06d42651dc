"""All that the undertaking wrote, in the study and in Markdown files, with the images that those files link to."""

import posixpath
from dataclasses import dataclass, field
from functools import partial
from urllib.parse import unquote

from uspcal.findings import Finding, InputError, Message, Problems
from uspcal.pipeline.application.topics import OF_THE_DATA, OF_THE_WHOLE
from uspcal.reading.documents.images import LONGEST_SIDE, MOST_BYTES, read_image
from uspcal.reading.documents.markdown import read_markdown
from uspcal.reading.documents.prose import Block, plain_blocks
from uspcal.study.document import KeyPath
from uspcal.study.folder import StudyFolder
from uspcal.study.loading import StudyFile
from uspcal.study.paths import printed_name
from uspcal.study.words import StatementFile

MOST_IMAGE_BYTES = 30_000_000  # of all images together, since the results hold them
_IN_WORDS = {*OF_THE_WHOLE, *OF_THE_DATA, "text", "question", "reply"}


@dataclass(frozen=True)
class Written:
    blocks: tuple[Block, ...]
    file: str | None = None
    images: dict[str, str] = field(default_factory=dict)  # by link, the study's name for each that exists
    findings: tuple[Finding, ...] = ()


def read_written(study_file: StudyFile, problems: Problems) -> dict[KeyPath, Written]:
    """By their keys. A statement that no method needs is read too, so that its faults show."""
    study, reader = study_file.study, _Reader(study_file.document.folder)
    written: dict[KeyPath, Written] = {}
    for keys, section in study.application.walk(("application",)):
        for topic, words in section:
            if isinstance(words, StatementFile):
                with problems.gathering():
                    written[(*keys, topic)] = reader.read(words, study_file.document.place((*keys, topic)))
            elif isinstance(words, str) and topic in _IN_WORDS:
                written[(*keys, topic)] = Written(plain_blocks(words))
    for key, segment in study.segments.items():
        for risk, choice in segment.choices.items():
            if choice.because:
                written["segments", key, risk, "because"] = Written(plain_blocks(choice.because))
    return written


class _Reader:
    def __init__(self, folder: StudyFolder) -> None:
        self._folder, self._room = folder, MOST_IMAGE_BYTES

    def read(self, words: StatementFile, place: str) -> Written:
        found: dict[str, str] = {}
        blocks, faults = read_markdown(self._folder.locate(words.file), place, partial(self._image, words, found))
        name = printed_name(words.file)
        # Not an error, since the first release printed all tables and images as they were typed.
        messages = (
            Message("A table or an image in {file} is printed as it was typed, because {why}.", file=name, why=why)
            for why in faults
        )
        return Written(blocks, name, found, tuple(Finding("warning", "not_typeset", each) for each in messages))

    def _image(self, words: StatementFile, found: dict[str, str], link: str) -> bytes | Message:
        if "://" in link or link.startswith("data:"):
            return Message("an image must be a file of its own, and nothing is fetched from a network")
        beside = posixpath.join(posixpath.dirname(words.file), unquote(link).replace("\\", "/"))
        name = words.images.get(link, posixpath.normpath(beside))
        if not self._folder.holds(name):
            return Message("the image {name} does not exist", name=printed_name(name))
        found[link] = name
        try:
            content = read_image(self._folder.locate(name), name)
        except InputError:
            return Message(
                "{name} is not a sound PNG or JPEG image of at most {side:num0} pixels a side and {size:num0} MB",
                name=printed_name(name),
                side=LONGEST_SIDE,
                size=MOST_BYTES / 1e6,
            )
        if len(content) > self._room:
            return Message("the images together exceed {size:num0} MB", size=MOST_IMAGE_BYTES / 1e6)
        self._room -= len(content)
        return content
