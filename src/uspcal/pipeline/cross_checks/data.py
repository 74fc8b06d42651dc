"""The triangles on which a segment's cross-checks run."""

from dataclasses import dataclass, fields, replace

from uspcal.data import Series, Triangle
from uspcal.findings import InputError
from uspcal.methods.merz_wuthrich.keys import MerzWuthrich
from uspcal.pipeline.preparing.recipe import RawData
from uspcal.pipeline.preparing.steps import steps_for
from uspcal.preparation.book import Book
from uspcal.reading.sources import Tables
from uspcal.study.cross_checks.section import CrossChecks, Data
from uspcal.study.loading import StudyFile


@dataclass(frozen=True)
class CrossCheckData:
    """Its fields are named as the methods' arguments are."""

    paid: Triangle
    incurred: Triangle | None = None
    counts: Triangle | None = None
    recoveries: Triangle | None = None
    premiums: Series | None = None
    is_after_recoveries: bool = False  # as a ledger's payments are
    is_from_ledger: bool = False  # which gives counts, unless it has no report dates

    @property
    def by_name(self) -> dict[str, Triangle | Series]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, Triangle | Series)}

    def a_year_earlier(self) -> "CrossCheckData":
        year = self.paid.closing_year - 1
        cut = {name: value.as_at(year) for name, value in self.by_name.items() if isinstance(value, Triangle)}
        return replace(self, **cut)  # type: ignore[arg-type]


@dataclass(frozen=True)
class NetAndGross:
    net: CrossCheckData
    gross: CrossCheckData | None


def cross_check_data(
    key: str, section: CrossChecks, study_file: StudyFile, tables: Tables, raw: RawData | None
) -> NetAndGross:
    segment = study_file.study.segments[key]
    own, net, gross = segment.reserve.listed(MerzWuthrich), None, None
    if section.paid is None and own and own.paid:
        net = CrossCheckData(tables[own.paid], tables[own.incurred] if own.incurred else None)
    elif section.paid is None and segment.preparation and raw:
        steps = list(steps_for(segment.preparation, "triangle", tables, study_file.study.reference_date.year))
        net = _of_book(raw.after(steps))
        if len(unreinsured := [step for step in steps if step.key != "reinsurance"]) < len(steps):
            gross = _of_book(raw.after(unreinsured))
            # Years under different treaties are joined as totals, but no treaty changes the number of claims.
            if segment.preparation.reinsurance and segment.preparation.reinsurance.by_accident_year:
                net = replace(net, counts=gross.counts)
    place = ("segments", key, "cross_checks")
    net = _given(section, tables, net, study_file.document.place(place))
    if section.gross:
        gross = _given(section.gross, tables, gross, study_file.document.place((*place, "gross")))
    return NetAndGross(net, gross)


def _of_book(book: Book) -> CrossCheckData:
    claims, premiums = book.claims, book.premiums if isinstance(book.premiums, Series) else None
    counts, recoveries = (claims.counts(), claims.recoveries()) if claims is not None else (None, None)
    return CrossCheckData(
        book.paid,
        book.incurred,
        counts,
        recoveries,
        premiums,
        is_after_recoveries=True,
        is_from_ledger=claims is not None,
    )


def _given(section: Data, tables: Tables, default: CrossCheckData | None, place: str) -> CrossCheckData:
    named = {name: tables[source] for name in Data.model_fields if (source := getattr(section, name))}
    if section.paid:
        return CrossCheckData(**named)
    if default is None:
        raise InputError.at(place, "The key 'paid' is missing.", "Add the triangle of payments.")
    if default.is_after_recoveries and section.recoveries:
        cause = "The prepared payments may already be net of recoveries, so these could count twice."
        raise InputError.at(place, cause, "Give 'paid' too, before recoveries.")
    return replace(default, **named)
