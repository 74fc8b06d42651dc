"""The commands and their options. The work is imported only when a command runs, so that --help is quick."""

import atexit
import gc
import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from uspcal.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Part(StrEnum):
    RESULTS = "results"


def _print_version(asked: bool) -> None:
    if asked:
        print(f"uspcal {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Solvency II undertaking-specific parameters, from one YAML study.

    Exit status: 0 done; 1 a parameter could not be calibrated, or verify found a difference; 2 bad input.
    """


# An option takes one value, so the files after the first arrive as extra arguments.
@app.command(context_settings={"allow_extra_args": True})
def init(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder; it is made if need be.")],
    files: Annotated[
        list[Path] | None, typer.Option("--from", metavar="FILE...", help="Your workbooks, CSV files or filings.")
    ] = None,
) -> None:
    """Draft a study from your own files or, without --from, write a sample study and its workbook."""
    from uspcal.cli.commands import init_command

    if context.args and not files:
        raise typer.BadParameter("Name one folder, then --from and your files.")
    raise typer.Exit(init_command(folder, [*(files or ()), *map(Path, context.args)]))


@app.command()
def check(study: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file (.yaml).")]) -> None:
    """Show what is understood of a study and its data."""
    from uspcal.cli.commands import check_command

    raise typer.Exit(check_command(study))


@app.command()
def run(
    studies: Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Study files, or folders of them.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Each pack goes to DIR/<study name>/.")] = Path("reports"),
    only: Annotated[Part | None, typer.Option(help="Write results.json alone.")] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Studies at a time. Default: one for each core.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Keep packs whose inputs and versions are unchanged.")
    ] = False,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace a pack whose files were changed, after moving it aside.")
    ] = False,
    reduced: Annotated[
        bool, typer.Option("--reduced", help="Pack only the rows and columns used, with identifiers replaced.")
    ] = False,
) -> None:
    """Calibrate, test and report: write a pack for each study."""
    from uspcal.cli.commands import run_command

    raise typer.Exit(
        run_command(
            studies,
            out,
            results_only=only is Part.RESULTS,
            resume=resume,
            workers=jobs,
            scheduler=scheduler,
            force=force,
            reduced=reduced,
        )
    )


@app.command()
def verify(
    pack: Annotated[Path, typer.Argument(metavar="PACK", help="A pack's folder, such as reports/study.")],
    seal: Annotated[str | None, typer.Option(metavar="DIGEST", help="Also check the seal that you were sent.")] = None,
) -> None:
    """Check a pack's digests, run it again and compare every figure."""
    from uspcal.cli.commands import verify_command

    raise typer.Exit(verify_command(pack, seal))


@app.command()
def export(
    pack: Annotated[Path, typer.Argument(metavar="PACK", help="A pack's folder, such as reports/study.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Where the files go. Default: PACK-export.")] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace exported files that were edited, after moving them aside.")
    ] = False,
) -> None:
    """Write the dossier in Word, with its tables, charts and checklist."""
    from uspcal.cli.commands import export_command

    raise typer.Exit(export_command(pack, out, force=force))


@app.command()
def serve(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of your studies.")] = Path(),
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="Default: 8350, or a free one if that is taken.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open the workbench in a browser, on the studies of a folder."""
    from uspcal.cli.serving import serve_command

    raise typer.Exit(serve_command(folder, port, browser=not no_browser))


@app.command()
def schema() -> None:
    """Print the JSON Schema of a study, for editors."""
    from uspcal.api.studies import study_schema

    print(json.dumps(study_schema(), indent=2))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or a redirected file may not have every letter of a name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    atexit.register(gc.freeze)  # else Python spends a tenth of a short run on a last search for garbage
    app(prog_name="uspcal")
