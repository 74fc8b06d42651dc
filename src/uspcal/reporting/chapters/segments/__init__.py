"""A segment's chapter: the choice among its methods, and the quality and preparation of its data."""
