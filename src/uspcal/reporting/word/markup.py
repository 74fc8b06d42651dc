"""The parts of WordprocessingML for which python-docx has no call."""

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from lxml.etree import _Element as Element

from uspcal.reporting.document.palette import Colour

__all__ = ["Element", "element", "field", "field_end", "field_start", "hex_of", "twips"]


def element(tag: str, *children: Element, **attributes: object) -> Element:
    """Its attributes are in its own namespace. Word wants the children in the order of the standard."""
    prefix = tag.partition(":")[0]
    made = OxmlElement(tag, {qn(f"{prefix}:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def field(code: str, shown: str) -> list[Element]:
    """Runs for what the word processor works out. They read `shown` until it has."""
    text = element("w:t")
    text.text = shown
    return [element("w:r", part) for part in (*field_start(code), text, field_end())]


def field_start(code: str) -> list[Element]:
    instruction = element("w:instrText")
    instruction.text = f" {code} "
    instruction.set(qn("xml:space"), "preserve")
    return [element("w:fldChar", fldCharType="begin"), instruction, element("w:fldChar", fldCharType="separate")]


def field_end() -> Element:
    return element("w:fldChar", fldCharType="end")


def hex_of(colour: Colour) -> str:
    return "".join(f"{round(255 * share):02X}" for share in colour)


def twips(points: float) -> int:
    return round(20 * points)
