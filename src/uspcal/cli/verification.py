"""What `verify` shows."""

from pathlib import Path

from rich.console import Console

from uspcal.cli.display import plain_text
from uspcal.pack.figures import MONTE_CARLO_ERRORS, RELATIVE_TOLERANCE
from uspcal.pack.verifying import Verification

_MOST_DIFFERENCES = 25


def show_verification(outcome: Verification, folder: Path) -> None:
    console = Console(soft_wrap=True)
    for name, then, now in outcome.other_versions:
        console.print(plain_text(f"The pack was made with {name} {then}; this is {now}.", "dim"))
    told: set[str] = set()
    for difference in outcome.differences[:_MOST_DIFFERENCES]:
        label = plain_text("corrected ", "yellow") if difference.correction else plain_text("differs ", "bold red")
        console.print(label + plain_text(f"{difference.place}: {difference.description}"))
        if difference.correction and difference.correction not in told:
            told.add(difference.correction)
            console.print(plain_text(f"  A known correction since the pack was made: {difference.correction}"))
    if (more := len(outcome.differences) - _MOST_DIFFERENCES) > 0:
        console.print(plain_text(f"... and {more:,} more."))
    if not outcome.passed:
        known = sum(difference.correction is not None for difference in outcome.differences)
        counts = f"Differences: {len(outcome.differences):,}" + (
            f", of which known corrections: {known:,}" if known else ""
        )
        console.print(plain_text(f"{folder} is not verified. {counts}.", "bold red"))
        return
    console.print(plain_text(f"{outcome.files} files match their digests."))
    tolerance = f"{RELATIVE_TOLERANCE:g} (more loosely for curves fitted by a search)"
    console.print(plain_text(f"{outcome.figures - outcome.simulated:,} figures agree with a fresh run to {tolerance}."))
    if outcome.simulated:
        console.print(
            plain_text(f"{outcome.simulated:,} simulated figures agree within {MONTE_CARLO_ERRORS} Monte Carlo errors.")
        )
    seal = f"Its seal is {outcome.seal}" + (", as given." if outcome.seal_checked else ".")
    if outcome.documents_rebuilt:
        likeness = "byte for byte" if outcome.documents_identical else "with the same content"
        console.print(plain_text(f"The dossier and the workbook were made again, {likeness}."))
        console.print(plain_text(f"{folder} is verified. {seal}", "bold green"))
    else:
        console.print(plain_text("To make the documents again, verify with the versions that made the pack."))
        verdict = f"The figures of {folder} are verified; its dossier and workbook were checked by their digests alone."
        console.print(plain_text(f"{verdict} {seal}", "bold yellow"))
