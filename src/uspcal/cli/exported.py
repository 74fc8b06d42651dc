"""What `export` shows."""

from collections import Counter

from rich.console import Console

from uspcal.cli.display import plain_text, show_moved_aside
from uspcal.pack.exporting import Export


def show_export(exported: Export) -> None:
    console = Console(soft_wrap=True)
    show_moved_aside(exported.moved_aside)
    console.print(plain_text("Exported to: ", "bold") + plain_text(exported.folder))
    for name, count in Counter(path.relative_to(exported.folder).parts[0] for path in exported.files).items():
        console.print(plain_text(f"  {name}" + (f" ({count} files)" if count > 1 else "")))
    console.print(plain_text(f"These are not the sealed documents. The pack's seal is {exported.seal}."))
    if exported.predates_corrections:
        older = "uspcal has had corrections since this pack was sealed. 'uspcal verify' says whether they touch it."
        console.print(plain_text(older, "yellow"))
