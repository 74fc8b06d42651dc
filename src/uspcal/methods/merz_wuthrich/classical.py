"""The textbook regressions on a triangle, with the weights of Mack's model."""

import numpy as np

from uspcal.findings import Message
from uspcal.methods.merz_wuthrich.diagnostics import TriangleDiagnostics
from uspcal.statistics.classical import ClassicalTables, check_residuals, regress_on_year, regress_with_intercept

_STEPS_SHOWN = 3  # the first ones, which have the most ratios


def triangle_tables(diagnostics: TriangleDiagnostics) -> ClassicalTables:
    lines = (
        regress_with_intercept(
            f"step_{step.development}",
            Message("Development year {start} to {end}", start=step.development, end=step.development + 1),
            np.array(step.before),
            np.array(step.after),
            1 / np.array(step.before),
        )
        for step in diagnostics.developments[:_STEPS_SHOWN]
    )
    cells = diagnostics.residuals
    residuals, steps, logs = np.array(cells.values), np.array(cells.development_years), np.log(cells.amounts)
    # Amounts grow from step to step, so only their differences within a step say anything of the variance.
    sizes = logs - np.array([logs[steps == step].mean() for step in steps])
    trend = regress_on_year(
        Message("Trend in the residuals by calendar year"),
        np.array(cells.calendar_years, dtype=float),
        residuals,
        np.ones(len(residuals)),
    )
    return ClassicalTables(
        description=Message(
            "In the first development years, each cumulative payment is regressed on the one before, weighted by the "
            "reciprocal of that amount. The trend and the tests use the standardised residuals of the whole triangle, "
            "except the two tests of correlation, which use those of the first step in order of accident year. The "
            "method does not assume a normal distribution."
        ),
        regressions=(*lines, trend),
        checks=check_residuals(residuals, sizes, residuals[steps == 0]),
    )
