"""The reader of triangles, wide or long."""
