"""What the forms call a study's keys. A key without a label here is edited as YAML.

An entry is named by the end of its path, without positions and names of entries. The longest that fits is taken.
"""

from uspcal.language import Message, _
from uspcal.law import REGIONS, SEGMENTS
from uspcal.methods.table import SEGMENT_METHODS

_LABELS = {
    "undertaking": Message("Undertaking"),
    "name": Message("Name"),
    "lei": Message("Legal entity identifier"),
    "supervisor": Message("Supervisory authority"),
    "undertaking.group": Message("Application by a group"),
    "reference_date": Message("Reference date"),
    "law_date": Message("Date of the law"),
    "currency": Message("Currency"),
    "unit": Message("Unit of amounts"),
    "language": Message("Language of the dossier"),
    "simulations": Message("Simulations"),
    "data": Message("Origin of the data"),
    "made_up": Message("Made-up data"),
    "credit": Message("Who the data come from"),
    "segments": Message("Segments"),
    "volume": Message("Volumes"),
    "volume.premium": Message("Premium volume"),
    "volume.reserve": Message("Reserve volume"),
    "next_year": Message("Next 12 months"),
    "last_year": Message("Last 12 months"),
    "future_existing": Message("Later, on existing contracts"),
    "future_new": Message("Later, on new annual contracts"),
    "future_multi_year": Message("Later, on new longer contracts"),
    "capped": Message("Capped by the board"),
    "regions": Message("Volume by region"),
    "non_proportional_cover": Message("Non-proportional cover"),
    "adverse_development_cover": Message("Adverse development cover"),
    "adverse_development_cover.best_estimate": Message("Undiscounted net best estimate"),
    "attachment": Message("Attachment point"),
    "extra_premium": Message("Additional premium"),
    "segments.premium": Message("Premium risk"),
    "segments.reserve": Message("Reserve risk"),
    "use": Message("Method to use"),
    "because": Message("Reason"),
    "years": Message("Years"),
    "history": Message("History"),
    "paid": Message("Paid triangle"),
    "incurred": Message("Incurred triangle"),
    "preparation.best_estimate": Message("Booked best estimates"),
    "preparation.case_reserve": Message("Case reserves"),
    "premiums": Message("Earned premiums"),
    "ledger": Message("Claims ledger"),
    "claims": Message("Claims"),
    "losses": Message("Annual losses"),
    "annuities": Message("Annuities"),
    "groups": Message("Risk groups"),
    "groups.premium": Message("Premium volume"),
    "retention": Message("Retention"),
    "cover": Message("Width of the cover"),
    "adverse_development_cover.cover": Message("Width of the cover"),
    "programme.stop_loss.retention": Message("Retention"),
    "share": Message("Share placed"),
    "aggregate_deductible": Message("Aggregate deductible"),
    "aggregate_limit": Message("Aggregate limit"),
    "per_event": Message("Cover per event"),
    "preparation": Message("Preparation of the data"),
    "basis": Message("Basis of the data"),
    "reconciliation": Message("Reconciliation"),
    "accounts": Message("Accounts"),
    "tolerance": Message("Tolerance"),
    "preparation.adjustments": Message("Adjustments"),
    "accident_year": Message("Accident year"),
    "calendar_year": Message("Calendar year"),
    "remove": Message("Amount to remove"),
    "add": Message("Amount to add"),
    "factor": Message("Factor"),
    "of": Message("Amounts adjusted"),
    "also_from_reserve_risk": Message("Also for reserve risk"),
    "preparation.indexation": Message("Indexation"),
    "indexation.claims": Message("Claims inflation"),
    "indexation.premiums": Message("Premium inflation"),
    "future": Message("Future inflation"),
    "catastrophes": Message("Catastrophes"),
    "large_claims": Message("Large claims"),
    "events": Message("Events"),
    "catastrophes.claims": Message("Claims"),
    "large_claims.claims": Message("Claims"),
    "threshold": Message("Threshold"),
    "preparation.reinsurance": Message("Reinsurance"),
    "programme": Message("Treaties"),
    "by_accident_year": Message("Treaties of past years"),
    "accident_years": Message("Accident years"),
    "ratios": Message("Ratios of net to gross"),
    "quota_share": Message("Quota share"),
    "ceded": Message("Share ceded"),
    "surplus": Message("Surplus treaty"),
    "surplus.line": Message("Sum insured kept"),
    "lines": Message("Number of lines"),
    "programme.excess_of_loss": Message("Excess of loss"),
    "programme.stop_loss": Message("Stop loss"),
    "layers": Message("Layers"),
    "index_clause": Message("Index clause"),
    "index": Message("Index"),
    "index_clause.margin": Message("Margin of the clause"),
    "premium_rate": Message("Cost of the treaty"),
    "preparation.expenses": Message("Expenses"),
    "rate": Message("Loading on payments"),
    "provisions_rate": Message("Loading on provisions"),
    "expenses.amounts": Message("Expenses paid each year"),
    "discounting": Message("Discounting"),
    "curves": Message("Risk-free curves"),
    "preparation.rebuilding": Message("Rebuilding of best estimates"),
    "rebuilding.triangle": Message("Triangle to project"),
    "other_modules": Message("Other modules of the SCR"),
    "market": Message("Market risk"),
    "default": Message("Counterparty default risk"),
    "other_modules.life": Message("Life underwriting risk"),
    "other_modules.non_life": Message("Non-life"),
    "other_modules.health": Message("Health"),
    "premium_reserve": Message("Premium and reserve risk"),
    "lapse": Message("Lapse risk"),
    "catastrophe": Message("Catastrophe risk"),
    "life_like": Message("Health similar to life"),
    "intangibles": Message("Intangible assets"),
    "operational": Message("Operational risk"),
    "before_cap": Message("Charge before its cap"),
    "earned_premium": Message("Gross earned premium, last year"),
    "previous_earned_premium": Message("Gross earned premium, year before"),
    "operational.provisions": Message("Gross technical provisions"),
    "adjustment": Message("Loss-absorbing adjustment"),
    "own_funds": Message("Eligible own funds"),
    "table": Message("Named table"),
    "file": Message("File"),
    "sheet": Message("Sheet"),
    "range": Message("Range"),
}
_LABELS |= {f"{method.risk}.{name}": method.title for name, method in SEGMENT_METHODS.items()}

