"""The Bayesian correlated chain ladder: its model, its priors, its convergence and what its posterior says."""

from collections.abc import Callable, Sequence

from uspcal.language import _, format_value
from uspcal.reporting import anchors
from uspcal.reporting.chapters.cross_checks.priors import write_prior_against_posterior, write_priors
from uspcal.reporting.document import Cell, Column, Document, Row, Total, with_symbols
from uspcal.results import SegmentResult
from uspcal.results.cross_checks import CrossCheck, Posterior

_Fit = tuple[CrossCheck, Posterior]
# A row of a table that has the fits across: its label, its format and where its figure is.
_Line = tuple[str, str, Callable[[CrossCheck, Posterior], float | None]]


def write_bayesian(doc: Document, key: str, segment: SegmentResult) -> None:
    for name, result in segment.cross_checks.items():
        if (posterior := result.posterior) is None:
            continue
        fits = [(each, each.posterior) for each in (result, *result.variants.values()) if each.posterior]
        annex = anchors.of_cross_check(key, name)
        doc.section(str(result.title), minor=True)
        if (summary := segment.cross_check_summary) and summary.conclusion and name in summary.conclusion.bayesian:
            doc.paragraph(" ".join(map(str, summary.conclusion.bayesian[name])))
        _model(doc, posterior)
        write_priors(doc, posterior.priors, annex)
        _convergence(doc, fits)
        _reserve(doc, fits)
        _one_year(doc, fits)
        write_prior_against_posterior(doc, posterior)
        _sensitivities(doc, result, posterior)


def _model(doc: Document, posterior: Posterior) -> None:
    doc.paragraph(
        with_symbols(
            _(
                "The cumulative amount $C_{{i,j}}$ of accident year $i$ at development year $j$ is lognormal. Its "
                "centre adds the year's level, $\\alpha_i + \\ln L_i$ over its exposure $P_i$, to the development "
                "$\\beta_j$, which is 0 in the last development year $J$. From the second accident year on, it also "
                "takes a share $\\rho$ of the previous year's residual; the levelled chain ladder has none. The "
                "variance falls by $\\tau_j$ at each step."
            )
        ),
        keep_with_next=True,
    )
    doc.formula(r"\ln C_{i,j} \,\, ∼ \,\, N(\mu_{i,j}, s_j^2) \qquad s_j^2 = \tau_j + \dots + \tau_J")
    doc.formula(r"\mu_{i,j} = \ln P_i + \alpha_i + \ln L_i + \beta_j + \rho \, (\ln C_{i-1,j} - \mu_{i-1,j})")
    if posterior.cells_left_out:
        doc.note(
            _(
                "The likelihood uses {cells:# cell|# cells} and leaves out {left_out:# cell|# cells} of 0 or less, "
                "for which no logarithm exists.",
                cells=posterior.cells,
                left_out=posterior.cells_left_out,
            )
        )


def _across(doc: Document, caption: str, fits: Sequence[_Fit], lines: Sequence[_Line]) -> None:
    columns = [Column(""), *(Column(str(result.title), align="right") for result, _posterior in fits)]
    rows = ([label, *(format_value(figure(*fit), spec) for fit in fits)] for label, spec, figure in lines)
    doc.table(caption, columns, rows, compact=True)


def _convergence(doc: Document, fits: Sequence[_Fit]) -> None:
    limits = fits[0][1].convergence
    doc.subheading(_("Convergence"))
    doc.paragraph(
        _(
            "A fit gives figures only once every parameter has a rank-normalised split R-hat under {r_hat:num2} and "
            "effective sample sizes over {size:num0}, in the bulk and in the tails. Each chain may make up to "
            "{budget:num0} iterations after its warm-up.",
            r_hat=limits.r_hat_limit,
            size=limits.ess_limit,
            budget=limits.budget,
        ),
        keep_with_next=True,
    )
    counts = [_("Chains"), _("Warm-up"), _("Iterations"), _("Draws\nkept")]
    columns = [
        Column(_("Method")),
        *(Column(name, "num0") for name in counts),
        Column(_("Largest\nR-hat"), "num4"),
        Column(_("Least effective\nsize, bulk"), "num0"),
        Column(_("Least effective\nsize, tails"), "num0"),
    ]
    runs = ((str(result.title), posterior.convergence) for result, posterior in fits)
    rows: list[Row] = [
        [title, c.chains, c.warm_up, c.iterations, c.draws, c.r_hat, c.bulk_ess, c.tail_ess] for title, c in runs
    ]
    doc.table(_("Convergence diagnostics"), columns, rows, compact=True)


