"""The table of methods. A new method is one module here and one entry below."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from uspcal.findings import Finding, Message
from uspcal.methods.credibility import Parameter
from uspcal.pipeline.methods.case import Case, Purpose
from uspcal.pipeline.methods.excess_of_loss import excess_of_loss_case
from uspcal.pipeline.methods.excess_of_loss_treaty import against_programme
from uspcal.pipeline.methods.lognormal import lognormal_case
from uspcal.pipeline.methods.merz_wuthrich import merz_wuthrich_case
from uspcal.pipeline.methods.stop_loss import stop_loss_against_programme, stop_loss_case
from uspcal.preparation.book import Book
from uspcal.reading.sources import Tables
from uspcal.study.preparation import Preparation


@dataclass(frozen=True)
class Method:
    title: Message
    parameter: Parameter
    purpose: Purpose
    data_needed: Message
    # From the method's section of the study, and its prepared book if it takes one.
    case: Callable[[Any, Tables, Book | None], Case]
    # What to say where that section and the segment's preparation disagree.
    against: Callable[[Any, Preparation], Iterable[Finding]] = lambda section, preparation: ()


_PREMIUMS = Message("each year's premium and first-year loss, gross")
_NET_PREMIUMS = Message("each year's premium and first-year loss, restated to next year's cover")
_CLAIMS = Message("every claim, as estimated in its year of reporting")
_ANNUAL_LOSSES = Message("each year's aggregate loss, as estimated in that year")
_RUNOFF = Message("the best estimate at every past closing")
_PAYMENTS = Message("a triangle of payments that runs to settlement")

METHODS = {
    "lognormal_gross": Method(
        Message("Lognormal gross premium"), "gross_deviation", "gross_premium", _PREMIUMS, lognormal_case
    ),
    "lognormal_net": Method(
        Message("Lognormal net premium"), "net_deviation", "net_premium", _NET_PREMIUMS, lognormal_case
    ),
    "excess_of_loss": Method(
        Message("Excess-of-loss factor"),
        "reinsurance_factor",
        "claims",
        _CLAIMS,
        excess_of_loss_case,
        against_programme,
    ),
    "stop_loss": Method(
        Message("Stop-loss factor"),
        "reinsurance_factor",
        "claims",
        _ANNUAL_LOSSES,
        stop_loss_case,
        stop_loss_against_programme,
    ),
    "lognormal": Method(Message("Lognormal reserve"), "reserve_deviation", "runoff", _RUNOFF, lognormal_case),
    "merz_wuthrich": Method(Message("Merz-Wüthrich"), "reserve_deviation", "triangle", _PAYMENTS, merz_wuthrich_case),
}
