"""The board paper: the decision, the capital and the risks, in plain words."""
