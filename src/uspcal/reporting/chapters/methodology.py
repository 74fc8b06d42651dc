"""The formulas and the rules of testing, once for all segments."""

from uspcal.language import _
from uspcal.reporting.chapters.caveats import is_marked
from uspcal.reporting.document import Document, with_symbols
from uspcal.reporting.methods import pages_of
from uspcal.results import LEVEL, MethodResult, Results
from uspcal.results.methods import report_of


def write_methodology(doc: Document, results: Results) -> None:
    methods = [each for *_place, parameter in results.parameters() for each in parameter.methods.values()]
    ranked = sorted((each for each in methods if each.status == "ok"), key=_rank)
    applied = dict.fromkeys(map(pages_of, ranked))
    if not applied:
        return
    doc.chapter(_("Methods"))
    doc.paragraph(
        _(
            "This chapter gives the formulas that the segments' chapters apply. The articles and the annexes "
            "that it cites are those of Delegated Regulation (EU) 2015/35, as amended."
        )
    )
    doc.paragraph(
        _(
            "Annex XVII sets out the premium risk method in section B, reserve risk methods 1 and 2 in sections C and "
            "D, the revision risk method in section E, and non-proportional reinsurance methods 1 and 2 in sections "
            "F1 and F2."
        )
    )
    for pages in applied:
        pages.explain(doc)
        if pages.secondary_source and is_marked(results, "second_hand"):
            doc.paragraph(pages.secondary_source())
    _credibility(doc)
    _testing(doc)
    _concluding(doc)


def _rank(method: MethodResult) -> tuple[bool, str]:
    """The order of Annex XVII, whichever segment uses a method first."""
    return method.parameter == "reinsurance_factor", report_of(method)


def _credibility(doc: Document) -> None:
    doc.section(_("Credibility"))
    doc.paragraph(
        with_symbols(
            _(
                "Every method blends its estimate with the standard parameter that it replaces. The credibility factor "
                "$c$ rises with the length of the history, by a table that depends on the segment."
            )
        ),
        keep_with_next=True,
    )
    doc.formula(r"\text{USP} = c \cdot E + (1 - c) \cdot S", _("Annex XVII B to G"))
    doc.paragraph(
        with_symbols(
            _(
                "Here $E$ is the estimate and $S$ the standard parameter. The SCR takes a net standard deviation for "
                "premium risk, which is the gross standard deviation times the adjustment factor for non-proportional "
                "reinsurance. A USP may replace the gross standard deviation, the factor or their product; Article "
                "218 does not allow both the gross standard deviation and the factor to be replaced in one segment."
            )
        )
    )


def _testing(doc: Document) -> None:
    doc.section(_("How the assumptions are tested"))
    doc.paragraph(
        _(
            "The regulation asks that the data be consistent with each method's assumptions, and prescribes neither "
            "a test nor a level. Textbook p-values do not hold for short histories whose parameters are estimated "
            "from the same data, so each test states where its p-value comes from and, if it is simulated, from how "
            "many draws."
        )
    )
    doc.paragraph(
        _(
            "The p-values of one method are adjusted together by Holm's rule, and an assumption is rejected when its "
            "adjusted p-value is at most {level:pct0}. “Not rejected” does not mean that an assumption holds: with "
            "few years, a test misses many real departures. A test that cannot reach {level:pct0} on the data at "
            "hand is “not testable”, and is left out of the adjustment.",
            level=LEVEL,
        )
    )
    doc.paragraph(
        _(
            "That adjustment favours the applicant when several assumptions each fail mildly. An overall test "
            "therefore combines a method's tests, and responds both to one gross failure and to several mild ones. "
            "Rejections are always counted both before and after the adjustment."
        )
    )
    doc.paragraph(
        _(
            "The power of a test is the probability that it would have rejected, on as many years or claims as here, "
            "had a stated departure been true. It is estimated by simulation at Holm's strictest step, which is "
            "{level:pct0} divided by the number of tests, so it errs on the low side and holds for that departure "
            "alone. A test with a power under 10% is called inconclusive, and the assumption must then rest on "
            "knowledge of the business.",
            level=LEVEL,
        )
    )


def _concluding(doc: Document) -> None:
    doc.section(_("How each conclusion is reached"))
    doc.paragraph(
        _(
            "A parameter is not supported if the overall test rejects at {level:pct0}, if a requirement on the data "
            "is not met, or if an implausible figure is left unexplained. It is supported with reservations if an "
            "individual test rejects, even before adjustment, if a requirement is in doubt, if no assumption could be "
            "tested, or if one year or one convention moves the estimate outside its interval. Otherwise it is "
            "supported, which means only that nothing was found against it. The conclusion changes neither the USP "
            "nor the choice of method.",
            level=LEVEL,
        )
    )
    doc.paragraph(_("The undertaking's statements do not enter the conclusion. The application reports on them."))