# The keys of a source that the Data screen has.
DATA_FIELDS = {key: _LABELS[key] for key in ("file", "sheet", "range", "unit")} | {
    "columns": Message("Column"),
    "amounts": Message("Kind of amounts"),
    "development": Message("Development counted in"),
    "dates": Message("Order of dates"),
    "impossible_dates": Message("Claims with impossible dates"),
    "repeated": Message("Repeated rows"),
    "decimal": Message("Decimal mark"),
}

_HINTS = {
    "reference_date": Message("The closing date of the data."),
    "law_date": Message("When the parameters are to apply."),
    "currency": Message("A code, such as EUR."),
    "unit": Message("1000 if they are in thousands."),
    "simulations": Message("For p-values and intervals."),
    "made_up": Message("Marks every page of the dossier."),
    "segments": Message(
        "List every segment that you write, even if it keeps the standard parameters: the SCR needs them all."
    ),
    "volume": Message("Net of reinsurance, in the study's unit."),
    "volume.reserve": Message("The best estimate of outstanding claims."),
    "future_new": Message("Only what is earned over 12 months after each is recognised: about 0."),
    "regions": Message("Premium plus reserve volume."),
    "non_proportional_cover": Message("Needed from 30 January 2027, for motor liability, fire and general liability."),
    "segments.premium": Message("Every method listed is calibrated and compared."),
    "segments.reserve": Message("Every method listed is calibrated and compared."),
    "use": Message("By default, the one that gives the highest deviation."),
    "because": Message("Printed in the dossier."),
    "years": Message("Such as 2016-2025. By default, all."),
    "cover": Message("Leave it empty if unlimited."),
    "programme.stop_loss.retention": Message("A loss ratio, such as 110%."),
    "share": Message("Such as 100%."),
    "preparation": Message("For every method that names no table of its own."),
    "basis": Message("Before any step."),
    "tolerance": Message("Such as 3%."),
    "indexation.claims": Message("Such as 3%."),
    "indexation.premiums": Message("Such as 3%."),
    "future": Message("By default, the mean of the claims index."),
    "events": Message("One to a line."),
    "catastrophes.claims": Message("One to a line."),
    "large_claims.claims": Message("One to a line."),
    "programme": Message("In the order in which they apply."),
    "accident_years": Message("Such as 2016-2020."),
    "ceded": Message("Such as 30%."),
    "index_clause.margin": Message("Such as 3%."),
    "premium_rate": Message("As a share of the subject premium."),
    "rate": Message("Such as 3%."),
    "provisions_rate": Message("By default, that on payments."),
    "other_modules": Message("They carry the result to the undertaking's SCR."),
    "premium_reserve": Message("Only if the study has no segment of this module."),
    "adjustment": Message("0 or negative."),
    "own_funds": Message("Needs the other modules."),
}

