"""A segment's cross-checks, set against its regulatory figure."""

from collections.abc import Iterator

from uspcal.capital.premium_reserve import DEVIATIONS_IN_SCR
from uspcal.cross_checks.shared.distributions import lognormal_distribution
from uspcal.cross_checks.shared.result import CrossCheck, over_reserve
from uspcal.findings import Finding, Message, about
from uspcal.pipeline.cross_checks.conclusion import conclusion_of, repeats
from uspcal.pipeline.cross_checks.recoveries import recovery_conclusion
from uspcal.results import SegmentResult
from uspcal.results.cross_checks import CrossCheckRow, CrossCheckSummary
from uspcal.study.cross_checks.section import CrossChecks

# A cross-check's one-year deviation tells another story when it is this many times the one used.
_DISAGREEMENT = 1.5


def cross_check_summary(
    segment: SegmentResult, section: CrossChecks, net: dict[str, CrossCheck], gross: dict[str, CrossCheck]
) -> CrossCheckSummary:
    is_booked = section.booked_reserve is not None
    booked = section.booked_reserve if is_booked or segment.volumes is None else segment.volumes.reserve
    rows = []
    for name, result in net.items():
        other = gross.get(name)
        rows += [_row(name, None, result, other, booked)] if result.status == "ok" else []
        rows += (
            _row(name, variant, each, other.variants.get(variant) if other else None, booked)
            for variant, each in result.variants.items()
            # Another distribution around the same two moments has its place among the distributions.
            if each.status == "ok" and (each.reserve, each.standard_error) != (result.reserve, result.standard_error)
        )
    reserves = [row.reserve for row in rows]
    deviations = [row.one_year_deviation for row in rows if row.one_year_deviation is not None]
    summary = CrossCheckSummary(
        booked_reserve=booked,
        is_booked=is_booked,
        rows=tuple(rows),
        reserve_range=(min(reserves), max(reserves)) if reserves else None,
        deviation_range=(min(deviations), max(deviations)) if deviations else None,
        recoveries=recovery_conclusion(net.get("recoveries")),
    )
    return summary.model_copy(update={"conclusion": conclusion_of(segment, summary, net)})


def _row(
    name: str, variant: str | None, net: CrossCheck, gross: CrossCheck | None, booked: float | None
) -> CrossCheckRow:
    reserve, error = net.reserve or 0.0, net.one_year_standard_error
    lognormal = None if error is None else lognormal_distribution(reserve, error)
    simulated = net.one_year_distribution if net.one_year_distribution and net.one_year_distribution.draws else None
    return CrossCheckRow(
        id=f"{name}.{variant}" if variant else name,
        title=net.title,
        reserve=reserve,
        against_booked=reserve / booked - 1 if booked and booked > 0 else None,
        standard_error=net.standard_error,
        one_year_standard_error=error,
        one_year_deviation=over_reserve(error, net.reserve),
        three_deviations=None if error is None else DEVIATIONS_IN_SCR * error,
        lognormal_capital=lognormal and lognormal.quantile_995 - lognormal.mean,
        simulated_capital=simulated and simulated.quantile_995 - simulated.mean,
        gross_reserve=gross and gross.reserve,
        gross_one_year_deviation=gross and over_reserve(gross.one_year_standard_error, gross.reserve),
    )


def cross_check_findings(segment: SegmentResult, section: CrossChecks) -> Iterator[Finding]:
    if (summary := segment.cross_check_summary) is None:
        return
    for result in segment.cross_checks.values() if section.methods.listed else ():
        if result.reason:
            message = Message(
                "{method} is not applicable, because {reason}.", method=result.title, reason=result.reason
            )
            yield Finding("warning", "cross_check_not_applicable", message)
    # The methods share their data, and so most of their warnings.
    told: dict[Finding, list[Message]] = {}
    for result in segment.cross_checks.values():
        for finding in (finding for finding in result.findings if finding.severity == "warning"):
            told.setdefault(finding, []).append(result.title)
    yield from (about(Message("{titles}", titles=tuple(titles)), finding) for finding, titles in told.items())
    if summary.recoveries and summary.recoveries.verdict == "not_prudent":
        yield Finding("warning", "net_calibration_not_prudent", summary.recoveries.statement[0])
    higher = [
        row
        for row in summary.rows
        if (row.one_year_deviation or 0) > _DISAGREEMENT * segment.reserve.sigma
        and not repeats(row, segment.reserve.method, summary)
    ]
    if higher and segment.reserve.method:
        message = Message(
            "The one-year standard deviation is well above the USP of {sigma:pct1} for reserve risk under {figures}.",
            sigma=segment.reserve.sigma,
            figures=tuple(
                Message("{method} ({sigma:pct1})", method=row.title, sigma=row.one_year_deviation) for row in higher
            ),
        )
        yield Finding("warning", "challenger_above_usp", message)
