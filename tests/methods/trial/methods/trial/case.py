from dataclasses import dataclass
from math import erfc, sqrt
from statistics import mean, stdev

from uspcal.methods.trial.estimate import TrialEstimate

from uspcal.data import History
from uspcal.findings import Message
from uspcal.methods.case import Case, Examination, estimate_of
from uspcal.methods.years import check_years
from uspcal.statistics.verdicts import AssumptionTest, judge


@dataclass(frozen=True)
class TrialCase(Case):
    history: History

    @property
    def years(self):
        return self.history.years

    def between(self, first, last):
        return TrialCase(self.history.between(first, last))

    def fit(self):
        ratios = tuple((self.history.outcome / self.history.exposure).tolist())
        return check_years(self.years) or TrialEstimate(ratios, stdev(ratios))

    def estimate(self):
        return estimate_of(self.fit())

    def examine(self, simulation):
        fit = self.fit()
        score = (mean(fit.ratios) - 1) / fit.estimate * sqrt(len(fit.ratios))
        test = AssumptionTest(
            id="unbiased",
            hypothesis=Message("The mean ratio is 1."),
            procedure=Message("The mean's distance from 1, against the normal law."),
            statistic=score,
            p_value=erfc(abs(score) / sqrt(2)),
        )
        return Examination(tests=judge([test]), details=fit)

    def probes(self):
        return ()


def trial_case(section, tables, book):
    return TrialCase(tables[section.history])
