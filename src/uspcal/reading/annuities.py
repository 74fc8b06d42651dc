"""A row for each beneficiary and financial year."""

from dataclasses import replace

import numpy as np

from uspcal.data.annuities import Annuities
from uspcal.findings import Finding, Message
from uspcal.reading.tables.mixtures import check_mixture
from uspcal.reading.tables.readout import Readout
from uspcal.reading.tables.repeats import added_up, check_repeats
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.totals import AMONG_PEOPLE, refuse_totals
from uspcal.reading.tables.unknown_years import UNKNOWN_YEAR_REMEDY, rows_left_out
from uspcal.reading.tables.years import calendar_years, closing_findings

_YEAR_SPAN = 10_000
# For other tables these findings quote the row, which here may hold a person's name.
_UNQUOTED = {
    "totals_skipped": Message("Rows marked as totals are skipped."),
    "notes_skipped": Message("Rows of text with no year are skipped as notes."),
    "text_among_data": Message("Text with no year stands between rows of data. It is skipped, and all data are read."),
}


def read_annuities(table: Table, closing_year: int | None, repeated: str = "refuse") -> Readout[Annuities]:
    who, year_column, column = table.columns("beneficiary", "year", "amount")
    table.findings[:] = [replace(found, message=_UNQUOTED.get(found.code, found.message)) for found in table.findings]
    years = calendar_years(table, year_column, closing_year)
    closing_year = closing_year or int(years.max())
    table.findings += closing_findings(table.name, years, closing_year)
    is_read = (years <= closing_year) & ~rows_left_out(table, years, [column], closing_year)
    (amounts,) = table.numbers([column], unread=~is_read[None], if_unknown=UNKNOWN_YEAR_REMEDY)
    refuse_totals(table, who, AMONG_PEOPLE)
    keys = table.texts(who, blanks=False).codes * _YEAR_SPAN + years
    check_repeats(table, keys, lambda row: f"The year {years[row]} of this beneficiary", repeated)
    check_mixture(table, keys, amounts, is_paid=True)

    distinct, totals = added_up(keys[is_read], amounts[is_read])
    is_negative = np.isin(keys, distinct[totals < 0]) & (amounts < 0)
    remedy = "Give the benefit due for the year, before any recovery."
    table.refuse_cells(column, is_negative, "makes the year's annuity negative.", remedy)
    annuities = Annuities(distinct // _YEAR_SPAN, distinct % _YEAR_SPAN, totals)
    control = (
        (Message("Beneficiaries"), float(len(np.unique(annuities.beneficiaries)))),
        (Message("Amount"), float(totals.sum())),
    )
    first, last = int(annuities.years.min()), int(annuities.years.max())
    layout = Message("a row for each beneficiary and year")
    return Readout(annuities, Message("Annuities"), layout, len(totals), first, last, control, _findings(annuities))


def _findings(annuities: Annuities) -> tuple[Finding, ...]:
    findings = []
    paid = annuities.select(annuities.amounts > 0)
    if zeros := len(annuities.years) - len(paid.years):
        message = Message(
            "An amount of 0, found in {count:# record|# records}, is taken to mean that no annuity is in "
            "payment, so a rise from 0 is not counted as an increase.",
            count=zeros,
        )
        findings.append(Finding("note", "annuities_at_zero", message))
    if gaps := int(np.sum((np.diff(paid.beneficiaries) == 0) & (np.diff(paid.years) > 1))):
        message = Message(
            "An annuity stops and starts again in {count:# case|# cases}, and no increase is counted across "
            "such an interruption.",
            count=gaps,
        )
        findings.append(Finding("warning", "annuity_gaps", message))
    return tuple(findings)
