"""Faults in released versions that changed a figure, so that `verify` can tell them from tampering."""

from uspcal.findings import NotApplicable
from uspcal.methods.table import METHODS
from uspcal.pack.explaining import Correction, Rerun, all_of, finds, prepares
from uspcal.pipeline.plausibility.figures import judged_estimate
from uspcal.pipeline.plausibility.samples import SAMPLE_DATA
from uspcal.results import LEVEL
from uspcal.statistics.verdicts import is_rejected_overall
from uspcal.study.preparation import Preparation

_ROWS = "application.compliance*.requirements[[]"
_CHOICE_AND_CAPITAL = (
    *("segments.*.premium.*", "segments.*.reserve.*", "segments.*.cross_check_summary.*"),
    *("scr.*", "scr_intervals.*", "solvency.*", "law_comparison.*", "law.values*"),
    *("scenarios*", "tornado*", "update.*", f"{_ROWS}*"),
)
# A fault in a step shows first in a method's log. A scenario and a booked history's rebuilt twin have none.
_PREPARED = ("segments.*.adjustments[[]*", "segments.*.sensitivities[[]booked_against_rebuilt]*", "scenarios*")
# A table that is read otherwise can move any figure that rests on data.
_FROM_DATA = ("inputs[[]*", "segments.*", "scenarios*")


def _has_munich_options(rerun: Rerun) -> bool:
    planned = (each for plan in rerun.loaded.cross_checks.values() if plan.data.gross for each in plan.methods)
    return any(each.options.arguments.keys() & {"smooth", "covariates"} for each in planned)


def _has_annual_cover(preparation: Preparation) -> bool:
    programme = preparation.reinsurance.programme if preparation.reinsurance else ()
    layers = (layer for treaty in programme if treaty.excess_of_loss for layer in treaty.excess_of_loss.layers)
    has_aggregate = any(layer.aggregate_deductible or layer.aggregate_limit for layer in layers)
    return has_aggregate or any(treaty.stop_loss for treaty in programme)


def _has_figure_beyond_belief(rerun: Rerun) -> bool:
    requests = (request for each in rerun.loaded.requests.values() for request in each)
    estimated = (request for request in requests if not isinstance(request.case.estimate(), NotApplicable))
    return any(isinstance(judged_estimate(request)[0], NotApplicable) for request in estimated)


def _applies_for_a_treaty(rerun: Rerun) -> bool:
    subjects = rerun.results.application.subjects if rerun.results.application else ()
    return any(subject.method in ("excess_of_loss", "stop_loss") for subject in subjects)


def _has_flagged_volume(rerun: Rerun) -> bool:
    checks = (check for segment in rerun.results.segments.values() for check in segment.quality)
    return any((check.id, check.status) == ("scale", "flagged") for check in checks)


def _has_indecisive_test(rerun: Rerun) -> bool:
    subjects = rerun.results.application.subjects if rerun.results.application else ()
    methods = map(rerun.results.method_of, subjects)
    return any(
        any(test.inconclusive or test.spared_by_adjustment for test in method.tests)
        or (method.rejected and (method.overall_p_value or 0) > LEVEL)
        for method in methods
    )


def _compares_a_method_rejected_overall(rerun: Rerun) -> bool:
    compared = (parameter.methods for *_place, parameter in rerun.results.parameters() if len(parameter.methods) > 1)
    return any(not m.rejected and is_rejected_overall(m.overall_p_value) for each in compared for m in each.values())


def _has_unreconciled_data(rerun: Rerun) -> bool:
    checks = (check for segment in rerun.results.segments.values() for check in segment.quality)
    return any((check.id, check.status) == ("accounts", "not_checked") for check in checks)


def _typesets_more(rerun: Rerun) -> object:
    blocks = (block for each in rerun.loaded.written.values() for block in each.blocks)
    return any(block.kind in ("table", "picture") for block in blocks) or finds("not_typeset")(rerun)


