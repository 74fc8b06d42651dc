"""The adjustment factor for an excess-of-loss treaty: Annex XVII F1."""
