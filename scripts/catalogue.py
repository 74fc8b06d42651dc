"""Create or update the catalogue of a language from the source, and say what is left to translate."""

import argparse
import ast
import json
import re
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from io import BytesIO
from itertools import count
from pathlib import Path
from string import Formatter
from typing import Any

from babel import Locale, UnknownLocaleError
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from uspcal.language.errors import SENTENCE_END

PACKAGE = Path(__file__).parents[1] / "src" / "uspcal"
LAW = "law/parameters.toml"
_LAW_TEXTS = ("title", "provision", "change")
# What no user of the workbench can meet: other front ends, faults of our own, and comments in a drafted study.
_NOT_ERRORS = (
    "api/", "batch/", "cli/", "codes.py", "data/", "drafting/writing.py", "language/", "law/", "pack/corrections.py",
    "reading/formats/in_memory.py", "reporting/", "reserving/", "starter/made_up.py", "study/in_memory.py",
    "workbench/",
)  # fmt: skip
# A lone word is taken for a key, but for these, which errors hold as values.
_LONE_WORDS = ("Nothing", "text", "payments", "entities", "entity", "table")
_HEADER = """{comment}
msgid ""
msgstr ""
"Language: {language}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Content-Transfer-Encoding: 8bit\\n"

"""


def template_arguments(package: Path = PACKAGE) -> Iterator[tuple[str, ast.expr]]:
    """The first argument of each `Message(...)` and `_(...)`, with its file, in reading order."""
    for path in sorted(package.rglob("*.py")):
        arguments = [
            node.args[0]
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in ("Message", "_")
        ]
        for argument in sorted(arguments, key=lambda node: (node.lineno, node.col_offset)):
            yield path.relative_to(package).as_posix(), argument


def page_templates(package: Path = PACKAGE) -> Iterator[tuple[str, str]]:
    """The first argument of each `_(...)` in the workbench's pages, with its file."""
    for path in sorted(package.rglob("*.html")):
        for call in Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
            if isinstance(call.node, nodes.Name) and call.node.name == "_":
                yield path.relative_to(package).as_posix(), call.args[0].as_const()


def templates(package: Path = PACKAGE) -> dict[str, list[str]]:
    """Each template, and the files that use it."""
    uses = [(file, str(node.value)) for file, node in template_arguments(package) if isinstance(node, ast.Constant)]
    uses += page_templates(package)
    uses += [(LAW, text) for text in _texts(tomllib.loads((package / LAW).read_text(encoding="utf-8")), _LAW_TEXTS)]
    for path in package.rglob("codes.toml"):
        remedies = _texts(tomllib.loads(path.read_text(encoding="utf-8")), ("remedy",))
        uses += [(path.relative_to(package).as_posix(), text) for text in remedies]
    found: dict[str, list[str]] = {}
    for file, template in sorted(dict.fromkeys(uses), key=lambda use: use[0]):
        found.setdefault(template, []).append(file)
    return found


def error_templates(package: Path = PACKAGE) -> dict[str, list[str]]:
    """Each sentence or phrase that the source writes in plain English, with its values numbered, and its files."""
    found: dict[str, list[str]] = {}
    for path in sorted(package.rglob("*.py")):
        if not (file := path.relative_to(package).as_posix()).startswith(_NOT_ERRORS):
            for text in _strings(ast.parse(path.read_text(encoding="utf-8"))):
                for sentence in filter(_is_prose, _sentences(text)):
                    found.setdefault(_numbered(sentence), []).append(file)
    return found


def _sentences(text: str) -> Iterator[str]:
    # A value straight after a full stop is a further sentence, and a predicate will follow the cell that it is about.
    for sentence in SENTENCE_END.split(re.sub(r"(?<=[a-z}][.?])\{\}", "", text).strip()):
        yield f"{{}} {sentence.removesuffix('.')}." if re.match("(is|does|makes|may|neither) ", sentence) else sentence


def _is_prose(text: str) -> bool:
    has_words = re.search(r"[A-Za-z] [a-z{']|\} \(?[a-z]{2}", text) or text in _LONE_WORDS
    return bool(has_words) and not re.search(r"[\n|]|\\b|^[<,]", text)


def _strings(node: ast.AST) -> Iterator[str]:
    """With `{}` for each value. Docstrings, patterns and the templates of messages are passed over."""
    children = list(ast.iter_child_nodes(node))
    match node:
        case ast.Expr(ast.Constant()) | ast.Call(ast.Attribute(ast.Name("re"))):
            return
        case ast.Call(ast.Name("AttributeError" | "RuntimeError")) | ast.Compare():
            return  # a fault of our own, or words that are looked for
        case ast.Assign([ast.Name("_MONTHS" | "_NO_EVENT")]) | ast.AugAssign(ast.Name("_NO_EVENT")):
            return  # words that are read
        case ast.Call(ast.Name("Message" | "_")):
            children = list(node.keywords)
        case ast.Call(ast.Name("Field"), arguments, options) if arguments or any(
            "default" in str(each.arg) for each in options
        ):
            return  # an error quotes a key's description only if the key is required
        case ast.Constant(str(text)):
            yield _escaped(text).replace("{{}}", "{}")
        case ast.JoinedStr(parts):
            yield "".join(_escaped(str(part.value)) if isinstance(part, ast.Constant) else "{}" for part in parts)
            children = [part.value for part in parts if isinstance(part, ast.FormattedValue)]
    for child in children:
        yield from _strings(child)


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _numbered(template: str) -> str:
    parts, numbers = Formatter().parse(template), count()
    return "".join(_escaped(words) + ("" if name is None else f"{{{next(numbers)}}}") for words, name, _, _ in parts)


