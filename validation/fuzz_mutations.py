"""What fuzz.py does to a study's keys, to a table's cells and to a file's bytes."""

import re
from contextlib import suppress
from copy import deepcopy
from io import BytesIO
from zipfile import ZipFile

from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

import uspcal

SCHEMA = uspcal.study_schema()
NUMBERS = [
    "0",
    "1",
    "2",
    "-1",
    "0.5",
    "0.999999",
    "3",
    "40",
    "1e-9",
    "1e-29",
    "1e-300",
    "1e6",
    "1e15",
    "1e18",
    "1e308",
    "9" * 30,
]
YEARS = ["1", "1900", "2003", "2012", "2016", "2020", "2021", "2024", "2025", "2026", "9999"]
DATES = ["0001-01-01", "2015-06-30", "2016-01-01", "2020-02-29", "2024-12-31", "2027-01-30", "2030-12-31", "9999-12-31"]
TEXTS = [" ", "x", "{x} {0} %s", "<b>&amp;</i>", "[/red]", "=1+1", "é ß 東京 🙂", "a\nb", "a\x00b", "\u202e", "W" * 400]
TEXTS += ["word " * 1500, "²", "١٢", "100%", "0%", "true", "NaN", "1_000", ".", "standard", "\ud800"]
CELLS = ["", " ", "-", "n/a", "#REF!", "NaN", "1e999", "(5)", "1,5", '"1,234"', '"', "5%", "€5", "²", "١٢", "Total"]
CELLS += ["31/12/2020", "2020-02-30", "2020Q1", "45000", "\x00", "W" * 400, "9" * 5000, *NUMBERS, *YEARS, *DATES]
BYTES = [b"\x00", b"\xff\xfe", b"\xef\xbb\xbf", b"\xc2\xa0", b"\xe9", *(bytes([b]) for b in b"\r\n\t\"',;:-&*[{ 09")]
FILES = (".csv", ".xlsx", ".xbrl", ".md")
SCALES = [1e-300, 1e-28, 1e-20, 1e-12, 1e-6, 1e-3, 1e3, 1e6, 1e9, 1e12, 1e150, -1]


def nodes(content):
    """Each value in a study, with the mapping or list that holds it and its key there."""
    if isinstance(content, dict | list):
        for key, value in content.items() if isinstance(content, dict) else enumerate(content):
            yield content, key, value
            yield from nodes(value)


def forms(schema):
    if "$ref" in schema:
        return forms(SCHEMA["$defs"][schema["$ref"].rpartition("/")[2]])
    branches = schema.get("anyOf", []) + schema.get("oneOf", [])
    return [form for branch in branches for form in forms(branch) if form.get("type") != "null"] or [schema]


def any_entry(form):
    entry = next(iter(form.get("patternProperties", {}).values()), form.get("additionalProperties"))
    return entry if isinstance(entry, dict) else {}


def slots(content, schema):
    """Each key that the schema allows in the mappings of a study, whether it is given or not."""
    for form in forms(schema):
        if isinstance(content, dict):
            for key, child in (dict.fromkeys(content, any_entry(form)) | form.get("properties", {})).items():
                if key not in ("format", "sheet", "range", "columns", "separator", "encoding"):
                    yield content, key, child
                yield from slots(content.get(key), child)
        elif isinstance(content, list):
            for item in content:
                yield from slots(item, form.get("items", {}))


def nearly_legal(rng, schema, tables):
    """A value of the right type, since one that is refused at once tests little."""
    form = rng.choice(forms(schema))
    kind, properties = form.get("type"), form.get("properties", {})
    if "enum" in form:
        return rng.choice(form["enum"])
    if "file" in properties:
        return rng.choice(tables)
    if properties:
        keys = [key for key in properties if key in form.get("required", []) or rng.random() < 0.3]
        return {key: nearly_legal(rng, properties[key], tables) for key in keys}
    if kind == "object":
        names = next(iter(forms(form.get("propertyNames", {})))).get("enum", YEARS + TEXTS)
        return {rng.choice(names): nearly_legal(rng, any_entry(form), tables)}
    if kind == "array":
        items = form.get("prefixItems") or [form.get("items", {})] * rng.choice([0, 1, 2, 10])
        return [nearly_legal(rng, item, tables) for item in items]
    if kind == "boolean":
        return rng.choice(["true", "false"])
    if kind == "string":
        return rng.choice(DATES if form.get("format") == "date" else TEXTS)
    return rng.choice(YEARS if form.get("maximum") == 9999 else NUMBERS)


