"""A made-up method, which is not in the law: the sample deviation of the run-off ratios."""
