"""The chapter on capital: a module for each of its subjects."""
