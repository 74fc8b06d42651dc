"""A Bayesian cross-check's priors, and what the data made of them."""

from collections.abc import Sequence

from uspcal.language import _, format_value
from uspcal.reporting.document import (
    PLACE,
    Axis,
    Band,
    Cell,
    Chart,
    Column,
    Curve,
    Document,
    Intervals,
    Mark,
    Math,
    Pointer,
    Points,
    Row,
    with_symbols,
)
from uspcal.results.cross_checks import Parameter, Posterior, Source, TakenPriors

_LEVELS = (0.025, 0.5, 0.975)


def _source(source: Source) -> str:
    return {
        "given": _("The undertaking"),
        "experts": _("The experts' reserves"),
        "chain_ladder": _("The chain ladder"),
        "default": _("Default assumption"),
    }[source]


def write_priors(doc: Document, priors: TakenPriors, annex: str) -> None:
    (low, high), (a, b) = priors.correlation, priors.correlation_shapes
    if low == high:
        correlation = _("Fixed at {value}", value=low)
    elif a == b == 1:
        correlation = _("Uniform from {low:num2} to {high:num2}", low=low, high=high)
    else:
        correlation = _("Beta with shapes {a} and {b}, from {low:num2} to {high:num2}", a=a, b=b, low=low, high=high)
    (low, high), (a, b) = priors.development, priors.variance_step
    development = _("Uniform from {low:num2} to {high:num2}", low=low, high=high)
    laws = [
        (r"\ln L_i", with_symbols(_("Normal with mean $m_i$")), "mean"),
        ("", with_symbols(_("Its standard deviation is $d_i$")), "sd"),
        (r"\alpha_i", with_symbols(_("Uniform from $-e_i$ to $e_i$")), "origin_spread"),
        (r"\beta_j", development, "development"),
        (r"\tau_j", _("Beta with shapes {a} and {b}", a=a, b=b), "variance_step"),
        (r"\rho", correlation, "correlation"),
    ]
    sources = {key: _source(source) for key, source in priors.sources.items()}
    if len({year.source for year in priors.years}) > 1:
        sources["mean"] = _("Varies by year")
    rows: list[Row] = [[[Math(name)] if name else "", law, sources[key]] for name, law, key in laws]
    columns = [Column(_("Parameter")), Column(_("Prior")), Column(_("Taken from"))]
    doc.table(_("The prior distributions"), columns, rows, compact=True)
    exposure = (
        _("The exposure is the premium, so $L_i$ is a loss ratio.")
        if priors.has_premiums
        else _("Without premiums, the exposure is the ultimate that the prior is centred on.")
    )
    where = _("The annex has each year's prior and each parameter's posterior, from {place}.", place=PLACE)
    doc.note([*with_symbols(exposure), " ", Pointer(where, annex)])
    if "chain_ladder" in {*priors.sources.values(), *(year.source for year in priors.years)}:
        doc.note(
            _(
                "Priors taken from the chain ladder use the triangle twice. Agreement with the chain ladder is then "
                "no independent evidence, and parameter risk may be understated."
            )
        )


def write_prior_against_posterior(doc: Document, posterior: Posterior) -> None:
    doc.subheading(_("Prior and posterior distributions"))
    doc.paragraph(
        _(
            "Where a posterior is about as wide as its prior, the data have added little and the prior decides. "
            "Parameters that their prior fixes are not shown."
        )
    )
    kinds = [
        ("level", _("Level α + ln L"), _("Accident year")),
        ("beta", _("Development β"), _("Development year")),
        ("tau", _("Variance step τ"), _("Development year")),
        ("rho", _("Correlation ρ"), ""),
    ]
    at = [posterior.parameter_levels.index(level) for level in _LEVELS]
    charts = [
        _by_year(title, across, found, at) if len(found) > 1 else _alone(title if name == "rho" else "", found[0], at)
        for name, title, across in kinds
        if (found := [each for each in posterior.parameters if each.name == name])
    ]
    doc.figure(_("Prior and posterior: medians and 95% intervals"), *charts, columns=2, shape="low")
    if pressing := [str(each.label) for each in posterior.parameters if each.presses_on]:
        doc.callout(
            _("A prior constrains the result"),
            _(
                "The posterior of {parameters} is constrained by a bound of the prior, and the figures depend on that "
                "bound.",
                parameters=pressing,
            ),
            "warning",
        )


def _by_year(title: str, across: str, parameters: Sequence[Parameter], at: Sequence[int]) -> Chart:
    years = [each.index for each in parameters]
    prior_low, prior_median, prior_high = ([each.prior_quantiles[level] for each in parameters] for level in at)
    low, median, high = ([each.quantiles[level] for each in parameters] for level in at)
    marks: list[Mark] = [
        Band(years, prior_low, prior_high, label=_("Prior interval")),
        Curve(years, prior_median, label=_("Prior median"), variant=1),
        *(
            Curve([year, year], ends, label=_("Posterior interval"))
            for year, *ends in zip(years, low, high, strict=True)
        ),
        Points(years, median, label=_("Posterior median")),
    ]
    return Chart(Axis(across, "whole"), Axis(log=parameters[0].name == "tau"), marks, title)


def _alone(title: str, parameter: Parameter, at: Sequence[int]) -> Chart:
    low, median, high = ([parameter.prior_quantiles[level], parameter.quantiles[level]] for level in at)
    marks: list[Mark] = [Intervals(low, high, range(2)), Points(median, range(2))]
    return Chart(Axis(), Axis(categories=[_("Prior"), _("Posterior")]), marks, title or str(parameter.label))


def write_posterior_tables(doc: Document, posterior: Posterior) -> None:
    """For the annex."""
    columns = [
        Column(_("Year")),
        Column(with_symbols(_("Exposure $P_i$")), "amount"),
        Column(with_symbols(_("Mean $m_i$")), "num3"),
        Column(with_symbols(_("Standard deviation $d_i$")), align="right"),
        Column(with_symbols(_("Spread $e_i$")), align="right"),
        Column(_("Mean taken from")),
    ]
    # Up to six decimals: a tiny deviation should not read as 0, which fixes its parameter.
    years: list[list[Cell]] = [
        [str(y.origin), y.exposure, y.mean, format_value(y.sd), format_value(y.spread), _source(y.source)]
        for y in posterior.priors.years
    ]
    doc.table(_("The priors by accident year"), columns, years, compact=True)
    moments = [
        _("Prior\nmean"),
        _("Prior standard\ndeviation"),
        _("Posterior\nmean"),
        _("Posterior standard\ndeviation"),
        _("R-hat"),
    ]
    columns = [
        Column(_("Parameter")),
        *(Column(name, "num4") for name in moments),
        Column(_("Effective\nsize, bulk"), "num0"),
        Column(_("Effective\nsize, tails"), "num0"),
        Column(_("Constrained by")),
    ]
    bounds = {None: "", "lower": _("Lower bound"), "upper": _("Upper bound")}
    rows: list[list[Cell]] = [
        [str(p.label), p.prior_mean, p.prior_sd, p.mean, p.sd, p.r_hat, p.bulk_ess, p.tail_ess, bounds[p.presses_on]]
        for p in posterior.parameters
    ]
    doc.table(_("Each parameter's prior, posterior and convergence"), columns, rows, compact=True)
