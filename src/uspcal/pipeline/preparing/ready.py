"""The steps that a ready history can take: those that act on a year's totals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from uspcal.data import Floats, History
from uspcal.findings import Finding, Message
from uspcal.methods.case import Alternative, Case, Probe
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.methods.lognormal.keys import Lognormal
from uspcal.pipeline.preparing.adjustments import adjustment_step, correction_of, doubts, from_and_to
from uspcal.pipeline.preparing.log import SOURCE_DATA, Stage, log_of
from uspcal.pipeline.preparing.probes import each_step_omitted
from uspcal.pipeline.preparing.recipe import blaming
from uspcal.pipeline.preparing.reinsurance import ratios_words
from uspcal.pipeline.preparing.steps import index_figures, index_words, one_sided
from uspcal.preparation.adjustments import corrected_history
from uspcal.preparation.book import Change, StepError
from uspcal.preparation.steps import as_if_factors, require_years
from uspcal.reading.sources import Tables
from uspcal.results import Adjustment
from uspcal.study.preparation import Indexation
from uspcal.study.sources import RatiosSource

Window = Callable[[Case], Case]


@dataclass(frozen=True)
class ReadyStep:
    key: str
    title: Message
    description: Message
    because: str | None
    apply: Callable[[History], History]
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class ReadyRecipe:
    given: LognormalCase
    steps: tuple[ReadyStep, ...]
    place: Callable[[str], str]

    def case(self, steps: Sequence[ReadyStep]) -> Case:
        history = self.given.history
        for step in steps:
            with blaming(self.place(step.key)):
                history = step.apply(history)
        return replace(self.given, history=history)

    def log(self, window: Window) -> Iterator[Adjustment]:
        description = Message("The starting point is the history as supplied.")
        stages = [Stage("data", SOURCE_DATA, description, None, window(self.given))]
        stages += [
            Stage(step.key, step.title, step.description, step.because, window(self.case(self.steps[:count])))
            for count, step in enumerate(self.steps, 1)
        ]
        return log_of(stages)

    def without_each(self, window: Window) -> Probe:
        return each_step_omitted(
            Alternative.of(step.title, window(self.case([each for each in self.steps if each is not step])))
            for step in self.steps
        )


def ready_adjustments(section: Lognormal, given: LognormalCase, place: Callable[[str], str]) -> Iterator[ReadyStep]:
    """They come first, so what each does to the history is known at once."""
    history = given.history
    for number, each in enumerate(section.adjustments, 1):
        step = adjustment_step(each, number, is_reserve=given.is_runoff)
        correct = partial(corrected_history, correction=correction_of(each), is_runoff=given.is_runoff)
        with blaming(place(step.key)):
            history, change = correct(history)
        description = step.description.then(from_and_to(change))
        findings = (*step.findings, *doubts(change, step.title))
        yield ReadyStep(step.key, step.title, description, step.because, partial(_alone, correct), findings)


def _alone(correct: Callable[[History], tuple[History, Change]], history: History) -> History:
    return correct(history)[0]


def ready_steps(section: Lognormal, tables: Tables, reference_year: int, *, is_runoff: bool) -> Iterator[ReadyStep]:
    if section.indexation:
        yield _indexation(section.indexation, tables, reference_year, is_runoff=is_runoff)
    if section.reinsurance and section.reinsurance.ratios:
        yield _ratios(section.reinsurance.ratios, section.reinsurance.because, tables)
    if section.expenses:
        rate = section.expenses.rate or 0.0
        yield ReadyStep(
            "expenses",
            Message("Expenses"),
            Message("Payments and provisions are loaded by {rate:pct2} for expenses.", rate=rate),
            section.expenses.because,
            lambda history: _scaled(history, 1 + rate if is_runoff else 1, 1 + rate),
        )


def _scaled(history: History, exposure: Floats | float, outcome: Floats | float) -> History:
    return History(history.years, history.exposure * exposure, history.outcome * outcome)


def _indexation(section: Indexation, tables: Tables, reference_year: int, *, is_runoff: bool) -> ReadyStep:
    # An opening provision stands in the money of the year before.
    of_exposure, lag = (section.claims, 1) if is_runoff else (section.premiums, 0)

    def apply(history: History) -> History:
        factors = (
            1 if index is None else as_if_factors(index_figures(index, tables), years, reference_year).values
            for index, years in ((of_exposure, history.years - lag), (section.claims, history.years))
        )
        return _scaled(history, *factors)

    if is_runoff:
        description = Message(
            "Amounts are restated to {year} prices. Each year's payments, and the provisions at its end, are {claims}.",
            year=reference_year,
            claims=index_words(section.claims),
        )
    else:
        description = Message(
            "Amounts are restated to {year} prices. Losses are {claims}, and premiums are {premiums}.",
            year=reference_year,
            claims=index_words(section.claims),
            premiums=index_words(section.premiums),
        )
    findings = () if is_runoff else tuple(one_sided(section))
    return ReadyStep("indexation", Message("Indexation"), description, section.because, apply, findings)


def _ratios(source: RatiosSource, because: str | None, tables: Tables) -> ReadyStep:
    def apply(history: History) -> History:
        ratios = tables[source]
        if "premium" not in ratios:
            raise StepError("The premiums have no ratio of net to gross.", "Add the column 'premium' to the ratios.")
        for each in ratios.values():
            require_years(each, history.years, "The table of ratios")
        return _scaled(history, ratios["premium"].at(history.years), ratios["claims"].at(history.years))

    return ReadyStep("reinsurance", Message("Reinsurance"), ratios_words(source), because, apply)
