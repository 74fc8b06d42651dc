"""A projection of incurred amounts, made comparable with those of payments."""

from dataclasses import replace

from uspcal.cross_checks.shared.result import CrossCheck, Distribution, by_origin
from uspcal.data import Triangle
from uspcal.findings import Message


def with_case_reserves(result: CrossCheck, paid: Triangle) -> CrossCheck:
    """The reserve is then all that is unpaid."""
    if result.reserve is None:
        return result
    case_reserves = sum(result.latest.values()) - float(paid.latest.sum())

    def shifted(law: Distribution | None) -> Distribution | None:
        return law and replace(
            law, mean=law.mean + case_reserves, quantiles=tuple(q + case_reserves for q in law.quantiles)
        )

    return replace(
        result,
        title=Message("{method}, on incurred", method=result.title),
        reserve=result.reserve + case_reserves,
        latest=by_origin(paid, paid.latest),
        quantile_995=None if result.quantile_995 is None else result.quantile_995 + case_reserves,
        distribution=shifted(result.distribution),
        one_year_distribution=shifted(result.one_year_distribution),
        variants={name: with_case_reserves(each, paid) for name, each in result.variants.items()},
    )
