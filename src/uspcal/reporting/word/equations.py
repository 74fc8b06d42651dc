"""From MathML to Word's own equations.

latex2mathml reads the notation. The converters from MathML that exist set a hat as a limit and drop spaces, so the
dozen elements that the notation can give are mapped here.
"""

from collections.abc import Sequence
from xml.etree.ElementTree import Element as Node

from docx.oxml.ns import qn

from uspcal.reporting.document.mathml import accent_of, mathml
from uspcal.reporting.word.markup import Element, element

_LAYOUTS = {
    "mfrac": ("f", "num", "den"),
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
    "msubsup": ("sSubSup", "e", "sub", "sup"),
    "munder": ("limLow", "e", "lim"),
}
_LIMITS = {"mo": (), "msub": ("sub",), "munder": ("sub",), "msup": ("sup",), "mover": ("sup",)}
_ENDS_A_TERM = {"+", "−", "=", "<", ">", "≤", "≥", "≠", "≈", ","}
_FUNCTIONS = {"ln", "exp", "min", "max"}


def equation(source: str) -> Element:
    return element("m:oMath", *_converted(mathml(source)))


def _converted(node: Node) -> list[Element]:
    if accent := accent_of(node):
        return [element("m:acc", element("m:accPr", element("m:chr", val=accent)), _holding("e", node[:1]))]
    if node.tag in ("msup", "msubsup") and node[-1].text == "′":  # as a script, a prime is too small to see
        primed = _holding("e", [node[0], node[-1]])
        return list(primed) if node.tag == "msup" else [element("m:sSub", primed, _holding("sub", [node[1]]))]
    if node.tag in _LAYOUTS:
        name, *places = _LAYOUTS[node.tag]
        return [element(f"m:{name}", *(_holding(place, [child]) for place, child in zip(places, node, strict=True)))]
    match node.tag:
        case "mrow" if len(node) > 1 and node[0].get("fence") and node[-1].get("fence"):
            ends = element("m:dPr", element("m:begChr", val=node[0].text), element("m:endChr", val=node[-1].text))
            return [element("m:d", ends, _holding("e", node[1:-1]))]
        case "math" | "mrow" | "mstyle":
            return _sequence(list(node))
        case "msqrt":
            square = element("m:radPr", element("m:degHide", val=1))
            return [element("m:rad", square, element("m:deg"), _holding("e", list(node)))]
        case "mspace":
            ems = round(float(node.get("width", "0em").removesuffix("em")))
            return [_run("\N{EM SPACE}" * ems or "\N{THIN SPACE}", upright=True)]
        case "mi" | "mn" | "mo" | "mtext":
            text = node.text or ""
            if text in _FUNCTIONS:
                return [_run(f"\N{THIN SPACE}{text}\N{THIN SPACE}", upright=True)]
            return [_run(text, upright=node.tag == "mtext")]
    raise ValueError(f"<{node.tag}> is beyond the notation of formulas")


def _sequence(nodes: Sequence[Node]) -> list[Element]:
    """In Word a sum holds its term, which here runs to the next sign or wide space."""
    for start, node in enumerate(nodes):
        sign = (node[0] if len(node) and node.tag != "mrow" else node).text
        if sign in ("∑", "∏"):
            stop = next((at for at in range(start + 1, len(nodes)) if _ends_a_term(nodes[at])), len(nodes))
            return [*_sequence(nodes[:start]), _sum(sign, node, nodes[start + 1 : stop]), *_sequence(nodes[stop:])]
    return [made for node in nodes for made in _converted(node)]


def _ends_a_term(node: Node) -> bool:
    return node.text in _ENDS_A_TERM or (node.tag == "mspace" and not node.get("width", "").startswith("0"))


def _sum(sign: str, node: Node, term: Sequence[Node]) -> Element:
    limits = dict(zip(_LIMITS.get(node.tag, ("sub", "sup")), node[1:], strict=True))
    hidden = (element(f"m:{place}Hide", val=1) for place in ("sub", "sup") if place not in limits)
    look = element("m:naryPr", element("m:chr", val=sign), element("m:limLoc", val="undOvr"), *hidden)
    ends = (_holding(place, [limits[place]] if place in limits else []) for place in ("sub", "sup"))
    return element("m:nary", look, *ends, _holding("e", term))


def _holding(place: str, nodes: Sequence[Node]) -> Element:
    return element(f"m:{place}", *_sequence(nodes))


def _run(text: str, *, upright: bool) -> Element:
    letters = element("m:t")
    letters.text = text
    letters.set(qn("xml:space"), "preserve")
    return element("m:r", *([element("m:rPr", element("m:nor"))] if upright else []), letters)