# Append to it whenever a mended fault moves a released figure, with the narrowest `when` and patterns that are true.
# Packs record the ids that they already include.
CORRECTIONS: list[Correction] = [
    Correction(
        "implausible_figures_not_applicable",
        "A method is now not applicable where its mean ratio or its estimate is beyond belief, as after a slip of "
        "unit. The parameter chosen, and the capital, change with it.",
        when=_has_figure_beyond_belief,
        figures=("segments.*.methods.lognormal*.status", "segments.*.methods.merz_wuthrich.status"),
        consequences=_CHOICE_AND_CAPITAL,
    ),
    Correction(
        "implausible_figures_keep_a_draft",
        "The dossier is now a draft while an implausible figure is neither corrected nor accepted.",
        when=lambda rerun: rerun.results.unexplained,
        figures=("application.draft",),
    ),
    Correction(
        "volumes_against_the_data",
        "A volume is now flagged beyond twice or half the size of its data, where a factor of 100 used to pass.",
        when=_has_flagged_volume,
        figures=("segments.*.quality[[]scale].status",),
        consequences=(f"{_ROWS}*quality*].standing",),
    ),
    Correction(
        "sample_figures_are_made_up",
        "The starter's sample figures are now marked as made up, whatever the study says.",
        when=finds(SAMPLE_DATA),
        figures=("study.made_up",),
    ),
    Correction(
        "inflation_before_discounting",
        "Future inflation is now put back into indexed payments before they are discounted. It was taken out twice.",
        when=prepares(lambda steps: steps.discounting and steps.indexation and steps.indexation.claims),
        figures=_PREPARED,
        consequences=_CHOICE_AND_CAPITAL,
    ),
    Correction(
        "annual_covers_on_ultimates",
        "A stop loss and aggregate terms now act on each closing's projected ultimate, and not on its payments alone.",
        when=prepares(_has_annual_cover),
        figures=(*_PREPARED, "segments.*.back_test.*", "segments.*.sensitivities[[]retention_and_layers]*"),
        consequences=_CHOICE_AND_CAPITAL,
    ),
    Correction(
        "expenses_of_older_years",
        "Expenses by amount are now shared over all the gross payments that they served, with those of catastrophes "
        "and of accident years before the triangle.",
        when=prepares(lambda steps: steps.expenses and steps.expenses.amounts),
        figures=(*_PREPARED, "segments.*.cross_checks.*"),
        consequences=_CHOICE_AND_CAPITAL,
    ),
    Correction(
        "tail_of_large_claims",
        "Large claims now take the tail of the other claims, and an exponential tail is fitted to both together.",
        when=prepares(lambda steps: steps.large_claims and steps.rebuilding.tail),
        figures=_PREPARED,
        consequences=_CHOICE_AND_CAPITAL,
    ),
    Correction(
        "requirements_completed",
        "In the compliance table, the stop-loss formula is now met under a limited cover and in doubt under an "
        "unlimited one, the choice between two treaties is judged, and so is a retention applied to each group.",
        when=_applies_for_a_treaty,
        figures=tuple(f"{_ROWS}{name}].standing" for name in ("standardised", "most_accurate", "treaty")),
    ),
    Correction(
        "removed_claims_in_doubt",
        "A removal of claims from reserve risk data is now in doubt, rather than not met.",
        when=prepares(lambda steps: steps.catastrophes),
        figures=(f"{_ROWS}whole_data].standing",),
    ),
    Correction(
        "merged_cells",
        "A label in a workbook's merged cells, such as an event, now applies to each of them, not only the first.",
        when=finds("merged_cells"),
        figures=_FROM_DATA,
        consequences=_CHOICE_AND_CAPITAL,
    ),
    Correction(
        "days_from_1904",
        "Day numbers in a workbook that counts from 1904 were read from 1900, four years and a day too early.",
        when=finds("days_from_1904"),
        figures=_FROM_DATA,
        consequences=_CHOICE_AND_CAPITAL,
    ),
    Correction(
        "repeated_premium_counts_once",
        "A premium that is repeated on each row of its year now counts once, where it was added up.",
        when=finds("premium_counted_once"),
        figures=("inputs[[]*].totals*", "scenarios*"),
        consequences=(*_FROM_DATA, *_CHOICE_AND_CAPITAL),
    ),
    Correction(
        "unknown_increments_are_not_nil",
        "Accident years whose first increments are unknown, and which the method leaves out, are no longer read with "
        "zeros in their place. The comparison with the full history changes with them.",
        when=finds("incomplete_years_left_out"),
        figures=("inputs[[]*].rows",),
        consequences=(*_FROM_DATA, *_CHOICE_AND_CAPITAL),
    ),
    Correction(
        "words_for_no_event",
        "In a ledger's column of events, NA, NULL, a dash, 0 and their kin are now no event. They were taken as the "
        "name of one.",
        when=all_of(
            prepares(lambda steps: steps.ledger and (steps.catastrophes or steps.large_claims)), finds("no_event_words")
        ),
        figures=_PREPARED,
        consequences=(*_CHOICE_AND_CAPITAL, "segments.*.quality[[]*", "segments.*.cross_checks.*"),
    ),
    Correction(
        "own_measure",
        "A source now takes the column of its own measure. Incurred amounts could be read as payments, or a count of "
        "claims as their cost.",
        when=finds("measure_chosen"),
        figures=("inputs[[]*",),
        consequences=(*_FROM_DATA, *_CHOICE_AND_CAPITAL),
    ),
    Correction(
        "stated_unit_differs",
        "No figure now comes from a table that states another unit than the study's. The source's 'unit' converts it.",
        when=finds("unit_differs"),
        figures=("segments.*.methods.*.status", "segments.*.cross_checks.*.status", "revision.*.status"),
        consequences=("segments.*", "revision.*", *_CHOICE_AND_CAPITAL),
    ),
    Correction(
        "weak_tests_are_no_evidence",
        "In the compliance table, an assumption is now not shown where its test is inconclusive, and in doubt where "
        "its test would reject if taken alone, or rejects while the overall test does not.",
        when=_has_indecisive_test,
        figures=tuple(sorted({f"{_ROWS}{ids[0]}].standing" for m in METHODS.values() for ids in m.conditions.assumed})),
    ),
    Correction(
        "rejected_method_is_not_favoured",
        "The evidence no longer favours a method whose assumptions the overall test rejects.",
        when=_compares_a_method_rejected_overall,
        figures=("segments.*.comparison.favoured",),
        consequences=(f"{_ROWS}*].standing",),
    ),
    Correction(
        "unreconciled_data_are_not_shown_accurate",
        "In the compliance table, data that are not reconciled with the accounts no longer count as consistent with "
        "Article 219(1).",
        when=_has_unreconciled_data,
        figures=(f"{_ROWS}*quality.*].standing",),
    ),
    Correction(
        "annuities_rest_on_the_validation",
        "In the compliance table, the quality of annuities now rests on the undertaking's statement on validation.",
        when=lambda rerun: rerun.results.revision,
        figures=(f"{_ROWS}quality].standing",),
    ),
    Correction(
        "rebuilt_history_needs_its_own_statement",
        "In the compliance table, a general statement no longer answers for a rebuilt history.",
        when=finds("rebuilt_history"),
        figures=tuple(f"{_ROWS}{name}].standing" for name in ("accuracy", "first_estimates")),
    ),
    Correction(
        "no_new_year_at_the_same_date",
        "Against a pack of the same date, a change is now put down to the data or to the years used, not to new years.",
        when=lambda rerun: rerun.results.update and rerun.results.update.same_date,
        figures=("update.*.causes.new_year",),
        consequences=("update.*.causes.restated_data",),
    ),
    Correction(
        "markdown_tables",
        "A statement's Markdown tables are now typeset, where they were printed as typed.",
        when=_typesets_more,
        figures=("application.statements[[]*.blocks[[]*",),
    ),
    Correction(
        "recoveries_keep_each_steps_correlation",
        "The bootstrap of payments and recoveries now keeps each step's correlation, where it pooled them. It and "
        "Braun's method now also give a one-year error.",
        when=lambda rerun: any("recoveries" in each.cross_checks for each in rerun.results.segments.values()),
        figures=(
            "segments.*.cross_checks.recoveries.variants.bootstrap.*",
            "segments.*.cross_checks.recoveries.one_year_standard_error",
            "segments.*.cross_check_summary.rows[[]recoveries].*",
            "segments.*.cross_check_summary.rows[[]recoveries.bootstrap].*",
        ),
        consequences=("segments.*.cross_check_summary.*_range*",),
    ),
    Correction(
        "scenario_reads_its_table",
        "A scenario that names a table for a source now reads it, where it still read the source's file.",
        when=lambda rerun: any(key.endswith(".table") for each in rerun.loaded.scenarios for key, _ in each.changes),
        figures=("scenarios*",),
        consequences=("tornado*",),
    ),
    Correction(
        "gross_munich_keeps_its_options",
        "The Munich methods now fit the gross data with the options given for the net, where they took the defaults.",
        when=_has_munich_options,
        figures=("segments.*.cross_check_summary.rows[[]munich*].gross_*",),
    ),
]
