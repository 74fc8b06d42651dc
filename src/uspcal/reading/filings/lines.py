"""From a line of business, by its name or number, to its segment."""

import re
from dataclasses import dataclass

from uspcal.law import SEGMENTS
from uspcal.reading.values.headers import simplified

_PROPORTIONAL = 12  # lines 13 to 24 reinsure lines 1 to 12


@dataclass(frozen=True)
class Line:
    number: int
    segment: str
    member: str  # in XBRL
    words: str  # a pattern for its name in English, French, German, Italian and Spanish, simplified


# In the order of the templates' columns.
LINES = (
    Line(1, "medical_expense", "x69", "medical expense|frais medicaux|krankheitskosten|spese mediche|gastos medicos"),
    Line(2, "income_protection", "x52", r"income protection|einkommensersatz|prote\w+ \w+ (revenu|reddito|ingresos)"),
    Line(3, "workers_compensation", "x132", "workers? ?s? comp|travailleurs|arbeitsunfall|lavoratori|laborales"),
    Line(
        4,
        "motor_liability",
        "x73",
        "motor (vehicle )?liability|(civile|rc) auto|kraftfahrzeughaftpflicht|civil de vehiculos",
    ),
    Line(
        5,
        "other_motor",
        "x101",
        r"other motor|autre \w+ des vehicules|sonstige kraftfahrt|altre \w+ auto|otro \w+ de vehiculos",
    ),
    Line(6, "marine_aviation_transport", "x66", r"\bmarine\b|marit+im|luftfahrt"),
    Line(7, "fire_property", "x31", r"\bfire\b|incendi|feuer"),
    Line(8, "general_liability", "x34", "general liability|civile? general|allgemeine haftpflicht"),
    Line(9, "credit_suretyship", "x27", "suretyship|cautionnement|kaution|cauzione|caucion"),
    Line(10, "legal_expenses", "x59", "legal expenses|protection juridique|rechtsschutz|giudiziaria|defensa juridica"),
    Line(11, "assistance", "x12", "assistance|beistand|assistenza|asistencia"),
    Line(12, "miscellaneous", "x70", "miscellaneous|pecuni|finanzielle verluste"),
    Line(25, "np_health", "x42", "health|sante|kranken|malattia|enfermedad"),
    Line(26, "np_casualty", "x14", "casualty|accidents|unfall|responsabili"),
    Line(27, "np_marine_aviation_transport", "x67", r"\bmarine\b|marit+im|luftfahrt"),
    Line(28, "np_property", "x106", "property|dommages|sachruck|danni a beni|bienes"),
)
_SEGMENT_OF_LINE = {line.number: line.segment for line in LINES}
_SEGMENT_OF_LINE |= {line.number + _PROPORTIONAL: line.segment for line in LINES[:_PROPORTIONAL]}
_BY_SEGMENT_NUMBER = {SEGMENTS[line.segment].number.lower(): line for line in LINES}
_NON_PROPORTIONAL = re.compile(r"\b(non?|nicht) ?propor|^np ")
_LINE_WORD = r"(?:line of business|line|lob|ligne|geschaftsbereich|linea)"


@dataclass(frozen=True)
class Business:
    """A segment, or the part of it that a label names."""

    segment: str
    parts: frozenset[str] = frozenset({"direct", "proportional"})


def business_named(label: str, *, numbers_are_lines: bool = False) -> Business | None:
    """None for a label that could mean two segments, as a bare 4 could: motor as a line, and fire as a segment."""
    text = simplified(label)
    if member := re.fullmatch(r"s2c lb (x\d+)", text):
        return next((Business(line.segment) for line in LINES if line.member == member[1]), None)
    if found := re.fullmatch(r"(?:segmento? ?|(?=h))(h?\d+)", text):
        return Business(_BY_SEGMENT_NUMBER[found[1]].segment) if found[1] in _BY_SEGMENT_NUMBER else None
    if found := re.fullmatch(rf"({_LINE_WORD} ?)?(\d\d?)(?: (?:and |et |und |e |y )?(\d\d?))?", text):
        numbers = {int(number) for number in found.groups()[1:] if number}
        segments = {_SEGMENT_OF_LINE.get(number, "") for number in numbers}
        if len(segments) > 1 or "" in segments or not (found[1] or numbers_are_lines or max(numbers) > _PROPORTIONAL):
            return None
        parts = ("proportional" if _PROPORTIONAL < number <= 2 * _PROPORTIONAL else "direct" for number in numbers)
        return Business(segments.pop(), frozenset(parts))
    is_non_proportional = bool(_NON_PROPORTIONAL.search(text))
    lines = LINES[_PROPORTIONAL:] if is_non_proportional else LINES[:_PROPORTIONAL]
    if len(named := [line.segment for line in lines if re.search(line.words, text)]) != 1:
        return None
    own = [word for word in re.findall(r"\b\d\d?\b", text) if _SEGMENT_OF_LINE.get(int(word)) == named[0]]
    if own and "propor" not in text:
        return business_named("line " + " ".join(sorted(set(own))))
    if is_non_proportional or "propor" not in text:
        return Business(named[0], frozenset({"direct"}))
    is_both = re.search(r"\b(insurance|assurance|assicurazion\w|seguro|direct\w*)\b|(?<!ruck)versicherung", text)
    return Business(named[0]) if is_both else Business(named[0], frozenset({"proportional"}))
