"""The risk margin of a study's segments, with the standard and with the chosen parameters."""

from collections.abc import Iterator
from operator import attrgetter

from uspcal.capital.risk_margin import ReferenceRisks
from uspcal.findings import Finding, Message
from uspcal.law import Law
from uspcal.pipeline.capital.modules import all_exposures, all_standard
from uspcal.pipeline.load import LoadedStudy
from uspcal.results import RiskMargin, SegmentResult
from uspcal.results.other_risks import OTHER_RISKS
from uspcal.study.capital import OtherModules

# Rates in euros have stayed far below this, whereas 0.25 written for 0.25% is above it.
_HIGH_RATE = 0.1


def risk_margin_of(loaded: LoadedStudy, segments: dict[str, SegmentResult], law: Law) -> RiskMargin | None:
    section, reference = loaded.study.risk_margin, loaded.margin.reference
    if section is None or reference is None or any(segment.volumes is None for segment in segments.values()):
        return None
    standard = reference.margin(all_exposures(segments, law, all_standard(segments)), law)
    usp = reference.margin(all_exposures(segments, law), law)
    law.rely_on("margin_by_sub_risk")
    law.rely_on("margin_with_usp")
    return RiskMargin(
        standard=standard.amount,
        usp=usp.amount,
        released=standard.amount - usp.amount,
        cost_of_capital=law.value("cost_of_capital"),
        is_reserve_risk_alone=reference.risks == ReferenceRisks({}),
        with_standard=standard,
        with_usp=usp,
        reference=reference,
        from_triangles=tuple(key for key in reference.run_off if key not in section.run_off),
        left_out=loaded.margin.left_out,
    )


def margin_findings(
    margin: RiskMargin | None, segments: dict[str, SegmentResult], whole: OtherModules | None
) -> Iterator[Finding]:
    """The reference undertaking is a part of the undertaking, so a larger figure is a likely slip of unit."""
    if margin is None:
        return
    if abs(rate := max(margin.reference.rates, key=abs)) >= _HIGH_RATE:
        message = Message(
            "'risk_margin.curve' has a rate of {rate:pct1}. A figure without a percent sign is a fraction.", rate=rate
        )
        yield Finding("warning", "risk_free_rate_high", message)
    risks, whole = margin.reference.risks, whole or OtherModules()
    volumes = {key: segment.volumes for key, segment in segments.items() if segment.volumes}
    for key, premium in risks.unexpired_premium.items():
        if premium > volumes[key].premium:
            message = Message(
                "The risk margin rests on an unexpired premium of {premium:amount}, which exceeds the whole premium "
                "volume of {volume:amount}.",
                premium=premium,
                volume=volumes[key].premium,
            )
            yield Finding("warning", "reference_risk_too_large", message, key)
    business = sum(each.premium + each.reserve for each in volumes.values())
    for name, figure in risks.charges.items():
        own = attrgetter(name.replace("life_", "life.").replace("health_", "health."))(whole)
        limit = own if isinstance(own, float) else business
        if figure > limit:
            message = Message(
                "The risk margin rests on {figure:amount} for {risk:lower}, which exceeds {what} of {limit:amount}.",
                figure=figure,
                risk=OTHER_RISKS[name],
                what=Message("the undertaking's own figure") if limit == own else Message("the total volume"),
                limit=limit,
            )
            yield Finding("warning", "reference_risk_too_large", message)
