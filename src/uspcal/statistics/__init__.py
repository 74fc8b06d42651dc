"""What the tests and intervals of all methods share."""
