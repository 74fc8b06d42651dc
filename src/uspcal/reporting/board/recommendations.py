"""The table of recommendations: a row for each parameter, or for each segment when there are many."""

from collections.abc import Sequence
from itertools import groupby

from uspcal.findings import Message
from uspcal.language import _
from uspcal.reporting.board.words import Money, parameter_name, subject_name
from uspcal.reporting.document import Cell, Column, Document, Inline, Row, strong
from uspcal.results import Results
from uspcal.results.advice import Advice, Ground, Recommendation, Verdict

_MOST_ROWS = 12
_NOT_IN_DOSSIER = ("not_assessed", "not_measured")

_VERDICTS: dict[Verdict, Message] = {
    "apply": Message("Apply"),
    "apply_once_cured": Message("Apply once resolved"),
    "do_not_apply": Message("Do not apply"),
    "too_early": Message("Too early"),
}
GROUNDS: dict[Ground, Message] = {
    "saves": Message("The saving holds even on a cautious reading of the data."),
    "saves_for_now": Message("It saves capital, but an update could reverse that."),
    "completes_segment": Message("It brings no firm saving, but the segment as a whole saves."),
    "implausible": Message("An implausible figure must be corrected or explained."),
    "requirement": Message("A legal requirement that is not met must first be met."),
    "not_assessed": Message("The study must be rerun to assess the evidence."),
    "not_measured": Message("Its effect on capital must first be calculated."),
    "doubt": Message("A doubt over a legal requirement must be removed."),
    "departure": Message("An unexpected pattern in the data must be explained."),
    "fragile": Message("Its reliance on one year or one choice must be justified."),
    "untested": Message("The method must first be checked against the data."),
    "rejected": Message("The data contradict the method, so the figure is unreliable."),
    "unusable": Message("The data do not meet the conditions of the method."),
    "not_sought": Message("The study examines it, but keeps the standard parameter."),
    "no_saving": Message("It would not lower the capital required."),
    "diversification": Message("Losing the credit for geographical spread cancels the saving."),
    "uncertain": Message("The saving is too uncertain and could well become a cost."),
    "short_history": Message("The history is shorter than the law requires."),
}


def write_recommendations(doc: Document, results: Results, advice: Advice, money: Money) -> None:
    if not (recommendations := advice.recommendations):
        return
    doc.subheading(_("Recommendation for each parameter"))
    effect = Column(_("Capital\u00a0change\n({unit})", unit=money.heading), f"+{money.spec}")
    if len(recommendations) > _MOST_ROWS:
        _by_segment(doc, results, recommendations, effect, money)
    else:
        columns = [Column(_("Parameter")), Column(_("Recommendation")), effect, Column(_("Reason"))]
        rows = [
            [parameter_name(results, each), [_verdict(each)], money.cell(each.effect), str(GROUNDS[each.ground])]
            for each in recommendations
        ]
        doc.table("", columns, rows, compact=True)
    doc.note(" ".join(_key(results, recommendations)))


def _by_segment(
    doc: Document, results: Results, recommendations: Sequence[Recommendation], effect: Column, money: Money
) -> None:
    grounds = [ground for ground in GROUNDS if any(each.ground == ground for each in recommendations)]

    def advised(each: Recommendation | None) -> Cell:
        return [_verdict(each), f" ({grounds.index(each.ground) + 1})"] if each else None

    rows: list[Row] = []
    for name, alike in groupby(recommendations, key=lambda each: subject_name(results, each)):
        own = {each.risk or "reserve": each for each in alike}
        effects = [each.effect for each in own.values() if each.effect is not None]
        change = money.cell(sum(effects)) if effects else None
        rows.append([name, advised(own.get("premium")), advised(own.get("reserve")), change])
    later = _("Reserve or revision risk") if results.revision else _("Reserve risk")
    doc.table("", [Column(_("Segment")), Column(_("Premium risk")), Column(later), effect], rows, compact=True)
    doc.note(" ".join(f"({number})\u00a0{GROUNDS[ground]}" for number, ground in enumerate(grounds, 1)))


def _verdict(each: Recommendation) -> Inline:
    words = str(_VERDICTS[each.verdict])
    if each.eligible_in:
        words = _("Too early: needs {year} data", year=each.eligible_in)
    return strong(words) if each.is_recommended else words


def _key(results: Results, recommendations: Sequence[Recommendation]) -> list[str]:
    risks = {each.risk for each in recommendations}
    meanings = {
        "premium": _("Premium risk is that next year's claims cost more than expected."),
        "reserve": _("Reserve risk is that past claims cost more than was set aside."),
        None: _("Revision risk is that annuities in payment are increased."),
    }
    sentences = [meaning for risk, meaning in meanings.items() if risk in risks]
    if any(each.effect for each in recommendations):
        sentences.append(_("A negative change is a saving."))
    if any(each.verdict == "apply_once_cured" and each.ground not in _NOT_IN_DOSSIER for each in recommendations):
        sentences.append(_("The dossier sets out each point to resolve."))
    if left := sum(not parameter.methods for _key, _risk, parameter in results.parameters()):
        sentences.append(_("{count:One other parameter was|# other parameters were} not studied.", count=left))
    return sentences
