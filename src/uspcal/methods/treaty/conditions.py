"""What Annex XVII F1 and F2 both ask of the data."""

from uspcal.findings import Message
from uspcal.methods.conditions import REPRESENTATIVE

FIVE_REPORTING_YEARS = Message("The data cover at least five reporting years.")
UNDER_A_TREATY = REPRESENTATIVE | {
    "first_estimates": Message("Claims are those estimated in their year of reporting."),
    "expenses": Message("The amounts exclude expenses."),
    "reinsurance": Message("The amounts are net of any cover that applies before the treaty."),
    "treaty": Message("The treaty is recognisable."),
}
RECOGNITION = {"treaty": Message("Article 218(2)")}
TREATY_DOUBTS = ("treaty_recognition", "treaty_differs_from_programme")
