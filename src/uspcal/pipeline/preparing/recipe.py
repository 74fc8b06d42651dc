"""A method's way from raw data to its case, which can be stopped at any step or walked without one."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from uspcal.findings import Finding, InputError, Message
from uspcal.methods.case import Case, Purpose
from uspcal.preparation.book import Book, StepError


@dataclass(frozen=True, kw_only=True)
class RecipeStep:
    key: str  # in the study's `preparation`
    variant: str = ""  # tells apart steps of one key that give different books
    title: Message
    description: Message
    because: str | None
    apply: Callable[[Book], Book]
    findings: tuple[Finding, ...] = ()
    # From the book that the step gives: a sentence that the log adds to the description, and further findings.
    remark: Callable[[Book], Message | None] = lambda book: None
    doubts: Callable[[Book], Iterable[Finding]] = lambda book: ()
    needs_whole: bool = False  # its amounts are the whole book's, so it cannot be taken on one entity


@dataclass(frozen=True)
class RawData:
    """A book as it was read. The methods that start from it share the steps that they have in common."""

    book: Book
    description: Message
    because: str | None
    place: Callable[[str], str]  # of a key of the section that holds the steps
    entities: Mapping[str, Book] = field(default_factory=dict)  # those of a group, which add up to the book
    findings: tuple[Finding, ...] = ()  # on their consolidation
    _books: dict[tuple[tuple[str, str], ...], Book] = field(default_factory=dict)

    def after(self, steps: Sequence[RecipeStep]) -> Book:
        if not steps:
            return self.book
        path = tuple((step.key, step.variant) for step in steps)
        if path not in self._books:
            before = self.after(steps[:-1])
            with blaming(self.place(steps[-1].key)):
                self._books[path] = steps[-1].apply(before)
        return self._books[path]


@dataclass(frozen=True)
class Recipe:
    raw: RawData
    purpose: Purpose
    steps: tuple[RecipeStep, ...]
    finish: Callable[[Book], Case]

    def case(self, steps: Sequence[RecipeStep] | None = None) -> Case:
        return self.finish(self.raw.after(self.steps if steps is None else steps))

    def findings(self) -> Iterator[Finding]:
        for count, step in enumerate(self.steps, 1):
            yield from step.findings
            yield from step.doubts(self.raw.after(self.steps[:count]))

    def varied(self, steps: Sequence[RecipeStep]) -> Case:
        """By other steps. Their books are not kept: those of a large ledger would fill the memory."""
        shared = 0
        while shared < min(len(steps), len(self.steps)) and steps[shared] is self.steps[shared]:
            shared += 1
        book = self.raw.after(steps[:shared])
        for step in steps[shared:]:
            with blaming(self.raw.place(step.key)):
                book = step.apply(book)
        return self.finish(book)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except StepError as error:
        raise InputError.at(place, error.cause, error.remedy) from None
