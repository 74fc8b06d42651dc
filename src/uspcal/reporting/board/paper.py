"""The board paper: its heading, the decision asked for, and the order of its parts."""

from collections.abc import Iterator
from dataclasses import replace

from uspcal.language import _, speaking
from uspcal.reporting.board.capital import write_headline, write_outlook
from uspcal.reporting.board.recommendations import write_recommendations
from uspcal.reporting.board.risks import write_risks
from uspcal.reporting.board.words import Money
from uspcal.reporting.document import Content, Document
from uspcal.reporting.dossier import cover_of
from uspcal.results import Results
from uspcal.results.advice import Advice


def build_board_paper(results: Results, advice: Advice) -> Content:
    with speaking(results.study.language):
        doc, money = Document(), Money.of(results, advice)
        doc.callout(_("Decision asked of the board"), " ".join(_decision(advice)))
        if cautions := list(_cautions(results)):
            doc.callout(_("This paper is not yet a basis for a final decision"), " ".join(cautions), "warning")
        doc.paragraph(
            _(
                "The capital that the law requires rests on standard parameters, which measure how much claims vary "
                "across the market. With the supervisor's approval, some may be replaced by own parameters, drawn from "
                "our claims history."
            )
        )
        write_headline(doc, results, advice, money)
        write_recommendations(doc, results, advice, money)
        write_outlook(doc, results, advice, money)
        write_risks(doc, results, advice)
        cover = cover_of(results)
        if cover.small_print:
            doc.note(cover.small_print)
        subtitle = _("{title}. For internal use: this paper is no part of the application.", title=cover.title)
        # The dossier's notice of confidentiality is addressed to the supervisor.
        return doc.content(replace(cover, title=_("Board paper"), subtitle=subtitle, notice="", has_page=False))


def _decision(advice: Advice) -> Iterator[str]:
    now, later = len(advice.given("apply")), len(advice.given("apply_once_cured"))
    never, early = len(advice.given("do_not_apply")), len(advice.given("too_early"))
    if now:
        yield _(
            "The board is asked to approve an application to the supervisor for "
            "{count:one own parameter|# own parameters}.",
            count=now,
        )
        if later:
            yield _("{count:One more|# more} should follow once the points below are resolved.", count=later)
    elif later:
        yield _(
            "The board is asked to agree in principle to apply for {count:one own parameter|# own parameters}, and to "
            "file nothing until the points below are resolved.",
            count=later,
        )
    else:
        yield _("The board is asked to keep the standard parameters and to make no application at present.")
    if never and (now or later):
        yield _("We advise against applying for {count:one parameter|# parameters}.", count=never)
    if early:
        yield _("For {count:one parameter|# parameters}, the history is still too short.", count=early)
    if higher := sum(each.above_standard for each in advice.recommendations):
        yield _(
            "The board should note that for {count:one parameter|# parameters} our own data point to more risk than "
            "the standard allows for.",
            count=higher,
        )
    if not advice.recommendations:
        yield _("The study examines no own parameter.")


def _cautions(results: Results) -> Iterator[str]:
    if results.study.made_up:
        yield _("The data are made up, so the figures describe no real business.")
    if (application := results.application) and application.draft:
        yield _("The study is a draft and cannot be filed as it stands.")
    if application and application.gaps:
        yield _("The application still lacks {count:one statement|# statements}.", count=len(application.gaps))
    if any(finding.code == "guesses_unconfirmed" for finding in results.findings):
        yield _("Some inputs were guessed and have not been confirmed.")
    if results.unexplained:
        yield _("Some figures look implausible and have not been explained, so the amounts below may be wrong.")
