"""Checks on the figures themselves, for the mistakes that no reader of files can see."""
