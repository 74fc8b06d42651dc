"""How deep a row of charts is on a page, in points, for the PDF and the pictures alike."""

from uspcal.reporting.document.charts import Figure, Shape

# The least height of a row of charts: a fixed part, and a part for each category.
_HEIGHTS: dict[Shape, tuple[float, float]] = {
    "strip": (90, 0),
    "flat": (100, 0),
    "low": (105, 0),
    "modest": (115, 0),
    "medium": (122, 0),
    "regular": (135, 0),
    "tall": (160, 0),
    "tight rows": (32, 10),
    "close rows": (34, 11),
    "rows": (34, 12),
    "open rows": (30, 14),
    "wide rows": (34, 17),
}


def row_height(figure: Figure) -> float:
    fixed, per_category = _HEIGHTS[figure.shape]
    return fixed + per_category * max(len(chart.y.categories) for chart in figure.charts)
