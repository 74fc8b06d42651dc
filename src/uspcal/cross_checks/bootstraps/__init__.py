"""The bootstraps, to ultimate and over one year."""
