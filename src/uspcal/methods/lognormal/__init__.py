"""The lognormal method: Annex XVII B for premium risk, and C for reserve risk."""