_OPTIONS = {
    "true": Message("Yes"),
    "false": Message("No"),
    "gross": Message("Gross"),
    "net": Message("Net"),
    "unreinsured": Message("Not reinsured"),
    "claims": Message("Claims"),
    "premiums": Message("Premiums"),
    "paid": Message("Paid triangle"),
    "incurred": Message("Incurred triangle"),
    "standard": Message("Standard parameter"),
    "cumulative": Message("Cumulative amounts"),
    "incremental": Message("Incremental amounts"),
    "balances": Message("Balances"),
    "years": Message("Years"),
    "quarters": Message("Quarters"),
    "months": Message("Months"),
    "calendar": Message("Calendar years"),
    "day_first": Message("Day, then month"),
    "month_first": Message("Month, then day"),
    "refuse": Message("Refuse them"),
    "leave_out": Message("Leave them out"),
    "add": Message("Add them up"),
    "point": Message("Decimal point"),
    "comma": Message("Decimal comma"),
    "en": Message("English"),
    "fr": Message("French"),
}
_OPTIONS |= {name: method.title for name, method in SEGMENT_METHODS.items()}
_OPTIONS |= {key: segment.name for key, segment in SEGMENTS.items()} | REGIONS

_KINDS = {
    "premium_history": Message("Premium history"),
    "runoff_history": Message("Run-off history"),
    "best_estimate": Message("Booked best estimates"),
    "case_reserve": Message("Case reserves"),
    "triangle": Message("Triangle"),
    "expenses": Message("Expenses"),
}

_COLUMNS = {
    "year": Message("Year"),
    "premium": Message("Premium"),
    "loss": Message("Loss"),
    "opening": Message("Opening best estimate"),
    "closing_plus_paid": Message("Closing estimate plus payments"),
    "origin": Message("Accident year"),
    "development": Message("Development"),
    "amount": Message("Amount"),
    "claim": Message("Claim"),
    "accident_date": Message("Accident date"),
    "payment_date": Message("Payment date"),
    "report_date": Message("Report date"),
    "recovery": Message("Recoveries"),
    "event": Message("Event"),
    "risk_group": Message("Risk group"),
    "sum_insured": Message("Sum insured"),
    "term": Message("Term"),
    "rate": Message("Rate"),
    "paid": Message("Payments"),
    "beneficiary": Message("Beneficiary"),
}


def words_for(names: tuple[str, ...]) -> tuple[str, str]:
    """The label and the hint, each of which may be empty."""
    ends = (".".join(names[start:]) for start in range(len(names)))
    entry = next((end for end in ends if end in _LABELS), "")
    return str(_LABELS.get(entry, "")), str(_HINTS.get(entry, ""))


def item_name(key: str, number: int) -> str:
    if key == "programme":
        return _("Treaty {number}", number=number)
    return _("Layer {number}", number=number) if key == "layers" else _("No. {number}", number=number)


def option_name(value: str) -> str:
    return str(_OPTIONS.get(value, value))


def kind_name(kind: str) -> str:
    return str((_LABELS | _KINDS).get(kind, kind))


def column_name(column: str) -> str:
    return str(_COLUMNS[column]) if column in _COLUMNS else kind_name(column)


def path_name(key: str) -> str:
    """A dotted key in words, as far as it has any."""
    keys = key.split(".")
    names = [each for each in keys if each not in SEGMENTS]
    words = [
        option_name(each) if each in SEGMENTS else words_for(tuple(names[: names.index(each) + 1]))[0] or each
        for each in keys
    ]
    return " \N{SINGLE RIGHT-POINTING ANGLE QUOTATION MARK} ".join(
        words[1:] if keys[0] == "segments" and keys[1:] else words
    )
