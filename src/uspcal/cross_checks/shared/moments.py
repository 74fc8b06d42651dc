"""From a reserve and its mean squared errors to a result with a law."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from uspcal.cross_checks.shared.result import LEVELS, CrossCheck, Distribution, lognormal_distribution
from uspcal.data import Floats, values_of
from uspcal.findings import Finding, Message


def with_errors(result: CrossCheck, squared_by_origin: Floats, process: float, parameter: float) -> CrossCheck:
    """The errors come squared. The law is the lognormal one with these two moments."""
    reserve, error, findings = result.reserve or 0.0, (process + parameter) ** 0.5, result.findings
    law = lognormal_distribution(reserve, error)
    if law is None:
        message = Message("The reserve is not positive, so no lognormal distribution fits it.")
        findings += (Finding("note", "no_lognormal_law", message),)
    if reserve and error < 1e-9 * abs(reserve):
        message = Message(
            "The standard error is zero because the data show no dispersion, which does not make the reserve certain."
        )
        findings += (Finding("warning", "no_scatter", message),)
    return replace(
        result,
        standard_error=error,
        standard_errors=dict(zip(result.ultimates, np.sqrt(squared_by_origin).tolist(), strict=True)),
        process_error=process**0.5,
        parameter_error=parameter**0.5,
        distribution=law,
        quantile_995=law.quantile_995 if law else None,
        findings=findings,
    )


def normal_distribution(mean: float, standard_deviation: float) -> Distribution:
    quantiles = values_of(mean + standard_deviation * ndtri(LEVELS))
    return Distribution(mean=mean, standard_deviation=standard_deviation, quantiles=quantiles)
