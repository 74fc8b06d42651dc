"""Checks that data are complete, accurate and appropriate (Article 219)."""
