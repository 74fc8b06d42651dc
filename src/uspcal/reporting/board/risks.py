"""What the board takes on by applying, or by not applying."""

from collections.abc import Iterator

from uspcal.language import _
from uspcal.reporting.board.words import named
from uspcal.reporting.document import Document, strong
from uspcal.results import Results
from uspcal.results.advice import Advice

_SMALL_CHANCE = 0.01


def write_risks(doc: Document, results: Results, advice: Advice) -> None:
    doc.subheading(_("Risks"))
    doc.bullets([strong(lead), " ", " ".join(filter(None, rest))] for lead, *rest in _risks(results, advice))


def _risks(results: Results, advice: Advice) -> Iterator[tuple[str, ...]]:
    if shortfall := _shortfall(results):
        yield _("Own funds may not cover the capital required."), shortfall
    higher = [each for each in advice.recommendations if each.above_standard]
    omitted = [each for each in higher if not each.is_recommended]
    yield (
        _("Picking only favourable segments must be justified."),
        _(
            "The supervisor will ask why each segment is included or left out, and a saving of capital is not a "
            "sufficient reason."
        ),
        _(
            "Leaving out {names}, where our own figure is above the standard one, will need particular care.",
            names=named(results, omitted),
        )
        if omitted and any(each.is_recommended for each in advice.recommendations)
        else "",
    )
    if higher:
        yield (
            _("The standard parameters may understate our risk."),
            _(
                "Our own figure is higher for {count:one parameter|# parameters}. Whether or not we apply, our own "
                "risk and solvency assessment should address this, and the supervisor can require own parameters or "
                "more capital.",
                count=len(higher),
            ),
        )
    yield (
        _("An own parameter must be updated and cannot simply be given up."),
        _(
            "New years of data can raise it above the standard one, and a return to the standard parameter needs a "
            "justification and the supervisor's approval."
        ),
        _reversal(results),
    )
    yield (
        _("Approval is not certain."),
        _(
            "No saving counts until the supervisor approves. The checks on the data can reveal a fault but cannot "
            "prove a figure right, least of all on a short history."
        ),
    )
    if any(each.is_recommended for each in advice.recommendations):
        yield (
            _("The business itself does not become safer."),
            _("Any capital paid out because the requirement is lower is no longer there to absorb losses."),
        )


def _shortfall(results: Results) -> str:
    ratios = [(year.year, year.standard_ratio, year.usp_ratio) for year in results.projection]
    if not ratios and (whole := results.solvency):
        ratios = [(results.study.reference_date.year, whole.standard.ratio, whole.usp.ratio)]
    without = next((year for year, ratio, _usp in ratios if ratio is not None and ratio < 1), None)
    with_own = next((year for year, _standard, ratio in ratios if ratio is not None and ratio < 1), None)
    ranges = ((year.year, year.usp_ratio_range) for year in results.projection)
    possibly = next((year for year, ends in ranges if ends and ends[0] < 1), None)
    sentences = [_("Without own parameters, the ratio is below 100% in {year}.", year=without)] if without else []
    if with_own:
        sentences.append(_("With own parameters, the ratio is below 100% in {year}.", year=with_own))
    elif possibly:
        sentences.append(_("With own parameters, the likely range reaches below 100% in {year}.", year=possibly))
    return " ".join(sentences)


def _reversal(results: Results) -> str:
    if not results.projection or (chance := results.projection[-1].chance_above_standard) is None:
        return ""
    return _(
        "The chance that, taken together, own parameters require more capital than the standard ones in {year} is "
        "put at {chance}.",
        year=results.projection[-1].year,
        chance=_rounded(chance),
    )


def _rounded(chance: float) -> str:
    """A simulation shows nothing to be impossible or certain."""
    if chance < _SMALL_CHANCE:
        return _("less than {chance:pct0}", chance=_SMALL_CHANCE)
    if chance > 1 - _SMALL_CHANCE:
        return _("more than {chance:pct0}", chance=1 - _SMALL_CHANCE)
    return _("about {chance:pct0}", chance=chance)
