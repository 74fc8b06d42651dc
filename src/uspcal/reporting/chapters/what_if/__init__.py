"""The sensitivity of the capital, and the scenarios."""
