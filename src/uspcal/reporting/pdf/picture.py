"""The user's image as strips: a caption and the image, which stay on one page."""

from reportlab.lib.utils import ImageReader

from uspcal.reporting.document.picture import Picture, size_within
from uspcal.reporting.pdf.flow import Strip, as_block, as_whole
from uspcal.reporting.pdf.pen import Pen
from uspcal.reporting.pdf.tables import caption_lines
from uspcal.reporting.pdf.theme import HEIGHT, LEFT, PAGE_HEIGHT, WIDTH

_TALLEST = 0.6 * HEIGHT
_MOST_PIXELS = (2000, 2000)  # 300 an inch across the page
_MARGIN = 3.0


def picture(block: Picture) -> list[Strip]:
    image = block.image()
    width, height = size_within(image, WIDTH, _TALLEST)
    image.thumbnail(_MOST_PIXELS)

    def draw(pen: Pen, top: float) -> None:
        bottom = PAGE_HEIGHT - top - _MARGIN - height
        pen.canvas.drawImage(ImageReader(image), LEFT + (WIDTH - width) / 2, bottom, width, height)

    caption = caption_lines(block.number, block.caption) if block.caption else []
    return as_whole(as_block([*caption, Strip(height + 2 * _MARGIN, draw)], 11, together=1))
