"""The table within a grid, and the rules that all kinds of table share."""
