"""Each method that a segment lists, with its data: ready tables, or the segment's preparation."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from uspcal.findings import Finding, InputError, Message, NotApplicable
from uspcal.methods.case import Case, Probe, Purpose, Unprepared, named
from uspcal.methods.lognormal.case import LognormalCase
from uspcal.methods.lognormal.keys import Lognormal
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.pipeline.preparing.booked import booked_findings, rebuilt_case
from uspcal.pipeline.preparing.hindsight import hindsight_in_given, hindsight_probes
from uspcal.pipeline.preparing.log import adjustment_log
from uspcal.pipeline.preparing.probes import Varying, booked_against_rebuilt, preparation_probes
from uspcal.pipeline.preparing.raw import raw_data
from uspcal.pipeline.preparing.ready import ReadyRecipe, ready_adjustments, ready_steps
from uspcal.pipeline.preparing.recipe import RawData, Recipe
from uspcal.pipeline.preparing.steps import REBUILT, steps_for
from uspcal.preparation.rebuilding import closing_years
from uspcal.reading.sources import Tables
from uspcal.results import Adjustment
from uspcal.study.document import KeyPath
from uspcal.study.fields import Section
from uspcal.study.loading import StudyFile
from uspcal.study.methods import MethodSection
from uspcal.study.paths import printed_name
from uspcal.study.preparation import Preparation
from uspcal.study.source_keys import Source


@dataclass(frozen=True)
class Request:
    """A method with all its data, and the years to use."""

    name: str
    whole: Case
    years: tuple[int, int] | None = None
    because: str | None = None
    files: tuple[str, ...] = ()
    recipe: Recipe | None = None  # None if the data came ready
    findings: tuple[Finding, ...] = ()
    # The sensitivities that need the data behind the case.
    data_probes: Callable[["Request"], Iterable[Probe]] = lambda request: ()
    log: Callable[[Callable[[Case], Case]], Iterable[Adjustment]] = lambda window: ()

    @cached_property
    def case(self) -> Case:
        return self.window(self.whole)

    def window(self, case: Case) -> Case:
        return case.between(*self.years) if self.years else case


class SegmentData:
    def __init__(self, key: str, study_file: StudyFile, tables: Tables) -> None:
        self.key, self.section = key, study_file.study.segments[key]
        self._study_file, self._tables = study_file, tables
        self.raw = self._raw(self.section.preparation, ("preparation",)) if self.section.preparation else None

    def request(self, risk: str, name: str, section: MethodSection) -> Request:
        if SEGMENT_METHODS[name].purpose == "gross_premium" and getattr(section, "reinsurance", None):
            cause = "This method takes gross data, so no reinsurance is applied to them."
            raise InputError.at(
                self._place((risk, name), "reinsurance"), cause, "Use 'lognormal_net', or remove the key."
            )
        if section.own_preparation and not section.has_booked_history:
            return self._prepared(risk, name, section)
        if section.takes_prepared_data and self.raw:
            return self._prepared(risk, name, section)
        case = SEGMENT_METHODS[name].case(section, self._tables, None)
        ready = Request(
            name, case, section.years, section.because, _files(section), findings=self._bypassed(name, section)
        )
        if not section.has_booked_history:
            return ready
        rebuilt = self._prepared(risk, name, section) if section.own_preparation or self.raw else None
        files = tuple(source.file_name for key, source in section if key == "history")
        own = self._own_steps(risk, name, section, ready.whole)
        if own:
            findings = (*ready.findings, *(finding for step in own.steps for finding in step.findings))
            ready = replace(ready, whole=own.case(own.steps), findings=findings, log=own.log)

        def probes(request: Request) -> Iterator[Probe]:
            if own:
                yield own.without_each(request.window)
            twin = rebuilt.case if rebuilt else None
            if rebuilt and rebuilt.recipe:
                twin = request.window(rebuilt_case(rebuilt.recipe))
            yield booked_against_rebuilt(request.case, twin)
            if rebuilt and rebuilt.recipe:
                yield from hindsight_in_given(request.case, rebuilt.recipe)

        return replace(ready, files=files, data_probes=probes)

    def _own_steps(self, risk: str, name: str, section: MethodSection, case: Case) -> ReadyRecipe | None:
        if not (isinstance(section, Lognormal) and isinstance(case, LognormalCase)):
            return None
        year = self._study_file.study.reference_date.year
        place = partial(self._place, (risk, name))
        steps = (
            *ready_adjustments(section, case, place),
            *ready_steps(section, self._tables, year, is_runoff=case.is_runoff),
        )
        return ReadyRecipe(case, steps, place) if steps else None

    def _prepared(self, risk: str, name: str, section: MethodSection) -> Request:
        method = SEGMENT_METHODS[name]
        if own := section.own_preparation:
            preparation, raw, files = own, self._raw(own, (risk, name)), _files(section)
        else:
            preparation, raw = named(self.section.preparation), named(self.raw)
            files = _files(section, preparation, premiums=_needs_premiums(preparation, method.purpose))
        if refusal := _wrong_basis(preparation, method.purpose):
            return Request(name, Unprepared(refusal), section.years, section.because, files)
        steps = tuple(steps_for(preparation, method.purpose, self._tables, self._study_file.study.reference_date.year))
        recipe = Recipe(raw, method.purpose, steps, partial(method.case, section, self._tables))
        findings = (
            *recipe.findings(),
            *_recipe_findings(recipe, preparation),
            *(self._bypassed(name, section) if own else method.preparation_findings(section, preparation)),
        )

        def probes(request: Request) -> Iterator[Probe]:
            varying = Varying(recipe, request.window)
            yield from preparation_probes(varying, preparation, self._tables)
            yield from hindsight_probes(varying)
            if raw.book.booking and recipe.purpose in REBUILT:
                yield booked_against_rebuilt(request.case, request.window(rebuilt_case(recipe)))

        request = Request(name, recipe.case(), section.years, section.because, files, recipe, findings, probes)
        return replace(request, log=partial(adjustment_log, recipe, of_segment=not own))

    def _raw(self, section: Preparation, keys: KeyPath) -> RawData:
        return raw_data(section, self._tables, partial(self._place, keys))

    def _place(self, keys: KeyPath, key: str) -> str:
        name, _, number = key.partition(".")  # an entry of a list is numbered from 1
        entry = (int(number) - 1,) if number else ()
        return self._study_file.document.place(("segments", self.key, *keys, name, *entry))

    def _bypassed(self, name: str, section: MethodSection) -> tuple[Finding, ...]:
        """For a method that names its own data."""
        if self.section.preparation is None:
            return ()
        year = self._study_file.study.reference_date.year
        steps = steps_for(self.section.preparation, SEGMENT_METHODS[name].purpose, self._tables, year)
        # A history that comes ready needs no rebuilding.
        if missed := tuple(
            step.title for step in steps if step.key != "rebuilding" and not getattr(section, step.key, None)
        ):
            message = Message(
                "The method's own data do not receive these steps of the segment's preparation: {steps}.",
                steps=missed,
            )
            return (Finding("warning", "preparation_not_applied", message),)
        message = Message("The method has its own data, so the segment's preparation is not applied to them.")
        return (Finding("note", "preparation_not_applied", message),)


def _needs_premiums(preparation: Preparation, purpose: Purpose) -> bool:
    programme = preparation.reinsurance.programme if preparation.reinsurance else ()
    return purpose in ("gross_premium", "net_premium") or any(treaty.stop_loss for treaty in programme)


def _files(section: Section, shared: Preparation | None = None, *, premiums: bool = True) -> tuple[str, ...]:
    """Those with the data. The log names the indices and curves."""
    raw = (
        [shared.ledger, shared.paid, shared.incurred, shared.balances, shared.premiums, *shared.parts.values()]
        if shared
        else []
    )
    parts = (part for holder in [section, *raw] if holder for _, part in holder.walk())
    sources = (part for part in parts if isinstance(part, Source) and (premiums or part.kind != "premiums"))
    return tuple(dict.fromkeys(printed_name(name) for source in sources for name in source.files))


def _wrong_basis(preparation: Preparation, purpose: Purpose) -> NotApplicable | None:
    if preparation.basis == "net" and purpose in ("gross_premium", "claims"):
        return NotApplicable(Message("it needs amounts before reinsurance, and the data to be prepared are net"))
    return None


def _recipe_findings(recipe: Recipe, preparation: Preparation) -> Iterator[Finding]:
    paid = recipe.raw.book.paid
    needs_net = recipe.purpose not in ("gross_premium", "claims")
    if needs_net and preparation.basis == "gross" and not preparation.reinsurance:
        message = Message(
            "The method needs data net of next year's reinsurance, whereas these data are described as gross and no "
            "reinsurance is applied to them."
        )
        yield Finding("warning", "gross_taken_as_net", message)
    absent = np.setdiff1d(np.arange(paid.origins[0], paid.closing_year + 1), paid.origins)
    if recipe.purpose == "runoff" and absent.size:
        message = Message(
            "The run-off leaves out the claims of {years}, which the triangle lacks.", years=tuple(absent.tolist())
        )
        yield Finding("warning", "runoff_lacks_accident_years", message)
    book = recipe.raw.after(recipe.steps)
    if recipe.purpose in REBUILT:
        yield from booked_findings(book, recipe.raw.book)
    curves = None if book.booking and book.booking.discounted else book.curves
    if recipe.purpose in REBUILT and curves and (lacking := np.setdiff1d(closing_years(book), list(curves))).size:
        message = Message(
            "No discount curve is available at the end of {years}, so the history leaves out "
            "{years:that valuation date|those valuation dates}.",
            years=tuple(lacking.tolist()),
        )
        yield Finding("warning", "closings_without_curve", message)
