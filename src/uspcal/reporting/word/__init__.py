"""Renders a document as a Word file that is made to be edited: styles, tables, fields and native equations."""
