"""What headers, titles and the names of sheets and files say of the figures. The nearest label that speaks decides."""

import re
from collections.abc import Iterable

from uspcal.law import SEGMENTS
from uspcal.reading.filings.lines import business_named
from uspcal.reading.tables.mixtures import meanings_in
from uspcal.reading.values.headers import INCREMENTAL_WORD, measures_in, simplified
from uspcal.reading.values.units import without_unit

UNCLEAR = "unclear"  # a label that says two things
ULTIMATES = "ultimates"
FULL_RESERVES = "reserves with IBNR"

# What insurers call their lines, tried in this order after the official names. A match is always marked as a guess.
_EVERYDAY_NAMES = {
    "other_motor": r"casco|\w*kasko|own damage|(motor|auto) (damage|hull|other|dommages?)|dommages? auto|mod",
    "motor_liability": r"mtpl|motor|auto|automobile|rca|kfz|kh",
    "workers_compensation": r"wc|accidents du travail",
    "general_liability": r"liability|gtpl|gl|rc|rcg|responsabilite civile|haftpflicht",
    "fire_property": r"property|household|home|homeowners?|mrh|habitation|dommages aux biens|dab",
    "marine_aviation_transport": r"transport|cargo|aviation|mat",
    "credit_suretyship": r"credit|surety|caution",
    "legal_expenses": r"legal|pj",
    "medical_expense": r"medical|health|sante",
    "income_protection": r"disability|personal accident|prevoyance",
}
_LINE_TITLE = re.compile(r"\b(lob|lines?|segment|branche?|sparte|ramo|ligne|class|portfolio|portefeuille|product)\b")
_NOT_OF_REINSURANCE = re.compile(
    r"\b(nett?e?s?|gross|brute?s?) (of|de|des|du) "
    r"(recover|salvage|subrog|recours|deduct|franchise|tax|commis|expens|frais)"
)
_REINSURANCE = r"(reinsurance|reassurance|ruckversicherung|riassicurazione|reaseguro|ri)"
# Phrases that outrank the single words for a basis.
_BASES = {
    "gross": rf"\b(before|avant|vor|gross of|brute?s? de) {_REINSURANCE}\b",
    "net": rf"\b(after|apres|nach|net of|nett?e?s? de) {_REINSURANCE}\b",
    "ceded": rf"\b({_REINSURANCE} (share|recover\w*)|part des reassureurs)\b",
}
_NOTE = re.compile(r"\*|(notes?|nb|n\.b|sources?|see|voir|remarque|hinweis|quelle)\b", re.I)
_MOST_WORDS_IN_A_TITLE = 12
_BEST_ESTIMATE = re.compile(r"\b(best estimates?|meilleures? estimations?|bester schatzwert)\b|^((net|gross) )?be$")
_CASE_RESERVE = re.compile(
    r"\b(case (reserve|estimate)s?|rbns|provisions? dossier|einzel\w*(reserve|ruckstellung)\w*)\b"
)
_ANY_RESERVE = re.compile(r"\b(reserves?|provisions?|outstanding|psap|dossier|rbns|\w*ruckstellung\w*)\b")
_IBNR = re.compile(r"\b(ibne?r|tardifs)( (plus |and |et )?ibne?r)?\b")
_WITHOUT_IBNR = re.compile(rf"\b(ex|excl\w*|without|no|before|hors|sans|avant|ohne) {_IBNR.pattern}")
_WITH_IBNR = re.compile(r"\b(plus|and|et|und|in[ck]l\w*|with|avec|compris|y ?c) ibnr\b|\bibnr (plus|and) (case|rbns)")
_ULTIMATE = re.compile(r"\b(ultimates?|ultimes?)\b")
_OTHER_FIGURES = re.compile(r"\b(factors?|facteurs?|ratios?|expenses paid|projected|average)\b")


def is_note(text: str) -> bool:
    """A remark may speak of other figures than those under it, so it is no label."""
    return bool(_NOTE.match(text)) or len(text.split()) > _MOST_WORDS_IN_A_TITLE


def is_line_title(title: str) -> bool:
    return bool(_LINE_TITLE.search(simplified(title)))


def segment_named(label: str) -> str | None:
    text = simplified(label)
    if text.replace(" ", "_") in SEGMENTS:
        return text.replace(" ", "_")
    if business := business_named(label):
        return business.segment
    for key, names in _EVERYDAY_NAMES.items():
        if re.search(rf"\b({names})\b", text):
            return key
    return None


def is_official(label: str, segment: str) -> bool:
    """Whether the label is the segment's own name, and nothing more."""
    return simplified(label).removesuffix(" insurance") in (
        simplified(segment),
        simplified(str(SEGMENTS[segment].name)),
    )


def basis_in(labels: Iterable[str]) -> str | None:
    for label in labels:
        text = _NOT_OF_REINSURANCE.sub("", simplified(_spaced(label)))
        said = [basis for basis, pattern in _BASES.items() if re.search(pattern, text)]
        if found := said or meanings_in(text, "basis"):
            return found[0] if len(found) == 1 else UNCLEAR
    return None


def measure_in(labels: Iterable[str]) -> str | None:
    for label in labels:
        text = _WITHOUT_IBNR.sub("", simplified(_spaced(without_unit(label))))
        found = measures_in(label) - ({"premium", "reserves"} if "risk" in text.split() else set())
        if _OTHER_FIGURES.search(text):
            return "derived figures"
        if _ULTIMATE.search(text):
            return ULTIMATES
        if _IBNR.search(text):
            if not _WITH_IBNR.search(_IBNR.sub("ibnr", simplified(re.sub("[+&]", " plus ", label)))):
                return "IBNR alone"
            if found & {"paid", "incurred"}:
                return ULTIMATES
            if not _BEST_ESTIMATE.search(text):
                return FULL_RESERVES if _ANY_RESERVE.search(text) else UNCLEAR
        for name, pattern in (("best_estimate", _BEST_ESTIMATE), ("case_reserve", _CASE_RESERVE)):
            if pattern.search(text) and found != {"incurred"}:
                found = found - {"reserves"} | {name}
        if re.search(r"\b[gn]ep\b", text):
            found = {"premium"}
        if found:
            return found.pop() if len(found) == 1 else UNCLEAR
    return None


def accumulation_in(labels: Iterable[str]) -> str | None:
    for label in labels:
        if re.search(INCREMENTAL_WORD, simplified(label)):
            return "incremental"
        if meanings_in(label, "accumulation"):
            return "cumulative"
    return None


def premium_kind_in(labels: Iterable[str]) -> str | None:
    """Written or earned."""
    return next((found[0] for label in labels if len(found := meanings_in(label, "premium")) == 1), None)


def without_basis(header: str) -> str:
    words = simplified(_spaced(without_unit(header))).split()
    kept = [word for word in words if not meanings_in(word, "basis")]
    return header if kept == words else " ".join(kept)


def _spaced(text: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", text)


def tell_columns_apart(labels: Iterable[str]) -> bool:
    """Whether labels on one row name different bases, lines or kinds of premium, so that none is the table's title."""
    said = [(basis_in([each]), segment_named(each), premium_kind_in([each])) for each in labels]
    return any(len(set(filter(None, aspect))) > 1 for aspect in zip(*said, strict=True))
