"""Which steps a method's data go through, and what the log says of each."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from uspcal.data import Series
from uspcal.findings import Finding, Message
from uspcal.methods.case import Purpose
from uspcal.pipeline.preparing.adjustments import adjustment_steps
from uspcal.pipeline.preparing.expenses import expenses_step
from uspcal.pipeline.preparing.recipe import RecipeStep
from uspcal.pipeline.preparing.reinsurance import reinsurance_step
from uspcal.preparation.book import Book, Projection
from uspcal.preparation.claim_steps import Picking, remove_catastrophes, set_large_claims_apart
from uspcal.preparation.rebuilding import FEWEST_ACCIDENT_YEARS
from uspcal.preparation.steps import index_claims, index_premiums
from uspcal.reading.sources import Tables
from uspcal.study import preparation as study
from uspcal.study.sources import BalancesSource, IndexSource

REBUILT: tuple[Purpose, ...] = ("gross_premium", "net_premium", "runoff")
_RESERVE_RISK: tuple[Purpose, ...] = ("runoff", "triangle")


def steps_for(
    section: study.Preparation, purpose: Purpose, tables: Tables, reference_year: int
) -> Iterator[RecipeStep]:
    yield from adjustment_steps(section.adjustments, is_reserve=purpose in _RESERVE_RISK)
    if section.indexation:
        findings = tuple(_indexation_findings(section, section.indexation, purpose))
        yield replace(_indexation(section.indexation, tables, reference_year), findings=findings)
    if section.catastrophes and (purpose not in _RESERVE_RISK or section.catastrophes.also_from_reserve_risk):
        yield _catastrophes(section.catastrophes, purpose)
    if section.large_claims and purpose in REBUILT:
        yield _large_claims(section.large_claims, section.rebuilding)
    if section.reinsurance and (step := reinsurance_step(section, section.reinsurance, purpose, tables)):
        yield step
    if section.expenses and purpose != "claims":
        yield replace(expenses_step(section.expenses, tables), needs_whole=section.expenses.amounts is not None)
    if purpose in REBUILT and not any(isinstance(part, BalancesSource) for _, part in section.walk()):
        yield _rebuilding(section.rebuilding)
    if section.discounting and purpose in REBUILT:
        yield _discounting(section.discounting, section.indexation, tables)


def index_figures(index: float | IndexSource, tables: Tables) -> float | Series:
    return tables[index] if isinstance(index, IndexSource) else index


def index_words(index: float | IndexSource | None) -> Message:
    if isinstance(index, IndexSource):
        return Message("indexed by the series in {file}", file=index.file_name)
    return Message("not indexed") if index is None else Message("indexed at {rate:pct2} a year", rate=index)


def _indexation(section: study.Indexation, tables: Tables, reference_year: int) -> RecipeStep:
    figures = partial(index_figures, tables=tables)

    def apply(book: Book) -> Book:
        if section.claims is not None:
            book = index_claims(book, figures(section.claims), reference_year, section.future)
        return book if section.premiums is None else index_premiums(book, figures(section.premiums), reference_year)

    description = Message(
        "Amounts are restated to {year} prices by calendar year. Payments and case reserves are {claims}, and "
        "premiums are {premiums}.",
        year=reference_year,
        claims=index_words(section.claims),
        premiums=index_words(section.premiums),
    )
    return RecipeStep(
        key="indexation",
        title=Message("Indexation"),
        description=description,
        because=section.because,
        apply=apply,
        remark=_indexed_provisions,
    )


def _indexed_provisions(book: Book) -> Message | None:
    if book.booking is None or book.money is None:
        return None
    return Message("Each booked provision takes the index of its valuation date.")


def one_sided(section: study.Indexation) -> Iterator[Finding]:
    if (section.claims is None) != (section.premiums is None):
        message = Message(
            "Only one of claims and premiums is indexed, so each past loss ratio compares amounts at the prices "
            "of different years."
        )
        yield Finding("warning", "indexation_one_sided", message)


def _indexation_findings(
    preparation: study.Preparation, section: study.Indexation, purpose: Purpose
) -> Iterator[Finding]:
    if purpose in ("gross_premium", "net_premium"):
        yield from one_sided(section)
    if purpose in REBUILT and section.future is not None and not preparation.discounting:
        message = Message("The rate of future inflation has no effect, because the best estimates are not discounted.")
        yield Finding("note", "future_inflation_unused", message)


def _picking(section: study.Selection) -> Picking:
    return Picking(section.events, section.claims, section.threshold)


def _picked(section: study.Selection, by_size: Message) -> tuple[Message, ...]:
    criteria = [
        (section.events, Message("the claims of {events}", events=section.events)),
        (section.claims, Message("{count:# claim|# claims} identified individually", count=len(section.claims))),
        (section.threshold, by_size),
    ]
    return tuple(words for given, words in criteria if given)


def _catastrophes(section: study.Catastrophes, purpose: Purpose) -> RecipeStep:
    by_size = Message("any event or single claim above {threshold:amount}", threshold=section.threshold)
    warning = Message(
        "Catastrophe claims are removed from the data for reserve risk, although sections C and D of Annex XVII "
        "do not provide for such a removal."
    )
    return RecipeStep(
        key="catastrophes",
        title=Message("Catastrophes"),
        description=Message("The data exclude, as catastrophes, {picked}.", picked=_picked(section, by_size)),
        because=section.because,
        apply=partial(remove_catastrophes, picking=_picking(section)),
        findings=(Finding("warning", "removed_from_reserve_data", warning),) if purpose in _RESERVE_RISK else (),
    )


def _large_claims(section: study.LargeClaims, rebuilding: study.Rebuilding) -> RecipeStep:
    by_size = Message("any claim that has ever stood above {threshold:amount}", threshold=section.threshold)
    description = Message(
        "A separate projection is made for {picked}, on incurred amounts where the ledger records them, and is "
        "added back to the other claims. The selection uses today's knowledge of each claim.",
        picked=_picked(section, by_size),
    )
    if rebuilding.tail is not None:
        tail = Message(
            "Large claims take the same tail as the others. Where the tail applies to payments, their case "
            "reserves in the last development year count towards it."
        )
        description = description.then(tail)
    apply = partial(set_large_claims_apart, picking=_picking(section))
    return RecipeStep(
        key="large_claims", title=Message("Large claims"), description=description, because=section.because, apply=apply
    )


def _rebuilding(section: study.Rebuilding) -> RecipeStep:
    if section.tail is None:
        tail = Message("no tail")
    elif section.tail == "exponential":
        tail = Message("an exponential tail fitted to the full triangle")
    else:
        tail = Message("a tail factor of {factor:num4}", factor=section.tail)
    description = Message(
        "The best estimate at each past valuation date is rebuilt by the chain ladder on the {amounts} known at "
        "that date, with {tail}. Development factors that could not yet be estimated are taken from the full "
        "triangle, which introduces hindsight. The history starts at the first valuation date with {count} "
        "accident years.",
        count=FEWEST_ACCIDENT_YEARS,
        amounts=Message("payments") if section.triangle == "paid" else Message("incurred amounts"),
        tail=tail,
    )
    note = Message(
        "The history consists of best estimates rebuilt by the chain ladder with some hindsight, and not of the "
        "provisions that were booked."
    )
    return RecipeStep(
        key="rebuilding",
        title=Message("Rebuilt best estimates"),
        description=description,
        because=section.because,
        apply=partial(replace, projection=Projection(section.triangle, section.tail)),
        findings=(Finding("note", "rebuilt_history", note),),
    )


def _discounting(section: study.Discounting, indexation: study.Indexation | None, tables: Tables) -> RecipeStep:
    description = Message(
        "Each best estimate is discounted on the curve of its valuation date, given in {file}, assuming that "
        "payments fall in mid-year.",
        file=tuple(dict.fromkeys(source.file_name for source in section.sources)),
    )

    def inflation(book: Book) -> Message | None:
        if book.booking and book.booking.discounted:
            return Message("The booked provisions are discounted already, so only rebuilt ones take this step.")
        if book.booking:
            return Message(
                "A booked provision is spread over the chain ladder pattern of payments. It is taken to include future "
                "inflation, so none is added."
            )
        if indexation is None or indexation.claims is None:
            return None
        if indexation.future is None:
            return Message(
                "The curves are nominal, so future inflation is first put back into the indexed payments, at "
                "{rate:pct2} a year, which is the mean of the claims index since {year}.",
                rate=book.inflation,
                year=int(book.paid.origins[0]),
            )
        return Message(
            "The curves are nominal, so future inflation is first put back into the indexed payments, at the "
            "{rate:pct2} a year that the undertaking assumes.",
            rate=book.inflation,
        )

    return RecipeStep(
        key="discounting",
        title=Message("Discounting"),
        description=description,
        because=section.because,
        apply=partial(replace, curves=tables.curves(section.sources)),
        remark=inflation,
    )
