"""Renders a document's blocks as a PDF.

Everything is measured and paginated once, so page numbers are known before the first page is drawn.
"""
