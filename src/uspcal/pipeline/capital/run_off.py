"""The reference undertaking of the risk margin, from the study's keys and triangles."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from uspcal.capital.risk_margin import ReferenceRisks, ReferenceUndertaking, shares_left
from uspcal.data import Floats
from uspcal.findings import Finding, InputError, Message, NotApplicable
from uspcal.law import SEGMENTS
from uspcal.methods.lognormal.keys import LognormalReserve
from uspcal.methods.merz_wuthrich.keys import MerzWuthrich
from uspcal.pipeline.preparing.recipe import RawData
from uspcal.pipeline.preparing.steps import steps_for
from uspcal.preparation.book import Amounts, Portfolio, Projection
from uspcal.preparation.projection import expected_payments
from uspcal.reading.sources import Tables
from uspcal.study.loading import StudyFile
from uspcal.study.risk_margin import OtherRisks
from uspcal.study.schema import Segment
from uspcal.study.sources import CurvesSource

# A run-off ends when no more than this share of the payments is left.
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class MarginBasis:
    reference: ReferenceUndertaking | None = None  # None if there is to be no margin
    left_out: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()


def margin_basis(study_file: StudyFile, tables: Tables, raw: Mapping[str, RawData]) -> MarginBasis:
    study = study_file.study
    if (section := study.risk_margin) is None:
        return MarginBasis()
    with_reserves = [key for key, segment in study.segments.items() if segment.volume and segment.volume.reserve > 0]
    payments, lacking = {}, {}
    for key in (key for key in with_reserves if key not in section.run_off):
        expected = _payments(study.segments[key], tables, raw.get(key), study.reference_date.year)
        if isinstance(expected, NotApplicable):
            lacking[key] = expected.reason
        else:
            payments[key] = expected
    given = {key: section.run_off[key] for key in with_reserves if key in section.run_off}
    findings = tuple(_left_out_findings(lacking))
    if not given and not payments:
        message = Message("No risk margin is calculated, because no segment has both a reserve volume and a run-off.")
        return MarginBasis(findings=(Finding("warning", "no_risk_margin", message), *findings))
    rates = _rates(section.curve, max(len(each) for each in (*given.values(), *payments.values())), study_file, tables)
    shares = given | {key: shares_left(each, rates) for key, each in payments.items()}
    run_off = {key: shares[key] for key in SEGMENTS if key in shares}
    return MarginBasis(ReferenceUndertaking(run_off, rates, _risks(section.other_risks)), tuple(lacking), findings)


def _payments(segment: Segment, tables: Tables, raw: RawData | None, year: int) -> Floats | NotApplicable:
    """What the chain ladder expects in each year ahead."""
    holders = (segment.reserve.listed(MerzWuthrich), segment.reserve.listed(LognormalReserve))
    projection, inflation = Projection(), 0.0
    if source := next((each.paid for each in holders if each and each.paid), None):
        paid = tables[source]
    elif segment.preparation and raw:
        book = raw.after(list(steps_for(segment.preparation, "runoff", tables, year)))
        paid, inflation = book.paid, book.inflation
        if book.projection.triangle == "paid":
            projection = book.projection
    elif segment.cross_checks and segment.cross_checks.paid:
        paid = tables[segment.cross_checks.paid]
    else:
        return NotApplicable(Message("it has neither a triangle of payments nor a stated run-off"))
    if paid.missing.any():
        return NotApplicable(Message("its triangle of payments is incomplete"))
    cumulative = expected_payments(Portfolio(Amounts(paid), None), projection, np.array([paid.closing_year]), inflation)
    if isinstance(cumulative, NotApplicable):
        return cumulative
    payments: Floats = np.nansum(np.diff(cumulative[0]), axis=0)
    left = payments[::-1].cumsum()[::-1]
    if left[0] <= _NEGLIGIBLE * np.nansum(np.abs(paid.latest)) or left.max() > left[0]:
        return NotApplicable(Message("its triangle of payments gives no positive reserve that runs off"))
    return payments[: np.flatnonzero(left > _NEGLIGIBLE * left[0])[-1] + 1]


def _rates(curve: float | CurvesSource, years: int, study_file: StudyFile, tables: Tables) -> tuple[float, ...]:
    if not isinstance(curve, CurvesSource):
        return (curve,) * years
    day, place = study_file.study.reference_date, study_file.document.place(("risk_margin", "curve"))
    if (spot := tables[curve].get(day.year)) is None:
        cause = f"{curve.file_name} has no curve at {day}: its latest is of {max(tables[curve])}."
        raise InputError.at(place, cause, "Give the curve of the valuation date.")
    if spot.years[-1] < years:
        cause = f"The curve ends at the term {spot.years[-1]}, and the reserves run off over {years} years."
        raise InputError.at(place, cause, "Add the longer terms.")
    return tuple(np.interp(np.arange(1, years + 1), spot.years, spot.values).tolist())


def _risks(given: OtherRisks) -> ReferenceRisks:
    return ReferenceRisks(
        unexpired_premium={key: premium for key, premium in given.unexpired_premium.items() if premium},
        non_life_lapse=given.non_life.lapse,
        non_life_catastrophe=given.non_life.catastrophe,
        health_lapse=given.health.lapse,
        health_catastrophe=given.health.catastrophe,
        default=given.default,
        operational=given.operational,
    )


def _left_out_findings(lacking: Mapping[str, Message]) -> Iterator[Finding]:
    for key, reason in lacking.items():
        message = Message("The risk margin leaves out the reserves of this segment, because {reason}.", reason=reason)
        yield Finding("warning", "left_out_of_risk_margin", message, key)
    if lacking:
        message = Message("Give a run-off for {keys} under 'risk_margin.run_off'.", keys=tuple(lacking))
        yield Finding("note", "run_off_wanted", message)
