"""What surrounds the content: cover, contents, running header and footer, bookmarks, and the PDF file itself."""

from collections.abc import Iterator, Sequence
from hashlib import md5
from io import BytesIO

from reportlab import rl_config
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from uspcal.language import _, active_language, format_value
from uspcal.reporting.document import palette
from uspcal.reporting.document.blocks import Cover, Heading
from uspcal.reporting.document.picture import Picture
from uspcal.reporting.pdf import blocks, theme
from uspcal.reporting.pdf.flow import Page, Strip, paginate
from uspcal.reporting.pdf.fonts import load_font
from uspcal.reporting.pdf.pen import Pen
from uspcal.reporting.pdf.text import Line, shorten, wrap
from uspcal.reporting.pdf.theme import BODY, LEFT, NOTE, PAGE_HEIGHT, PAGE_WIDTH, WIDTH, Style

_CONTENTS = "contents"
_STAMP = Style(theme.SANS_BOLD, 7.2, palette.RED)


def write_pdf(cover: Cover, headings: Sequence[Heading], body: Sequence[Strip]) -> bytes:
    pages = paginate([*_contents(headings), *body] if cover.has_page else body)
    first = 2 if cover.has_page else 1
    page_of = {a: number for number, page in enumerate(pages, first) for _top, strip in page for a in strip.anchors}
    rl_config.useA85 = False  # ASCII85 only makes the file larger, and takes a sixth of the time
    file = BytesIO()
    canvas = Canvas(
        file,
        pagesize=(PAGE_WIDTH, PAGE_HEIGHT),
        invariant=True,
        # Otherwise Helvetica is named but not embedded. The stubs take this argument for a number.
        initialFontName=load_font("STIXGeneral").fontName,  # type: ignore[arg-type]
        lang=active_language(),
    )
    # Noon, so that a viewer shows the same day in nearly every time zone.
    canvas.setDateFormatter(lambda *_clock: f"D:{cover.dated:%Y%m%d}120000+00'00'")
    # ReportLab seeds the file's identifier with SOURCE_DATE_EPOCH, which would make the bytes depend on the shell.
    canvas._doc.signature = md5(cover.dated.isoformat().encode(), usedforsecurity=False)  # type: ignore[attr-defined]
    canvas.setTitle(cover.title)
    canvas.setAuthor(_one_line(cover.owner))
    canvas.setSubject(cover.subtitle)
    canvas.setCreator("uspcal")
    pen = Pen(canvas, page_of)
    if cover.has_page:
        _draw_cover(pen, cover)
        canvas.showPage()
        headings = [Heading(0, _("Contents"), _CONTENTS), *headings]
    for number, (page, chapter) in enumerate(zip(pages, _running_titles(headings, pages), strict=True), first):
        _draw_margins(pen, cover, chapter, number, len(pages) + first - 1)
        _draw_page(pen, page)
        canvas.showPage()
    for heading in headings:
        title = _one_line(f"{heading.number} {heading.title}")
        canvas.addOutlineEntry(title, heading.anchor, heading.level, closed=True)
    if headings:
        canvas.showOutline()
    canvas.save()
    return file.getvalue()


def _running_titles(headings: Sequence[Heading], pages: Sequence[Page]) -> Iterator[str]:
    """For each page, the chapter to which its first line belongs."""
    chapters = {heading.anchor: heading.title for heading in headings if heading.level == 0}
    current = ""
    for page in pages:
        for index, (_top, strip) in enumerate(page):
            current = next((chapters[anchor] for anchor in strip.anchors if anchor in chapters), current)
            if index == 0:
                yield current


def _draw_page(pen: Pen, page: Page) -> None:
    for top, strip in page:
        for anchor in strip.anchors:
            pen.canvas.bookmarkPage(anchor, fit="XYZ", left=0, top=PAGE_HEIGHT - top + 12)
        strip.draw(pen, top)


def _draw_margins(pen: Pen, cover: Cover, chapter: str, number: int, total: int) -> None:
    right, head, foot = LEFT + WIDTH, 44.0, PAGE_HEIGHT - 36
    pen.text(LEFT, head, shorten(cover.owner, NOTE, 0.5 * WIDTH), NOTE)
    pen.text(right, head, shorten(chapter, NOTE, 0.47 * WIDTH), NOTE, "right")
    pen.rule(LEFT, head + 6, WIDTH, palette.RULE, 0.4)
    pen.text(LEFT, foot, shorten(cover.footer, NOTE, (0.33 if cover.stamp else 0.8) * WIDTH), NOTE)
    stamp = shorten(cover.stamp, _STAMP, 0.5 * WIDTH)
    pen.text(LEFT + max((WIDTH - _STAMP.width(stamp)) / 2, 0.34 * WIDTH), foot, stamp, _STAMP)
    _draw_notice(pen, cover.notice)
    pen.text(right, foot, _("Page {page} of {pages}", page=number, pages=total), NOTE, "right")


