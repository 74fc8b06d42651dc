"""Running and showing a batch."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from rich.console import Console

from uspcal.batch.cluster import ClusterFailed, run_on_cluster
from uspcal.batch.local import run_locally
from uspcal.batch.one_study import kept_outcome
from uspcal.batch.outcome import Outcome, contained
from uspcal.batch.planning import SUMMARY, Job
from uspcal.batch.summary import write_summary
from uspcal.cli.disclosure import show_disclosing_packs
from uspcal.cli.display import (
    MODULE_NAMES,
    labelled,
    plain_text,
    progress_bar,
    show_moved_aside,
    show_problems,
    table_of,
)
from uspcal.cli.statuses import BAD_INPUT, DONE, INCOMPLETE
from uspcal.findings import InputError, Problem
from uspcal.language import format_value
from uspcal.progress import Progress
from uspcal.threads import core_count

_STATUSES = {"done": DONE, "incomplete": INCOMPLETE, "bad input": BAD_INPUT, "failed": BAD_INPUT}
_MOST_ROWS = 60
_MOST_WARNINGS = 10


def run_batch(jobs: list[Job], out: Path, workers: int | None, scheduler: str | None) -> int:
    """The exit status is the worst of the studies'."""
    ended: dict[Path, Outcome] = {}
    of_the_cluster: tuple[Problem, ...] = ()
    try:
        with progress_bar() as show:
            show(Progress("starting", total=len(jobs)))
            for outcome in run_on_cluster(jobs, scheduler) if scheduler else run_locally(jobs, workers or core_count()):
                ended[outcome.study] = outcome
                show(Progress(outcome.study.stem, done=len(ended), total=len(jobs)))
    except ClusterFailed as error:
        of_the_cluster = error.problems
        for job in jobs:
            if job.study not in ended:
                kept = contained(job.study, partial(kept_outcome, job))
                ended[job.study] = kept or Outcome(job.study, "failed", problems=of_the_cluster)
    except KeyboardInterrupt:
        Console(stderr=True).print(
            plain_text(f"Stopped after {len(ended)} of {len(jobs)} studies. --resume goes on from here.")
        )
        raise
    outcomes = [ended[job.study] for job in jobs]
    for outcome in outcomes:
        if outcome.problems and outcome.problems != of_the_cluster:
            show_problems(outcome.problems, f"No pack was written for {outcome.study}.")
    if of_the_cluster:
        stopped = sum(outcome.problems == of_the_cluster for outcome in outcomes)
        show_problems(of_the_cluster, f"Studies left without a new pack: {stopped:,} of {len(jobs):,}.")
    _show(outcomes)
    show_moved_aside(outcome.moved_aside for outcome in outcomes)
    show_disclosing_packs(sum(outcome.discloses for outcome in outcomes))
    try:
        show_moved_aside([write_summary(outcomes, out / SUMMARY, force=jobs[0].force)])
    except InputError as error:
        show_problems(error.problems, "The packs were written.")
        return BAD_INPUT
    Console(soft_wrap=True).print(plain_text("Packs: ", "bold") + plain_text(f"{out}. Summary: {out / SUMMARY}"))
    return BAD_INPUT if of_the_cluster else max(_STATUSES[outcome.state] for outcome in outcomes)


def _show(outcomes: list[Outcome]) -> None:
    console = Console()
    _show_implausible(console, outcomes)
    shown = (
        outcomes
        if len(outcomes) <= _MOST_ROWS
        else sorted(outcomes, key=lambda each: each.state == "done")[:_MOST_ROWS]
    )
    rows = (row for outcome in shown for row in _rows(outcome))
    console.print(table_of(["Study", "Status", "Module"], ["Standard SCR", "With USPs", "Warnings"], rows))
    if len(shown) < len(outcomes):
        console.print(plain_text(f"... and {len(outcomes) - len(shown):,} more, in the summary."))
    counts = Counter(outcome.state for outcome in outcomes)
    kept = sum(outcome.unchanged for outcome in outcomes)
    states = ", ".join(f"{state} {count:,}" for state, count in counts.most_common())
    console.print(plain_text(f"\nStudies: {states}." + (f" Packs kept as they were: {kept:,}." if kept else "")))
    if assessed := Counter(each.assessment.replace("_", " ") for each in outcomes if each.assessment):
        tally = ", ".join(f"{status} {count:,}" for status, count in assessed.most_common())
        console.print(plain_text(f"Studies by their weakest parameter: {tally}."))


def _show_implausible(console: Console, outcomes: list[Outcome]) -> None:
    rows = [(outcome.study.stem, warning) for outcome in outcomes for warning in outcome.implausible]
    if not rows:
        return
    console.print(plain_text("Implausible figures keep these dossiers a DRAFT:", "bold red"))
    shown = rows[:_MOST_WARNINGS]
    console.print(labelled((plain_text(study, "bold"), plain_text(warning)) for study, warning in shown))
    if len(shown) < len(rows):
        console.print(plain_text(f"... and {len(rows) - len(shown):,} more, in the summary."))
    console.print()


def _rows(outcome: Outcome) -> Iterator[list[object]]:
    lead, warnings = [outcome.study.stem, outcome.state], "" if outcome.problems else outcome.warnings
    for module, figures in outcome.scr.items() or [("", (None, None))]:
        yield [
            *lead,
            MODULE_NAMES.get(module, module),
            *(format_value(figure, "amount") for figure in figures),
            warnings,
        ]
        lead, warnings = ["", ""], ""
