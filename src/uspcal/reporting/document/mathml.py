"""The notation of `document.text.Math`, as MathML and as a line of plain text."""

import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from uspcal.language import format_value

_BRACKETS = re.compile(r"\\text\{[^{}]*\}|[()\[\]]")
_GROWING = {"(": r"{\left(", "[": r"{\left[", ")": r"\right)}", "]": r"\right]}"}
_ENTITY = re.compile(r"&#x([0-9A-Fa-f]+);")
_ACCENTS = {"^": "\N{COMBINING CIRCUMFLEX ACCENT}", "¯": "\N{COMBINING OVERLINE}"}
_JOINTS = {"msub": "_", "munder": "_", "msup": "^", "msubsup": "_^", "munderover": "_^", "mfrac": "/"}


def mathml(source: str) -> Element:
    """With brackets that grow, and decimal numbers as the active language writes them."""
    latex = _BRACKETS.sub(lambda found: _GROWING.get(found[0], found[0]), source)
    root = convert_to_element(latex, display="block") if source else Element("math")
    for node in root.iter():
        node.text = _ENTITY.sub(lambda found: chr(int(found[1], 16)), node.text or "")
        if node.tag == "mn" and (decimals := node.text.partition(".")[2]):
            node.text = format_value(float(node.text), f"num{len(decimals)}")
    return root


def accent_of(node: Element) -> str | None:
    """The combining character, if the node is a letter under an accent."""
    return _ACCENTS.get(node[1].text or "") if node.tag == "mover" else None


def linear(source: str) -> str:
    """For where nothing can be typeset, as in a cell."""
    return _linear(mathml(source))


def _linear(node: Element) -> str:
    parts = [_linear(child) for child in node]
    if accent := accent_of(node):
        return parts[0] + accent
    if joints := _JOINTS.get(node.tag):
        first = _grouped(parts[0]) if node.tag == "mfrac" else parts[0]
        return first + "".join(joint + _grouped(part) for joint, part in zip(joints, parts[1:], strict=True))
    if node.tag == "msqrt":
        return "√" + _grouped("".join(parts))
    return " " if node.tag == "mspace" else (node.text or "") + "".join(parts)


def _grouped(text: str) -> str:
    return text if text.isalnum() else f"({text})"