def _texts(node: Any, keys: tuple[str, ...]) -> Iterator[str]:
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            yield from _texts(value, keys)
        elif key in keys:
            yield value


def mismatch(template: str, translation: str) -> str | None:
    """Why `translation` cannot stand for `template`, if it cannot."""
    try:
        ours, theirs = _fields(template), _fields(translation)
    except ValueError as error:
        return str(error)
    if ours != theirs:
        return f"its placeholders differ: {', '.join(sorted(ours ^ theirs))}"
    if _formulas(template) != _formulas(translation):
        return "its $formulas$ differ"
    return None


def _fields(text: str) -> set[str]:
    """Plural forms and capitals are words, which a translation rewrites, adds or does without."""
    fields = [(name, spec or "") for _, name, spec, _ in Formatter().parse(text) if name is not None]
    fields = [(name, "" if spec in ("lower", "the", "The", "currency") else spec) for name, spec in fields]
    if any("{" in spec for _, spec in fields):
        raise ValueError("a placeholder stands inside another")
    formatted = {f"{name}:{spec}" for name, spec in fields if spec and "|" not in spec}
    return formatted | {name for name, spec in fields if not spec or "|" in spec}


def _formulas(text: str) -> Counter[str]:
    return Counter(text.split("$")[1::2])


def read(path: Path) -> Catalog:
    if not path.exists():
        return Catalog(header_comment=f"# uspcal in {Locale.parse(path.stem).english_name}.", fuzzy=False)
    with path.open("rb") as file:
        return read_po(file)


def write(catalogue: Catalog, path: Path) -> None:
    # Babel's own header holds the time of writing, and its flags take "5% of" for a %-format.
    for entry in catalogue:
        entry.flags &= {"fuzzy"}
    entries = BytesIO()
    write_po(entries, catalogue, width=0, omit_header=True, include_lineno=False)
    header = _HEADER.format(comment=catalogue.header_comment, language=path.stem)
    path.write_bytes(header.encode() + entries.getvalue().rstrip() + b"\n")


def updated(old: Catalog, package: Path = PACKAGE, *, errors: bool = False) -> Catalog:
    """With today's templates, by file and in reading order."""
    new = Catalog(header_comment=old.header_comment, fuzzy=False)
    for template, files in (error_templates if errors else templates)(package).items():
        known = old.get(template)
        entry = new.add(template, "", locations=[(file, 0) for file in files])
        if known is not None:
            entry.string, entry.flags, entry.user_comments = known.string, known.flags, known.user_comments
    return new


def missing(catalogue: Catalog) -> dict[str, str]:
    """The untranslated templates, by their position in the catalogue."""
    entries = enumerate((entry for entry in catalogue if entry.id), start=1)
    return {str(number): str(entry.id) for number, entry in entries if not entry.string or entry.fuzzy}


def merge(catalogue: Catalog, translations: Mapping[str, str]) -> list[str]:
    """Take the translations, keyed by number or by template. Returns why any were refused."""
    entries = {str(entry.id): entry for entry in catalogue if entry.id}
    entries |= {str(number): entry for number, entry in enumerate(entries.values(), start=1)}
    refusals = []
    for key, translation in translations.items():
        if key not in entries:
            refusals.append(f"{key}: no such template")
        elif reason := mismatch(str(entries[key].id), translation):
            refusals.append(f"{key}: {reason}")
        else:
            entries[key].string = translation
            entries[key].flags.discard("fuzzy")
    return refusals


def main(arguments: list[str] | None = None, package: Path = PACKAGE) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", help="a locale code, such as fr or pt_BR")
    parser.add_argument("--errors", action="store_true", help="the catalogue of the messages about bad input")
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--missing", action="store_true", help="print the untranslated templates as numbered JSON")
    action.add_argument("--merge", type=Path, metavar="FILE", help="take translations from JSON, by number or template")
    options = parser.parse_args(arguments)
    try:
        Locale.parse(options.language)
    except (UnknownLocaleError, ValueError):
        parser.error(f"{options.language} is not a locale code")
    path = package / "language" / ("error_catalogues" if options.errors else "") / f"{options.language}.po"
    catalogue, refusals = read(path), []
    if options.merge:
        # No update here: it would move the numbers that --missing gave.
        refusals = merge(catalogue, json.loads(options.merge.read_text(encoding="utf-8")))
    else:
        catalogue = updated(catalogue, package, errors=options.errors)
    write(catalogue, path)
    left = missing(catalogue)
    if options.missing:
        print(json.dumps(left, ensure_ascii=False, indent=0))
    elif not options.merge:
        for template in left.values():
            print(repr(template))
    summary = f"{path.name}: {len(left)} of {len(catalogue)} templates are untranslated."
    print(*(f"Refused {refusal}" for refusal in refusals), summary, sep="\n", file=sys.stderr)
    return 1 if refusals else 0


if __name__ == "__main__":
    sys.exit(main())
