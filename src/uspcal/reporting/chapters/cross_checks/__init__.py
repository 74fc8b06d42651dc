"""The chapter and the annex on the reserving cross-checks."""
