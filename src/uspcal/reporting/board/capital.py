"""What the parameters are worth: today, over the plan, and as a yearly cost."""

from collections.abc import Iterator
from itertools import pairwise

from uspcal.language import _, format_value
from uspcal.reporting.board.words import Money, named
from uspcal.reporting.document import Axis, Band, Chart, Column, Curve, Document, KeyFigure, Mark
from uspcal.reporting.document.charts import FEWEST_CHARTED
from uspcal.reporting.wording import between
from uspcal.results import Results, ScrRange
from uspcal.results.advice import Advice, Saving
from uspcal.results.other_risks import other_risk_names


def write_headline(doc: Document, results: Results, advice: Advice, money: Money) -> None:
    if not any(each.is_calibrated for each in advice.recommendations):
        return
    if (today := advice.today) is None:
        doc.paragraph(_("The effect on capital is not known, because the study lacks a segment's volume of business."))
        return
    doc.key_figures(*_key_figures(results, today, money))
    doc.paragraph(" ".join(_scope(results, advice, money)))


def _key_figures(results: Results, today: Saving, money: Money) -> Iterator[KeyFigure]:
    if (whole := results.solvency) and whole.usp.ratio is not None:
        yield KeyFigure(
            _("Solvency ratio with own parameters"),
            format_value(whole.usp.ratio, "pct0"),
            _("against {ratio:pct0} without them", ratio=whole.standard.ratio),
        )
    saves = today.capital >= 0
    yield KeyFigure(
        _("Fall in the capital required") if saves else _("Rise in the capital required"),
        money.words(today.capital),
        _("from {before} to {after}", before=money.words(today.standard), after=money.words(today.usp)),
    )
    yield KeyFigure(
        _("Yearly cost of capital saved") if saves else _("Yearly cost of capital added"),
        money.words(today.yearly),
        _("at {rate:pct2} a year", rate=today.rate),
    )


def _scope(results: Results, advice: Advice, money: Money) -> Iterator[str]:
    """What the figures cover, which need not be what is recommended."""
    priced = [each for each in advice.recommendations if each.effect is not None]
    if advice.recommended_capital is not None:
        yield _(
            "All figures in this paper include {count:one parameter that is|# parameters that are} not recommended. "
            "With the recommended ones alone, the capital required would be {amount}; the study must be rerun on that "
            "choice before filing.",
            count=sum(not each.is_recommended for each in priced),
            amount=money.words(advice.recommended_capital),
        )
    elif not all(each.is_recommended for each in priced):
        yield _("These figures show what applying would do. Following the recommendation leaves capital unchanged.")
    if left_out := [each for each in advice.recommendations if each.is_calibrated and each.effect is None]:
        yield _("The figures leave out {names}.", names=named(results, left_out))
    if results.solvency is None:
        yield _(
            "The capital shown is for premium and reserve risk alone, so there is no solvency ratio. The whole "
            "requirement would usually move by less."
        )
    elif results.solvency.usp.ratio is None:
        yield _("No solvency ratio is calculated, because own funds are not given.")
    else:
        yield _("The solvency ratio is own funds divided by the capital required, and must be at least 100%.")


def write_outlook(doc: Document, results: Results, advice: Advice, money: Money) -> None:
    if advice.today is None or not any(each.effect is not None for each in advice.recommendations):
        return
    doc.subheading(_("The effect today and over the plan"))
    for sentences in (list(_today(results, money)), list(_ahead(results, advice, money))):
        if sentences:
            doc.paragraph(" ".join(sentences))
    if results.projection:
        _plan_chart(doc, results, money)
        _plan_table(doc, results, advice, money)
    doc.note(" ".join(_basis(results, advice)))


def _today(results: Results, money: Money) -> Iterator[str]:
    ends = results.scr_intervals.envelope if results.scr_intervals else None
    if ends and ends.ratio:
        yield _(
            "Own parameters are estimates. With those in these figures all at the cautious or all at the "
            "favourable end of what the data allow, today's ratio would be {low:pct0} or {high:pct0}.",
            low=ends.ratio[0],
            high=ends.ratio[1],
        )
    elif ends and (capital := ends.scr if results.solvency else _premium_and_reserve(results, ends)):
        yield _(
            "Own parameters are estimates. With those in these figures all at the cautious or all at the "
            "favourable end of what the data allow, the capital required would be {high} or {low}.",
            low=money.words(capital[0]),
            high=money.words(capital[1]),
        )
    if results.scr_intervals and len(results.scr_intervals.parameters) > 1:
        yield _("These are extremes, since they are unlikely all to err the same way.")
    if results.solvency and results.solvency.usp.ratio is not None:
        yield from _own_funds(results, money)
    if (minimum := results.mcr) and minimum.with_usp.ratio is not None:
        yield _(
            "Own funds cover the legal minimum capital at {usp:pct0} with own parameters and {standard:pct0} without.",
            usp=minimum.with_usp.ratio,
            standard=minimum.with_standard.ratio,
        )


def _premium_and_reserve(results: Results, ends: ScrRange) -> tuple[float, float]:
    ranges = [ends.premium_reserve.get(name, (each.usp, each.usp)) for name, each in results.scr.modules.items()]
    return sum(low for low, _high in ranges), sum(high for _low, high in ranges)