def _draw_notice(pen: Pen, notice: str) -> None:
    if notice:
        for index, line in enumerate(_fitted(notice, NOTE, WIDTH, 2 * NOTE.leading)):
            line.draw(pen, LEFT, PAGE_HEIGHT - 33 + index * line.style.leading, WIDTH, "centre")


def _draw_logo(pen: Pen, logo: bytes) -> None:
    """On a white band, since a logo is seldom made for a dark ground."""
    flat = Picture(logo).image()
    flat.thumbnail((1200, 400))
    pen.box(0, 0, PAGE_WIDTH, 120, palette.WHITE)
    pen.canvas.drawImage(ImageReader(flat), LEFT, PAGE_HEIGHT - 96, 200, 60, preserveAspectRatio=True, anchor="w")


def _draw_cover(pen: Pen, cover: Cover) -> None:
    def write(text: str, style: Style, x: float, top: float, most_lines: int) -> float:
        wrapped = _fitted(text, style, LEFT + WIDTH - x, most_lines * style.leading)
        blocks.draw_lines(pen, wrapped, x, top)
        return top + sum(line.style.leading for line in wrapped)

    pen.box(0, 0, PAGE_WIDTH, 318, palette.NAVY)
    if cover.logo:
        _draw_logo(pen, cover.logo)
    _draw_notice(pen, cover.notice)
    y = write(cover.title, Style(theme.SERIF_BOLD, 32, palette.WHITE, 1.15), LEFT, 180, 2)
    write(cover.subtitle, Style(theme.SERIF, 14, palette.MIST), LEFT, y + 10, 2)
    y = write(cover.owner, Style(theme.SERIF_BOLD, 22, palette.NAVY, 1.2), LEFT, 356, 3) + 10
    if cover.stamp:
        y = write(cover.stamp, _STAMP.sized(11), LEFT, y - 2, 1) + 6
    y += 12
    for label, value in cover.facts:
        pen.rule(LEFT, y, WIDTH, palette.RULE, 0.4)
        write(label, NOTE.sized(8), LEFT, y + 6.5, 1)
        y = write(value, BODY.sized(11), LEFT + 130, y + 5, 2) + 5
    pen.rule(LEFT, y, WIDTH, palette.RULE, 0.4)
    write(cover.small_print, NOTE, LEFT, max(y + 16, 730), 6)


def _fitted(text: str, style: Style, room: float, height: float) -> list[Line]:
    """The cover cannot run on, so a long text is set smaller, and cut with an ellipsis only as a last resort."""
    for share in (1.0, 0.85, 0.7):
        smaller = style.sized(style.size * share)
        wrapped, most = wrap(text, smaller, room), int(height / smaller.leading + 1e-6)
        if len(wrapped) <= most:
            return wrapped
    return wrapped[: most - 1] + wrap(shorten(f"{wrapped[most - 1].plain} …", smaller, room), smaller, room)


def _contents(headings: Sequence[Heading]) -> list[Strip]:
    strips = blocks.heading("", _("Contents"), 0)
    strips[0].anchors = (_CONTENTS,)
    listed = [heading for heading in headings if heading.level < 2]
    # A list that would spill a few lines onto a second page is set tighter.
    size = 10.5 if len(listed) <= 38 else 9.0
    return strips + [_contents_entry(heading, size) for heading in listed]


def _contents_entry(heading: Heading, size: float) -> Strip:
    is_chapter = heading.level == 0
    style = Style(theme.SERIF_BOLD, size, palette.NAVY) if is_chapter else BODY.sized(size)
    number_left, title_left = (LEFT, LEFT + 22) if is_chapter else (LEFT + 22, LEFT + 50)
    title = shorten(heading.title, style, LEFT + WIDTH - 40 - title_left)

    def draw(pen: Pen, top: float) -> None:
        baseline, right = top + style.baseline, LEFT + WIDTH
        pen.text(number_left, baseline, heading.number, style)
        pen.text(title_left, baseline, title, style)
        pen.line([(right - 20, baseline), (title_left + style.width(title) + 6, baseline)], palette.GREY, 0.5, (0.5, 3))
        pen.text(right, baseline, format_value(pen.pages[heading.anchor]), style, "right")
        pen.link(LEFT, top, WIDTH, style.leading, heading.anchor)

    return Strip(style.leading, draw, space_before=0.6 * size if is_chapter else 0.0)


def _one_line(text: str) -> str:
    return " ".join(text.split())
