"""The plan, in the terminal."""

from collections.abc import Iterator

from uspcal.language import format_value
from uspcal.results import Results

PLAN_TITLES = ("SCR", "With USPs", "90% range", "Ratio", "With USPs", "90% range")


def plan_rows(results: Results) -> Iterator[tuple[str, ...]]:
    def cells(standard: float | None, usp: float | None, ends: tuple[float, float] | None, spec: str) -> list[str]:
        limits = " to ".join(format_value(end, spec) for end in ends or ())
        return [format_value(standard, spec), format_value(usp, spec), limits]

    for each in results.projection:
        yield (
            str(each.year),
            *cells(each.standard, each.usp, each.usp_range, "amount"),
            *cells(each.standard_ratio, each.usp_ratio, each.usp_ratio_range, "pct0"),
        )


def eligibility(results: Results) -> Iterator[str]:
    methods = [
        (f"{key} {risk}, {name}", method.eligible_in)
        for key, risk, parameter in results.parameters()
        for name, method in parameter.methods.items()
    ]
    methods += [(f"{module} revision", result.eligible_in) for module, result in results.revision.items()]
    return (f"{name}: the history is long enough with the data of {year}." for name, year in methods if year)
