"""What the libraries do not tell of a sheet: its size before it is loaded, and what its bare values hide."""
