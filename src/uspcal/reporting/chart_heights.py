"""How deep a row of charts is on a page, in points, for the PDF and the pictures alike."""

from uspcal.reporting.document.charts import Figure, Shape

# The least height of a row of charts: a fixed part, and a part for each category.
_HEIGHTS: dict[Shape, tuple[float, float]] = {"low": (105, 0), "regular": (130, 0), "tall": (160, 0), "rows": (34, 12)}


def row_height(figure: Figure) -> float:
    fixed, per_category = _HEIGHTS[figure.shape]
    return fixed + per_category * max(len(chart.y.categories) for chart in figure.charts)