def _own_funds(results: Results, money: Money) -> Iterator[str]:
    if (margin := results.risk_margin) is None:
        yield _(
            "Own funds are held as given, although the risk margin, a cushion within our liabilities, would move too."
        )
    elif margin.released > 0:
        yield _(
            "The ratio includes {amount} more own funds before tax, because the risk margin, a cushion within our "
            "liabilities, falls too.",
            amount=money.words(margin.released),
        )
    elif margin.released < 0:
        yield _(
            "The ratio includes {amount} less own funds before tax, because the risk margin, a cushion within our "
            "liabilities, rises.",
            amount=money.words(margin.released),
        )
    if margin and margin.released and margin.is_reserve_risk_alone:
        yield _("That margin is measured for reserve risk alone.")


def _ahead(results: Results, advice: Advice, money: Money) -> Iterator[str]:
    if not results.projection:
        yield _("The study projects no business plan, so this paper cannot say how the effect will develop.")
        yield from _later_law(results)
        return
    last, saving = results.projection[-1], advice.by_year[-1]
    if last.usp_ratio is not None:
        yield _(
            "In {year}, the plan gives a ratio of {usp:pct0} with own parameters and {standard:pct0} without.",
            year=last.year,
            usp=last.usp_ratio,
            standard=last.standard_ratio,
        )
    else:
        yield _(
            "In {year}, the plan requires capital of {usp} with own parameters and {standard} without.",
            year=last.year,
            usp=money.words(saving.usp),
            standard=money.words(saving.standard),
        )


def _later_law(results: Results) -> Iterator[str]:
    after = results.law_comparison.after if results.law_comparison else None
    if after and after.date > results.law.date and after.with_usp and after.with_standard and after.with_usp.ratio:
        yield _(
            "Under the rules in force from {date}, today's ratio would be {usp:pct0} with own parameters and "
            "{standard:pct0} without.",
            date=after.date,
            usp=after.with_usp.ratio,
            standard=after.with_standard.ratio,
        )


Series = tuple[list[float | None], list[float | None], list[tuple[float, float] | None]]


def _has_ratios(results: Results) -> bool:
    return all(year.usp_ratio is not None for year in results.projection)


def _series(results: Results, money: Money) -> Series:
    """Without own parameters, with them, and the range: of the ratio, or of capital where own funds are lacking."""
    years = results.projection
    if _has_ratios(results):
        return [y.standard_ratio for y in years], [y.usp_ratio for y in years], [y.usp_ratio_range for y in years]
    ranges = [y.usp_range and (money.scale * y.usp_range[0], money.scale * y.usp_range[1]) for y in years]
    return [money.cell(y.standard) for y in years], [money.cell(y.usp) for y in years], ranges


def _measure(results: Results, money: Money) -> str:
    return _("Solvency ratio") if _has_ratios(results) else _("Capital required ({unit})", unit=money.heading)


def _plan_chart(doc: Document, results: Results, money: Money) -> None:
    if len(years := [year.year for year in results.projection]) < FEWEST_CHARTED:
        return
    standard, usp, ranges = _series(results, money)
    marks: list[Mark] = []
    if any(ranges):
        low, high = ([ends[end] if ends else y for ends, y in zip(ranges, usp, strict=True)] for end in (0, 1))
        marks.append(Band(years, low, high, _("Likely range")))
    marks.append(Curve(years, usp, label=_("With own parameters")))
    marks.append(Curve(years, standard, label=_("Without own parameters"), variant=1))
    side = Axis(_measure(results, money), "percent" if _has_ratios(results) else "number")
    doc.figure(_("The plan with and without own parameters"), Chart(Axis("", "whole"), side, marks), shape="low")


def _plan_table(doc: Document, results: Results, advice: Advice, money: Money) -> None:
    spec = "pct0" if _has_ratios(results) else money.spec

    columns = [
        Column(_("Year")),
        Column(_("Without own parameters"), spec),
        Column(_("With own parameters"), spec),
        Column(_("Likely range"), align="right"),
        Column(_("Cost of capital saved\n({unit})", unit=money.heading), money.spec),
    ]
    rows = [
        [str(year.year), standard, usp, between(ends, spec), money.cell(saving.yearly)]
        for year, saving, standard, usp, ends in zip(
            results.projection, advice.by_year, *_series(results, money), strict=True
        )
    ]
    with doc.together():
        doc.table(_("{measure} by plan year", measure=_measure(results, money)), columns, rows, compact=True)


def _basis(results: Results, advice: Advice) -> Iterator[str]:
    if any(year.usp_range for year in results.projection):
        yield _(
            "The likely range holds nine outcomes in ten as new years of data update the parameters; it does not "
            "cover a departure from the plan."
        )
        if fixed := sum(each.usp_range is None for each in results.projection[-1].parameters):
            yield _("It also leaves out the uncertainty of {count:one parameter|# parameters}.", count=fixed)
    if results.projection:
        yield _("Where the plan gives no figure, that of the year before is kept.")
    yield _(
        "The cost of capital uses the rate that the law sets for valuing liabilities at each date, not our own cost "
        "of funding, and is before the cost of applying."
    )
    for year, (before, after) in zip(results.projection[1:], pairwise(advice.by_year), strict=True):
        if after.rate != before.rate:
            yield _("That rate becomes {rate:pct2} in {year}.", rate=after.rate, year=year.year)
    if results.solvency:
        yield _("Risks that the study does not recalculate, and any relief from tax, are held as given.")
    if (whole := results.solvency) and whole.taken_as_zero:
        risks = other_risk_names(whole.taken_as_zero)
        yield _("The capital required is incomplete, as it counts nothing for {risks:lower}.", risks=risks)
