"""Why a filing gives a first estimate, and not data fit for an application."""

from collections.abc import Iterator

from uspcal.findings import Finding, Message
from uspcal.reading.filings.filing import Claims

# They quote nothing of the filing, so its extract in a reduced pack repeats them.
_WARNINGS = (
    Finding(
        "warning",
        "implausible_underwriting_years",
        Message(
            "The triangle is reported by underwriting year, so it does not meet Annex XVII, which requires accident "
            "years."
        ),
    ),
    Finding(
        "warning",
        "filing_years_unstated",
        Message(
            "The template does not state whether it is reported by accident year, as Annex XVII requires, or by "
            "underwriting year."
        ),
    ),
    Finding(
        "warning",
        "filing_past_treaties",
        Message(
            "The net amounts reflect the reinsurance of past years, whereas Annex XVII requires that of the next "
            "twelve months."
        ),
    ),
    Finding(
        "warning",
        "filing_without_expenses",
        Message(
            "Reported payments normally exclude the expenses that Annex XVII requires, while best estimates include "
            "them, so a run-off that compares the two can show a false gain."
        ),
    ),
    Finding(
        "warning",
        "filing_with_catastrophes",
        Message(
            "The reported claims include any catastrophes, which Annex XVII excludes from the data for premium risk."
        ),
    ),
    Finding(
        "warning",
        "filing_undiscounted",
        Message(
            "The past best estimates are reported undiscounted, and only for the accident years that the template "
            "still shows separately."
        ),
    ),
    Finding(
        "warning",
        "filing_all_lines",
        Message(
            "The public template adds up all lines of business, and nothing in the file confirms that this segment is "
            "the undertaking's only one."
        ),
    ),
    Finding(
        "warning",
        "filing_undated",
        Message("The file states no reporting date, so the date given for it has not been checked."),
    ),
    Finding(
        "warning",
        "filing_other_line",
        Message("The figures are those reported for the line of business of another segment."),
    ),
    Finding(
        "warning",
        "filing_other_undertaking",
        Message("The filings do not all carry the same undertaking's identifier."),
    ),
    Finding(
        "warning",
        "filing_gaps",
        Message("Some cells are empty although later cells of their row are not, and are taken as nil."),
    ),
    Finding(
        "warning",
        "filing_long_tail",
        Message(
            "The accident years that are older than the triangle are still material, so the triangle does not cover "
            "the whole run-off."
        ),
    ),
)
WARNINGS = {each.code: each.message for each in _WARNINGS}
# The step of a preparation that makes up for each.
REMEDIES = {"filing_without_expenses": "expenses", "filing_undiscounted": "discounting"}
_MATERIAL_PRIOR = 0.05


def warning(code: str) -> Finding:
    return next(each for each in _WARNINGS if each.code == code)


def limitations(claims: Claims, measure: str, basis: str) -> Iterator[Finding]:
    if claims.years != "accident":
        yield warning("implausible_underwriting_years" if claims.years else "filing_years_unstated")
    if measure == "paid":
        yield from [warning("filing_past_treaties")] if basis == "net" else []
        yield from map(warning, ("filing_without_expenses", "filing_with_catastrophes"))
    if measure == "best_estimate":
        yield warning("filing_undiscounted")


def tail_evidence(prior: float, others: float, first_year: int, *, is_balance: bool) -> Iterator[Finding]:
    """`prior` is the Prior row's amount, and `others` that of the triangle's latest diagonal."""
    if not prior:
        return
    share = abs(prior) / (abs(prior) + abs(others))
    if is_balance:
        message = Message(
            "Accident years before {year} are outside the triangle, and hold {share:pct2} of the latest provisions.",
            year=first_year,
            share=share,
        )
    else:
        message = Message(
            "Accident years before {year} are outside the triangle, and account for {share:pct2} of the latest year's "
            "payments.",
            year=first_year,
            share=share,
        )
    yield Finding("note", "filing_prior_years", message)
    if share > _MATERIAL_PRIOR:
        yield warning("filing_long_tail")
