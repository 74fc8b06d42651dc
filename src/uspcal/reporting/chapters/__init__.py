"""The dossier's chapters, each written to a `Document` from the results alone. `reporting/dossier.py` orders them."""
