"""Rules that tie one key of a study to another."""

from collections.abc import Collection, Iterator

from uspcal.findings import did_you_mean
from uspcal.law import EARLIEST_DATE, Law
from uspcal.methods.table import SEGMENT_METHODS
from uspcal.study.document import Fault, KeyPath
from uspcal.study.filings import basis_faults
from uspcal.study.methods import STANDARD
from uspcal.study.plan_faults import plan_faults
from uspcal.study.schema import Segment, Study


def inconsistencies(study: Study) -> Iterator[Fault]:
    on = study.law_in_force_on
    if on < EARLIEST_DATE:
        cause = f"Solvency II applies from {EARLIEST_DATE}, so there is no law of {on}."
        remedy = "Set 'law_date' to the date on which the parameters are to apply."
        yield ("law_date" if study.law_date else "reference_date",), cause, remedy
    law = Law(max(on, EARLIEST_DATE))
    for keys, entity in study.entities.items():
        if entity.currency and entity.currency.upper() == study.currency.upper():
            remedy = "Remove 'currency' and 'exchange_rate'. A table in thousands takes 'unit'."
            yield (*keys, "currency"), "This is the study's own currency.", remedy
    yield from plan_faults(study)
    for key, segment in study.segments.items():
        for keys, cause, remedy in _segment_faults(key, segment, law):
            yield ("segments", key, *keys), cause, remedy
    if margin := study.risk_margin:
        by_segment: dict[KeyPath, Collection[str]] = {
            ("run_off",): margin.run_off,
            ("other_risks", "unexpired_premium"): margin.other_risks.unexpired_premium,
        }
        for inner, given in by_segment.items():
            for key in (key for key in given if key not in study.segments):
                remedy = f"Name one of its segments: {', '.join(study.segments)}."
                yield ("risk_margin", *inner, key), f"The study has no segment '{key}'.", remedy


def _segment_faults(key: str, segment: Segment, law: Law) -> Iterator[Fault]:
    if segment.non_proportional_cover is None and law.provides("factor_without_cover", key):
        cause = f"Under the law of {law.date}, this segment's 80% factor needs non-proportional cover in place."
        yield ("non_proportional_cover",), cause, "Add 'non_proportional_cover: true', or false."
    has_factor = any(SEGMENT_METHODS[name].parameter == "reinsurance_factor" for name in segment.premium.methods)
    if segment.non_proportional_cover is False and has_factor:
        cause = "The segment has no non-proportional cover, yet it lists a method for the factor of such a cover."
        yield ("non_proportional_cover",), cause, "Set it to true, or remove the method."
    if segment.preparation and not segment.preparation.ledger:
        reinsurance = segment.preparation.reinsurance
        programme = reinsurance and (reinsurance.programme or reinsurance.by_accident_year)
        steps = {"catastrophes": segment.preparation.catastrophes, "large_claims": segment.preparation.large_claims}
        for step in (step for step, given in (steps | {"reinsurance": programme}).items() if given):
            remedy = "Give a 'ledger', or remove the step."
            if step == "reinsurance":
                remedy = "Give a 'ledger', or gross-to-net 'ratios'."
            yield ("preparation", step), "This step works claim by claim, and the data are triangles.", remedy
    if segment.preparation:
        remedy = "Make 'filing' and the preparation's 'basis' agree. The basis is gross unless it is given."
        for keys, cause in basis_faults(segment.preparation, segment.preparation.basis):
            yield ("preparation", *keys), cause, remedy
    for risk, choice in segment.choices.items():
        for name, method in choice.methods.items():
            basis = "gross" if SEGMENT_METHODS[name].purpose in ("gross_premium", "claims") else "net"
            remedy = f"Write 'filing: {basis}', or move the source to 'preparation' and give its 'basis'."
            for keys, cause in basis_faults(method, basis):
                yield (risk, name, *keys), cause, remedy
            for cause, remedy in SEGMENT_METHODS[name].study_faults(method, segment.preparation, law):
                yield (risk, name), cause, remedy
            if method.takes_prepared_data and segment.preparation is None:
                yield (
                    (risk, name),
                    f"The key '{method.data_key}' is missing.",
                    "Add it, or give the segment a 'preparation'.",
                )
        options = [*choice.methods, STANDARD]
        if choice.use is not None and choice.use not in options:
            cause = f"'{choice.use}' is not among the methods listed for {risk} risk."
            is_known = choice.use in type(choice).model_fields
            remedy = f"List it with its data, or use: {', '.join(options)}."
            yield (risk, "use"), cause, remedy if is_known else did_you_mean(choice.use, options)
