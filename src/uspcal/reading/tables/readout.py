"""Data, with an account of how they were read."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Generic, TypeVar

from uspcal.findings import Finding, Message
from uspcal.reading.tables.footprints import Footprint
from uspcal.reading.tables.table import Table
from uspcal.reading.values.currencies import contradicts

Data = TypeVar("Data", covariant=True)


@dataclass(frozen=True)
class Readout(Generic[Data]):
    data: Data
    kind: Message
    layout: Message
    rows: int
    first_year: int
    last_year: int
    totals: tuple[tuple[Message, float], ...]
    findings: tuple[Finding, ...]
    unread: tuple[str, ...] = ()  # the titles of the columns that are left
    wrong_unit: Message | None = None  # why the amounts cannot be taken as they were read
    currencies: tuple[str, ...] = ()  # that titles or cells state
    footprint: Footprint | None = None


def with_reading(readout: Readout[Data], table: Table) -> Readout[Data]:
    """Adds how the file was opened, which columns were taken, and all that the table noticed."""
    facts = [readout.layout, *table.grid.facts]
    if table.number_style.decimal == ",":
        facts.append(Message("decimal comma"))
    if currency := table.number_style.currency:
        facts.append(Message("amounts marked {currency}", currency=currency))
    if order := table.date_style.order:
        facts.append(
            Message("dates with the day first") if order == "day_first" else Message("dates with the month first")
        )
    facts += table.money.conversions if table.money else []
    facts += [
        Message("{name} from “{title}”", name=_content_of(name), title=table.header[column])
        for column, name in sorted(table.taken.items())
        if name and table.header[column].lower() not in (name, "")
    ]
    unread = tuple(title for column, title in enumerate(table.header) if title and column not in table.taken)
    layout = reduce(lambda first, second: Message("{first}; {second}", first=first, second=second), facts)
    findings = (*table.findings, *readout.findings)
    currencies = tuple(sorted({*(table.money.currencies if table.money else ()), currency} - {""}))
    if wrong_unit := table.money.contradiction if table.money else None:
        message = Message(
            "The unit of this table must be declared or corrected, since {contradiction}.",
            contradiction=wrong_unit,
        )
        findings = (*findings, Finding("warning", "unit_differs", message))
    readout = replace(readout, layout=layout, findings=findings, wrong_unit=wrong_unit, currencies=currencies)
    return with_unread(readout, unread)


def _content_of(column: str) -> Message:
    """What one of our columns holds, in the reader's words."""
    return {
        "year": Message("years"),
        "origin": Message("accident years"),
        "development": Message("development periods"),
        "premium": Message("premiums"),
        "loss": Message("losses"),
        "opening": Message("opening best estimates"),
        "closing_plus_paid": Message("year-end estimates plus payments"),
        "paid": Message("payments"),
        "case_reserve": Message("case reserves"),
        "recovery": Message("recoveries"),
        "index": Message("index levels"),
        "claims": Message("ratios for claims"),
        "term": Message("maturities"),
        "rate": Message("rates"),
        "claim": Message("claim identifiers"),
        "accident_date": Message("accident dates"),
        "report_date": Message("report dates"),
        "payment_date": Message("payment dates"),
        "event": Message("events"),
        "risk_group": Message("risk groups"),
        "sum_insured": Message("sums insured"),
        "beneficiary": Message("beneficiaries"),
    }.get(column, Message("amounts"))


def with_currency_checked(readout: Readout[Data], currency: str) -> Readout[Data]:
    differing = [stated for stated in readout.currencies if contradicts(stated, currency)]
    if not differing:
        return readout
    message = Message(
        "The amounts are marked {stated} but are used as {currency}, and no exchange rate is applied.",
        stated=differing,
        currency=currency,
    )
    return replace(readout, findings=(*readout.findings, Finding("warning", "currency_differs", message)))


def with_unread(readout: Readout[Data], titles: tuple[str, ...]) -> Readout[Data]:
    findings = [finding for finding in readout.findings if finding.code != "columns_unused"]
    if titles:
        message = Message("Columns not read: {titles}.", titles=[f"'{title}'" for title in titles])
        findings.append(Finding("note", "columns_unused", message))
    return replace(readout, unread=titles, findings=tuple(findings))
