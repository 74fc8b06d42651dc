"""The data quality checks of a study's segments."""
