"""The methods on several triangles at once."""