def mutate_keys(rng, study):
    everything = list(nodes(study))
    figures = [node for node in everything if isinstance(node[2], str) and re.fullmatch(r"[-\d.]+%?", node[2])]
    tables = [value for _, _, value in everything if isinstance(value, str) and value.endswith(FILES)] or ["none.csv"]
    parent, key, value = rng.choice(everything)
    match rng.choices(["legal", "figure", "value", "graft", "drop", "rename", "size"], [10, 6, 2, 1, 2, 1, 1])[0]:
        case "legal":
            parent, key, schema = rng.choice(list(slots(study, SCHEMA)))
            parent[key] = nearly_legal(rng, schema, tables)
        case "figure":
            parent, key, value = rng.choice(figures)
            parent[key] = rng.choice(DATES if value.count("-") == 2 else NUMBERS)
        case "value":
            parent[key] = deepcopy(rng.choice([None, [], {}, [[]], [None], {"": None}, *TEXTS, *NUMBERS]))
        case "graft":
            parent[key] = deepcopy(rng.choice(everything)[2])
        case "rename" if isinstance(parent, dict):
            parent[rng.choice([rng.choice(TEXTS), f"{key}s", str(rng.choice(everything)[1])])] = parent.pop(key)
        case "size":
            parent[key] = value * 50 if isinstance(value, str | list) else [deepcopy(value)]
        case _:
            del parent[key]


def mix(rng, study, other):
    """Adds another study's segments and sections, and a scenario with tests: features may fail only together."""
    segments = study["segments"]
    for key, segment in other["segments"].items():
        segments["other_motor" if key in segments else key] = segment
    study |= {key: section for key, section in other.items() if key not in study}
    size = 2e7 / float(study.get("unit", 1))
    for key, segment in segments.items():
        segment.setdefault("volume", {"premium": size, "reserve": size})
        if key in ("motor_liability", "fire_property", "general_liability"):
            segment.setdefault("non_proportional_cover", "true")
        if "mcr" in study:
            study["mcr"]["segments"].setdefault(key, {"provisions": size, "written_premium": size})
    key = rng.choice(list(segments))
    change = {"volume": {"reserve": size * rng.choice([0, 0.5, 2])}}
    for risk in ("premium", "reserve"):
        if methods := [name for name, keys in segments[key].get(risk, {}).items() if isinstance(keys, dict)]:
            change[risk] = {rng.choice(methods): {"years": [rng.choice([2017, 2020, 2022]), 2025]}}
    study["scenarios"] = study.get("scenarios", {}) | {"Mixed": {"tests": "true", "segments": {key: change}}}


def number(cell):
    with suppress(ValueError):
        return float(cell)
    return None


def mutated_table(rng, rows):
    """Bad cells and shapes, or data that are odd and legal."""
    if len(rows) < 2 or not all(rows):
        return rows
    header, *body = rows
    row, column = rng.randrange(len(body)), rng.randrange(len(header))
    match rng.choices(["amounts", "cell", "years", "rows", "columns"], [12, 4, 3, 2, 1])[0]:
        case "amounts":
            change_amounts(rng, header, body)
        case "cell":
            line = rng.choice([header, body[row], body[row], body[row]])
            line[column % len(line)] = rng.choice(CELLS)
        case "years":
            at = 1 if header[0] in ("claim", "beneficiary") and min(map(len, body)) > 1 else 0
            kept = sorted({line[at][:4] for line in body})[-rng.choice([1, 2, 3, 4, 5, 5, 5, 6]) :]
            body = [line for line in body if line[at][:4] in kept]
            if rng.random() < 0.5:
                change_amounts(rng, header, body)
        case "rows":
            one_each = list({line[0]: line for line in body}.values())
            body = rng.choice([[], body[:row], body[:row] + body[row + 1 :], [*body, body[row]], body[::-1], one_each])
        case "columns":
            width = rng.choice([column, column + 1])
            return [line[:width] + (line[column:] if width > column else []) for line in rows]
    return [header, *body]


