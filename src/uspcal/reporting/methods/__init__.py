"""Each method's own pages: `PAGES`, in the module that its record names as its `report`."""

from importlib import import_module

from uspcal.reporting.methods.pages import MethodPages, expect
from uspcal.results.methods import MethodResult, report_of


def pages_of(method: MethodResult) -> MethodPages:
    """The pages of an applicable method."""
    return expect(MethodPages, import_module(f"{__name__}.{report_of(method)}").PAGES)
