"""The methods that fit a line or a curve."""
