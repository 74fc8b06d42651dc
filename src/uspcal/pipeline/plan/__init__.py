"""The SCR and the solvency ratio over the business plan."""
