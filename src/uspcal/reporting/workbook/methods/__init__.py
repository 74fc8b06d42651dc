"""Each method's own formulas: `write`, in the module that its record names as its `report`."""

from importlib import import_module

from uspcal.reporting.workbook.methods.place import Place
from uspcal.results.methods import MethodResult, report_of


def write_estimate(place: Place, method: MethodResult) -> None:
    """Of an applicable method."""
    import_module(f"{__name__}.{report_of(method)}").write(place, method)
