"""Faults in released versions that changed a figure, so that `verify` can tell them from tampering."""

from collections.abc import Callable
from dataclasses import dataclass

from uspcal.study.preparation import Preparation


@dataclass(frozen=True)
class Correction:
    id: str
    figures: tuple[str, ...]  # patterns of their paths in results.json, as `fnmatch` reads them
    explanation: str
    consequences: tuple[str, ...] = ()  # patterns that it explains only in a pack where one of `figures` has moved
    preparation: Callable[[Preparation], object] | None = None  # if given, the study must have one for which it holds
    finding: str | None = None  # if given, reading one of the study's tables must give a finding with this code


_CHOICE_AND_CAPITAL = (
    *("segments.*.premium.*", "segments.*.reserve.*", "segments.*.cross_check_summary.*"),
    *("scr.*", "scr_intervals.*", "solvency.*", "law_comparison.*", "law.values*"),
    *("scenarios*", "tornado*", "update.*", "application.counts.*"),
)
# A fault in a step shows first in a method's log. A scenario and a booked history's rebuilt twin have none.
_PREPARED = ("segments.*.adjustments[[]*", "segments.*.sensitivities[[]booked_against_rebuilt]*", "scenarios*")
# A table that is read otherwise can move any figure that rests on data.
_FROM_DATA = ("inputs[[]*", "segments.*", "scenarios*")


def _has_annual_cover(preparation: Preparation) -> bool:
    programme = preparation.reinsurance.programme if preparation.reinsurance else ()
    layers = (layer for treaty in programme if treaty.excess_of_loss for layer in treaty.excess_of_loss.layers)
    has_aggregate = any(layer.aggregate_deductible or layer.aggregate_limit for layer in layers)
    return has_aggregate or any(treaty.stop_loss for treaty in programme)


# Append to it whenever a mended fault moves a released figure. Packs record the ids that they already include.
CORRECTIONS: list[Correction] = [
    Correction(
        "implausible_figures_not_applicable",
        ("segments.*.methods.lognormal*.status", "segments.*.methods.merz_wuthrich.status"),
        "A method is now not applicable where its mean ratio or its estimate is beyond belief, as after a slip of "
        "unit. The parameter chosen, and the capital, change with it.",
        consequences=_CHOICE_AND_CAPITAL,
    ),
    Correction(
        "implausible_figures_keep_a_draft",
        ("application.draft",),
        "The dossier is now a draft while an implausible figure is neither corrected nor accepted.",
    ),
    Correction(
        "volumes_against_the_data",
        ("segments.*.quality[[]scale].status",),
        "A volume is now flagged beyond twice or half the size of its data, where a factor of 100 used to pass.",
        consequences=("application.counts.*",),
    ),
    Correction(
        "sample_figures_are_made_up",
        ("study.made_up",),
        "The starter's sample figures are now marked as made up, whatever the study says.",
    ),
    Correction(
        "inflation_before_discounting",
        _PREPARED,
        "Future inflation is now put back into indexed payments before they are discounted. It was taken out twice.",
        consequences=_CHOICE_AND_CAPITAL,
        preparation=lambda steps: steps.discounting and steps.indexation and steps.indexation.claims,
    ),
    Correction(
        "annual_covers_on_ultimates",
        (*_PREPARED, "segments.*.back_test.*", "segments.*.sensitivities[[]retention_and_layers]*"),
        "A stop loss and aggregate terms now act on each closing's projected ultimate, and not on its payments alone.",
        consequences=_CHOICE_AND_CAPITAL,
        preparation=_has_annual_cover,
    ),
    Correction(
        "expenses_of_older_years",
        (*_PREPARED, "segments.*.cross_checks.*"),
        "Expenses by amount are now shared over all the gross payments that they served, with those of catastrophes "
        "and of accident years before the triangle.",
        consequences=_CHOICE_AND_CAPITAL,
        preparation=lambda steps: steps.expenses and steps.expenses.amounts,
    ),
    Correction(
        "tail_of_large_claims",
        _PREPARED,
        "Large claims now take the tail of the other claims, and an exponential tail is fitted to both together.",
        consequences=_CHOICE_AND_CAPITAL,
        preparation=lambda steps: steps.large_claims and steps.rebuilding.tail,
    ),
    Correction(
        "requirements_completed",
        ("application.counts.*",),
        "The compliance table has gained requirements that it lacked, mostly of Article 219. The stop-loss formula is "
        "now met under a limited cover and in doubt under an unlimited one, and a removal of claims from reserve risk "
        "data is in doubt rather than not met.",
    ),
    Correction(
        "merged_cells",
        _FROM_DATA,
        "A label in a workbook's merged cells, such as an event, now applies to each of them, not only the first.",
        consequences=_CHOICE_AND_CAPITAL,
        finding="merged_cells",
    ),
    Correction(
        "days_from_1904",
        _FROM_DATA,
        "Day numbers in a workbook that counts from 1904 were read from 1900, four years and a day too early.",
        consequences=_CHOICE_AND_CAPITAL,
        finding="days_from_1904",
    ),
    Correction(
        "repeated_premium_counts_once",
        ("inputs[[]*].totals*", "scenarios*"),
        "A premium that is repeated on each row of its year now counts once, where it was added up.",
        consequences=(*_FROM_DATA, *_CHOICE_AND_CAPITAL),
        finding="premium_counted_once",
    ),
    Correction(
        "unknown_increments_are_not_nil",
        ("inputs[[]*].rows",),
        "Accident years whose first increments are unknown, and which the method leaves out, are no longer read with "
        "zeros in their place. The comparison with the full history changes with them.",
        consequences=(*_FROM_DATA, *_CHOICE_AND_CAPITAL),
        finding="incomplete_years_left_out",
    ),
    Correction(
        "words_for_no_event",
        _PREPARED,
        "In a ledger's column of events, NA, NULL, a dash, 0 and their kin are now no event. They were taken as the "
        "name of one.",
        consequences=(*_CHOICE_AND_CAPITAL, "segments.*.quality[[]*", "segments.*.cross_checks.*"),
        preparation=lambda steps: steps.ledger and (steps.catastrophes or steps.large_claims),
        finding="no_event_words",
    ),
    Correction(
        "own_measure",
        ("inputs[[]*",),
        "A source now takes the column of its own measure. Incurred amounts could be read as payments, or a count of "
        "claims as their cost.",
        consequences=(*_FROM_DATA, *_CHOICE_AND_CAPITAL),
        finding="measure_chosen",
    ),
    Correction(
        "stated_unit_differs",
        ("segments.*.methods.*.status", "segments.*.cross_checks.*.status", "revision.*.status"),
        "No figure now comes from a table that states another unit than the study's. The source's 'unit' converts it.",
        consequences=("segments.*", "revision.*", *_CHOICE_AND_CAPITAL),
        finding="unit_differs",
    ),
]
