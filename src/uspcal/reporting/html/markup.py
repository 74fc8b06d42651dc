"""Elements of HTML and SVG."""

from xml.etree.ElementTree import Element, tostring

from uspcal.reporting.document.palette import Colour

Node = Element | str


def element(tag: str, *content: Node, **attributes: str | float | None) -> Element:
    """`class_` stands for "class", and `text_anchor` for "text-anchor". An empty attribute is left out."""
    made = Element(tag)
    for name, value in attributes.items():
        if value not in (None, ""):
            made.set(name.rstrip("_").replace("_", "-"), f"{value:.1f}" if isinstance(value, float) else str(value))
    for node in content:
        if isinstance(node, Element):
            made.append(node)
        elif len(made):
            made[-1].tail = (made[-1].tail or "") + node
        else:
            made.text = (made.text or "") + node
    return made


def written(root: Element) -> str:
    return tostring(root, encoding="unicode", method="html")


def colour(shares: Colour) -> str:
    return "#" + "".join(f"{round(255 * share):02x}" for share in shares)
