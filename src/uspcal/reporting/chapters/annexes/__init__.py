"""The annexes that serve the whole dossier."""