def change_amounts(rng, header, body):
    labels = ("year", "origin", "development", "term")
    cells = [
        (i, j)
        for i, line in enumerate(body)
        for j, (title, cell) in enumerate(zip(header, line, strict=False))
        if title not in labels and number(cell) is not None
    ]
    if not cells:
        return
    (row, column), scale = rng.choice(cells), rng.choice(SCALES)
    first = {i: number(body[i][j]) for i, j in reversed(cells)}
    change = rng.choice(
        [
            lambda x, i, j: x * scale,
            lambda x, i, j: x * scale,
            lambda x, i, j: 0,
            lambda x, i, j: 100,
            lambda x, i, j: -x,
            lambda x, i, j: first[i],  # no development, or a loss ratio of exactly 1
            lambda x, i, j: first[i] * j,  # no scatter
            lambda x, i, j: first[i] * j * (1 + 1e-9 * rng.random()),
            lambda x, i, j: x * rng.lognormvariate(0, 5),
            lambda x, i, j: rng.choice([0, 1, 2]),
        ]
    )
    is_hit = rng.choice(
        [
            lambda i, j: True,
            lambda i, j: True,
            lambda i, j: i == row,
            lambda i, j: i != row,
            lambda i, j: j == column,
            lambda i, j: j >= column,
            lambda i, j: (i, j) == (row, column),
        ]
    )
    for i, j in cells:
        if is_hit(i, j):
            body[i][j] = repr(change(number(body[i][j]), i, j))


def damaged_bytes(rng, content):
    for _ in range(rng.choice([1, 1, 2, 8])):
        at = rng.randrange(len(content) + 1)
        piece = rng.choice([b"", rng.randbytes(1), content[at : at + 40], rng.choice(BYTES), rng.choice(BYTES)])
        content = content[:at] + piece + content[at + rng.choice([0, 0, 0, 1, 1, 30, len(content)]) :]
    return content


def damaged_workbook(rng, content):
    """In its cells, in the XML of one of its parts, or in its archive."""
    match rng.choices(["cells", "part", "archive"], [7, 4, 1])[0]:
        case "cells":
            book = CalamineWorkbook.from_filelike(BytesIO(content))
            sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
            name = rng.choice([name for name, rows in sheets.items() if rows])
            rows = [[str(cell).removesuffix(".0") for cell in row] for row in sheets[name]]
            return workbook_of(sheets | {name: mutated_table(rng, rows)})
        case "part":
            with ZipFile(BytesIO(content)) as archive, ZipFile(written := BytesIO(), "w") as copy:
                hit = rng.choice(
                    [name for name in archive.namelist() if re.search("sheet|workbook|Strings|styles", name)]
                )
                for name in archive.namelist():
                    copy.writestr(name, damaged_xml(rng, archive.read(name)) if name == hit else archive.read(name))
            return written.getvalue()
    return damaged_bytes(rng, content)


def damaged_xml(rng, xml):
    """A text or an attribute becomes a bad one, or another of the document's own."""
    values = list(re.finditer(rb'(?<=>)[^<\n]+|(?<==")[^"]+', xml))
    if not values or rng.random() < 0.2:
        return damaged_bytes(rng, xml)
    hit = rng.choice(values)
    new = rng.choice([rng.choice([*CELLS, "A1", "XFD1048576", "e", "b", "s"]).encode(), rng.choice(values)[0]])
    if rng.random() < 0.3:
        return xml.replace(hit[0], new)
    return xml[: hit.start()] + new + xml[hit.end() :]


def workbook_of(sheets):
    options = {"in_memory": True, "nan_inf_to_errors": True}
    with Workbook(content := BytesIO(), options) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, [cell if number(cell) is None else number(cell) for cell in row])
    return content.getvalue()
