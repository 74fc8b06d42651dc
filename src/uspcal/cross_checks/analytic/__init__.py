"""The chain ladder, and the models whose errors are in closed form."""
