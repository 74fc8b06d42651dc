from uspcal.methods.trial.estimate import TrialEstimate

from uspcal.reporting.methods.pages import expect
from uspcal.reporting.workbook.sheet import COUNT, PERCENT, SheetColumn


def write(place, method):
    sheet, fit = place.sheet, expect(TrialEstimate, method.details)
    sheet.steps("The estimate")
    sheet.step("years", "Number of years", "COUNT({ratio})", COUNT, len(fit.ratios))
    sheet.step("estimate", "Estimate before credibility", "STDEV({ratio})", PERCENT, fit.estimate, result=True)
    sheet.table([SheetColumn("ratio", "Ratio", fit.ratios, PERCENT, "input")])