def _reserve(doc: Document, fits: Sequence[_Fit]) -> None:
    doc.subheading(_("To ultimate"))
    doc.paragraph(
        _(
            "The reserve is the simulated last development year less the latest amounts, with no tail. Its variance "
            "is the sum of process risk, which remains when the parameters are known, and parameter risk. The "
            "deviance information criterion (DIC) weighs the fit against the effective number of parameters. A lower "
            "value is better, but a difference of a few units is not conclusive."
        ),
        keep_with_next=True,
    )
    lines: list[_Line] = [
        (_("Reserve"), "amount", lambda result, _posterior: result.reserve),
        (_("Standard error"), "amount", lambda result, _posterior: result.standard_error),
        (_("Process error"), "amount", lambda result, _posterior: result.process_error),
        (_("Parameter error"), "amount", lambda result, _posterior: result.parameter_error),
        (_("99.5% quantile"), "amount", lambda result, _posterior: result.quantile_995),
    ]
    _across(doc, _("The reserve to ultimate"), fits, lines)
    lines = [
        (_("Mean of the correlation ρ"), "num3", lambda _result, posterior: posterior.mean_correlation),
        (_("Effective number of parameters"), "num1", lambda _result, posterior: posterior.effective_parameters),
        (_("DIC"), "num1", lambda _result, posterior: posterior.dic),
    ]
    _across(doc, _("Goodness of fit"), fits, lines)
    if any(result.distribution and result.distribution.draws != fit.convergence.draws for result, fit in fits):
        doc.note(
            _(
                "Each retained draw of the parameters gives several simulated reserves, so the reserves outnumber the "
                "draws."
            )
        )


def _one_year(doc: Document, fits: Sequence[_Fit]) -> None:
    doc.subheading(_("Over one year"))
    doc.paragraph(
        _(
            "Each simulated next diagonal reweights the posterior draws by its likelihood. The outcome is next year's "
            "payments plus the reweighted best estimate, and the capital is its 99.5% quantile less the current best "
            "estimate. The outcome is less precise when few draws carry the weights."
        ),
        keep_with_next=True,
    )
    figures: list[_Line] = [
        (_("Best estimate"), "amount", lambda _result, posterior: posterior.one_year.best_estimate),
        (_("Standard deviation"), "amount", lambda _result, posterior: posterior.one_year.standard_deviation),
        (_("99.5% quantile"), "amount", lambda _result, posterior: posterior.one_year.quantile_995),
        (_("Capital for reserve risk alone"), "amount", lambda _result, posterior: posterior.one_year.scr),
    ]
    weights: list[_Line] = [
        (_("Simulated diagonals"), "num0", lambda _result, posterior: posterior.one_year.diagonals),
        (_("Draws reweighted"), "num0", lambda _result, posterior: posterior.one_year.draws),
        (_("Effective draws: median"), "num0", lambda _result, posterior: posterior.one_year.median_effective),
        (_("Effective draws: 1% quantile"), "num0", lambda _result, posterior: posterior.one_year.low_effective),
        (_("Effective draws: least"), "num0", lambda _result, posterior: posterior.one_year.least_effective),
    ]
    refused = [(result.title, posterior.one_year.reason) for result, posterior in fits if posterior.one_year.reason]
    _across(doc, _("Reliability of the one-year weights"), fits, weights)
    if len(refused) < len(fits):
        _across(doc, _("The one-year view"), fits, figures)
        doc.note(
            _(
                "The simulated capital shown earlier in this chapter deducts the mean of the outcomes instead of the "
                "best estimate. The two differ by Monte Carlo error."
            )
        )
    for title, reason in refused:
        doc.note(_("{method} has no one-year figure, because {reason}.", method=title, reason=reason))


def _sensitivities(doc: Document, result: CrossCheck, posterior: Posterior) -> None:
    if not posterior.sensitivities:
        return
    doc.subheading(_("Sensitivities"))
    main: list[Cell] = [_("Main fit"), result.reserve, "", result.standard_error, "", result.quantile_995, ""]
    rows: list[Row] = [Total(main)]
    rows += (
        [
            str(each.label),
            *(each.reserve, each.reserve_change),
            *(each.standard_error, each.standard_error_change),
            *(each.quantile_995, each.quantile_995_change),
        ]
        for each in posterior.sensitivities
    )
    columns = [Column("")]
    for name in (_("Reserve"), _("Standard error"), _("99.5% quantile")):
        columns += [Column(name, "amount"), Column(_("Change"), "+pct1")]
    doc.table(_("Sensitivity of the results to ultimate"), columns, rows, compact=True)
    doc.note(
        _(
            "Each row is a new fit, so each change includes Monte Carlo error. A fit with other random numbers shows "
            "that error alone."
        )
    )
    for each in posterior.sensitivities:
        if each.reason:
            doc.note(_("{method} is not applicable, because {reason}.", method=each.label, reason=each.reason))
