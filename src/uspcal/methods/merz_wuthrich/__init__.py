"""The Merz-Wüthrich method for reserve risk: Annex XVII D."""
