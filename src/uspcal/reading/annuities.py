"""A row for each beneficiary and financial year."""

import re
from dataclasses import replace

import numpy as np

from uspcal.data.annuities import Annuities
from uspcal.findings import Finding, InputError, Message
from uspcal.reading.cells import text_of
from uspcal.reading.tables.mixtures import check_mixture
from uspcal.reading.tables.readout import Readout, calendar_years, closing_findings
from uspcal.reading.tables.repeats import added_up, check_repeats
from uspcal.reading.tables.table import Table
from uspcal.reading.tables.unknown_years import UNKNOWN_YEAR_REMEDY, rows_left_out
from uspcal.reading.values.headers import TOTAL_WORD, simplified

_YEAR_SPAN = 10_000
# Sum, Somma and Suma are also surnames.
_TOTAL = re.compile(rf"(?!s[ou]m+[ae]?$)(?:{TOTAL_WORD})(?: \d{{4}})?|all|ensemble")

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
    for row in np.flatnonzero(table.flags(who, lambda cell: _TOTAL.fullmatch(simplified(text_of(cell)))))[:1].tolist():
        cause = "This row has a year, as data do, yet it is marked as a total."
        raise InputError.at(table.place(row, who), cause, "Remove it, or pick the rows with 'where'.")
    keys = table.texts(who, blanks=False).codes * _YEAR_SPAN + years
    check_repeats(table, keys, lambda row: f"The year {years[row]} of this beneficiary", repeated)
    check_mixture(table, keys, amounts, is_paid=True)

    distinct, totals = added_up(keys[is_read], amounts[is_read])
    for row in np.flatnonzero(np.isin(keys, distinct[totals < 0]) & (amounts < 0))[:1].tolist():
        cause = f"'{table.cell(row, column)}' makes the year's annuity negative."
        raise InputError.at(table.place(row, column), cause, "Give the benefit due for the year, before any recovery.")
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
