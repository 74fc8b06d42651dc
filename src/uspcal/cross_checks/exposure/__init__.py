"""The methods that start from premiums or counts."""
