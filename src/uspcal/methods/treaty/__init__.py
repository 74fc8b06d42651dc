"""What the two methods for non-proportional reinsurance share."""
