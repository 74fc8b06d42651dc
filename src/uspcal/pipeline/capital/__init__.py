"""From a study's parameters to its capital."""
