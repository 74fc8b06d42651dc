"""The adjustment factor for a stop-loss treaty: Annex XVII F2."""
