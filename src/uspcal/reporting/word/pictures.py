"""Images, and figures drawn as images."""

from io import BytesIO

from docx.document import Document
from docx.shared import Pt

from uspcal.reporting.document.charts import Figure
from uspcal.reporting.document.picture import Picture, size_within
from uspcal.reporting.pictures import draw
from uspcal.reporting.word.markup import Element, element
from uspcal.reporting.word.styles import WIDTH
from uspcal.reporting.word.text import caption, paragraph

_DOTS_PER_INCH = 200
_TALLEST = 640.0  # points: a page, less a caption


def figure(document: Document, block: Figure) -> list[Element]:
    image, drawn = BytesIO(), draw(block, captions=False)
    drawn.savefig(image, format="png", dpi=_DOTS_PER_INCH)
    width = min(WIDTH, _TALLEST * drawn.get_figwidth() / drawn.get_figheight())
    return [
        caption(block.number, block.caption, block.anchor),
        picture(document, image.getvalue(), width, block.caption),
    ]


def own_picture(document: Document, block: Picture) -> list[Element]:
    file, image = BytesIO(), block.image()
    image.save(file, "PNG")
    width, _height = size_within(image, WIDTH, _TALLEST)
    above = [caption(block.number, block.caption, None)] if block.caption else []
    return [*above, picture(document, file.getvalue(), width, block.caption)]


def picture(document: Document, image: bytes, width: float, description: str) -> Element:
    inline = document.part.new_pic_inline(BytesIO(image), Pt(width), None)
    inline.docPr.set("descr", " ".join(description.split()))
    return paragraph("Picture", element("w:r", element("w:drawing", inline)))
