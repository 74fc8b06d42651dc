"""What Annex XVII asks of each method's data."""

from dataclasses import dataclass, field

from uspcal.findings import Message


@dataclass(frozen=True)
class Conditions:
    reference: Message
    length: Message  # what the method itself enforces
    stated: dict[str, Message]  # by topic
    assumed: dict[tuple[str, ...], Message]  # by the ids of the tests that bear on it
    cited: dict[str, Message] = field(default_factory=dict)  # by topic, where another provision asks for it


_FIVE_YEARS = Message("The data cover at least five consecutive years.")
_FIVE_REPORTING_YEARS = Message("The data cover at least five reporting years.")
_REPRESENTATIVE = {"representativeness": Message("The data are representative of the next twelve months.")}
_WITH_EXPENSES = _REPRESENTATIVE | {"expenses": Message("The data include servicing expenses.")}
_GROSS = {"reinsurance": Message("The data are gross of reinsurance.")}
_NET = {"reinsurance": Message("The data are net of the cover of the next twelve months.")}
_CATASTROPHES = {"catastrophes": Message("Claims that the catastrophe sub-modules hold are removed.")}
_FIRST_YEAR = {"first_estimates": Message("Losses are those estimated at the end of their first development year.")}
_UNDER_A_TREATY = _REPRESENTATIVE | {
    "first_estimates": Message("Claims are those estimated in their year of reporting."),
    "expenses": Message("The amounts exclude expenses."),
    "reinsurance": Message("The amounts are net of any cover that applies before the treaty."),
    "treaty": Message("The treaty is recognisable."),
}
_LOGNORMAL: dict[tuple[str, ...], Message] = {
    ("proportional_mean",): Message("The expected outcome is proportional to the exposure."),
    ("variance_structure",): Message("Its variance is quadratic in the exposure."),
    ("lognormality",): Message("The outcome is lognormal."),
    ("independence", "trend"): Message("Maximum likelihood is appropriate (tested: independent years, no drift)."),
}
_B = Message("Annex XVII B(2)")
_CITED_IN_B = {"first_estimates": Message("Annex XVII B(1)(a)")}
_RECOGNITION = {"treaty": Message("Article 218(2)")}

CONDITIONS = {
    "lognormal_gross": Conditions(
        _B, _FIVE_YEARS, _WITH_EXPENSES | _FIRST_YEAR | _GROSS | _CATASTROPHES, _LOGNORMAL, _CITED_IN_B
    ),
    "lognormal_net": Conditions(
        _B, _FIVE_YEARS, _WITH_EXPENSES | _FIRST_YEAR | _NET | _CATASTROPHES, _LOGNORMAL, _CITED_IN_B
    ),
    "lognormal": Conditions(Message("Annex XVII C(2)"), _FIVE_YEARS, _WITH_EXPENSES | _NET, _LOGNORMAL),
    "merz_wuthrich": Conditions(
        Message("Annex XVII D(2)"),
        Message("There are at least five development years, and at least as many consecutive accident years."),
        _WITH_EXPENSES | _NET,
        {
            ("calendar_effect", "origin_independence"): Message("Accident years are independent."),
            ("factor_correlation",): Message("The increments of an accident year are independent."),
            ("proportional_mean",): Message("The mean of a cumulative payment is proportional to the previous amount."),
            ("variance_structure",): Message("Its variance is proportional to the previous amount."),
        },
    ),
    "excess_of_loss": Conditions(
        Message("Annex XVII F1(2)"),
        _FIVE_REPORTING_YEARS,
        _UNDER_A_TREATY,
        {("lognormality", "tail_fit"): Message("Claim amounts are lognormal, tail included.")},
        _RECOGNITION | {"first_estimates": Message("Annex XVII F1(2)(c)")},
    ),
    "stop_loss": Conditions(
        Message("Annex XVII F2(2)"),
        _FIVE_REPORTING_YEARS,
        _UNDER_A_TREATY,
        {("lognormality", "tail_fit"): Message("Annual losses are lognormal, tail included.")},
        _RECOGNITION | {"first_estimates": Message("Annex XVII F2(2)(c)")},
    ),
    "revision": Conditions(
        Message("Annex XVII E(2)"),
        _FIVE_YEARS,
        _WITH_EXPENSES | _GROSS | {"inflation": Message("The annuities bear no material inflation risk.")},
        {
            ("count_fit",): Message("The yearly number of increases is negative binomial."),
            ("lognormality",): Message("The size of an increase is lognormal."),
            ("independence",): Message("The number of increases in a year and their size are independent."),
        },
        {"inflation": Message("Article 218(1)(b), (d) and (4)")},
    ),
}

# The codes of the warnings that a statement does not answer merely by being there.
DOUBTS = {
    "representativeness": ("claims_look_truncated", "years_left_out", "annual_losses_trend", "annuities_part_year"),
    "reinsurance": ("gross_taken_as_net",),
    "treaty": ("treaty_recognition", "treaty_differs_from_programme", "retention_applied_to_each_group"),
    "inflation": ("annuities_indexed",),
}
