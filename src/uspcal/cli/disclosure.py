"""Telling the user what a pack holds beyond what was read."""

from collections.abc import Sequence

from rich.console import Console
from rich.padding import Padding

from uspcal.cli.display import plain_text

_REMEDY = "'uspcal run --reduced' packs only the rows and columns used, with identifiers replaced and no paths."


def show_disclosures(lines: Sequence[str]) -> None:
    if lines:
        console = Console()
        console.print(plain_text("A full pack copies its inputs whole. Beyond the figures used, they hold:", "yellow"))
        for line in lines:
            console.print(Padding(plain_text(line), (0, 0, 0, 2), expand=False))
        console.print(plain_text(f"{_REMEDY}\n"))


def show_disclosing_packs(count: int) -> None:
    if count:
        said = f"New packs that hold more than was read: {count:,}. 'uspcal check' says what."
        Console().print(plain_text(f"{said} ", "yellow") + plain_text(_REMEDY))


def show_reduced() -> None:
    said = (
        "The inputs are reduced to what was read, and give the same figures. "
        "Statements, images and attachments are copied whole."
    )
    Console().print(plain_text(said))
