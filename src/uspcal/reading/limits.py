"""Sizes past which a table is refused. Each is well above real use, and below what would exhaust a laptop."""

TEXT_BYTES = 2_000_000_000
WORKBOOK_BYTES = 200_000_000
UNZIPPED_BYTES = 1_000_000_000
XBRL_BYTES = 2_000_000_000
XBRL_ELEMENT_BYTES = 5_000_000  # of one context or fact
XBRL_ITEMS = 3_000_000  # contexts, units and the facts that are kept
SHEET_CELLS = 20_000_000  # from A1 to the last row and column that hold something
ROWS = 20_000_000
COLUMNS = 2_000
TEXT_CELLS = 300_000_000
TRIANGLE_YEARS = 200  # accident years, and development years
ROWS_ABOVE_HEADER = 100
