"""The shock for revision risk: Annex XVII E."""
