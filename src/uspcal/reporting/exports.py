"""The files that are made from a pack's results for editing, or for use inside the undertaking."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO

from matplotlib import rc_context

from uspcal.language import _, speaking
from uspcal.progress import step
from uspcal.reporting.board.paper import build_board_paper
from uspcal.reporting.checklist import build_checklist
from uspcal.reporting.document import Content, Figure, palette
from uspcal.reporting.document.outline import settle, walk
from uspcal.reporting.dossier import build_dossier
from uspcal.reporting.pdf.render import fits_one_page, render_pdf
from uspcal.reporting.pictures import draw
from uspcal.reporting.table_sheets import render_tables
from uspcal.reporting.word.render import render_word
from uspcal.results import Results
from uspcal.results.advice import Advice

CHARTS = "charts"

_DOTS_PER_INCH = 200
_LONGEST_NAME = 50


def render_exports(results: Results, advice: Advice, seal: str, logo: bytes | None = None) -> dict[str, bytes]:
    """By path in the export, in the study's language. Each says that it is not the sealed document."""
    with speaking(results.study.language):
        caveat = _("This export is not the sealed document. Seal of the original: {seal}", seal=seal)
        dossier = _as_a_copy(build_dossier(results, logo))
        paper = build_board_paper(results, advice)
        step("writing the documents")
        documents = {
            "dossier.docx": render_word(dossier, caveat),
            "tables.xlsx": render_tables(dossier, caveat),
            "checklist.docx": render_word(build_checklist(results), caveat),
            "board_paper.pdf": render_pdf(replace(paper, cover=replace(paper.cover, notice=caveat))),
            "board_paper.docx": render_word(paper, caveat),
        }
        return documents | dict(_charts(dossier, caveat))


def _as_a_copy(dossier: Content) -> Content:
    """With the version of the summary that the PDF takes, so that tables and figures have the same numbers."""
    said = _(
        "This copy can be edited, and is not the sealed dossier. As exported, its figures are those that were sealed; "
        "its wording and page numbers may differ. Only the sealed dossier can be verified."
    )
    cover = replace(dossier.cover, small_print=f"{said}\n{dossier.cover.small_print}".strip())
    return replace(dossier, cover=cover, blocks=settle(dossier.blocks, fits_one_page))


def _charts(dossier: Content, caveat: str) -> Iterator[tuple[str, bytes]]:
    foot = "\n".join(filter(None, (dossier.cover.stamp, dossier.cover.notice, caveat)))
    figures = (block for block in walk(dossier.blocks) if isinstance(block, Figure))
    for number, figure in enumerate(figures, 1):
        step("drawing the charts")
        picture = draw(replace(figure, caption=f"{figure.number}. {figure.caption}"))
        picture.set_figheight(picture.get_figheight() + 0.1 * (2 + foot.count("\n")))
        picture.supxlabel(foot, x=0.005, ha="left", fontsize=5, color=palette.GREY, parse_math=False, usetex=False)
        for kind in ("png", "svg"):
            image = BytesIO()
            with rc_context({"svg.fonttype": "none"}):  # words stay words, and can be edited
                picture.savefig(image, format=kind, dpi=_DOTS_PER_INCH, metadata={"Description": caveat})
            picture.set_layout_engine("none")  # it is laid out now, which is most of the work
            yield f"{CHARTS}/{number:02}-{_file_name(figure.caption)}.{kind}", image.getvalue()


def _file_name(caption: str) -> str:
    unaccented = "".join(each for each in unicodedata.normalize("NFKD", caption) if not unicodedata.combining(each))
    words = "-".join(re.findall("[a-z0-9]+", unaccented.lower()))
    return (words if len(words) <= _LONGEST_NAME else words[: _LONGEST_NAME + 1].rpartition("-")[0]) or "figure"
