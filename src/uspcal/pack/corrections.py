"""Faults in released versions that changed a figure, so that `verify` can tell them from tampering."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Correction:
    id: str
    figures: tuple[str, ...]  # patterns of their paths in results.json, as `fnmatch` reads them
    explanation: str
    consequences: tuple[str, ...] = ()  # patterns that it explains only in a pack where one of `figures` has moved


# Append to it whenever a mended fault moves a released figure. Packs record the ids that they already include.
CORRECTIONS: list[Correction] = [
    Correction(
        "implausible_figures_not_applicable",
        ("segments.*.methods.lognormal*.status", "segments.*.methods.merz_wuthrich.status"),
        "A method is now not applicable where its mean ratio or its estimate is beyond belief, as after a slip of "
        "unit. The parameter chosen, and the capital, change with it.",
        consequences=(
            *("segments.*.premium.*", "segments.*.reserve.*", "segments.*.cross_check_summary.*"),
            *("scr.*", "scr_intervals.*", "solvency.*", "law_comparison.*", "law.values*"),
            *("scenarios*", "tornado*", "update.*", "application.counts.*"),
        ),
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
]
