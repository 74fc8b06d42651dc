"""What must be settled before signing, the gravest first."""

from collections.abc import Iterator, Sequence

from uspcal.language import _
from uspcal.reporting import anchors
from uspcal.reporting.chapters.findings import Gravity, ranked_findings
from uspcal.reporting.chapters.sought import Sought, has_statement_in_doubt
from uspcal.reporting.document import Text, link, strong
from uspcal.reporting.wording import in_quotes, named_or_counted, segment_name
from uspcal.results import Results
from uspcal.results.assessment import ReasonCode, Support

_TOLD_BY_THE_ASSESSMENT = (Gravity.REJECTION, Gravity.MARGINAL_PASS)


def signing_points(results: Results, sought: Sequence[Sought]) -> list[Text]:
    """Implausible figures that are not accepted are left out: they stand at the head of the page."""
    ranked = ranked_findings(results)
    is_assessed = all(each.status != "not_assessed" for each in sought)

    def findings(gravity: Gravity) -> Iterator[Text]:
        if is_assessed and gravity in _TOLD_BY_THE_ASSESSMENT:
            return
        for finding in (finding for rank, finding in ranked if rank == gravity):
            if finding.segment is not None and len(results.segments) > 1:
                yield [
                    strong(_("{segment}:", segment=segment_name(finding.segment))),
                    " ",
                    str(finding.message),
                ]
            else:
                yield str(finding.message)

    return [
        *findings(Gravity.ERROR),
        *_conclusions(sought, "not_supported"),
        *findings(Gravity.REJECTION),
        *findings(Gravity.MARGINAL_PASS),
        *_missing_statements(results),
        *_statements_in_doubt(results, sought),
        *findings(Gravity.ACCEPTED),
        *findings(Gravity.CHOICE),
        *_conclusions(sought, "with_reservations"),
        *findings(Gravity.WARNING),
        *_untested(sought),
    ]


def _untested(sought: Sequence[Sought]) -> Iterator[Text]:
    """Such a parameter is supported only because no test had the power to find anything."""
    names = [
        each.label
        for each in sought
        if each.method and (found := each.method.assessment) and found.status == "supported"
        if 0 < found.tested == found.inconclusive
    ]
    if not names:
        return
    text = _(
        "The data are too few to reveal a departure from the method's assumptions, which must therefore rest on "
        "knowledge of the business."
    )
    yield [strong(_("Every test is inconclusive for {names}.", names=named_or_counted(names))), " ", text]


def _missing_statements(results: Results) -> Iterator[Text]:
    if (application := results.application) and application.gaps:
        text = _("The undertaking has yet to make {count:one statement|# statements}.", count=len(application.gaps))
        if len(application.gaps) == 1:
            title = in_quotes(application.gaps[0].title)
            text = _("The undertaking has yet to make {topics:the statement #|the statements #}.", topics=[title])
        state = _("The dossier is a draft.") if application.draft else _("The application is incomplete.")
        yield [strong(state, "error"), " ", link(text, anchors.GAPS)]


def _statements_in_doubt(results: Results, sought: Sequence[Sought]) -> Iterator[Text]:
    if labels := [
        s.label for s in sought if s.segment and s.risk and has_statement_in_doubt(results, s.segment, s.risk)
    ]:
        lead = _(
            "The undertaking's statements leave a requirement in doubt for {names}.", names=named_or_counted(labels)
        )
        yield [strong(lead), " ", link(_("The conclusions above do not reflect this."), anchors.COMPLIANCE)]


def _conclusions(sought: Sequence[Sought], status: Support) -> Iterator[Text]:
    """One point for all the parameters that have the same grounds."""
    labels: dict[tuple[str, ...], list[str]] = {}
    for each in sought:
        if each.method and (assessment := each.method.assessment) and assessment.status == status:
            grounds = (_in_plain_words(reason.code) for reason in assessment.reasons if reason.leads_to == status)
            labels.setdefault(tuple(dict.fromkeys(grounds)), []).append(each.label)
    for causes, named in labels.items():
        names = named_or_counted(named)
        if status == "not_supported":
            lead = strong(_("The evidence does not support {names}.", names=names), "error")
            text = _("This is because {causes}. Unless that is cured, approval cannot be expected.", causes=causes)
        else:
            lead = strong(_("There are reservations on {names}.", names=names))
            text = _("This is because {causes}. The supervisor may ask for an explanation.", causes=causes)
        yield [lead, " ", text]


def _in_plain_words(code: ReasonCode) -> str:
    rejected = _("the data contradict what the method assumes")
    words: dict[ReasonCode, str] = {
        "not_applicable": _("the method cannot be applied to the data"),
        "overall_test_rejects": rejected,
        "assumption_rejected": rejected,
        "requirement_not_met": _("a regulatory requirement is not met"),
        "implausible_figure": _("an implausible figure is unexplained"),
        "single_test_rejects": _("at least one test, taken alone, casts doubt on what the method assumes"),
        "requirement_in_doubt": _("a regulatory requirement is in doubt"),
        "nothing_testable": _("none of the method's assumptions could be tested"),
        "year_beyond_interval": _("the figure depends heavily on a single year"),
        "convention_beyond_interval": _("a convention of the calculation moves the figure materially"),
    }
    return words[code]
