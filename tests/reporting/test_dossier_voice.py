"""The examples' dossiers, in each language, speak to a supervisor and not to whoever ran the program."""

import re
from dataclasses import fields, is_dataclass
from functools import cache
from types import SimpleNamespace

import pytest
from reference import CONFIGS

from uspcal.codes import register
from uspcal.language import languages, speaking
from uspcal.reporting.chapters.cross_checks.chapter import capital_conclusion
from uspcal.reporting.document import Math
from uspcal.reporting.document.blocks import Callout, Note, Paragraph
from uspcal.reporting.document.charts import FEWEST_CHARTED, Figure
from uspcal.reporting.document.marks import Reference
from uspcal.reporting.document.outline import walk
from uspcal.reporting.document.tables import Table
from uspcal.reporting.document.text import Span, inlines
from uspcal.reporting.dossier import build_dossier

EXAMPLES = sorted(path.stem for path in CONFIGS.glob("*.yaml"))
FILE = re.compile(r"[\w./-]+\.(?:csv|xlsx|yaml|json|md|pdf|png|py)\b")
NOT_PRINTED = {"anchor", "shape", "kind", "tone", "spec", "align", "logo"}

FOR_THE_PREPARER = {
    "a key or a code": r"\b[a-z]+(?:_[a-z0-9]+)+\b|\b[a-z]{3,}\.[a-z]{3,}\b|(?<!\w)'[a-z_]+'(?!\w)|`",
    "a command": r"\buspcal (?:init|check|run|verify|export|batch)\b|(?<!\S)--[a-z]",
    "Python text": r"\[\(|,\)|\['|(?<=[\w,:=] )(?:None|True|False)\b|\b(?:nan|inf)\b|[{}]|\w\|\w",
    "code for a formula": r"\^|\b(?:Beta|Tau) \d|^Rho$",
    "a count that does not agree": r"\w\(s\)|(?<![\d,.\u202f])(?<!and )(?<!to )\b1 (?:years|claims|tests|années)\b",
}
BANNED_TERMS = {
    "en": (
        r"(?i:\b(?:normal|lognormal|gamma|Pareto|binomial|Poisson|fitted) laws?\b)",
        r"(?i:(?<!standard )(?<!standard\n)\bdeviations?\b)",
        r"(?i:\b(?:each|a|the|past|first|that|every|last) closings?\b(?! (?:best|estimate|provision|own|SCR)))",
        r"^Closings?$|\bStanding\b|\bHow sure\b|\bLognormal reserve\b|\bNon-life SCR\b",
        r"(?i:\bsegments? \d+\b)",
        r"× 10",
        r"(?<![Tt]he )(?<=[a-z,] )(?:net|gross) premium risk method|\.” (?:\(|and )",
    ),
    "fr": (
        r"(?i:\blois?\b)",
        r"milliers \(|(?i:montant de liquidation)|Perte de DIV|(?i:\bsegments? \d+\b)|× 10",
    ),
}


def printed(node):
    """Every string under `node` that a reader sees, but for formulas."""
    if isinstance(node, str):
        yield node
    elif isinstance(node, list | tuple):
        for each in node:
            yield from printed(each)
    elif is_dataclass(node) and not isinstance(node, Math):
        for field in fields(node):
            if field.name not in NOT_PRINTED and field.name != "source":
                yield from printed(getattr(node, field.name))


@pytest.fixture(scope="module")
def built(example_run):
    @cache
    def build(name, language):
        results = example_run(name)[1]
        study = results.study.model_copy(update={"language": language})
        return build_dossier(results.model_copy(update={"study": study}))

    return build


@pytest.fixture(params=[(name, language) for name in EXAMPLES for language in languages()], ids="-".join)
def content(request, built):
    return built(*request.param)


def matches(content, *patterns):
    texts = {FILE.sub("a file", text) for text in printed([content.cover, content.blocks])}
    assert len(texts) > 200
    found = (match for text in texts for pattern in patterns for match in re.finditer(pattern, text))
    return sorted({match.string[max(match.start() - 40, 0) : match.end() + 30] for match in found})


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("a key or a code", "segments.motor.premium"),
        ("a key or a code", "the key 'unit' states"),
        ("a key or a code", max(register(), key=len)),
        ("a command", "Run uspcal verify."),
        ("Python text", "a file [('motor',)]"),
        ("a count that does not agree", "in 1 years"),
    ],
)
def test_the_patterns_find_what_they_are_for(kind, text):
    assert re.search(FOR_THE_PREPARER[kind], text)


