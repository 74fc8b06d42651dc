"""The workbook of a study, with the single amounts that its results do not hold."""

import numpy as np

from uspcal.methods.case import YearlyAmounts
from uspcal.pipeline.load import LoadedStudy
from uspcal.reporting.workbook import render_workbook
from uspcal.reporting.workbook.amounts import LONGEST_LIST, Amounts, Listed, SingleAmounts, Summed
from uspcal.results import Results


def workbook_bytes(results: Results, loaded: LoadedStudy) -> bytes:
    claims = {
        (key, request.name): [_amounts(each) for each in request.case.single_amounts()]
        for (key, _risk), requests in loaded.requests.items()
        for request in requests
    }
    increases = {
        module: _amounts(each)
        for module, result in results.revision.items()
        if result.details
        for each in loaded.revision_request(module).case.single_amounts()
    }
    return render_workbook(results, SingleAmounts(claims, increases))


def _amounts(single: YearlyAmounts) -> Amounts:
    years, year_of_each, amounts = single.years, single.year_of_each, single.amounts
    if len(amounts) <= LONGEST_LIST:
        return Listed(years.tolist(), year_of_each.tolist(), amounts.tolist())
    places = np.searchsorted(years, year_of_each)
    counts, sums, squares = (np.bincount(places, each, len(years)).tolist() for each in (None, amounts, amounts**2))
    return Summed(years.tolist(), counts, sums, squares)
