"""The methods of Annex XVII, each with its estimator, its assumption tests and its interval."""
