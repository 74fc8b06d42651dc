"""The Bayesian correlated chain ladder, and its sampler."""