def test_nothing_is_addressed_to_the_preparer(content):
    assert matches(content, *FOR_THE_PREPARER.values()) == []


def test_the_terms_are_the_professions(content):
    assert matches(content, *BANNED_TERMS[content.language]) == []


def test_a_title_loses_its_capital_within_a_sentence(content):
    titles = r"(?:(?:Reserve|Premium) risk|(?:Gross|Net) premium|Risque de (?:primes|réserve)|Méthode de)"
    assert matches(content, rf"(?<=[a-zé,] ){titles}") == []


def test_no_date_can_break_across_lines(content):
    assert not matches(content, r"\b\d\d?(?:er)? (?:December|January|décembre|janvier)\b")


def test_a_french_title_loses_its_capital_after_a_colon(built):
    assert not matches(built("composite", "fr"), r":\s(?:Méthode|Risque|Intervalle|Écart type)\b")


def test_a_finding_does_not_chain_colons(example_run):
    (finding,) = (each for each in example_run("composite")[1].findings if each.accepted)
    assert str(finding.message).startswith("Health revision risk. At") and str(finding.message).count(":") == 1


def test_the_rulebook_is_cited_only_until_the_law_is_checked(example_run, built):
    assert not matches(built("composite", "en"), "PRA")
    results = example_run("composite")[1]
    unchecked = results.application.model_copy(update={"law_check": None})
    assert matches(build_dossier(results.model_copy(update={"application": unchecked})), "PRA Rulebook")


def test_the_composite_states_its_treaties_its_threshold_and_its_methods_in_order(built):
    text = " ".join(printed(built("composite", "en").blocks))
    assert "The treaty covers 15,000 above a retention of 46,000." in text  # the study's stop loss
    assert "by more than 20% of its value" in text
    assert text.index("ultimate amounts") < text.index("The data are the aggregate losses")


def test_the_one_year_capital_is_concluded_on():
    def row(lognormal, simulated=None):
        return SimpleNamespace(three_deviations=100, lognormal_capital=lognormal, simulated_capital=simulated)

    assert "cover the one-year loss" in capital_conclusion([row(95), row(120, 99)])
    assert "in 2 of 3 comparisons, where that loss is up to 25% higher" in capital_conclusion(
        [row(95), row(110), row(90, 125)]
    )
    assert capital_conclusion([row(None)]) == ""


def test_running_text_has_one_colour(content):
    running = [block.text for block in walk(content.blocks) if isinstance(block, Paragraph | Note | Callout)]
    spans = [part for text in running for part in inlines(text) if isinstance(part, Span)]
    assert spans and [span for span in spans if span.muted or span.tone] == []


def test_a_column_of_figures_has_one_number_of_decimals(content):
    mark = "," if content.language == "fr" else r"\."
    number = re.compile(rf"[−+]?[\d,\u202f]*?\d(?:{mark}(\d+))?(\s?%)?")
    tables = [block for block in walk(content.blocks) if isinstance(block, Table)]
    assert tables
    uneven = []
    with speaking(content.language):
        for table in tables:
            for column, cells in zip(table.columns, table.written_columns(), strict=True):
                found = [number.fullmatch("".join(printed(inlines(cell)))) for cell in cells]
                forms = {(each[2], len(each[1] or "")) for each in found if each}
                if column.spec and len(forms) > len(dict(forms)):  # a ratio may stand under amounts
                    uneven.append((table.caption, column.title))
    assert not uneven, uneven


def test_no_chart_has_fewer_points_than_a_sentence_could_give(content):
    charts = [
        (each.caption, chart) for each in walk(content.blocks) if isinstance(each, Figure) for chart in each.charts
    ]
    assert charts
    for caption, chart in charts:
        points = {point for mark in chart.marks if not isinstance(mark, Reference) for point in mark.reach()}
        assert len(points) >= FEWEST_CHARTED, (caption, chart.title)


def test_each_reconciliation_has_a_table_of_its_own(built):
    tables = [block for block in walk(built("from_ledger", "en").blocks) if isinstance(block, Table)]
    heads = [[column.title for column in table.columns] for table in tables if "the accounts" in table.caption]
    assert heads == [["Year", "Data", "Accounts", "Gap"]] * 3


def test_rebuilding_is_not_said_to_have_no_effect(built):
    tables = [block for block in walk(built("from_ledger", "en").blocks) if isinstance(block, Table)]
    logs = [table for table in tables if table.caption.startswith("Control totals")]
    effects = [row[-1] for table in logs for row in table.rows if row[0] == "Rebuilt best estimates"]
    assert effects and "0.00" not in effects
