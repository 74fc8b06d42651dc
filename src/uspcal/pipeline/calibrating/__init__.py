"""From a study's data to its parameters."""
