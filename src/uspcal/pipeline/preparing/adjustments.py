"""The study's own corrections to data without a ledger. Each is a step, so each has its line and its sensitivity."""

from collections.abc import Iterator, Sequence
from functools import partial

from uspcal.findings import Finding, Message
from uspcal.methods.case import named
from uspcal.pipeline.preparing.recipe import RecipeStep
from uspcal.preparation.adjustments import Correction, corrected_book
from uspcal.preparation.book import Change
from uspcal.study.adjustments import Adjustment

# Outside these shares of the figure that it bears on, an amount may be in the wrong unit.
_NEGLIGIBLE, _LARGE = 0.002, 0.5


def adjustment_steps(adjustments: Sequence[Adjustment], *, is_reserve: bool) -> Iterator[RecipeStep]:
    for number, each in enumerate(adjustments, 1):
        if each.reaches_reserves or not is_reserve:
            yield adjustment_step(each, number, is_reserve=is_reserve)


def correction_of(each: Adjustment) -> Correction:
    return Correction(each.accident_year, each.calendar_year, each.amount, each.factor, each.of == "premiums")


def adjustment_step(each: Adjustment, number: int, *, is_reserve: bool) -> RecipeStep:
    title = Message("Adjustment {number} ({year})", number=number, year=each.calendar_year or each.accident_year)
    return RecipeStep(
        key=f"adjustments.{number}",
        title=title,
        description=_described(each),
        because=each.because,
        apply=partial(corrected_book, correction=correction_of(each)),
        findings=(_in_reserve_data(each, title),) if is_reserve else (),
        remark=lambda book: from_and_to(named(book.change)),
        doubts=lambda book: doubts(named(book.change), title),
        needs_whole=True,
    )


def _described(each: Adjustment) -> Message:
    years = {"accident": each.accident_year, "calendar": each.calendar_year}
    if each.of == "premiums":
        subject = Message("the premiums of {accident}", accident=each.accident_year)
    elif each.calendar_year is None:
        subject = Message("the claims of accident year {accident}", accident=each.accident_year)
    elif each.accident_year:
        subject = Message("the payments of {calendar} for accident year {accident}", **years)
    elif each.factor:
        subject = Message("all the payments of {calendar}", calendar=each.calendar_year)
    else:
        subject = Message("the payments of {calendar} for earlier accident years", calendar=each.calendar_year)
    if each.factor:
        return Message("A factor of {factor:num3} is applied to {subject}.", factor=each.factor, subject=subject)
    if each.remove:
        return Message(
            "The adjustment reduces {subject} by {amount:amount}, at the prices and on the basis of the source data.",
            subject=subject,
            amount=each.remove,
        )
    return Message(
        "The adjustment increases {subject} by {amount:amount}, at the prices and on the basis of the source data.",
        subject=subject,
        amount=each.add,
    )


def from_and_to(change: Change) -> Message:
    return Message(
        "The figure adjusted goes from {before:amount} to {after:amount}.", before=change.before, after=change.after
    )


def _in_reserve_data(each: Adjustment, title: Message) -> Finding:
    if each.remove or (each.factor or 1) < 1:
        message = Message(
            "{title} removes claims from the data for reserve risk, although sections C and D of Annex XVII do not "
            "provide for such a removal.",
            title=title,
        )
        return Finding("warning", "removed_from_reserve_data", message)
    message = Message(
        "{title} adds claims to the data for reserve risk, which therefore no longer show the run-off that took place.",
        title=title,
    )
    return Finding("warning", "added_to_reserve_data", message)


def doubts(change: Change, title: Message) -> Iterator[Finding]:
    share = abs(change.after / change.before - 1)
    if not _NEGLIGIBLE <= share <= _LARGE:
        message = Message(
            "{title} changes its figure by {share:pct2}, which is unusual enough for its amount and unit to need "
            "confirmation.",
            title=title,
            share=share,
        )
        yield Finding("warning", "adjustment_size", message)
    if change.usual is not None and abs(change.after - change.usual) > abs(change.before - change.usual):
        message = Message(
            "{title} takes its year further from the experience of the other years, so its direction or its year "
            "may be wrong, or the loss may have been excluded already.",
            title=title,
        )
        yield Finding("warning", "adjustment_direction", message)
