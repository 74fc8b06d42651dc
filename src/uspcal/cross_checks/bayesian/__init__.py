"""The machinery of the Bayesian correlated chain ladder."""
