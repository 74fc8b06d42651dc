"""The blocks that a document is made of. A `number` is empty until `outline.settle` gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from uspcal.reporting.document.charts import Figure
from uspcal.reporting.document.picture import Picture
from uspcal.reporting.document.tables import Table
from uspcal.reporting.document.text import Text, Tone


@dataclass(frozen=True, kw_only=True)
class Cover:
    title: str
    dated: date  # in the file's properties
    subtitle: str = ""
    owner: str = ""  # whose document it is; heads the whole document
    facts: Sequence[tuple[str, str]] = ()
    small_print: str = ""
    stamp: str = ""  # a few words that must always be in sight
    footer: str = ""
    notice: str = ""  # a line that must always be in sight, at the foot
    logo: bytes | None = None  # PNG or JPEG
    has_page: bool = True  # if not, the title and subtitle head the first page, and there are no contents


@dataclass(frozen=True)
class Heading:
    level: int  # 0 for a chapter, 1 for a section, 2 for a subheading, which is neither numbered nor listed
    title: str
    anchor: str = ""
    annex: bool = False
    minor: bool = False  # among the first to leave a table of contents that is too long
    number: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: Text
    keep_with_next: bool = False


@dataclass(frozen=True)
class Note:
    """Small print, which stays with what it follows."""

    text: Text


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]
    small: bool = False


@dataclass(frozen=True)
class Callout:
    title: str
    text: Text
    tone: Tone = "neutral"


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Equation:
    """A formula on a line of its own, in the notation of `Math`. It stays with what it follows."""

    source: str
    reference: str = ""


@dataclass(frozen=True)
class Together:
    """Blocks that should not be parted. Those that stand `apart` are also set off from all that is around them."""

    blocks: Sequence["Block"]
    apart: bool = False


@dataclass(frozen=True)
class Alternatives:
    """A part that stands apart, to be taken in at a glance: its versions, from the fullest to the barest."""

    versions: Sequence[Sequence["Block"]]


Block = (
    Heading
    | Paragraph
    | Note
    | Bullets
    | Callout
    | KeyFigures
    | Equation
    | Table
    | Figure
    | Picture
    | Together
    | Alternatives
)


@dataclass(frozen=True)
class Content:
    """All that a renderer needs."""

    cover: Cover
    blocks: Sequence[Block]
    language: str
